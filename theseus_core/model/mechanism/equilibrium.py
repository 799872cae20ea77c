"""Who really joins: the fixed point v = E[δ² | a worker joins when peers have variance v].

A worker with ideal noise d = c₁/2a plays δ = d within [δ̲ₛ, δ̄ₛ], and joins when
(δ − d)² ≤ d² + (b − c₂)/a − v. For given costs that is an interval of δ, whose moments have a
closed form. Costs are integrated by Gauss-Legendre over the part where anybody joins.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.common.numerics import find_root
from theseus_core.model.scenario import Scenario

from .contract import Contract, middle_costs
from .feasible import chance_of_enough
from .prior import Prior
from .utility import best_response, expected_utility

_FLAT_BELOW = 1e-12
"""A penalty this small against the reward for idling counts as flat pay."""

_SLOPE_RULE, _BASE_RULE = (np.polynomial.legendre.leggauss(n) for n in (10, 24))


@dataclass(frozen=True)
class Equilibrium:
    """What the crowd does. `peer_variance` and `noisiest` are None when nobody joins."""

    expected_volunteers: float
    peer_variance: float | None
    called_off: float
    noisiest: float | None


NOBODY = Equilibrium(0.0, None, 1.0, None)


def solve(scenario: Scenario, contract: Contract, guess: float = 0.0) -> tuple[Equilibrium, float]:
    """The equilibrium with volunteers, if there is one, and the expected spend of a round.

    Under complete information a and b follow each worker's costs, so that d and the interval
    are the same for all: a crowd with mid-range costs behaves, and is paid, as the real one.
    A `guess` at the peer variance is checked first, and saves or shortens the search.
    """
    crowd = _Crowd.of(scenario, contract)
    share, squares = _volunteers(crowd, guess) if guess else (0.0, 0.0)
    right = abs(squares - share * guess) < 1e-11 * share * guess
    variance = guess if right else crowd.fixed_point(guess)
    if variance is None:
        return NOBODY, 0.0
    share = min(_volunteers(crowd, variance)[0], 1.0)
    if share <= 1e-12:
        return NOBODY, 0.0
    workers = scenario.workers
    called_off, spend = map(float, called_off_and_spend(workers, contract, share, variance))
    return Equilibrium(workers * share, variance, called_off, crowd.noisiest(variance)), spend


def called_off_and_spend(
    workers: int, contract: Contract, share: ArrayLike, variance: ArrayLike
) -> tuple[Floats, Floats]:
    """The chance of under two volunteers, and the expected spend, if this share joins."""
    paid = workers * np.multiply(share, chance_of_enough(workers - 1, share, 1))
    pay = contract.b - 2 * np.multiply(contract.a, variance)
    return 1 - chance_of_enough(workers, share, 2), paid * pay


def resulting_variance(scenario: Scenario, contract: Contract, believed: float) -> float:
    """E[δ²] of those who join if they believe that peers have this variance; NaN if none do."""
    share, squares = _Crowd.of(scenario, contract).volunteers(believed)
    return squares / share if share > 0 else math.nan


def equilibrium_variance(scenario: Scenario, contract: Contract) -> float | None:
    """The peer variance, also where so few join that `solve` counts them as nobody."""
    return _Crowd.of(scenario, contract).fixed_point(0.0)


@dataclass(frozen=True)
class _Crowd:
    prior: Prior
    worst: Pair
    slope: Pair
    base: Pair
    a: float
    b: float

    @staticmethod
    def of(scenario: Scenario, contract: Contract) -> "_Crowd":
        slope, base = scenario.cost_slope, scenario.cost_base
        if scenario.information == "complete":
            c1, c2 = middle_costs(scenario)
            slope, base = (c1, c1), (c2, c2)
        a = max(contract.a, _FLAT_BELOW * slope[0] / scenario.worst_noise[1])
        return _Crowd(Prior.of(scenario), scenario.worst_noise, slope, base, a, contract.b)

    def fixed_point(self, guess: float) -> float | None:
        """The peer variance that reproduces itself, or None if there is none with volunteers."""
        keenest = float(best_response(self.a, self.slope[1], self.prior.low, self.worst[1]))
        surplus = expected_utility(self.a, self.b, self.slope[1], self.base[0], keenest, 0)
        low, high = self.prior.low**2, min(float(surplus) / self.a, self.worst[1] ** 2)

        def excess(variance: float) -> float:
            share, squares = _volunteers(self, variance)
            real = squares / share if share > 1e-250 else keenest**2
            return min(max(real, low), self.worst[1] ** 2) - variance

        if high <= low:
            return None
        if low < guess < high and excess(guess) < 0:
            high = guess
        elif excess(high) > 0:  # no sign change over the whole bracket: look for one inside
            inside = (float(v) for v in np.linspace(low, high, 18)[1:-1] if excess(v) <= 0)
            found = next(inside, None)
            if found is None:
                return None
            high = found
        return float(find_root(lambda variance: excess(float(variance)), low, high))

    def volunteers(self, variance: float) -> Pair:
        """Pr(joins) and E[δ²; joins] when peers have this variance."""
        c1, c2, weight = self._cost_nodes(variance)
        ideal = c1 / (2 * self.a)
        room = (self.b - c2) / self.a - variance
        reach = np.sqrt(np.maximum(ideal**2 + room, 0))
        able = self.prior.moments(ideal)[::2]
        at_best = self.prior.moments(ideal + reach)[::2] - able
        above = 1 - self._worst_below(ideal)[0]
        at_ideal = able[0] * above * np.array([np.ones_like(ideal), ideal**2])
        at_worst = self._worst_below(ideal) - self._worst_below(-room / (ideal + reach))
        joining = (at_best + at_ideal + at_worst) * (ideal**2 + room >= 0)
        share, squares = (joining * weight).sum(axis=(1, 2))
        return float(share), float(squares)

    def noisiest(self, variance: float) -> float:
        """The greatest noise that any volunteer can have."""
        ideal = self.slope[1] / (2 * self.a)
        reach = math.sqrt(max(ideal**2 + (self.b - self.base[0]) / self.a - variance, 0))
        return min(max(min(ideal + reach, self.prior.high), ideal), self.worst[1])

    def _cost_nodes(self, variance: float) -> tuple[Floats, Floats, Floats]:
        short = self.base[0] + self.a * variance - self.b
        noise = np.clip(math.sqrt(max(short, 0) / self.a), self.prior.low, self.worst[1])
        least_slope = short / noise + self.a * noise
        c1, w1 = _nodes(_SLOPE_RULE, self.slope, np.array(least_slope), np.array(np.inf))
        c1, w1 = c1[:, None], w1[:, None]
        noises = best_response(self.a, c1, self.prior.low, self.worst[1])
        most_base = expected_utility(self.a, self.b, c1, 0, noises, variance)
        c2, w2 = _nodes(_BASE_RULE, self.base, np.array(-np.inf), most_base)
        return c1, c2, w1 * w2

    def _worst_below(self, noise: Floats) -> Floats:
        """Pr(δ̄ₛ < noise) and E[δ̄ₛ²; δ̄ₛ < noise]."""
        low, high = self.worst
        top = np.clip(noise, low, high)
        share = (top - low) / (high - low) if high > low else (noise > low) * 1.0
        return np.array([share, share * (top**2 + top * low + low**2) / 3])


_volunteers = lru_cache(maxsize=256)(_Crowd.volunteers)
"""The search asks again for values that it has had, and so do neighbouring points of a map."""


def _nodes(
    rule: tuple[Floats, Floats], span: Pair, start: Floats, stop: Floats
) -> tuple[Floats, Floats]:
    """Nodes and probabilities for the part of a uniform `span` between `start` and `stop`."""
    low, high = span
    if high - low <= 1e-12 * max(high, 1e-6):
        return np.array([low]), np.ones(1)
    start, stop = np.clip(start, low, high), np.clip(stop, low, high)
    half = (stop - start) / 2
    return start + half * (rule[0] + 1), rule[1] * half / (high - low)
