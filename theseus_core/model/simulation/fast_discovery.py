"""Truth discovery (Algorithm 1) for many rounds at once. `discovery.algorithm` is easier to read.

It works on errors, not readings, because adding a constant to all readings adds it to every
estimate. Worker s errs by eₛ = δₛzₛ, so her distance from an estimate x is |eₛ|² − 2eₛ·x + |x|²,
which matrix products give for a whole batch. A round that has converged is frozen. Otherwise,
rounding errors would move two-worker rounds away from their unstable fixed point.
"""

from threading import Lock

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery import algorithm
from theseus_core.model.discovery.algorithm import FLOOR, MOST_ITERATIONS, Method, checked_weights

TOLERANCE = 1e-5
"""This is far below the sampling error of an MAE, and above float32's rounding."""

FEW_WORKERS = 32

_UNEVEN_NOISE_RATIO = 100
"""A tolerance is a share of the whole crowd's spread. If some are this many times as precise as
others, the error can be far smaller, and needs Algorithm 1's own tolerance and float64."""

_FEW_TASKS = 4
"""With fewer tasks an estimate can land on a reading, and float32 cannot tell how near."""

_SMALL_CROWD_LOCK = Lock()
"""Small crowds take many tiny steps, during which two threads would only compete for the GIL."""


def estimation_errors(unit: Floats, noise: Floats, method: Method) -> Floats:
    """Estimate minus truth, as rounds × policies × tasks.

    `unit` is rounds × workers × tasks of standard noise, which the policies share. `noise` is
    rounds × policies × workers: each δ, or 0 if she stays out. Every round needs a worker.
    """
    if method == "median":
        return _medians(unit, noise)
    if callable(method):
        with _SMALL_CROWD_LOCK:  # A user's function need not be safe for threads.
            return _large_crowds(unit.astype(float), noise.astype(float), method, TOLERANCE)
    uneven = noise.max() > _UNEVEN_NOISE_RATIO * noise.min(where=noise > 0, initial=np.inf)
    tolerance = algorithm.TOLERANCE if uneven else TOLERANCE
    if uneven or unit.shape[-1] < _FEW_TASKS:
        unit = unit.astype(float)
    noise = noise.astype(unit.dtype)
    if method == "mean":
        return (noise @ unit) / _total(np.sign(noise))
    if uneven or unit.shape[1] > FEW_WORKERS:
        return _large_crowds(unit, noise, method, tolerance)
    products = np.ascontiguousarray((unit @ unit.transpose(0, 2, 1)).transpose(1, 2, 0))
    with _SMALL_CROWD_LOCK:
        policies = noise.transpose(1, 2, 0)
        shares = [_small_crowds(products, x.copy(), method, tolerance).T for x in policies]
    return (np.stack(shares, axis=1) * noise) @ unit


def _large_crowds(unit: Floats, noise: Floats, method: Method, tolerance: float) -> Floats:
    """Iterate on the estimates. A large crowd converges in a few steps."""
    present = np.sign(noise)
    count = _total(present)
    estimates = (noise @ unit) / count
    own = noise**2 * np.einsum("bsm,bsm->bs", unit, unit)[:, None]
    spread = np.maximum(_total(own) / count - _total(estimates**2), FLOOR * _total(own))
    result, rows = np.empty_like(estimates), np.arange(len(unit))
    moving = np.ones(count.shape, dtype=bool)
    for _ in range(MOST_ITERATIONS):
        distance = (-2 * estimates) @ unit.transpose(0, 2, 1)
        distance *= noise
        distance += own
        distance += _total(estimates**2)
        np.maximum(distance, FLOOR * spread, out=distance)
        if callable(method):  # It sees one round's volunteers at a time, as in `discover`.
            weights, counts = present.copy(), np.full(unit.shape[1], unit.shape[2])
            for row in map(tuple, np.argwhere(moving[..., 0])):
                who = present[row] > 0
                weights[row][who] = checked_weights(method, distance[row][who], counts[who])
        else:
            everyone = np.einsum("bps,bps->bp", distance, present)[..., None]
            weights = _weights(distance, everyone, present, method)
        total = _total(weights)
        weights *= noise
        update = np.where(moving, (weights @ unit) / total, estimates)
        moving = _total((update - estimates) ** 2) > tolerance**2 * spread
        result[rows] = estimates = update
        live = moving.any(axis=(1, 2))
        if not live.any():
            break
        if 2 * np.count_nonzero(live) <= len(live):
            rows, unit, noise, present, own, spread, estimates, moving = (
                x[live] for x in (rows, unit, noise, present, own, spread, estimates, moving)
            )
    return result


def _small_crowds(unit_products: Floats, noise: Floats, method: str, tolerance: float) -> Floats:
    """Iterate on the weights alone, given every zₛ·zᵣ, and return them summing to 1.

    Three workers can take all 100 iterations, so a step must be cheap: it never touches the
    tasks, and rounds lie along the last axis, where NumPy vectorises.
    """
    products = unit_products * noise
    products *= noise[:, None]
    present = np.sign(noise)
    own = np.einsum("ssb->sb", products).copy()
    shares = present / present.sum(axis=0)
    overlap = np.einsum("srb,rb->sb", products, shares)  # eₛ·x
    spread = np.maximum(_dot(shares, own - overlap), FLOOR * own.sum(axis=0))
    result, rows = np.zeros_like(shares), np.arange(len(spread))
    moving = np.ones(len(spread), dtype=bool)
    for _ in range(MOST_ITERATIONS):
        distance = np.maximum(own - 2 * overlap + _dot(shares, overlap), FLOOR * spread)
        update = _weights(distance, _dot(distance, present), present, method)
        update /= update.sum(axis=0)
        step = (update - shares) * moving
        shift = np.einsum("srb,rb->sb", products, step)
        shares, overlap = shares + step, overlap + shift
        moving = _dot(step, shift) > tolerance**2 * spread
        if 2 * np.count_nonzero(moving) <= len(moving):
            result[: len(shares), rows] = shares
            if not moving.any():
                return result
            live = np.flatnonzero(moving)
            ranks = np.flatnonzero(present[:, live].any(axis=1))[-1] + 1
            products = products[:ranks, :ranks].take(live, axis=-1)
            present, own, shares, overlap = (
                x[:ranks].take(live, axis=-1) for x in (present, own, shares, overlap)
            )
            rows, spread, moving = rows[live], spread[live], moving[live]
    result[: len(shares), rows] = shares
    return result


def _weights(distance: Floats, everyone: Floats, present: Floats, method: str) -> Floats:
    """CRH or CATD, in place. All have as many readings, so CATD's χ² factor cancels."""
    weights = np.divide(everyone, distance, out=distance)
    if method == "crh":
        # The floor keeps a lone worker, whose weight is log 1, on her own readings.
        np.maximum(np.log(weights, out=weights), 1e-20, out=weights)
    weights *= present
    return weights


def _total(values: Floats) -> Floats:
    """The sum over a short last axis, where einsum is several times faster than sum."""
    return np.asarray(np.einsum("bps->bp", values))[..., None]


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("sb,sb->b", first, second))


def _medians(unit: Floats, noise: Floats) -> Floats:
    present = noise[:, :, None, :] > 0
    errors = noise[:, :, None, :].astype(unit.dtype) * unit.transpose(0, 2, 1)[:, None]
    ordered = np.sort(np.ascontiguousarray(np.where(present, errors, np.inf)))
    count = present.sum(axis=-1, keepdims=True)
    middle = [np.take_along_axis(ordered, at, -1) for at in ((count - 1) // 2, count // 2)]
    return (middle[0] + middle[1])[..., 0] / 2
