"""One line on what a move of a slider changed, and why, from the designs before and after it."""

import math
from typing import Any

from theseus_core.display.formatting import number, told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.scenario import THRESHOLDS, differences

from .behaviour import Effort, effort
from .causes import cause_of, crowd_cause, differ, penalty_cause
from .fixes import value_text

_NEW_EFFORT = {
    Effort.NOBODY: "now nobody joins, because nobody expects to gain",
    Effort.IDLE: "now nobody tries, because effort costs more than it saves in penalty",
    Effort.SLACK: "now able workers slack, because that saves more than it adds in penalty",
    Effort.HARDEST: "now volunteers try their hardest, because slacking does not pay",
}
_NOT_IN_THE_DESIGN = {
    "truth_range": "nothing changes, because errors are the same at any temperature",
    "method": "only the estimates change, because pay does not depend on how they are made",
    "trials": "the design is the same; more rounds give smoother histograms",
    "seed": "the design is the same, and the simulated rounds have new luck",
}


def explain_change(before: Design, after: Design) -> str:
    """One line on a change of one input; nothing if none changed, or several."""
    changed = list(differences(after.scenario, before.scenario))
    if len(changed) != 1:
        return ""
    name = changed[0]
    was, now = (named_thresholds(p).get(name, getattr(p.scenario, name)) for p in (before, after))
    rules = (_fixed_line, _budget, _tasks, _effort, _costs, _volunteers, _spend, _range)
    effect = next(filter(None, (rule(name, before, after) for rule in rules)), None)
    effect = effect or "the offer and the volunteers stay the same"
    return f"{INPUTS[name].title} {_setting(name, was)} → {_setting(name, now)}: {effect}."


def _setting(name: str, value: Any) -> str:
    if INPUTS[name].kind == "range" and value[0] >= 0:
        return "–".join(number(end) for end in value)
    return value_text(name, value)


def _fixed_line(name: str, before: Design, after: Design) -> str:
    return _NOT_IN_THE_DESIGN.get(name, "")


def _budget(name: str, before: Design, after: Design) -> str:
    if name != "budget":
        return ""
    if before.budget.ok == after.budget.ok:
        return (
            "nothing changes, because Δ and workers' costs set the pay; the budget only checks it"
        )
    covers = "now covers" if after.budget.ok else "no longer covers"
    required = told_apart(after.budget.required, after.scenario.budget)[0]
    return f"it {covers} the worst case, {required} coins; pay stays the same"


def _tasks(name: str, before: Design, after: Design) -> str:
    if name != "tasks":
        return ""
    was, now = _pay_deviation(before), _pay_deviation(after)
    if not now:
        return "the offer and the volunteers stay the same"
    how = "steadier, because more" if now < was else "less steady, because fewer"
    return f"pay is {how} errors average out: luck moves it by about {_move(was, now, 2)} coins"


def _pay_deviation(design: Design) -> float:
    """The deviation of a·2v·χ²(M)/M: the penalty when she and her peer both have variance v."""
    penalty = 2 * design.contract.a * (design.equilibrium.peer_variance or 0)
    return penalty * math.sqrt(2 / design.scenario.tasks)


def _effort(name: str, before: Design, after: Design) -> str:
    if effort(after) is not effort(before):
        return _NEW_EFFORT[effort(after)]
    return "still nobody joins" if effort(after) is Effort.NOBODY else ""


def _costs(name: str, before: Design, after: Design) -> str:
    """A change of costs shows first in the offer: in the penalty rate, or else in the bonus."""
    if name not in ("cost_slope", "cost_base"):
        return ""
    was, now = before.contract, after.contract
    as_many = "" if differ(_joining(before), _joining(after)) else "; as many join"
    if differ(was.a, now.a):
        why = penalty_cause(before, after) or cause_of(lambda p: p.contract.a, name, before, after)
        return f"the penalty rate goes {_move(was.a, now.a)}{_because(why)}{as_many}"
    if differ(was.b, now.b):
        return f"the bonus goes {_move(was.b, now.b)} coins, to match workers' costs{as_many}"
    if after.scenario.information == "complete":
        return "as many join, and the typical worker's offer stays the same"
    return ""


def _volunteers(name: str, before: Design, after: Design) -> str:
    was, now = _joining(before), _joining(after)
    if not differ(was, now):
        return ""
    why = cause_of(_joining, name, before, after) or crowd_cause(name, before, after)
    line = f"{'more' if now > was else 'fewer'} join ({_move(was, now, 2)}){_because(why)}"
    cost = _cost_of_a_round(before, after) if name in THRESHOLDS or not why else ""
    return f"{line}; {cost}" if cost else line


def _spend(name: str, before: Design, after: Design) -> str:
    cost = _cost_of_a_round(before, after)
    return cost and f"as many join, and {cost}"


def _range(name: str, before: Design, after: Design) -> str:
    """The lines for a move that leaves the thresholds as they were."""
    was, now = before.range, after.range
    if name == "worst_noise" and effort(after) is Effort.HARDEST:
        return "only the baselines change, because volunteers never work at their worst"
    if now.empty:
        return f"the range of Δ is {'still' if was.empty else 'now'} empty; the same workers join"
    if was != now:
        low, high = told_apart(*now.limits)
        return f"Δ may now lie from {low} to {high} °C; the same workers join"
    if name in ("alpha", "beta") and now.upper == after.scenario.best_noise[1]:
        return "nothing changes, because the cap on noise already has room for every worker"
    return ""


def _joining(design: Design) -> float:
    return design.equilibrium.expected_volunteers


def _cost_of_a_round(before: Design, after: Design) -> str:
    was, now = before.budget.expected_spend, after.budget.expected_spend
    return f"a round costs {_move(was, now)} coins" if differ(was, now) else ""


def _because(cause: str) -> str:
    return cause and f", because {cause}"


def _move(was: float, now: float, digits: int = 3) -> str:
    return "{} → {}".format(*told_apart(was, now, digits))
