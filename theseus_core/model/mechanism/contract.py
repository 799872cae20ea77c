"""The contract (a, b) from Conditions (16)-(18) and (22)-(25)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.scenario import Scenario

from .prior import Prior
from .utility import cost, expected_penalty

TOLERANCE = 1e-9
"""A condition that fails by less than this share of its value fails only by rounding."""


@dataclass(frozen=True)
class Contract:
    """The penalty rate `a` and the bonus `b` of Equation (14)."""

    a: float
    b: float


@dataclass(frozen=True)
class Condition:
    """One of the paper's numbered conditions: `name` = `value` must be `relation` `bound`."""

    equation: int
    purpose: str
    name: str
    value: float
    relation: str
    bound: float

    @property
    def met(self) -> bool:
        """Whether it holds, up to rounding."""
        if abs(self.value - self.bound) <= TOLERANCE * max(abs(self.value), abs(self.bound)):
            return True
        return self.relation == ("≥" if self.value > self.bound else "≤")


def terms(
    scenario: Scenario, low: ArrayLike, high: ArrayLike, c1: ArrayLike, c2: ArrayLike
) -> tuple[Floats, Floats]:
    """(a, b) for workers with costs c₁, c₂ at the thresholds (Δₗ, Δₕ) or (Δₜ, Δₜ).

    With known costs:    a ≥ c₁ / 2δ̲                           (16)
                         b = a(Δₜ² + A(Δₜ)) − c₁Δₜ + c₂         (17)
    With only ranges:    a ≥ c̄₁ / 2δ̲                           (22)
                         b ≤ a(Δₕ² + A(Δₕ)) − c̄₁Δₕ + c̲₂         (23)
                         b ≥ a(Δₗ² + A(Δₕ)) − c̲₁Δₗ + c̄₂         (24)

    We take the least a that they allow, times the penalty scale, and the least b that goes with
    it. Where no a satisfies both (23) and (24), (23) is given up.
    """
    prior = Prior.of(scenario)
    low, high, c1, c2 = (np.asarray(x, dtype=float) for x in (low, high, c1, c2))
    if scenario.information == "complete":
        a = scenario.penalty_scale * c1 / (2 * prior.low)  # (16)
        return a, break_even(a, c1, c2, low, prior.A(low))  # (17)
    (c1_low, c1_high), (c2_low, c2_high) = scenario.cost_slope, scenario.cost_base
    room = high**2 + _variance_in_23(scenario, low, high) - low**2 - prior.A(high)
    needed = c1_high * high - c1_low * low + c2_high - c2_low
    solvable = (low < high) & (room > 1e-9 * high**2)
    separating = np.where(solvable, needed / np.where(solvable, room, 1), 0)  # (23) with (24)
    a = scenario.penalty_scale * np.maximum(c1_high / (2 * prior.low), separating)  # (22)
    return a, break_even(a, c1_low, c2_high, low, prior.A(high))  # (24)


def break_even(
    a: ArrayLike, c1: ArrayLike, c2: ArrayLike, delta: ArrayLike, v: ArrayLike
) -> Floats:
    """The b at which a worker with noise Δ expects nothing: a(Δ² + v) − c₁Δ + c₂."""
    return expected_penalty(a, delta, v) + cost(c1, c2, delta)


def middle_costs(scenario: Scenario) -> Pair:
    """(c₁, c₂) in the middle of their ranges."""
    return sum(scenario.cost_slope) / 2, sum(scenario.cost_base) / 2


def middle_contract(scenario: Scenario, thresholds: Pair) -> Contract:
    """The contract of a worker with mid-range costs; under incomplete information, of all."""
    a, b = terms(scenario, *thresholds, *middle_costs(scenario))
    return Contract(float(a), float(b))


def budget_required(scenario: Scenario, contract: Contract) -> float:
    """(18) and (25): B ≥ Σₛ(bₛ − 2aₛδ̲²). That is linear in the costs, so this is its mean."""
    return scenario.workers * (contract.b - 2 * contract.a * scenario.best_noise[0] ** 2)


def conditions(scenario: Scenario, thresholds: Pair, contract: Contract) -> tuple[Condition, ...]:
    """Conditions (16)-(18) or (22)-(25), the budget last, with their numbers."""
    prior, (low, high), a, b = Prior.of(scenario), thresholds, contract.a, contract.b
    required = budget_required(scenario, contract)
    if scenario.information == "complete":
        c1, c2 = middle_costs(scenario)
        return (
            Condition(16, "full effort", "a", a, "≥", c1 / (2 * prior.low)),
            Condition(17, "cut at Δ", "b", b, "=", float(break_even(a, c1, c2, low, prior.A(low)))),
            Condition(18, "budget", "B", scenario.budget, "≥", required),
        )
    (c1_low, c1_high), (c2_low, c2_high) = scenario.cost_slope, scenario.cost_base
    most = float(break_even(a, c1_high, c2_low, high, _variance_in_23(scenario, low, high)))
    least = float(break_even(a, c1_low, c2_high, low, prior.A(high)))
    return (
        Condition(22, "full effort", "a", a, "≥", c1_high / (2 * prior.low)),
        Condition(23, "out above Δₕ", "b", b, "≤", most),
        Condition(24, "in up to Δₗ", "b", b, "≥", least),
        Condition(25, "budget", "B", scenario.budget, "≥", required),
    )


def _variance_in_23(scenario: Scenario, low: ArrayLike, high: ArrayLike) -> Floats:
    """The peer variance that (23) assumes. A(Δₗ) is a true floor for it; A(Δₕ) is not."""
    return Prior.of(scenario).A(high if scenario.rules == "printed" else low)
