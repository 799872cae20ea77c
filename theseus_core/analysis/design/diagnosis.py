"""The verdict on a design in plain words, and a small change after which it is sound."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from theseus_core.display.formatting import percent, round_up, told_apart
from theseus_core.display.sliders import INPUTS, setting_text
from theseus_core.display.words import measured, money
from theseus_core.model.common.errors import InputError
from theseus_core.model.mechanism.design import (
    Design,
    design_of,
    design_within,
    flaws,
    least_cost,
    named_thresholds,
    threshold_names,
)
from theseus_core.model.mechanism.feasible import (
    AUTOMATIC,
    ENOUGH,
    alpha_for,
    chance_of_enough,
    lower_end,
    share_for,
)
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario, differences

from .behaviour import Effort, effort

NO_FIX = "No small change within the inputs' limits was found to make it sound."

_MONEY = {"negative_costs", "budget"}
"""These flaws are mended last, since base costs and the budget do not change who joins."""

_AIM, _MOST_CALLED_OFF = 0.05, 0.06
"""A fix that changes who joins aims at the first share of rounds called off, and may leave the
second. Both are well under the share that is a flaw."""

_ROOM = 1.25
"""A range that a fix opens reaches at least this multiple of its lower end."""


def verdict(design: Design) -> tuple[str, str]:
    """A headline, and the sentences that follow it."""
    if found := problems(design):
        return "A flawed design.", " ".join(found.values())
    praise = "Able workers join and try their hardest, within budget."
    return "A sound design.", caveat(design) or praise


def problems(design: Design) -> dict[str, str]:
    """A sentence for each flaw, by its name."""
    found = flaws(design)
    sentences = _sentences(design) if found else {}
    return {name: sentences[name] for name in found}


def caveat(design: Design) -> str:
    """A remark on a sound design that lets in workers above Δₕ, as the printed rules can."""
    noisiest, cut = design.equilibrium.noisiest or 0, design.thresholds[1]
    if not design.sound or noisiest <= cut * (1 + 1e-7):
        return ""
    joins, limit = (measured(text, design.scenario) for text in told_apart(noisiest, cut))
    return f"Yet workers as noisy as {joins} join, though Δₕ should stop at {limit}."


def _sentences(design: Design) -> dict[str, str]:
    """What to say of each flaw, should the design have it."""
    s, symbols = design.scenario, [INPUTS[name].symbol for name in named_thresholds(design)]
    low, high = (measured(threshold, s, 3) for threshold in design.thresholds)
    # Under the exact rules this α is sampled, so it is computed only if it is needed.
    opens = told_apart(design.range.alpha_needed, s.alpha)[0] if design.range.empty else ""
    assured = chance_of_enough(s.workers, Prior.of(s).F(design.thresholds[0]), ENOUGH[s.rules])
    enough = "somebody joins" if s.rules == "printed" else "two or more join"
    required, budget = told_apart(design.budget.required, s.budget)
    return {
        "empty": "The range of Δ is empty: no Δ assures both turnout and the cap on noise. "
        f"It opens at α ≈ {opens}.",
        "crossed": f"Δₗ = {low} is not below Δₕ = {high}, so no offer can sort workers by them.",
        "unsolvable": "No offer brings in all up to Δₗ and surely keeps out all above Δₕ "
        "(Condition 23).",
        "nobody": "Nobody volunteers: at this Δ and penalty, the bonus is too small for anyone.",
        "below": f"{symbols[0]} is too strict: {enough} in only "
        f"{percent(float(assured))} of rounds, and the goal θ is {percent(s.theta)}.",
        "above": f"{symbols[-1]} is too loose: the volunteers' total noise may break the cap α "
        "too often.",
        "penalty": _penalty(design),
        "called_off": f"Too few join: {percent(design.equilibrium.called_off)} of rounds lack two "
        "volunteers, and are called off.",
        "negative_costs": "Some workers' costs are negative, down to "
        f"{money(least_cost(design), s)}, because c₂ is too low beside c₁. So the budget check "
        "may count some pay as negative.",
        "budget": f"The budget is short: paying all {s.workers:,} workers could take "
        f"{money(required, s)}, and B is {budget}.",
    }


def _penalty(design: Design) -> str:
    if design.conditions[0].met:
        return "The penalty is too small to be sure of keeping noisy workers out (Condition 23)."
    cause = "The penalty is too small" if design.contract.a > 0 else "There is no penalty"
    effect = "nobody tries" if effort(design) is Effort.IDLE else "able workers may slack"
    return f"{cause}, so {effect} (Condition {design.conditions[0].equation})."


@lru_cache(maxsize=8)
def fix(scenario: Scenario) -> dict[str, Any]:
    """The fields to change. Empty if the scenario is sound, or if no fix is found."""
    design = design_of(scenario)
    for option in [design] if set(flaws(design)) <= _MONEY else _with_enough_turnout(scenario):
        with suppress(InputError):  # The budget or a cost is past its limit.
            if (paid := _with_enough_money(option)).sound:
                return differences(paid.scenario, scenario)
    return {}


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
