"""A small change after which a scenario is sound, with turnout to spare."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from theseus_core.display.formatting import number, round_up
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.errors import InputError
from theseus_core.model.mechanism.design import (
    Design,
    design_of,
    design_within,
    flaws,
    least_cost,
    threshold_names,
)
from theseus_core.model.mechanism.feasible import AUTOMATIC, alpha_for, lower_end, share_for
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario, differences

NO_FIX = "No small change within the inputs' limits was found to make it sound."

_MONEY = {"negative_costs", "budget"}
"""These flaws are mended last, since base costs and the budget do not change who joins."""

_AIM, _MOST_CALLED_OFF = 0.05, 0.06
"""A fix that changes who joins aims at the first share of rounds called off, and may leave the
second. Both are well under the share that is a flaw."""

_ROOM = 1.25
"""A range that a fix opens reaches at least this multiple of its lower end."""


@lru_cache(maxsize=8)
def fix(scenario: Scenario) -> dict[str, Any]:
    """The fields to change. Empty if the scenario is sound, or if no fix is found."""
    design = design_of(scenario)
    for option in [design] if set(flaws(design)) <= _MONEY else _with_enough_turnout(scenario):
        with suppress(InputError):  # The budget or a cost is past its limit.
            if (paid := _with_enough_money(option)).sound:
                return differences(paid.scenario, scenario)
    return {}


def value_text(name: str, value: Any, to: str = " to ") -> str:
    """A field's value, such as "0.05 to 0.1"."""
    if isinstance(value, tuple):
        between = ", " if INPUTS[name].kind == "pair" else to if value[0] >= 0 else " to "
        return between.join(number(end, 4) for end in value)
    return "auto" if value is None else value if isinstance(value, str) else number(value, 4)


def setting_text(name: str, value: Any) -> str:
    """A field at a value, such as "α = 196"."""
    described = INPUTS[name]
    return f"{described.symbol or described.label.lower()} = {value_text(name, value)}"


def fix_text(changes: dict[str, Any]) -> str:
    """A fix in words, for a button."""
    *most, final = (setting_text(name, value) for name, value in changes.items())
    return f"Set {', '.join(most)} and {final}" if most else f"Set {final}"


def _with_enough_turnout(scenario: Scenario) -> Iterator[Design]:
    """Designs with a full penalty that lack at most money, the mildest change first."""
    strong = scenario.replace(penalty_scale=max(scenario.penalty_scale, 1))
    for rules in dict.fromkeys([scenario.rules, "printed"]):
        with suppress(InputError):  # α is past its limit.
            for design in map(design_of, _thresholds_to_try(strong.replace(rules=rules))):
                turnout = design.equilibrium.called_off <= _MOST_CALLED_OFF
                if turnout and set(flaws(design)) <= _MONEY:
                    yield design


def _thresholds_to_try(s: Scenario) -> Iterator[Scenario]:
    """As they are; automatic; automatic in a range that α widens enough; and set by hand."""
    names, top = threshold_names(s), s.best_noise[1]
    automatic = s.replace(**dict.fromkeys(names))
    yield from dict.fromkeys([s, automatic])
    lower = float(lower_end(s))
    wanted = max(float(Prior.of(s).quantile(share_for(s.workers, 1 - _AIM, 2))), lower)
    upper = max(lower + (wanted - lower) / AUTOMATIC[names[0]], _ROOM * lower)
    wide = automatic.replace(alpha=max(round_up(1.001 * alpha_for(s, min(upper, top)), 2), s.alpha))
    yield wide
    low = rounded if (rounded := round_up(wanted)) < top else wanted
    yield wide.replace(**dict(zip(names, (low, top), strict=False)))


def _with_enough_money(design: Design) -> Design:
    """Raise the base costs until no cost is negative, and then raise the budget."""
    s = design.scenario
    if (least := least_cost(design)) < 0:
        s = s.replace(cost_base=[round(end + round_up(-1.1 * least, 2), 12) for end in s.cost_base])
        design = design_within(s, design.range)
    if design.budget.ok:
        return design
    return design_within(s.replace(budget=round_up(design.budget.required)), design.range)
