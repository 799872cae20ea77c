"""Why an outcome differs between two designs.

A cause is named only if most of the difference goes away when that cause is held fixed.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from theseus_core.model.common.errors import InputError
from theseus_core.model.mechanism.contract import budget_required
from theseus_core.model.mechanism.design import Design, design_within, threshold_names
from theseus_core.model.mechanism.equilibrium import solve
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import THRESHOLDS

from .behaviour import Effort, effort, everybody_joins, penalty_is_for_effort

Measure = Callable[[Design], float | None]
_Candidates = Iterator[tuple[str, Design | None]]
"""Each is a cause in words, and the later design with that cause held at its earlier value."""

_MOST_LEFT = 1 / 3
"""The share of a difference that may remain when its cause is held fixed."""

_MOVES_IN_WORDS = {
    "workers": ("a smaller crowd", "a larger crowd"),
    "theta": ("a lower turnout goal", "a higher turnout goal"),
    "alpha": ("a lower cap on noise", "a higher cap on noise"),
    "beta": ("allowing less risk", "allowing more risk"),
}


def cause_of(measure: Measure, field: str, before: Design, after: Design) -> str:
    """What follows "because", for two designs that differ in one `field`. Empty if unknown."""
    was, now = measure(before), measure(after)
    if was is None or now is None or not differ(was, now):
        return ""
    for rule in (_level_of_delta, _gap_between_thresholds, _bonus, _spread_of_costs):
        for words, held in rule(field, before, after):
            value = measure(held) if held else None
            if value is not None and (value - was) / (now - was) <= _MOST_LEFT:
                return words
    return ""


def crowd_cause(field: str, before: Design, after: Design) -> str:
    """Why the volunteers follow the crowd's size or its abilities, if they do. Empty otherwise.

    Workers count as able if their best noise is under the mean of the earlier thresholds.
    """
    if field not in ("workers", "best_noise", "prior_shape"):
        return ""
    if field == "workers" and everybody_joins(before) and everybody_joins(after):
        return "everybody joins, able or not"
    limit = middle_and_gap(before)[0]
    was, now = (p.scenario.workers * float(Prior.of(p.scenario).F(limit)) for p in (before, after))
    more = after.equilibrium.expected_volunteers > before.equilibrium.expected_volunteers
    if (
        effort(before) is effort(after) is Effort.HARDEST
        and differ(was, now)
        and (now > was) == more
    ):
        return f"the crowd holds {'more' if more else 'fewer'} able workers"
    return ""


def penalty_cause(before: Design, after: Design) -> str:
    """Why the penalty rate follows the cost of effort, if Condition (16) or (22) sets it."""
    if not (penalty_is_for_effort(before) and penalty_is_for_effort(after)):
        return ""
    if after.contract.a > before.contract.a:
        return "dearer effort takes a steeper penalty"
    return "cheaper effort needs a gentler penalty"


def differ(first: float, second: float) -> bool:
    """Whether two numbers differ by more than the solver's tolerance."""
    return not math.isclose(first, second, rel_tol=1e-6)


def with_bonus(design: Design, bonus: float) -> Design:
    """What the crowd would do, and what that would cost, under another bonus."""
    contract = replace(design.contract, b=bonus)
    equilibrium, spend = solve(design.scenario, contract)
    required = budget_required(design.scenario, contract)
    budget = replace(design.budget, required=required, expected_spend=spend)
    return replace(design, contract=contract, equilibrium=equilibrium, budget=budget)


def with_thresholds(design: Design, middle: float, gap: float) -> Design | None:
    """The design with its thresholds set by hand; None if they leave the range of best noises."""
    ends = middle - gap / 2, middle + gap / 2
    return _changed(design, dict(zip(threshold_names(design.scenario), ends, strict=False)))


def middle_and_gap(design: Design) -> tuple[float, float]:
    """The mean of the thresholds, and Δₕ − Δₗ."""
    low, high = design.thresholds
    return (low + high) / 2, high - low


def _level_of_delta(field: str, before: Design, after: Design) -> _Candidates:
    (was, _), (now, gap) = middle_and_gap(before), middle_and_gap(after)
    if field in (*THRESHOLDS, "information") or not differ(was, now):
        return
    how = "looser" if now > was else "stricter"
    words, one_is_empty = f"the automatic Δ gets {how}", before.range.empty != after.range.empty
    if field in _MOVES_IN_WORDS:
        raised = getattr(after.scenario, field) > getattr(before.scenario, field)
        words = f"{_MOVES_IN_WORDS[field][raised]} makes the automatic Δ {how}"
        if field in ("alpha", "beta") and raised != (now > was) and one_is_empty:
            words = f"the range {'opens' if raised else 'closes'} and the automatic Δ gets {how}"
    yield words, with_thresholds(after, was, gap)


def _gap_between_thresholds(field: str, before: Design, after: Design) -> _Candidates:
    (_, was), (middle, now) = middle_and_gap(before), middle_and_gap(after)
    if min(was, now) > 0 and differ(was, now):
        words = f"the gap between Δₗ and Δₕ {'widens' if now > was else 'narrows'}"
        yield words, with_thresholds(after, middle, was)


def _bonus(field: str, before: Design, after: Design) -> _Candidates:
    was, now = before.contract, after.contract
    if differ(was.a, now.a) or not differ(was.b, now.b):
        return
    if field in THRESHOLDS:
        yield f"the bonus {'rises' if now.b > was.b else 'falls'} with Δ", with_bonus(after, was.b)
    elif field == "cost_base":
        yield "the bonus must cover what joining costs", with_bonus(after, was.b)


def _spread_of_costs(field: str, before: Design, after: Design) -> _Candidates:
    if field not in ("cost_slope", "cost_base") or after.scenario.information == "complete":
        return
    (was_low, was_high), (low, high) = (getattr(p.scenario, field) for p in (before, after))
    wider = (high - low) - (was_high - was_low)
    words = f"one offer must suit workers whose costs differ {'more' if wider > 0 else 'less'}"
    yield words, _changed(after, {field: (low + wider / 2, max(high - wider / 2, low + wider / 2))})


def _changed(design: Design, changes: dict[str, Any]) -> Design | None:
    """For changes that do not move the range of Δ."""
    with suppress(InputError):
        return design_within(design.scenario.replace(**changes), design.range)
    return None
