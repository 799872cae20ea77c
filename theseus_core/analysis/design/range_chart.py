"""The range chart: both of the paper's guarantees against Δ, and the range that keeps both."""

import numpy as np

from theseus_core.analysis.charts.axes import axis, titled
from theseus_core.analysis.charts.chart import Chart, Columns, Handle, Spec, compared
from theseus_core.analysis.charts.marks import LABEL_MARGIN, faint, line, marker_line, rule, shade
from theseus_core.analysis.charts.palette import GREEN, GREY, INK, RED
from theseus_core.display.formatting import percent, told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.display.words import measured, source
from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.mechanism.feasible import (
    ENOUGH,
    DeltaRange,
    chance_of_enough,
    delta_range,
    ratio_bound,
    ratio_chance,
)
from theseus_core.model.mechanism.prior import Prior

TITLE = "How strict should Δ be?"
_RISKS = {"risk_printed": ("the paper's bound", "dash"), "risk_exact": ("true chance", "dot")}

_WIDE_CROWD = 10
"""Where the noisiest worker is more than this many times the ablest, Δ gets a log axis."""


def feasible_chart(design: Design, pinned: Design | None = None, details: bool = True) -> Chart:
    """The chance of enough volunteers against θ, and of APP/OPT ≥ α against β.

    With `details`, the other rules' curve and range as well.
    """
    s, feasible = design.scenario, design.range
    data = [*_curves(design, details), _range_bar("feasible range", feasible, 1.09, GREEN)]
    if details:
        other = s.replace(rules="exact" if s.rules == "printed" else "printed")
        data.append(_range_bar(f"range by {other.rules} rules", delta_range(other), 1.19, GREY))
    if pinned:
        bar = _range_bar("feasible range", pinned.range, 1.14, INK)
        data = [faint(trace) for trace in (*_curves(pinned, details), bar)] + data
    shapes = [_goal(s.theta, "θ", GREEN), _goal(s.beta, "β", RED, abs(s.theta - s.beta) < 0.2)]
    shapes += threshold_lines(design)
    if ends := feasible.ends:
        shapes.append(shade(*ends, GREEN))
    layout = {
        "xaxis": _delta_axis(design),
        "yaxis": axis(
            "chance", -0.03, 1.25 if details else 1.18, tickvals=[0, 0.5, 1], tickformat=".0%"
        ),
        "shapes": shapes,
        "margin": LABEL_MARGIN | {"r": 34},
    }

    def table() -> Columns:
        return compared(_table(design, details), _table(pinned, details) if pinned else None)

    return Chart(TITLE, _sentence(design), data, layout, threshold_handles(design), table)


def threshold_lines(design: Design) -> list[Spec]:
    """A labelled line at Δ, or one each at Δₗ and Δₕ, with their labels turned apart."""
    deltas = named_thresholds(design)
    if len(deltas) == 1:
        return [marker_line(design.thresholds[0], "Δ")]
    left, right = sorted(deltas, key=deltas.__getitem__)
    return [
        marker_line(deltas[name], INPUTS[name].symbol, anchor=anchor)
        for name, anchor in ((left, "right"), (right, "left"))
    ]


def threshold_handles(design: Design) -> tuple[Handle, ...]:
    """A handle on each of those lines, named after its field."""
    return tuple(Handle(name, float(delta)) for name, delta in named_thresholds(design).items())


def _goal(chance: float, symbol: str, colour: str, indented: bool = False) -> Spec:
    """A level line, labelled in the right margin. Indent one of two that are close."""
    shape = rule("y", chance, " " * (4 if indented else 1) + symbol, colour)
    shape["label"] |= {"textposition": "end", "xanchor": "left", "yanchor": "middle", "padding": 0}
    return shape


def _delta_axis(design: Design) -> Spec:
    low, high = design.scenario.best_noise
    log = high > _WIDE_CROWD * low
    title = titled("Δ: the most noise let in", design.scenario.unit)
    return axis(title + ", log scale" * log, low, high, log)


def turnout_chart(design: Design) -> Chart:
    """The first guarantee alone."""
    s, lower = design.scenario, design.range.lower
    shapes = [
        rule("y", s.theta, f"goal θ = {percent(s.theta)}", GREEN, side="below"),
        shade(lower, s.best_noise[1], GREEN),
    ]
    layout = {
        "xaxis": _delta_axis(design),
        "yaxis": axis("chance", -0.03, 1.05, tickformat=".0%"),
        "shapes": shapes,
    }
    sentence = (
        f"Yes, in {percent(s.theta)} of rounds or more, once Δ is at least "
        f"{measured(lower, s, 3)}. A stricter Δ too often finds too few who are good enough."
    )
    data = _curves(design, False)[:1]
    return Chart("Will anyone come?", sentence, data, layout, table=lambda: _table(design, False))


def _chances(design: Design, both: bool) -> dict[str, Floats]:
    """By Δ, the chance of enough volunteers, and the risk by the design's rules or by `both`."""
    s, prior = design.scenario, Prior.of(design.scenario)
    marked = [design.range.lower, design.range.upper or prior.low, *design.thresholds]
    delta = np.union1d(np.geomspace(prior.low, prior.high, 120), marked)
    turnout = chance_of_enough(s.workers, prior.F(delta), ENOUGH[s.rules])
    risks = {"printed": ratio_bound, "exact": ratio_chance}
    return {"delta": delta, "turnout": turnout} | {
        f"risk_{rules}": risks[rules](prior, s.workers, s.alpha, delta)
        for rules in (risks if both else [s.rules])
    }


def _curves(design: Design, both: bool) -> list[Spec]:
    chances = _chances(design, both)
    enough = "someone joins" if design.scenario.rules == "printed" else "two or more join"
    curves = [line(enough, chances["delta"], chances["turnout"], GREEN)]
    for key, (name, dash) in _RISKS.items():
        if key in chances:
            label = "risk of too much noise" + f" ({name})" * both
            curves.append(line(label, chances["delta"], chances[key], RED, dash))
    return curves


def _table(design: Design, both: bool) -> Columns:
    s, feasible = design.scenario, design.range
    goals = {"theta": s.theta, "beta": s.beta, "lower": feasible.lower, "upper": feasible.upper}
    return {**_chances(design, both), **goals, **named_thresholds(design), **source(s)}


def _range_bar(name: str, feasible: DeltaRange, height: float, colour: str) -> Spec:
    if not (ends := feasible.ends):
        return line(f"{name}: empty", [], [], colour, width=7)
    return line(name, ends, [height] * 2, colour, width=7)


def _sentence(design: Design) -> str:
    s, feasible = design.scenario, design.range
    if not (ends := feasible.ends):
        lower = measured(feasible.lower, s, 3)
        return f"No Δ will do: below {lower} too few join, and all higher Δ risk too much noise."
    low, high = told_apart(*ends)
    sentence = (
        f"From {low} to {measured(high, s)}. Lower, too few join. Higher, noisy workers may join."
    )
    if ends[1] >= design.scenario.best_noise[1]:
        sentence = (
            f"At least {measured(low, s)}, or too few join. Any higher Δ keeps the cap on noise."
        )
    if not design.conditions[0].met:  # then Δ no longer decides who joins
        sentence = f"Were the penalty large enough: {sentence[0].lower()}{sentence[1:]}"
    return sentence
