"""Two charts of Start here: one room's weighted readings, and the effect of letting everyone in."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted, open_axis, side_by_side
from theseus_core.analysis.charts.chart import MARGIN, Chart, Columns, Spec
from theseus_core.analysis.charts.marks import LABEL_MARGIN, RIGHT, bars, marker_line, points
from theseus_core.analysis.charts.palette import BLUE, SILVER
from theseus_core.display.formatting import degrees, multiple, number
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import THRESHOLDS
from theseus_core.model.scenario.links import to_link
from theseus_core.model.simulation.policies import refine
from theseus_core.model.simulation.single_round import SimulatedRound

_AS_ACCURATE = 0.97
"""Everyone's error must be under this share of the volunteers' to count as smaller."""


def estimate_chart(design: Design, played: SimulatedRound) -> Chart:
    """Each reading of the first room at the height of its worker's weight."""
    readings, weights = played.readings[:, 0], played.steps[-1].weights
    truth, estimate = float(played.truths[0]), float(played.steps[-1].estimates[0])
    anchors = ("right", "left") if estimate < truth else ("left", "right")
    reach = 1.15 * np.abs(readings - truth).max()
    layout = {
        "xaxis": axis("reading of the first room (°C)", truth - reach, truth + reach),
        "yaxis": fitted("the worker's weight", weights, tickformat=".0%"),
        "shapes": [
            marker_line(estimate, " result ", anchor=anchors[0]),
            marker_line(truth, " hidden truth ", "dash", anchors[1]),
        ],
        "margin": LABEL_MARGIN,
    }
    result, true = (degrees(round(value, 2), 9) for value in (estimate, truth))
    sentence = f"The {len(readings):,} readings give {result}. The truth is {true}."
    data = [points("one volunteer", readings, weights, BLUE, size=14)]
    table = {
        "reading": readings,
        "weight": weights,
        "estimate": estimate,
        "truth": truth,
        "link": to_link(design.scenario),
    }
    return Chart("How warm is the first room?", sentence, data, layout, table=lambda: table)


def with_everyone(design: Design) -> Design:
    """The design whose threshold keeps nobody out."""
    return design_of(
        design.scenario.replace(**dict.fromkeys(THRESHOLDS, design.scenario.best_noise[1]))
    )


@dataclass(frozen=True)
class Turnouts:
    """A design and the one that lets everyone in, each with its mean error if it has rounds."""

    designs: tuple[Design, Design]
    errors: tuple[float | None, float | None]
    idle_error: float | None
    progress: float


def compare_turnouts(design: Design, everyone: Design) -> Iterator[Turnouts]:
    """Simulate one design and then the other. There is nothing to show before the second."""
    error = None
    for result in refine(design):
        error = result.theseus.mean
        yield Turnouts((design, everyone), (error, None), None, 0)
    for result in refine(everyone):
        errors = error, result.theseus.mean
        yield Turnouts((design, everyone), errors, result.max_std.mean, result.progress)


def turnouts_chart(turnouts: Turnouts) -> Chart:
    """The error and the pay of both designs, side by side."""
    counts = (number(design.equilibrium.expected_volunteers, 2) for design in turnouts.designs)
    names = [f"{how}:<br>{n} join" for how, n in zip(("with Δ", "no limit"), counts, strict=True)]
    errors = [error or 0.0 for error in turnouts.errors]
    spends = [design.budget.expected_spend for design in turnouts.designs]
    labelled = {"showticklabels": False, "showgrid": False}  # Each bar carries its own value.
    layout = side_by_side(
        (open_axis(""), fitted("average error (°C)", 1.1 * np.array(errors), **labelled)),
        (open_axis(""), fitted("total pay (coins)", 1.1 * np.array(spends), **labelled)),
    )
    layout["margin"] = MARGIN | {"l": 30}
    data = [
        _pair("error", names, errors, [degrees(e) if e else "no rounds" for e in errors]),
        _pair("pay", names, spends, [f"{number(spend)} coins" for spend in spends]) | RIGHT,
    ]
    return Chart(
        "Is it worth letting everyone in?",
        _verdict(errors, spends, turnouts.idle_error),
        data,
        layout,
        table=lambda: _table(turnouts),
    )


def _table(turnouts: Turnouts) -> Columns:
    return {
        "scenario": ["with the threshold", "no limit"],
        "volunteers": [design.equilibrium.expected_volunteers for design in turnouts.designs],
        "mae": turnouts.errors,
        "spend": [design.budget.expected_spend for design in turnouts.designs],
        "link": [to_link(design.scenario) for design in turnouts.designs],
    }


def _pair(name: str, names: list[str], heights: list[float], labels: list[str]) -> Spec:
    text = {"text": labels, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
    return bars(name, names, heights, [BLUE, SILVER], showlegend=False, **text)


def _verdict(errors: list[float], spends: list[float], idle_error: float | None) -> str:
    if not all(errors) or min(spends) <= 0:
        return "There is nothing to compare, as one of the two has no paid rounds."
    times = multiple(spends[0] / spends[1])
    money = "for about the same money" if times == "about" else f"for {times} the money"
    if errors[1] < _AS_ACCURATE * errors[0]:
        return f"That depends. The volunteers below Δ are less accurate than everyone, {money}."
    sentence = f"On average the volunteers below Δ are as accurate or better, {money}."
    if spends[0] > 0.95 * spends[1]:
        return sentence
    if idle_error and idle_error - errors[1] > 2 * (errors[1] - errors[0]) > 0:
        sentence += (
            f" If nobody tries, results are off by {degrees(idle_error)}, so it is mostly effort "
            "that buys the accuracy, and Δ that saves the money."
        )
    return f"No. {sentence}"
