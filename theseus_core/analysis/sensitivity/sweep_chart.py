"""A sweep as a curve, with its shape in words, and its cause where one is known."""

from dataclasses import replace

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import ROOM_FOR_A_HANDLE, Chart, Columns, Handle, Spec
from theseus_core.analysis.charts.marks import band, line, now_star, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREY
from theseus_core.analysis.design.behaviour import (
    NOT_IN_THE_OFFER,
    Effort,
    because,
    direction,
    effort,
    why_turnout_moves,
)
from theseus_core.display.formatting import capital, percent
from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF

from .factors import FACTORS
from .outcomes import OUTCOMES
from .sweeps import Sweep

_WIDE = 200
"""The outcome gets a log axis if its greatest value is this many times its least."""

ONE_TRIAL = "Nothing can be said from one simulated round at each point: raise trials."

_IN_THE_FORMULA = {
    ("workers", "lower"): "a larger crowd is likelier to hold an able worker",
    ("theta", "lower"): "being surer of volunteers means accepting noisier ones",
    ("alpha", "upper"): "a higher cap leaves room for noisier workers",
    ("beta", "upper"): "the cap on noise may then be broken more often",
    ("shared_noise", "mae"): "no averaging removes an error that all share",
}
"""By input and outcome. Each of these inputs enters its outcome in only this one way."""

_CAUSES_OF_ERROR = {
    (1, 1, 1): "noisier workers join",
    (1, -1, -1): "fewer volunteers are averaged",
    (-1, 1, 1): "more volunteers' errors average out",
    (-1, 1, 0): "more volunteers' errors average out",
    (-1, -1, -1): "the noisier volunteers drop out",
}
"""By the directions of the error, of turnout and of volunteers' noise. The other is ruled out."""

_NOTICEABLE, _SOLVER_ERROR = 0.02, 1e-4
"""A move counts if it is over these shares of the curve's height and of its greatest value."""

_MONEY = ("a", "b", "budget_needed", "spend", "utility")

_NARROW_GAP, _JUMP = 1.01, 2
"""At a pole, Δₕ ÷ Δₗ is under the first, and the penalty rate jumps by more than the second."""


def sweep_chart(sweep: Sweep) -> Chart:
    """The outcome against the input, with the scenario's own point marked."""
    sweep = _in_order(sweep)
    factor, outcome = FACTORS[sweep.input], OUTCOMES[sweep.outcome].worded(sweep.scenario)
    x, y, margin = sweep.values, sweep.results, np.nan_to_num(sweep.margins)
    known, now = np.isfinite(y), x == sweep.current
    unreliable = known & (sweep.called_off > OFTEN_CALLED_OFF) & (not outcome.formula)
    data = _bands(x, y, margin) if margin.any() else []
    data.append(line(outcome.label, x, y, BLUE, mode="lines+markers", marker={"size": 4}))
    if not outcome.formula:
        data[-1]["hovertext"] = [f"{percent(share)} called off" for share in sweep.called_off]
    if unreliable.any():
        name = f"over {percent(OFTEN_CALLED_OFF)} called off"
        data.append(points(name, x[unreliable], y[unreliable], GREY, "x", 9))
    shown = x[x > 0] if factor.log and x[-1] > 0 else x
    data.append(now_star(np.maximum(x[now], shown[0]), y[now], bool((x[now] < shown[0]).any())))
    log = known.any() and y[known].max() > _WIDE * y[known].min() > 0 and not outcome.is_share
    ticks = {"tickformat": "~%"} if outcome.is_share else {}
    least_top = [10 * outcome.least_move] if known.any() else [0.9]
    right = max(shown[-1], shown[0] + 0.01 * abs(shown[0]))
    layout: Spec = {
        "xaxis": axis(
            factor.axis_title(sweep.scenario), shown[0], right, factor.log and shown[0] > 0
        ),
        "yaxis": fitted(
            outcome.axis_title, y - margin, y + margin, least_top, log=bool(log), **ticks
        ),
        "margin": ROOM_FOR_A_HANDLE,
        "shapes": [],
    }
    if not now.any() and shown[0] < sweep.current < shown[-1] and sweep.progress >= 1:
        layout["shapes"].append(rule("x", sweep.current, "now"))
    title = f"What does {factor.label} do to {outcome.noun}?"
    height = float(y[now & known][0]) if (now & known).any() else None
    handles = (Handle("now", float(sweep.current), height),)

    def table() -> Columns:
        off = np.where([design is not None for design in sweep.designs], sweep.called_off, np.nan)
        return {**sweep.table(), "called_off": off}

    return Chart(title, sweep_sentence(sweep, unreliable), data, layout, handles, table)


def _in_order(sweep: Sweep) -> Sweep:
    """A caller may pass values in any order, and "rises" is said of a rising input."""
    order = np.argsort(sweep.values, kind="stable")
    return replace(
        sweep,
        values=sweep.values[order],
        results=sweep.results[order],
        margins=sweep.margins[order],
        designs=tuple(sweep.designs[i] for i in order),
    )


def _bands(x: Floats, y: Floats, margin: Floats) -> list[Spec]:
    """A band for each unbroken stretch of the curve. Plotly would fill one band across a gap."""
    known = np.flatnonzero(np.isfinite(y))
    traces: list[Spec] = []
    for part in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        edges = (y - margin)[part], (y + margin)[part]
        traces += band("95% confidence", x[part], *edges, BLUE, showlegend=not traces)
    return traces


def sweep_sentence(sweep: Sweep, unreliable: Flags) -> str:
    """`unreliable` marks the errors that come from too few rounds to be used."""
    outcome, known = OUTCOMES[sweep.outcome].worded(sweep.scenario), np.isfinite(sweep.results)
    if sweep.progress < 1 and (not known.any() or outcome.formula):
        return "Computing…"
    if not known.any():
        return f"Nothing can be said: {outcome.missing} anywhere here."
    if np.isnan(sweep.margins[known]).all():
        return ONE_TRIAL
    usable, off = known & ~unreliable, sweep.called_off[unreliable]
    if not usable.any():
        return f"Little can be said, since {percent(off.min())} or more of rounds are called off."
    sentence = _shape(sweep, np.flatnonzero(usable), name_places=bool(unreliable.any()))
    if unreliable.any():
        sentence += f" At ✕, up to {percent(off.max())} of rounds are called off."
    gaps = any(design and not has for design, has in zip(sweep.designs, known, strict=True))
    if gaps and sweep.progress >= 1:
        sentence += f" Where the line is missing, {outcome.missing}."
    elif not all(sweep.designs) and sweep.progress >= 1:
        sentence += " Past the line's end, the inputs do not fit together."
    return sentence


def _has_pole(sweep: Sweep) -> bool:
    """Whether the highest point is a pole, because the offer shoots up there.

    The penalty rate is inversely proportional to the room between Conditions (23) and (24), which
    closes with the gap between Δₗ and Δₕ. Only an adaptive grid comes near enough to tell.
    """
    y = np.nan_to_num(sweep.results)
    top = int(np.argmax(y))
    beside = min((max(top - 1, 0), min(top + 1, len(y) - 1)), key=lambda i: y[i])
    near, far = sweep.designs[top], sweep.designs[beside]
    if not (sweep.adaptive and sweep.outcome in _MONEY and near and far):
        return False
    narrow = 1 < near.thresholds[1] / near.thresholds[0] < _NARROW_GAP
    return narrow and near.contract.a > _JUMP * far.contract.a


def _shape(sweep: Sweep, used: Ints, name_places: bool) -> str:
    """The curve through the points whose indices are `used`."""
    outcome, factor = OUTCOMES[sweep.outcome].worded(sweep.scenario), FACTORS[sweep.input]
    x, y, noun = sweep.values[used], sweep.results[used], capital(outcome.noun)
    if np.ptp(x) == 0:
        return (
            f"One point cannot tell: {outcome.noun} is {outcome.text(y[0])} at {factor.at(x[0])}."
        )
    if _has_pole(sweep):
        return (
            f"{noun} shoots up near {factor.at(x[np.argmax(y)])}, where Δₗ and Δₕ are too "
            f"close for one offer to tell apart. Elsewhere it is as low as {outcome.text(y.min())}."
        )
    least = max(_NOTICEABLE * np.ptp(y), _SOLVER_ERROR * np.abs(y).max(), outcome.least_move)
    moves = _moves(y, np.maximum(np.nan_to_num(sweep.margins[used]), least / 2))
    if not moves or sweep.input in ("trials", "seed"):
        return _flat(sweep, y)
    verb = "rises" if moves[-1] > 0 else "falls"
    if len(moves) == 1:
        start, end = outcome.pair(y[0], y[-1])
        if name_places:
            start, end = f"{start} at {factor.at(x[0])}", f"{end} at {factor.at(x[-1])}"
        return f"{noun} {verb} from {start} to {end}{_cause(sweep, used[0], used[-1])}."
    if len(moves) == 2:
        turn = int(np.argmax(moves[0] * y))
        extreme = f"{outcome.text(y[turn])} near {factor.at(x[turn])}"
        shape = f"peaks at {extreme}" if moves[0] > 0 else f"is least, {extreme},"
        return f"{noun} {shape} and then {verb}{_cause(sweep, used[turn], used[-1])}."
    return "{} goes up and down, between {} and {}.".format(noun, *outcome.pair(y.min(), y.max()))


def _moves(y: Floats, margins: Floats) -> list[int]:
    """The curve's rises (1) and falls (−1) in order. A move counts once it clears the margins."""
    moves: list[int] = []
    floor, ceiling = -np.inf, np.inf  # A level line since the last move would lie between these.
    for low, high in zip(y - margins, y + margins, strict=True):
        move = int(low > ceiling) - int(high < floor)
        floor, ceiling = (low, high) if move else (max(floor, low), min(ceiling, high))
        if move and moves[-1:] != [move]:
            moves.append(move)
    return moves


def _flat(sweep: Sweep, y: Floats) -> str:
    outcome = OUTCOMES[sweep.outcome].worded(sweep.scenario)
    low, high = outcome.pair(y.min(), y.max())
    constant = np.ptp(y) <= 1e-9 * np.abs(y).max()
    stays = f"at {outcome.text(y[0])}" if constant or low == high else f"between {low} and {high}"
    why = NOT_IN_THE_OFFER.get(FACTORS[sweep.input].field, "") if outcome.formula else ""
    return f"Nothing{' measurable' * (not constant)}: {outcome.noun} stays {stays}{because(why)}."


def _cause(sweep: Sweep, start: int, end: int) -> str:
    """Why the curve moves between two points, from the designs there; or nothing."""
    before, after, field = sweep.designs[start], sweep.designs[end], FACTORS[sweep.input].field
    why = _IN_THE_FORMULA.get((sweep.input, sweep.outcome), "")
    if not (before and after):
        return because(why)
    rises = direction(sweep.results[start], sweep.results[end])
    was, now = before.equilibrium, after.equilibrium
    more = direction(was.expected_volunteers, now.expected_volunteers)
    if (sweep.outcome, rises) in (("volunteers", more), ("spend", more), ("called_off", -more)):
        why = why_turnout_moves(field, before, after)
    elif sweep.outcome == "mae" and effort(before) is effort(after) is Effort.HARDEST:
        noisier = direction(was.peer_variance or 0, now.peer_variance or 0)
        why = _CAUSES_OF_ERROR.get((rises, more, noisier), why)
    return because(why)
