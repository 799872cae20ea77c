"""Algorithm 1 for many rounds at once. `discovery.algorithm` is the readable original.

It works on errors, not readings, since every method moves with a shift of the truth. Worker
s errs by δₛzₛ, so her distance from an estimate x is δₛ²|zₛ|² − 2δₛ zₛ·x + |x|²: one matrix
product per iteration, and several policies can share one block of noise z.
"""

import numpy as np

from ..basics import Floats
from ..discovery.weights import FLOOR, MOST_ITERATIONS

TOLERANCE = 1e-5
"""Far below the sampling error of an MAE, and above float32's rounding."""

_FEW_TASKS = 4
"""With fewer tasks an estimate can land on a reading, and float32 cannot tell how near."""


def estimation_errors(unit: Floats, noise: Floats, method: str) -> Floats:
    """Estimate minus truth, as rounds × policies × tasks.

    `unit` is rounds × workers × tasks of standard noise. `noise` is rounds × policies ×
    workers: each worker's δ, or 0 if she stays out. Every round needs a volunteer.
    """
    if method == "median":
        return _medians(unit, noise)
    if unit.shape[-1] < _FEW_TASKS:
        unit = unit.astype(float)
    noise = noise.astype(unit.dtype)
    present = (noise > 0).astype(unit.dtype)
    count = _total(present)
    estimates = (noise @ unit) / count
    if method == "mean":
        return estimates

    own = noise**2 * np.einsum("bsm,bsm->bs", unit, unit)[:, None]
    spread = np.maximum(_total(own) / count - _total(estimates**2), 1e-12 * _total(own))
    result, rows = np.empty_like(estimates), np.arange(len(unit))
    moving = np.ones(count.shape, dtype=bool)
    for _ in range(MOST_ITERATIONS):
        distance = (-2 * estimates) @ unit.transpose(0, 2, 1)
        distance *= noise
        distance += own
        distance += _total(estimates**2)
        np.maximum(distance, FLOOR * spread, out=distance)
        weights = _weights(distance, present, method)
        total = _total(weights)
        weights *= noise
        update = (weights @ unit) / total
        still_moving = _total((update - estimates) ** 2) > TOLERANCE**2 * spread
        # A round stops for good once it converges, or rounding would carry two-worker rounds
        # off their unstable fixed point.
        estimates = np.where(moving, update, estimates)
        moving &= still_moving
        live = moving.any(axis=(1, 2))
        if 3 * np.count_nonzero(live) <= 2 * len(live):
            result[rows] = estimates
            rows, unit, noise, present, own, spread, estimates, moving = (
                x[live] for x in (rows, unit, noise, present, own, spread, estimates, moving)
            )
            if not len(rows):
                break
    result[rows] = estimates
    return result


def _weights(distance: Floats, present: Floats, method: str) -> Floats:
    """CRH or CATD. All have the same number of readings, so CATD's χ² factor cancels."""
    total = np.einsum("bps,bps->bp", distance, present)[..., None]
    weights = np.divide(total, distance, out=distance)
    if method == "crh":
        # The floor keeps a lone volunteer, whose weight is log 1, on her own readings.
        np.maximum(np.log(weights, out=weights), 1e-20, out=weights)
    weights *= present
    return weights


def _total(values: Floats) -> Floats:
    """The sum over a short last axis, where einsum is several times faster than sum."""
    return np.asarray(np.einsum("bps->bp", values))[..., None]


def _medians(unit: Floats, noise: Floats) -> Floats:
    present = noise[:, :, None, :] > 0
    errors = noise[:, :, None, :].astype(unit.dtype) * unit.transpose(0, 2, 1)[:, None]
    ordered = np.sort(np.ascontiguousarray(np.where(present, errors, np.inf)))
    count = present.sum(axis=-1, keepdims=True)
    middle = [np.take_along_axis(ordered, at, -1) for at in ((count - 1) // 2, count // 2)]
    return (middle[0] + middle[1])[..., 0] / 2
