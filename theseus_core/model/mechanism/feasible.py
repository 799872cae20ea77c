"""The feasible range of Δ (Theorems 4, 5, 9, 10; Corollaries 1, 2), and the Δ chosen in it.

Its upper end caps the ratio of the volunteers' total noise (APP) to the ablest worker's (OPT).
The functions that return arrays work elementwise, so a map can pass many scenarios at once.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.common.numerics import betainc, betaincinv, find_root
from theseus_core.model.scenario import Scenario

from .prior import Prior

ENOUGH = {"printed": 1, "exact": 2}
"""How many volunteers the lower end of the range assures, under each set of rules."""

AUTOMATIC = {"delta_t": 0.5, "delta_l": 0.25, "delta_h": 0.75}
"""How far up the range each automatic threshold lies."""

_GAP_WITHOUT_A_RANGE = 1.25
"""The automatic Δₕ ÷ Δₗ when the range is empty."""

_SAMPLE_SEED = 2017
"""Fixed, so that a design depends on its inputs alone and moves smoothly with them."""

_ERROR_CHANCE = 0.00135
"""The chance that a sampled end is on the wrong side of the true one: three standard errors."""


@dataclass(frozen=True)
class DeltaRange:
    """The Δ that keep both guarantees. `upper` is None when no Δ keeps the ratio guarantee."""

    lower: float
    upper: float | None
    _scenario: Scenario = field(repr=False, compare=False)

    @property
    def empty(self) -> bool:
        """Whether no Δ keeps both guarantees."""
        return self.upper is None or self.upper < self.lower

    @cached_property
    def alpha_needed(self) -> float:
        """The least α at which the range is not empty."""
        return alpha_for(self._scenario, self.lower)

    @property
    def limits(self) -> Pair:
        """Both ends as numbers, with NaN for a missing upper end."""
        return self.lower, math.nan if self.upper is None else self.upper

    @property
    def ends(self) -> Pair | None:
        """The lower and upper end, or None if the range is empty."""
        return None if self.empty else self.limits


def chance_of_enough(workers: int, share: ArrayLike, enough: int) -> Floats:
    """Pr(at least `enough` of the workers join), when each does with chance `share`."""
    return np.asarray(betainc(enough, workers - enough + 1, np.asarray(share, dtype=float)))


def share_for(workers: int, chance: ArrayLike, enough: int) -> Floats:
    """The inverse: the share who must join, so that there are `enough` with this chance."""
    return np.asarray(betaincinv(enough, workers - enough + 1, np.asarray(chance)))


def alpha_for(scenario: Scenario, upper: float) -> float:
    """The least α at which the range of Δ reaches up to `upper`."""
    solve = alpha_by_bound if scenario.rules == "printed" else alpha_by_sampling
    return float(solve(Prior.of(scenario), scenario.workers, scenario.beta, upper))


def delta_range(scenario: Scenario) -> DeltaRange:
    """Corollaries 1 and 2: F⁻¹(1 − (1 − θ)^(1/S)) ≤ Δ ≤ the root of (21).

    The exact rules ask for two volunteers in place of one, and for the true chance of
    APP/OPT ≥ α in place of its bound.
    """
    upper = float(printed_upper(scenario) if scenario.rules == "printed" else exact_upper(scenario))
    return DeltaRange(float(lower_end(scenario)), None if math.isnan(upper) else upper, scenario)


def lower_end(scenario: Scenario) -> Floats:
    """The least Δ at which enough workers volunteer with chance θ."""
    share = share_for(scenario.workers, scenario.theta, ENOUGH[scenario.rules])
    return Prior.of(scenario).quantile(share)


def printed_upper(scenario: Scenario) -> Floats:
    """The root of (21): Δ + √(−2 / (S ln β)) (R(Δ) S − δ̲α) = 0. It is δ̄ at most; NaN if none."""

    def excess(delta: Any, alpha: Any, workers: Any, beta: Any, *prior: Any) -> Any:
        return alpha_by_bound(Prior(*prior), workers, beta, delta) - alpha

    ends = scenario.best_noise
    crowd = (scenario.workers, scenario.beta, *ends, *scenario.prior_shape)
    least, most = (excess(end, 0, *crowd) for end in ends)
    alpha = np.clip(scenario.alpha, least, most)  # so that a root lies between the ends
    return np.where(scenario.alpha < least, np.nan, find_root(excess, *ends, alpha, *crowd))


def exact_upper(scenario: Scenario, errors: float = 0.0) -> float:
    """The β-quantile of the crowds' critical Δ on the safe side, plus `errors` standard errors."""
    prior, beta = Prior.of(scenario), scenario.beta
    fewest = 2 ** max(math.ceil(math.log2(8 / beta)), 10)  # or no rank would be safe
    critical = critical_deltas(prior, scenario.workers, scenario.alpha, fewest)
    rank = safe_rank(len(critical), beta) + errors * math.sqrt(len(critical) * beta * (1 - beta))
    delta = critical[min(max(int(rank), 0), len(critical) - 1)]
    return float(np.clip(delta, prior.low, prior.high))


def choose_thresholds(
    scenario: Scenario, lower: ArrayLike, upper: ArrayLike
) -> tuple[Floats, Floats]:
    """(Δₗ, Δₕ), or (Δₜ, Δₜ) under complete information, given the ends of the range.

    Automatic values are the middle or the quarter points of the range. Without a range they
    keep the participation guarantee.
    """
    width = np.subtract(upper, lower)

    def chosen(name: str, without_a_range: ArrayLike) -> Floats:
        automatic = np.where(width >= 0, np.add(lower, AUTOMATIC[name] * width), without_a_range)
        by_hand = np.asarray(getattr(scenario, name), dtype=float)  # None becomes NaN
        return np.where(np.isnan(by_hand), automatic, by_hand)

    if scenario.information == "complete":
        middle = chosen("delta_t", lower)
        return middle, middle
    above = np.minimum(np.multiply(lower, _GAP_WITHOUT_A_RANGE), scenario.best_noise[1])
    return chosen("delta_l", lower), chosen("delta_h", above)


def ratio_bound(prior: Prior, workers: int, alpha: float, delta: ArrayLike) -> Floats:
    """From the proof of Theorem 5: Pr(APP/OPT ≥ α) ≤ exp(−2(αδ̲ − S R(Δ))² / SΔ²)."""
    room = np.maximum(alpha * prior.low - workers * prior.R(delta), 0)
    return np.asarray(np.exp(-2 * room**2 / (workers * np.square(delta))))


def alpha_by_bound(prior: Prior, workers: int, beta: float, delta: float) -> Floats:
    """Equation (21), solved for α: α = (S R(Δ) + Δ √(−S ln β / 2)) / δ̲."""
    slack = delta * np.sqrt(-workers * np.log(beta) / 2)
    return np.asarray((workers * prior.R(delta) + slack) / prior.low)


@lru_cache(maxsize=16)
def critical_deltas(prior: Prior, workers: int, alpha: float, fewest: int) -> Floats:
    """For each of many crowds, the Δ at which APP/OPT first reaches α (inf if never); sorted.

    Each worker adds at least 1 to the ratio, so only the best ⌈α⌉ of a crowd matter. A sum over
    many workers varies little, so fewer crowds are sampled when that number is large.
    """
    depth = min(workers, math.ceil(alpha))
    crowds = min(max(2 ** int(math.log2(2**21 / depth)), fewest), 2**17)
    if alpha > workers * prior.high / prior.low:
        return np.full(crowds, np.inf)
    ranks = _best_first(prior, workers, crowds)
    latest = next(ranks)
    missing = (alpha - 1) * latest
    for noise in ranks:
        if not (short := missing > 0).any():
            break
        np.maximum(latest, noise * short, out=latest)
        missing -= noise
    return np.sort(np.where(missing > 0, np.inf, latest)).astype(float)


@lru_cache(maxsize=16)
def safe_rank(crowds: int, beta: float) -> int:
    """The rank, from 0, of a sampled value that is almost surely below the true β-quantile."""
    ranks = range(1, crowds)  # The key is the chance that at most k values are below the quantile.
    return bisect(ranks, _ERROR_CHANCE, key=lambda k: float(betainc(crowds - k, k + 1, 1 - beta)))


def ratio_chance(prior: Prior, workers: int, alpha: float, delta: ArrayLike) -> Floats:
    """The true Pr(APP/OPT ≥ α) when everyone up to Δ joins."""
    critical = critical_deltas(prior, workers, alpha, 2**10)
    return np.asarray(np.searchsorted(critical, np.asarray(delta), side="right") / len(critical))


@lru_cache(maxsize=16)
def alpha_by_sampling(prior: Prior, workers: int, beta: float, delta: float) -> float:
    """The least α at which the true Pr(APP/OPT ≥ α) at this Δ is safely at most β."""
    ranks = _best_first(prior, workers, 2**17)
    best = next(ranks)
    total = np.where(best <= delta, best, 0)
    for noise in ranks:
        if noise.min() > delta:
            break
        total += noise * (noise <= delta)
    return max(float(np.sort(total / best)[-1 - safe_rank(len(best), beta)]), 1.0)


def _best_first(prior: Prior, workers: int, crowds: int) -> Iterator[Floats]:
    """The order statistics of many crowds, best worker first, by Rényi's representation.

    The best worker, who sets OPT and so most of the variance, is stratified over the crowds.
    """
    hazard = (np.log1p(-(np.arange(crowds) + 0.5) / crowds) / workers).astype(np.float32)
    yield prior.draw(-np.expm1(hazard))
    gaps = (row for block in count() for row in _exponentials(block).reshape(-1, crowds))
    for left, gap in zip(range(workers - 1, 0, -1), gaps, strict=False):
        hazard -= gap / left
        yield prior.draw(1 - np.exp(hazard))


@lru_cache(maxsize=2)
def _exponentials(block: int) -> Floats:
    """Exponential random numbers. They are cached, because drawing them is the slowest step."""
    return np.random.default_rng([_SAMPLE_SEED, block]).standard_exponential(2**20, np.float32)
