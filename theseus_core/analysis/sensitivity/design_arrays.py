"""Designs for many scenarios at once, so that a map can follow a drag.

The fields that vary are arrays, and the model's formulas are applied to them elementwise.
"""

from collections.abc import Sequence
from functools import lru_cache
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
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF, Design, design_of, flaws
from theseus_core.model.mechanism.equilibrium import called_off_and_spend
from theseus_core.model.mechanism.feasible import (
    choose_thresholds,
    exact_upper,
    lower_end,
    printed_upper,
)
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario

from .factors import Factor, changes_for, with_factors
from .outcomes import OUTCOMES

RANGE_FAILS, BUDGET_FAILS, NO_SCENARIO, PENALTY_FAILS = 1, 2, 4, 8
FAILURES = {
    RANGE_FAILS: "Δ misses a goal",
    BUDGET_FAILS: "budget is short",
    PENALTY_FAILS: "penalty is too weak",
    NO_SCENARIO: "no valid scenario",
}
"""A point's failures are given as the sum of their keys."""

_WITHOUT_THE_EQUILIBRIUM = ("lower", "upper", "a", "b", "budget_needed")


def failure_of(design: Design) -> int:
    """The sum of its `FAILURES`."""
    return int(_failures(design, design.scenario.budget))


def _failures(design: Design, budget: float) -> Any:
    """The same under another budget. It works elementwise on a design of arrays too.

    Thresholds that are crossed sort nobody, so they miss the goals even inside the range. A
    penalty scale under 1 breaks the paper's conditions on the penalty rate.
    """
    (low, high), (lower, upper) = design.thresholds, design.range.limits
    crossed = np.logical_and(design.scenario.information == "incomplete", low >= high)
    outside = ~((np.minimum(low, high) >= lower) & (np.maximum(low, high) <= upper)) | crossed
    weak = np.less(design.scenario.penalty_scale, 1)
    short = design.budget.required - budget > TOLERANCE * abs(design.budget.required)
    return RANGE_FAILS * outside + BUDGET_FAILS * short + PENALTY_FAILS * weak


def status_of(scenario: Scenario | None) -> str:
    """All that fails at a point. This needs its equilibrium, so it says more than `FAILURES`."""
    if scenario is None:
        return FAILURES[NO_SCENARIO]
    design = design_of(scenario)
    failures, found, off = failure_of(design), flaws(design), design.equilibrium.called_off
    said = {
        **{words: failures & key for key, words in FAILURES.items()},
        "no offer meets Condition 23": "unsolvable" in found,
        "some costs are negative": "negative_costs" in found,
        f"{percent(off)} of rounds are called off": off > OFTEN_CALLED_OFF,
    }
    return "; ".join(words for words, true in said.items() if true) or "nothing fails"


def has_array_formula(scenario: Scenario, factors: Sequence[Factor], outcome: str) -> bool:
    """Whether `evaluate` can give this outcome, wherever these factors are moved to.

    With known costs and a full penalty, exactly the workers up to Δₜ join (Theorem 1). Any other
    equilibrium must be solved for one scenario at a time.
    """
    full_penalty = scenario.penalty_scale >= 1 and all(f.field != "penalty_scale" for f in factors)
    known_crowd = scenario.information == "complete" and full_penalty and outcome != "mae"
    return scenario.rules == "printed" and (outcome in _WITHOUT_THE_EQUILIBRIUM or known_crowd)


def evaluate(
    scenario: Scenario,
    factors: tuple[Factor, Factor],
    points: tuple[Floats, Floats],
    outcome: str = "lower",
) -> tuple[Ints, Floats]:
    """The sum of `FAILURES` and the outcome, for each pair of values of the two factors."""
    x, y = (tuple(values.tolist()) for values in points)
    valid, designs = _designs_at(scenario.replace(budget=0), factors, x, y)
    failures, results = np.full(len(valid), NO_SCENARIO), np.full(len(valid), np.nan)
    if designs and (formula := OUTCOMES[outcome].formula):
        moves_budget = any(factor.field == "budget" for factor in factors)
        budget = designs.scenario.budget if moves_budget else scenario.budget
        failures[valid], results[valid] = _failures(designs, budget), formula(designs)
    return failures, results


@lru_cache(maxsize=4)
def _designs_at(
    scenario: Scenario, factors: tuple[Factor, Factor], *points: tuple[float, ...]
) -> tuple[Flags, Any]:
    """Which points are valid, and their designs if any. They are kept for the next budget."""
    x, y = map(np.array, points)
    valid = _valid(scenario, factors, (x, y))
    changes = changes_for(scenario, (factors[0], x[valid]), (factors[1], y[valid]))
    return valid, _designs(SimpleNamespace(**vars(scenario) | changes)) if valid.any() else None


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
    if s.rules == "printed":
        upper = printed_upper(s)
    else:
        upper = np.vectorize(_exact_upper)(
            *s.best_noise, *s.prior_shape, s.workers, s.alpha, s.beta
        )
    lower = lower_end(s)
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
            expected_volunteers=s.workers * share, peer_variance=variance, called_off=called_off
        ),
    )


@lru_cache(maxsize=2048)
def _exact_upper(
    low: float, high: float, p: float, q: float, workers: float, alpha: float, beta: float
) -> float:
    crowd = {"best_noise": (low, high), "prior_shape": (p, q), "workers": int(workers)}
    s: Any = SimpleNamespace(**crowd, alpha=alpha, beta=beta)
    return exact_upper(s)
