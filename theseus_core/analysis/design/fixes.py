"""A small change after which a scenario is sound."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from theseus_core.display.formatting import number, round_down, round_up
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.errors import InputError
from theseus_core.model.mechanism.contract import budget_required, conditions, middle_contract
from theseus_core.model.mechanism.design import design_of, design_within, threshold_names
from theseus_core.model.mechanism.feasible import (
    DeltaRange,
    choose_thresholds,
    delta_range,
    ends_of,
)
from theseus_core.model.scenario import Scenario, differences

from .requirements import bonus_shortfall, faults, outside_range

_MORE_ALPHA = (1, 1.05, 1.15, 1.5, 2, 4)
"""How far α is raised, past where the range opens, to make room between Δₗ and Δₕ."""


@lru_cache(maxsize=8)
def fix(scenario: Scenario) -> dict[str, Any]:
    """The fields to change. Empty if it is sound, or if the limits allow no fix."""
    if not faults(design_of(scenario)):
        return {}
    for start in _starting_points(scenario):
        with suppress(InputError):
            placed = _with_a_range(start)
            if placed and not faults(design_of(sound := _with_enough_money(placed))):
                return differences(sound, scenario)
    return {}


def _starting_points(scenario: Scenario) -> Iterator[Scenario]:
    """Starting points, mildest first: a full penalty, the printed rules, then a wide range."""
    strong = scenario.replace(penalty_scale=max(scenario.penalty_scale, 1))
    yield strong
    yield (printed := strong.replace(rules="printed"))
    wide = round_up(max(2 * delta_range(printed).alpha_needed, printed.alpha))
    if wide <= INPUTS["alpha"].limits[1]:
        yield printed.replace(alpha=wide, **dict.fromkeys(threshold_names(printed)))


def value_text(name: str, value: Any) -> str:
    """A field's value, such as "0.05 to 0.1"."""
    if isinstance(value, tuple):
        return (" to " if INPUTS[name].kind == "range" else ", ").join(number(v, 4) for v in value)
    return "auto" if value is None else value if isinstance(value, str) else number(value, 4)


def setting_text(name: str, value: Any) -> str:
    """A field at a value, such as "α = 196"."""
    described = INPUTS[name]
    return f"{described.symbol or described.label.lower()} = {value_text(name, value)}"


def fix_text(changes: dict[str, Any]) -> str:
    """A fix in words, for a button."""
    *most, final = (setting_text(name, value) for name, value in changes.items())
    return f"Set {', '.join(most)} and {final}" if most else f"Set {final}"


def _with_a_range(s: Scenario) -> Scenario | None:
    """The scenario with thresholds that have a contract, at the least α that B can pay for."""
    feasible = delta_range(s)
    if not feasible.empty and (placed := _nearest_thresholds(s)):
        return placed[1]
    return _with_more_alpha(s, feasible)


def _with_more_alpha(s: Scenario, feasible: DeltaRange) -> Scenario | None:
    """If B can pay for no α that is tried, the cheapest one is taken."""
    opens = round_up(max(feasible.alpha_needed, s.alpha))
    while delta_range(s.replace(alpha=opens)).empty:  # the exact rules are sampled
        opens = round_up(opens * 1.001)

    @cache
    def at(alpha: float) -> tuple[float, Scenario] | None:
        return _nearest_thresholds(s.replace(alpha=alpha))

    def affordable(alpha: float) -> bool:
        return (found := at(alpha)) is not None and found[0] <= s.budget

    tried: list[float] = []
    for alpha in (round_up(opens * more) for more in _MORE_ALPHA):
        if affordable(alpha):
            between = _round_numbers(tried[-1] if tried else alpha, alpha)
            least = at(between[bisect_left(between, True, key=affordable)])
            return least[1] if least else None
        tried.append(alpha)
        if s.information == "complete" and at(alpha):  # a larger α only costs more
            break
    options = [found for alpha in tried if (found := at(alpha))]
    return min(options, key=lambda found: found[0])[1] if options else None


def _round_numbers(low: float, high: float) -> list[float]:
    """Every number with three significant digits from `low` to `high`."""
    numbers = [low]
    while numbers[-1] < high:
        numbers.append(round_up(numbers[-1] * 1.0001))
    return numbers


def _nearest_thresholds(s: Scenario) -> tuple[float, Scenario] | None:
    """The budget needed, and the nearest thresholds in the range that have a contract."""
    feasible, found = delta_range(s), []
    for option in _thresholds_to_try(s, feasible):
        low, high = map(float, choose_thresholds(option, *feasible.limits))
        pair = low, high
        contract = middle_contract(option, pair)
        *checks, budget = conditions(option, pair, contract)
        ordered = s.information == "complete" or low < high
        if ordered and not outside_range(feasible, *pair) and all(c.met for c in checks):
            found.append((budget_required(option, contract), option))
            if budget.met or option is s or s.information == "complete":
                return found[-1]
    return min(found, key=lambda each: each[0], default=None)


def _thresholds_to_try(s: Scenario, feasible: DeltaRange) -> Iterator[Scenario]:
    """Thresholds to try: as they are, clipped to the range, automatic, then at its ends."""
    yield s
    if not (ends := ends_of(feasible)):
        return
    inner = round_up(ends[0]), round_down(ends[1])
    bottom, top = inner if inner[0] < inner[1] else ends
    names = threshold_names(s)
    by_hand = {n: value for n in names if (value := getattr(s, n)) is not None}
    pulled = {
        n: v if ends[0] <= v <= ends[1] else min(max(v, bottom), top) for n, v in by_hand.items()
    }
    yield s.replace(**pulled)
    for name in reversed(names):
        yield s.replace(**pulled | {name: None})
    yield s.replace(**dict.fromkeys(names))
    yield s.replace(**dict(zip(names, (bottom, top), strict=False)))


def _with_enough_money(s: Scenario) -> Scenario:
    """Raise the base costs until every bonus is large enough, and then raise the budget."""
    design = design_of(s)
    if short := bonus_shortfall(design):
        (low, high), more = s.cost_base, round_up(short * 1.001, 2)
        top = high + more if s.information == "incomplete" else max(high, low + more)
        s = s.replace(cost_base=(round(low + more, 12), round(top, 12)))
        design = design_within(s, design.range)
    return s if design.budget.ok else s.replace(budget=round_up(design.budget.required))
