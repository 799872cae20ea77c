"""The feasible range of Δ (Theorems 4, 5, 9, 10; Corollaries 1, 2), and the Δ chosen in it.

The functions that return arrays work elementwise, so a map can pass many scenarios at once.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Flags, Floats, Pair
from theseus_core.model.common.numerics import betainc, betaincinv, find_root
from theseus_core.model.scenario import Scenario

from .prior import Prior
from .ratio import alpha_by_bound, alpha_by_sampling, critical_deltas, safe_rank

ENOUGH = {"printed": 1, "exact": 2}
"""How many volunteers the lower end of the range assures, under each set of rules."""

AUTOMATIC = {"delta_t": 0.5, "delta_l": 0.25, "delta_h": 0.75}
"""How far up the range each automatic threshold lies."""

_GAP_WITHOUT_A_RANGE = 1.25
"""The automatic Δₕ ÷ Δₗ when the range is empty."""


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


def ends_of(feasible: DeltaRange) -> Pair | None:
    """The lower and upper end, or None if the range is empty."""
    return None if feasible.upper is None or feasible.empty else (feasible.lower, feasible.upper)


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


def in_range(lower: ArrayLike, upper: ArrayLike, low: ArrayLike, high: ArrayLike) -> Flags:
    """Whether both thresholds lie between the ends of the range."""
    return np.asarray((np.minimum(low, high) >= lower) & (np.maximum(low, high) <= upper))
