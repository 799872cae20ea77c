"""A sweep's curve in words: its shape, and its cause where one is found."""

import math

import numpy as np

from theseus_core.analysis.charts.phrases import capital
from theseus_core.analysis.design.behaviour import Effort, effort
from theseus_core.analysis.design.causes import cause_of, crowd_cause, penalty_cause
from theseus_core.display.formatting import number, percent
from theseus_core.model.common.arrays import Flags
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import THRESHOLDS

from .curve_shape import Leg, Pole, legs, poles
from .factors import FACTORS
from .outcomes import OUTCOMES
from .sweeps import Sweep

_IN_THE_FORMULA = {
    ("workers", "lower", False): "a larger crowd is likelier to hold an able worker",
    ("theta", "lower", True): "being surer of volunteers means accepting noisier ones",
    ("alpha", "upper", True): "a higher cap leaves room for noisier workers",
    ("beta", "upper", True): "the cap on noise may then be broken more often",
    ("penalty_scale", "a", True): "the scale multiplies it",
}
"""By input, outcome and whether it rises. Each input enters its outcome in only this one way."""

ONE_TRIAL = "Nothing can be said from one simulated round at each point: raise trials."

_SLIGHT = 0.15
"""A last turn is mentioned in passing if it is under this share of the move and of the value."""

_SAME = 0.03
"""Two values look the same if they differ by less than this share."""

_OF_THE_SIMULATION = ("trials", "seed")
"""Any rise or fall along these inputs is luck."""

_RISES_WITH_VOLUNTEERS = {"volunteers": True, "spend": True, "called_off": False}


def sweep_sentence(sweep: Sweep, unreliable: Flags) -> str:
    """`unreliable` marks the errors that come from too few rounds to be used."""
    outcome, known = OUTCOMES[sweep.outcome], np.isfinite(sweep.results)
    if sweep.progress < 1 and (not known.any() or outcome.formula):
        return "Computing…"
    if not known.any():
        return f"Nothing can be said: {outcome.missing} anywhere here."
    if np.isnan(sweep.margins[known]).all():
        return ONE_TRIAL
    usable, off = known & ~unreliable, sweep.called_off[unreliable]
    if not usable.any():
        return f"Little can be said, since {percent(off.min())} or more of rounds are called off."
    sentence = _shape(sweep, usable)
    if unreliable.any():
        sentence += f" At ✕, up to {percent(off.max())} of rounds are called off."
    gaps = any(design and not has for design, has in zip(sweep.designs, known, strict=True))
    if gaps and sweep.progress >= 1:
        sentence += f" Where the line is missing, {outcome.missing}."
    elif not all(sweep.designs) and sweep.progress >= 1:
        sentence += " Past the line's end, the inputs do not fit together."
    return sentence


def _shape(sweep: Sweep, usable: Flags) -> str:
    outcome, y = OUTCOMES[sweep.outcome], sweep.results
    if np.ptp(x := sweep.values[usable]) == 0:
        value, place = outcome.text(y[usable][0]), FACTORS[sweep.input].at(x[0])
        return f"One point cannot tell: {outcome.noun} is {value} at {place}."
    if found_poles := poles(sweep):
        return _with_poles(sweep, found_poles, usable)
    if sweep.input in _OF_THE_SIMULATION or not (found := legs(sweep, usable)):
        return _flat(sweep, usable)
    if len(found) == 1:
        return _one_way(sweep, found[0])
    if len(found) == 2:
        return _one_turn(sweep, *found)
    used = np.where(usable, y, np.nan)
    lowest, highest = int(np.nanargmin(used)), int(np.nanargmax(used))
    low, high = outcome.pair(y[lowest], y[highest])
    return (
        f"{capital(outcome.noun)} goes up and down, between {low} {_place_of(sweep, lowest)} "
        f"and {high} {_place_of(sweep, highest)}."
    )


def _one_way(sweep: Sweep, leg: Leg) -> str:
    """The places are named where the plotted line goes on beyond them, to other values."""
    outcome, y = OUTCOMES[sweep.outcome], sweep.results
    start, end = outcome.pair(y[leg.start], y[leg.end])
    plotted, quoted = y[np.isfinite(y)][[0, -1]], y[[leg.start, leg.end]]
    if not np.allclose(plotted, quoted, rtol=_SAME, atol=outcome.least_move):
        first, last = map(FACTORS[sweep.input].at, sweep.values[[leg.start, leg.end]])
        start, end = f"{start} at {first}", f"{end} at {last}"
    return f"{capital(outcome.noun)} {_verb(leg)} from {start} to {end}{_because(sweep, leg)}."


def _one_turn(sweep: Sweep, first: Leg, second: Leg) -> str:
    outcome, (start, turn, end) = (
        OUTCOMES[sweep.outcome],
        sweep.results[[first.start, first.end, second.end]],
    )
    if abs(end - turn) < _SLIGHT * min(abs(turn - start), abs(turn)):
        place = FACTORS[sweep.input].at(sweep.values[first.end])
        return f"{_one_way(sweep, first)} Past {place} it {_verb(second)} a little."
    extreme = f"{outcome.text(turn)} {_place_of(sweep, first.end)}"
    shape = f"is least, {extreme}," if second.rises else f"peaks at {extreme}"
    return f"{capital(outcome.noun)} {shape} and then {_verb(second)}{_because(sweep, second)}."


def _verb(leg: Leg) -> str:
    return "rises" if leg.rises else "falls"


def _because(sweep: Sweep, leg: Leg) -> str:
    return f", because {why}" if (why := _cause(sweep, leg)) else ""


def _place_of(sweep: Sweep, index: int) -> str:
    """Where the curve has this value: near one point, or along a level stretch from it."""
    factor, x = FACTORS[sweep.input], sweep.values
    level = np.isclose(sweep.results[index:], sweep.results[index], rtol=1e-9, atol=0)
    end = index + int(np.cumprod(level).sum()) - 1
    if end - index < 2:
        return f"near {factor.at(x[index])}"
    return f"from {factor.at(x[index])} to {number(x[end])}"


def _with_poles(sweep: Sweep, found: list[Pole], usable: Flags) -> str:
    outcome, factor, y = OUTCOMES[sweep.outcome], FACTORS[sweep.input], sweep.results
    if factor.whole:
        top = max((pole.steep for pole in found), key=lambda i: y[i])
        what = f"spikes to {outcome.text(y[top])} at {factor.at(sweep.values[top])}"
    else:
        places = dict.fromkeys(factor.at(sweep.values[pole.steep]) for pole in found)
        what = f"grows without limit near {' and '.join(places)}"
    return (
        f"{capital(outcome.noun)} {what}, where Δₗ and Δₕ are too close for one offer to tell "
        f"apart. Elsewhere it is as low as {outcome.text(y[usable].min())}."
    )


def _flat(sweep: Sweep, usable: Flags) -> str:
    outcome, y = OUTCOMES[sweep.outcome], sweep.results[usable]
    value, why = outcome.text(float(np.median(y))), _why_flat(sweep)
    because = f", because {why}" if why else ""
    if np.ptp(y) <= 1e-9 * np.abs(y).max():
        return f"Nothing: {outcome.noun} stays at {value}{because}."
    if outcome.is_share:
        return f"Next to nothing: {outcome.noun} hardly moves from {value}{because}."
    low, high = outcome.pair(y.min(), y.max())
    return f"Nothing measurable: {outcome.noun} stays between {low} and {high}{because}."


def _why_flat(sweep: Sweep) -> str:
    """Why the input cannot move the outcome, where that is so in every scenario; or nothing."""
    if sweep.input == "budget":
        return "the budget is only checked, and never changes the offer"
    if sweep.input.startswith("truth_range"):
        return "errors and pay are the same at any temperature"
    if sweep.input == "tasks" and sweep.outcome != "mae":
        return "the offer and the range of Δ do not depend on the number of tasks"
    if sweep.input in _OF_THE_SIMULATION:
        return "this input changes only the luck of the simulated rounds"
    if sweep.input.startswith("cost") and sweep.outcome in ("lower", "upper"):
        return "the range of Δ does not depend on money"
    return ""


def _cause(sweep: Sweep, leg: Leg) -> str:
    """Why the curve moves so on this leg, from the designs at its ends; or nothing."""
    before, after = sweep.designs[leg.start], sweep.designs[leg.end]
    field, formula = FACTORS[sweep.input].field, OUTCOMES[sweep.outcome].formula
    if known := _IN_THE_FORMULA.get((sweep.input, sweep.outcome, leg.rises)):
        return known
    if not (before and after):
        return ""
    if not formula:
        return _cause_of_error(before, after, leg.rises)
    if (field, sweep.outcome) == ("cost_slope", "a") and (why := penalty_cause(before, after)):
        return why
    if (field, sweep.outcome) == ("workers", "budget_needed") and _pays_all(before, after):
        return "the paper's worst case pays every worker, volunteer or not"
    more = after.equilibrium.expected_volunteers > before.equilibrium.expected_volunteers
    follows = _RISES_WITH_VOLUNTEERS.get(sweep.outcome) == (more == leg.rises)
    if sweep.outcome == "b" and field in THRESHOLDS and before.contract.a == after.contract.a:
        return ""  # the only cause would be the bonus itself
    why = cause_of(formula, field, before, after)
    if why and more and (field, sweep.outcome) == ("delta_t", "spend"):
        return f"{why} and draws more volunteers"
    return why or (crowd_cause(field, before, after) if follows else "")


def _pays_all(before: Design, after: Design) -> bool:
    """Whether the budget needed rises, and would rise far less if the crowd kept its size."""
    was, now = before.budget.required, after.budget.required
    held = now * before.scenario.workers / after.scenario.workers
    return now > was and held - was < (now - was) / 3


def _cause_of_error(before: Design, after: Design, rises: bool) -> str:
    """The number of volunteers or their noise is named, if the other is ruled out."""
    was, now = before.equilibrium, after.equilibrium
    trying = effort(before) is effort(after) is Effort.HARDEST
    more = _direction(was.expected_volunteers, now.expected_volunteers)
    noisier = _direction(was.peer_variance or 0, now.peer_variance or 0)
    if not trying or more * noisier < 0 or not more:
        return ""
    if rises == (more < 0):
        return "fewer volunteers are averaged" if rises else "more volunteers' errors average out"
    if not noisier:
        return ""
    return "noisier workers join" if rises else "the noisier volunteers drop out"


def _direction(before: float, after: float) -> int:
    """1 for a rise, −1 for a fall, and 0 for a change that is only rounding."""
    return 0 if math.isclose(before, after, rel_tol=1e-6) else 1 if after > before else -1
