"""What the move of one input changes in a design, and the few causes that can be named."""

import math

from theseus_core.display.formatting import told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.scenario import differences

from .behaviour import Effort, effort
from .diagnosis import value_text

_NEW_EFFORT = {
    Effort.NOBODY: "now nobody joins, because nobody expects to gain",
    Effort.IDLE: "now nobody tries, because effort costs more than it saves in penalty",
    Effort.SLACK: "now able workers slack, because that saves more than it adds in penalty",
    Effort.HARDEST: "now volunteers try their hardest, because slacking does not pay",
}

NOT_IN_THE_OFFER = {
    "budget": "the budget is only checked, and never changes the offer",
    "tasks": "more tasks steady any penalty, but never change the offer",
    "truth_range": "errors and pay are the same at any temperature",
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


def explain_change(before: Design, after: Design) -> str:
    """One line on a change of one input; nothing if none changed, or several."""
    changed = list(differences(after.scenario, before.scenario))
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
        return f"the bonus goes {_move(was.b, now.b)} coins; as many join"
    same = "as many join, for the same typical offer"
    return same if before.range == after.range else f"the range of Δ moves, but {same}"


def _move(was: float, now: float, digits: int = 3) -> str:
    return "{} → {}".format(*told_apart(was, now, digits))
