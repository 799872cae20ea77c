"""What the crowd of a design really does, and how the move of one input changes that.

Sentences are chosen from this, not from the inputs.
"""

import math
from enum import Enum

from theseus_core.display.formatting import number, told_apart
from theseus_core.display.sliders import INPUTS, value_text
from theseus_core.display.words import money
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.mechanism.utility import best_response, expected_utility
from theseus_core.model.scenario import differences

_ROUNDING = 1e-9


class Effort(Enum):
    """Nobody joins; or all who do try their hardest, some slack, or all idle at their worst."""

    NOBODY = "nobody"
    HARDEST = "hardest"
    SLACK = "slack"
    IDLE = "idle"


_NEW_EFFORT = {
    Effort.NOBODY: "now nobody joins, because nobody expects to gain",
    Effort.IDLE: "now nobody tries, because effort costs more than it saves in penalty",
    Effort.SLACK: "now able workers slack, because that saves more than it adds in penalty",
    Effort.HARDEST: "now volunteers try their hardest, because slacking does not pay",
}

NOT_IN_THE_OFFER = {
    "budget": "the budget is only checked, and never changes the offer",
    "tasks": "more tasks steady any penalty, but never change the offer",
    "truth_range": "errors and pay are the same for any true values",
    "shared_noise": "an error that all share cancels in every gap, so the pay cannot see it",
    "method": "pay does not depend on how the estimates are made",
    "trials": "the number of trials changes only the luck of the simulation",
    "seed": "the seed changes only the luck of the simulation",
}
"""Why these fields change neither the offer nor who joins."""

_MOVES_DELTA = {
    "workers": ("a larger crowd", "a smaller crowd"),
    "theta": ("a lower turnout goal", "a higher turnout goal"),
    "alpha": ("a lower cap on noise", "a higher cap on noise"),
    "beta": ("allowing less risk", "allowing more risk"),
}
"""The move of each field that makes the automatic Δ stricter, and the one that makes it looser."""


def effort(design: Design) -> Effort:
    """How hard volunteers try. Each aims at the noise c₁/2a, and gets as near as she can."""
    s, a = design.scenario, design.contract.a
    if design.equilibrium.expected_volunteers == 0:
        return Effort.NOBODY
    low, high = (middle_costs(s)[0],) * 2 if s.information == "complete" else s.cost_slope
    if high <= 2 * a * s.best_noise[0] * (1 + _ROUNDING):
        return Effort.HARDEST
    return Effort.IDLE if low >= 2 * a * s.worst_noise[1] else Effort.SLACK


def everybody_joins(design: Design) -> bool:
    """Whether even the dearest worker with the narrowest choice of noise expects to gain."""
    s, a, b, v = (
        design.scenario,
        design.contract.a,
        design.contract.b,
        design.equilibrium.peer_variance,
    )
    c1, c2 = middle_costs(s) if s.information == "complete" else (s.cost_slope[0], s.cost_base[1])
    noise = best_response(a, c1, s.best_noise[1], s.worst_noise[0])
    return v is not None and bool(expected_utility(a, b, c1, c2, noise, v) >= -_ROUNDING * abs(b))


def penalty_is_for_effort(design: Design) -> bool:
    """Whether Condition (16) or (22) sets the penalty rate, and not the pair (23) and (24)."""
    least = design.scenario.penalty_scale * design.conditions[0].bound
    return design.contract.a <= least * (1 + _ROUNDING)


def volunteers_text(design: Design) -> str:
    """The expected number of volunteers in words, such as "4.5 of 130"."""
    count, workers = design.equilibrium.expected_volunteers, design.scenario.workers
    return f"{'fewer than 0.01' if 0 < count < 0.01 else number(count, 2)} of {workers:,}"


def explain_change(before: Design, after: Design) -> str:
    """One line on a change of one input; nothing if none changed, or several."""
    changed = list(differences(after.scenario, before.scenario).keys() & INPUTS)
    if len(changed) != 1:
        return ""
    name = changed[0]
    was, now = (named_thresholds(d).get(name, getattr(d.scenario, name)) for d in (before, after))
    move = f"{INPUTS[name].title} {value_text(name, was, '–')} → {value_text(name, now, '–')}"
    return f"{move}: {NOT_IN_THE_OFFER.get(name) or _effect(name, before, after)}."


def why_turnout_moves(field: str, before: Design, after: Design) -> str:
    """Why more or fewer join, where only `field` differs and all try their hardest; or nothing."""
    more = direction(before.equilibrium.expected_volunteers, after.equilibrium.expected_volunteers)
    if not more or {effort(before), effort(after)} - {Effort.HARDEST, Effort.NOBODY}:
        return ""
    if field == "delta_t":
        return f"the bonus {'rises' if more > 0 else 'falls'} with Δ"
    if field not in _MOVES_DELTA:
        return ""
    raised = direction(getattr(before.scenario, field), getattr(after.scenario, field))
    looser = set(map(direction, before.thresholds, after.thresholds)) - {0}
    if looser == {more} and more == (-raised if field == "workers" else raised):
        how = "looser" if more > 0 else "stricter"
        return f"{_MOVES_DELTA[field][more > 0]} makes the automatic Δ {how}"
    if field == "workers" and more == raised and more not in looser:
        return f"the crowd holds {'more' if more > 0 else 'fewer'} able workers"
    return ""


def direction(before: float, after: float) -> int:
    """1 for a rise, −1 for a fall, and 0 for a change within the solver's tolerance."""
    return 0 if math.isclose(before, after, rel_tol=1e-6) else 1 if after > before else -1


def because(cause: str) -> str:
    """The end of a sentence that gives this cause, if there is one."""
    return cause and f", because {cause}"


def _effect(field: str, before: Design, after: Design) -> str:
    """The first of these that changes: effort, turnout, the penalty rate, the bonus, the range."""
    if effort(after) is not effort(before):
        return _NEW_EFFORT[effort(after)]
    if effort(after) is Effort.NOBODY:
        return "still nobody joins"
    joining = before.equilibrium.expected_volunteers, after.equilibrium.expected_volunteers
    if more := direction(*joining):
        why = because(why_turnout_moves(field, before, after))
        return f"{'more' if more > 0 else 'fewer'} join ({_move(*joining, 2)}){why}"
    was, now = before.contract, after.contract
    if direction(was.a, now.a):
        return f"the penalty rate goes {_move(was.a, now.a)}; as many join"
    if direction(was.b, now.b):
        return f"the bonus goes {money(_move(was.b, now.b), after.scenario)}; as many join"
    same = "as many join, for the same typical offer"
    return same if before.range == after.range else f"the range of Δ moves, but {same}"


def _move(was: float, now: float, digits: int = 3) -> str:
    return "{} → {}".format(*told_apart(was, now, digits))
