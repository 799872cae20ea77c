"""`design`: from a scenario to its range, contract, budget check, equilibrium and verdict."""

from dataclasses import dataclass

from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.errors import checks_arguments
from theseus_core.model.common.result_base import Result
from theseus_core.model.scenario import Scenario, as_scenario

from .contract import TOLERANCE, Condition, Contract, budget_required, conditions, middle_contract
from .equilibrium import Equilibrium, solve
from .feasible import DeltaRange, choose_thresholds, delta_range
from .prior import Prior
from .utility import cost

OFTEN_CALLED_OFF = 0.1
"""Past this share of rounds a design is flawed, and an error is never shown without the share."""


@dataclass(frozen=True)
class Budget:
    """What Condition (18) or (25) requires, and what a round costs on average."""

    required: float
    expected_spend: float
    ok: bool


@dataclass(frozen=True)
class Design(Result):
    """The mechanism for one scenario.

    Attributes:
        scenario: The inputs.
        range: The feasible Δ, with `lower`, `upper`, `empty` and `alpha_needed`.
        thresholds: (Δₗ, Δₕ), or (Δₜ, Δₜ) under complete information.
        contract: The penalty rate `a` and the bonus `b` of a worker with mid-range costs.
        conditions: The paper's (16) to (18) or (22) to (25), each `met` or not.
        budget: What is `required`, whether that is `ok`, and a round's `expected_spend`.
        equilibrium: `expected_volunteers`, `peer_variance`, `called_off` and `noisiest`.
    """

    scenario: Scenario
    range: DeltaRange
    thresholds: Pair
    contract: Contract
    conditions: tuple[Condition, ...]
    budget: Budget
    equilibrium: Equilibrium

    @property
    def sound(self) -> bool:
        """Whether the design has no flaw. This is the verdict that the dashboard shows."""
        return not flaws(self)


@checks_arguments
def design(scenario: Scenario) -> Design:
    """Work out the mechanism. An empty range or a short budget is a result, not an error.

    Args:
        scenario: The inputs, or a result that has them.

    Returns:
        A `Design`, whose docstring lists its fields.

    >>> round(design(Scenario()).range.lower, 6)
    0.168469
    """
    return design_of(as_scenario(scenario))


def design_of(scenario: Scenario) -> Design:
    """The same, for an argument that needs no check."""
    return design_within(scenario, delta_range(scenario))


def design_within(scenario: Scenario, feasible: DeltaRange) -> Design:
    """The design, given the range of Δ."""
    low, high = choose_thresholds(scenario, *feasible.limits)
    thresholds = float(low), float(high)
    contract = middle_contract(scenario, thresholds)
    checks = conditions(scenario, thresholds, contract)
    equilibrium, spend = solve(scenario, contract, float(Prior.of(scenario).A(thresholds[1])))
    budget = Budget(budget_required(scenario, contract), spend, checks[-1].met)
    return Design(scenario, feasible, thresholds, contract, checks, budget, equilibrium)


def flaws(design: Design) -> list[str]:
    """The names of the requirements that a design misses, the most basic first."""
    s, feasible, (low, high) = design.scenario, design.range, design.thresholds
    effort, sorting, *_ = design.conditions
    crossed = s.information == "incomplete" and low >= high
    nobody, weak = design.equilibrium.expected_volunteers == 0, s.penalty_scale < 1
    too_strict = feasible.empty or low < feasible.lower
    found = {
        "empty": feasible.empty,
        "crossed": crossed,
        "unsolvable": not (crossed or weak or sorting.met),
        "nobody": nobody,
        "below": too_strict and not (feasible.empty or nobody),
        "above": not feasible.empty and high > (feasible.upper or 0),
        "penalty": weak and not nobody and not (effort.met and (crossed or sorting.met)),
        "called_off": design.equilibrium.called_off > OFTEN_CALLED_OFF
        and not (nobody or too_strict),
        "negative_costs": least_cost(design) < 0,
        "budget": not design.budget.ok,
    }
    return [name for name, present in found.items() if present]


def least_cost(design: Design) -> float:
    """The lowest cost (15) of a worker who volunteers, or whom the contract is meant to draw in."""
    s, noise = design.scenario, max(design.equilibrium.noisiest or 0, design.thresholds[0])
    least = float(cost(s.cost_slope[1], s.cost_base[0], noise))
    return 0.0 if abs(least) <= TOLERANCE * s.cost_base[0] else least


def threshold_names(scenario: Scenario) -> tuple[str, ...]:
    """The fields of the thresholds in use."""
    return ("delta_t",) if scenario.information == "complete" else ("delta_l", "delta_h")


def named_thresholds(design: Design) -> dict[str, float]:
    """The thresholds in use, by their field names."""
    return dict(zip(threshold_names(design.scenario), design.thresholds, strict=False))
