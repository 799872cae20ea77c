"""Designs for many scenarios at once, so that a map can follow a drag.

The fields that vary are arrays, and the model's formulas are applied to them elementwise.
"""

from collections.abc import Sequence
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from theseus_core.display.formatting import percent
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.mechanism.contract import (
    TOLERANCE,
    Contract,
    budget_required,
    middle_costs,
    terms,
)
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF, Design, flaws
from theseus_core.model.mechanism.equilibrium import called_off_and_spend
from theseus_core.model.mechanism.feasible import (
    choose_thresholds,
    lower_end,
    printed_upper,
)
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import cost
from theseus_core.model.scenario import Scenario

from .factors import Factor, changes_for, with_factors
from .outcomes import OUTCOMES

_RANGE, BUDGET, NO_SCENARIO, _PENALTY, _UNSOLVABLE, _NEGATIVE, _CALLED_OFF = 1, 2, 4, 8, 16, 32, 64
_FAILURES = {
    _RANGE: "Δ misses a goal",
    BUDGET: "budget is short",
    _PENALTY: "penalty is too weak",
    NO_SCENARIO: "no valid scenario",
    _UNSOLVABLE: "no offer meets Condition 23",
    _NEGATIVE: "some costs are negative",
    _CALLED_OFF: f"over {percent(OFTEN_CALLED_OFF)} of rounds are called off",
}
"""A point's failures are given as the sum of their keys, which is 0 if its design is sound."""


@cache
def status_text(failures: int) -> str:
    """A sum of failures in words."""
    said = (words for key, words in _FAILURES.items() if failures & key)
    return "; ".join(said) or "nothing fails"


def failure_of(design: Design) -> int:
    """The sum of its failures."""
    return int(_failures(design)) + _UNSOLVABLE * ("unsolvable" in flaws(design))


def _failures(design: Design) -> Any:
    """Those that are possible with known costs. It works elementwise on a design of arrays too."""
    s, (low, high), (lower, upper) = design.scenario, design.thresholds, design.range.limits
    crossed = np.logical_and(s.information == "incomplete", low >= high)
    outside = ~(np.greater_equal(low, lower) & np.less_equal(high, upper)) | crossed
    least = cost(s.cost_slope[1], s.cost_base[0], np.maximum(design.equilibrium.noisiest or 0, low))
    return (
        _RANGE * outside
        + BUDGET * is_short(design.budget.required, s.budget)
        + _PENALTY * np.less(s.penalty_scale, 1)
        + _NEGATIVE * (least < -TOLERANCE * s.cost_base[0])
        + _CALLED_OFF * (design.equilibrium.called_off > OFTEN_CALLED_OFF)
    )


def is_short(required: Any, budget: Any) -> Any:
    """Whether the budget check fails, elementwise."""
    return required - budget > TOLERANCE * abs(required)


def has_array_formula(scenario: Scenario, factors: Sequence[Factor], outcome: str) -> bool:
    """Whether `evaluate` can give this outcome, wherever these factors are moved to.

    With known costs and a full penalty, exactly the workers up to Δₜ join (Theorem 1). Any other
    equilibrium must be solved for one scenario at a time.
    """
    full_penalty = scenario.penalty_scale >= 1 and all(f.field != "penalty_scale" for f in factors)
    known_crowd = scenario.information == "complete" and full_penalty
    return scenario.rules == "printed" and known_crowd and outcome != "mae"


def evaluate(
    scenario: Scenario, factors: tuple[Factor, Factor], points: tuple[Floats, Floats], outcome: str
) -> tuple[Floats, Ints, Floats]:
    """The outcome, the failures and the budget needed, for each pair of values of two factors."""
    valid = _valid(scenario, factors, points)
    results, needed = np.full((2, len(valid)), np.nan)
    failures = np.full(len(valid), NO_SCENARIO)
    if valid.any() and (formula := OUTCOMES[outcome].formula):
        changes = changes_for(scenario, *zip(factors, (x[valid] for x in points), strict=True))
        designs = _designs(SimpleNamespace(**vars(scenario) | changes))
        results[valid], failures[valid] = formula(designs), _failures(designs)
        needed[valid] = designs.budget.required
    return results, failures, needed


def evaluate_each(scenarios: Sequence[Scenario], outcome: str) -> Floats:
    """The outcome of each scenario. All have the same choices, and an array formula for it."""
    numeric = {
        name: np.array([getattr(s, name) for s in scenarios], dtype=float).T
        for name, described in INPUTS.items()
        if described.kind != "choice"
    }
    formula: Any = OUTCOMES[outcome].formula
    return np.asarray(formula(_designs(SimpleNamespace(**vars(scenarios[0]) | numeric))))


def _valid(
    scenario: Scenario, factors: tuple[Factor, Factor], points: tuple[Floats, Floats]
) -> Flags:
    """Each check of a scenario is monotone in each input, so valid corners make all valid."""

    def valid(*values: float) -> bool:
        return with_factors(scenario, *zip(factors, values, strict=True)) is not None

    x, y = points
    if all(valid(a, b) for a in (x.min(), x.max()) for b in (y.min(), y.max())):
        return np.ones(len(x), dtype=bool)
    return np.array([valid(a, b) for a, b in zip(x.tolist(), y.tolist(), strict=True)])


def _designs(s: Any) -> Any:
    """The fields of a `Design`, as arrays. The equilibrium is the one that Theorem 1 names."""
    lower, upper = lower_end(s), printed_upper(s)
    thresholds = choose_thresholds(s, lower, upper)
    rates: Any = terms(s, *thresholds, *middle_costs(s))
    contract, prior = Contract(*rates), Prior.of(s)
    required = budget_required(s, contract)
    share, variance = prior.F(thresholds[0]), prior.A(thresholds[0])
    called_off, spend = called_off_and_spend(s.workers, contract, share, variance)
    return SimpleNamespace(
        scenario=s,
        range=SimpleNamespace(lower=lower, upper=upper, limits=(lower, upper)),
        thresholds=thresholds,
        contract=contract,
        budget=SimpleNamespace(required=required, expected_spend=spend),
        equilibrium=SimpleNamespace(
            expected_volunteers=s.workers * share,
            peer_variance=variance,
            called_off=called_off,
            noisiest=None,
        ),
    )
