"""Charts and marks that more than one game draws on the wall."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, open_axis
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import bars, line, note, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, tint
from theseus_core.model.common.arrays import Floats

from .game_state import Round

_MAX_MARKERS, _MAX_ROWS_OF_READINGS = 300, 60


class BarPanel(NamedTuple):
    """A plot of a few bars. `text` writes a value with its unit, and NaN has no bar."""

    title: str
    labels: Sequence[str]
    values: Sequence[float]
    colours: Sequence[str]
    text: Callable[[float], str]


def bar_panels(headline: str, *panels: BarPanel) -> Chart:
    """Plots of bars side by side, with each value written on its bar."""
    data: list[Spec] = []
    layout: Spec = {"annotations": [], "margin": {"l": 0, "r": 0, "t": 24, "b": 0}}
    for index, panel in enumerate(panels):
        suffix = str(index + 1) if index else ""
        left, right = (index + 0.04) / len(panels), (index + 0.96) / len(panels)
        texts = ["" if np.isnan(value) else f"<b>{panel.text(value)}</b>" for value in panel.values]
        marks = bars(panel.title, list(panel.labels), list(panel.values), list(panel.colours))
        data.append(
            marks
            | {"text": texts, "textposition": "outside", "constraintext": "none"}
            | {"cliponaxis": False, "hoverinfo": "skip", "showlegend": False}
            | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        )
        low, high = np.nanmin([0, *panel.values]), np.nanmax([0, *panel.values])
        space = 0.2 * (high - low) or 1
        layout[f"xaxis{suffix}"] = open_axis(
            "",
            domain=[left, right],
            anchor=f"y{suffix}",
            type="category",
            tickangle=0,
            automargin=True,
            showgrid=False,
        )
        layout[f"yaxis{suffix}"] = axis(
            "",
            low - space * (low < 0),
            high + space,
            anchor=f"x{suffix}",
            tickvals=[],
            showline=False,
        )
        place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
        layout["annotations"].append(note(f"<b>{panel.title}</b>", (left + right) / 2, 1, **place))
    return Chart("", headline, data, layout)


def padded_axis(title: str, *series: ArrayLike) -> Spec:
    """An axis that holds zero and all values, with enough space for whole markers at its ends."""
    values = np.concatenate([[0.0], *(np.ravel(each) for each in series)])
    low, high = np.nanmin(values), np.nanmax(values)
    space = 0.1 * (high - low) or 1
    return axis(title, low - space, high + space, nticks=6)


def player_markers(
    name: str, x: Floats, y: Floats, colour: str = BLUE, symbol: str = "circle"
) -> Spec:
    """A marker for each player, or for an evenly spaced sample of a very large class."""
    stride = max(-(-len(x) // _MAX_MARKERS), 1)
    size = 20 if len(x) <= 60 else 13
    return points(name, x[::stride], y[::stride], tint(colour, 0.7), symbol, size)


def readings_and_errors(played: Round) -> tuple[Floats, float, float]:
    """The readings as players × tasks, the median player's error, and the estimates' error."""
    result = played.outcome
    readings = np.array([own["readings"] for own in result["players"].values()], dtype=float)
    truths, estimates = (np.array(result[key], dtype=float) for key in ("truths", "estimates"))
    alone = np.median(np.nanmean(np.abs(readings - truths), axis=1))
    return readings, float(alone), float(np.nanmean(np.abs(estimates - truths)))


def estimates_chart(played: Round, sentence: str, reading: str, task: str, unit: str) -> Chart:
    """All readings, what truth discovery made of them, and the truth."""
    readings = readings_and_errors(played)[0]
    truths, estimates = (np.array(played.outcome[key], float) for key in ("truths", "estimates"))
    shown = readings[:: -(-len(readings) // _MAX_ROWS_OF_READINGS)]
    tasks = np.arange(1, len(truths) + 1)
    spread = tasks + np.linspace(-0.22, 0.22, len(shown))[:, None]
    dashes = (tasks[:, None] + [-0.4, 0.4, np.nan]).ravel()
    data = [
        points(f"a {reading}", spread.ravel(), shown.ravel(), tint(GREY, 0.7), size=8),
        line("the truth", dashes, truths.repeat(3), GREEN, width=3),
        points("the estimate", tasks, estimates, BLUE, "diamond", 18),
    ]
    drawn = [*shown, truths, estimates]
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    space = 0.1 * (high - low) + 0.5
    layout = {
        "xaxis": axis(task, 0.5, len(truths) + 0.5, dtick=1),
        "yaxis": axis(unit, low - space, high + space, nticks=6),
    }
    return Chart("How near the truth are the estimates?", sentence, data, layout)
