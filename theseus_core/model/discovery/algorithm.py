"""Truth discovery (Algorithm 1), written plainly: weigh the workers, estimate the truths, repeat.

wₛ = ω(Σₘ d(xₘˢ, xₘ*))       (1)
xₘ* = Σₛ wₛ xₘˢ / Σₛ wₛ      (2)

A weight function ω takes each worker's summed distance and her number of readings, with workers
along the last axis, and returns their weights.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import InputError, InputTypeError, checks_arguments, quoted
from theseus_core.model.common.numerics import gammaincinv
from theseus_core.model.common.result_base import Result

from .readings import Labels, Readings, labels_of

Distance: TypeAlias = Callable[[Floats, Floats], Floats]
Weight: TypeAlias = Callable[[Floats, Ints], Floats]
Method: TypeAlias = str | Weight

FLOOR = 1e-12
"""No distance counts as less than this share of the crowd's mean distance at the start."""

MOST_ITERATIONS = 100

TOLERANCE = 1e-8


def squared(readings: Floats, estimates: Floats) -> Floats:
    """d(x, x*) = (x − x*)²."""
    return (readings - estimates) ** 2


def crh(distance: Floats, count: Ints) -> Floats:
    """Equation (29), from Li et al., SIGMOD 2014: wₛ = log(Σᵣ dᵣ / dₛ).

    Each d is a worker's mean distance, so that answering little earns no weight.
    """
    mean = distance / count
    return np.log(mean.sum(axis=-1, keepdims=True) / mean)


def catd(distance: Floats, count: Ints) -> Floats:
    """CATD, from Li et al., VLDB 2014: wₛ = χ²(0.025; her count) / her summed distance."""
    return np.asarray(2 * gammaincinv(count / 2, 0.025) / distance)


def equal(distance: Floats, count: Ints) -> Floats:
    """The same weight for all, which gives the plain mean."""
    return np.ones_like(distance)


WEIGHTS: dict[str, Weight] = {"crh": crh, "catd": catd, "mean": equal}


@dataclass(frozen=True)
class Discovery(Result):
    """An estimate for each task (NaN without readings), and weights that sum to 1.

    If the readings were a DataFrame, `worker_labels` is its index and `task_labels` its columns.
    `discover` adds each worker's `noise`, which is NaN if she shares no task with anyone.
    """

    estimates: Floats
    weights: Floats
    iterations: int
    converged: bool
    worker_labels: Labels = None
    task_labels: Labels = None
    noise: Floats | None = None


@checks_arguments
def discover(
    readings: ArrayLike,
    method: Method = "crh",
    *,
    distance: Distance = squared,
    rng: np.random.Generator | int | None = None,
) -> Discovery:
    """Estimate the truths by weighing each worker by her distance from them (Algorithm 1).

    Args:
        readings: A table or DataFrame of workers × tasks, with NaN for a gap.
        method: "crh", "catd", "mean", "median", or a weight function ω(distance, count) of each
            worker's summed distance and her number of readings.
        distance: A function of readings and estimates; by default their squared difference.
        rng: A generator or a seed, to start at random as the paper does, and not from the means.

    Returns:
        A `Discovery` with `estimates`, `weights`, `noise`, `iterations` and `converged`.

    >>> discover([[1, 10], [2, 20], [3, 30]]).estimates.round(6).tolist()
    [2.0, 20.0]
    """
    if not callable(distance):
        raise InputError(
            f"distance must be a function of readings and estimates, not {quoted(distance)}."
        )
    method = method.lower() if isinstance(method, str) else method
    given = Readings.of(readings)
    steps = iterate(given, method, distance=distance, rng=_generator(rng))
    found = deque(steps, maxlen=1).pop()
    workers, tasks = labels_of(readings, "index"), labels_of(readings, "columns")
    return replace(
        found, worker_labels=workers, task_labels=tasks, noise=worker_noise(given, found)
    )


def iterate(
    readings: Readings,
    method: Method = "crh",
    *,
    distance: Distance = squared,
    rng: np.random.Generator | None = None,
    tolerance: float = TOLERANCE,
) -> Iterator[Discovery]:
    """Yield the start and then every iteration, until the estimates converge.

    That is when their root-mean-square move is under `tolerance` times the readings' spread.
    """
    present = readings.per_worker() > 0
    weights = present / present.sum()
    if isinstance(method, str) and method == "median":
        yield Discovery(readings.task_quantiles(0.5), weights, 0, True)
        return
    omega = _weight_function(method)
    centre = readings.task_means()
    spread = float(np.sqrt(np.mean((readings.value - centre[readings.task]) ** 2)))
    # A task that one worker answers alone agrees with her by construction: it is no evidence.
    shared = (readings.per_task()[readings.task] > 1).astype(float)
    count = readings.per_worker(shared).astype(int)
    scored = count > 0
    one_of_each = np.zeros(readings.tasks)
    one_of_each[readings.task] = readings.value
    if spread == 0 or np.array_equal(one_of_each[readings.task], readings.value):  # all agree
        yield Discovery(readings.task_quantiles(0), weights, 0, True)
        return

    def distances(estimates: Floats) -> Floats:
        each = _call(
            "distance(readings, estimates)", distance, readings.value, estimates[readings.task]
        )
        if each.shape != shared.shape:
            raise InputError("A distance function must return one distance for each reading.")
        if not np.isfinite(each).all() or each.min() < -1e-9 * each.max():  # beyond rounding
            raise InputError("A distance function must return finite distances ≥ 0.")
        return readings.per_worker(shared * each)

    floor = FLOOR * count[scored] * distances(centre).sum() / count.sum()
    if distance is not squared and not floor.any():
        raise InputError("A distance function must return more than 0 for readings that differ.")
    rounding = 4 * np.finfo(float).eps * np.abs(readings.value).max()
    estimates = centre if rng is None else centre + spread * rng.uniform(-2, 2, readings.tasks)
    yield Discovery(estimates, weights, 0, False)
    for iteration in range(1, MOST_ITERATIONS + 1):
        summed = np.maximum(distances(estimates)[scored], floor)
        scores = checked_weights(omega, summed, count[scored])
        weights = present * scores.min()
        weights[scored] = scores  # Equation (1)
        previous, estimates = estimates, _weighted_means(readings, weights, centre)  # Equation (2)
        move = np.sqrt(np.nanmean((estimates - previous) ** 2))
        converged = bool(move <= max(tolerance * spread, rounding))
        yield Discovery(estimates, weights / weights.sum(), iteration, converged)
        if converged:
            return


def worker_noise(readings: Readings, run: Discovery) -> Floats:
    """Each worker's root-mean-square distance from the estimates, corrected for her own weight.

    A worker with a share h of a task's weight sees only 1 − h of her variance in the residual.
    """
    weight = run.weights[readings.worker]
    free = 1 - weight / np.maximum(readings.per_task(weight), 1e-300)[readings.task]
    shared = (readings.per_task() > 1)[readings.task]
    squares = (readings.value - run.estimates[readings.task]) ** 2 / np.maximum(free, 1e-12)
    with np.errstate(invalid="ignore"):
        return np.sqrt(readings.per_worker(squares * shared) / readings.per_worker(shared * 1.0))


def _weighted_means(readings: Readings, weights: Floats, centre: Floats) -> Floats:
    """Weights are normalised per task. A task whose workers all weigh nothing keeps its mean."""
    weight = weights[readings.worker]
    total = readings.per_task(weight)
    pull = readings.per_task(weight * (readings.value - centre[readings.task]))
    return centre + pull / np.where(total > 0, total, 1)


def _generator(rng: Any) -> Any:
    if rng is None or isinstance(rng, np.random.RandomState):
        return rng
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a NumPy generator or a whole number from 0, not {quoted(rng)}."
        ) from None


def _weight_function(method: Method) -> Weight:
    if callable(method):
        return method
    if not isinstance(method, str) or method not in WEIGHTS:
        raise InputError(f"method must be crh, catd, mean or median, not {quoted(method)}.")
    return WEIGHTS[method]


def _call(usage: str, function: Callable[..., Any], *arguments: np.ndarray) -> Floats:
    """The numbers from a user's function. The error stays catchable as Python raised it."""
    try:
        return np.asarray(function(*arguments), dtype=float)
    except (TypeError, ValueError) as error:
        if type(error) not in (TypeError, ValueError, np.exceptions.AxisError):
            raise
        raise InputTypeError(
            f"{usage} must take two arrays and return one, but raised {quoted(error, 160)}."
        ) from error


def checked_weights(omega: Weight, distance: Floats, count: np.ndarray) -> Floats:
    """The weights that ω gives, or an InputError if they are no weights."""
    weights = _call("method(distance, count)", omega, distance, count)
    if weights.shape != distance.shape:
        raise InputError("A weight function must return one weight for each worker.")
    if not np.isfinite(weights).all() or weights.min() < 0 or weights.max() == 0:
        raise InputError("A weight function must return finite weights ≥ 0, and not all zero.")
    return weights
