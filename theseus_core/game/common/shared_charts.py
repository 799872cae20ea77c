"""Charts and marks that more than one game draws on the wall."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from theseus_core.analysis.charts.axes import axis, open_axis
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import RIGHT, bars, line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK, tint
from theseus_core.display.formatting import coins
from theseus_core.model.common.arrays import Floats

from .game_state import Round

_MAX_MARKERS, _MAX_ROWS_OF_READINGS = 300, 60


def whole_coins(value: float) -> str:
    """A total of coins, without its decimals."""
    return coins(round(value))


class BarPanel(NamedTuple):
    """A plot of a few bars. `text` writes a value with its unit, and NaN has no bar."""

    title: str
    labels: Sequence[str]
    values: Sequence[float]
    colours: Sequence[str]
    text: Callable[[float], str]


def bar_panels(headline: str, left: BarPanel, right: BarPanel) -> Chart:
    """Two plots of bars side by side, with each value written on its bar."""
    place = {"x": 0.5, "y": 1, "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
    style = {"showarrow": False, "font": {"color": INK}}
    titles = [
        {"text": f"<b>{panel.title}</b>", "xref": f"{x} domain", **place, **style}
        for panel, x in ((left, "x"), (right, "x2"))
    ]
    (left_x, left_y), (right_x, right_y) = _bar_axes(left), _bar_axes(right)
    layout = {
        "xaxis": left_x | {"domain": [0, 0.42]},
        "yaxis": left_y,
        "xaxis2": right_x | {"domain": [0.58, 1], "anchor": "y2"},
        "yaxis2": right_y | {"anchor": "x2"},
        "annotations": titles,
        "margin": {"l": 16, "r": 16, "t": 24, "b": 0},
    }
    return Chart("", headline, [_labelled_bars(left), _labelled_bars(right) | RIGHT], layout)


def _labelled_bars(panel: BarPanel) -> Spec:
    texts = ["" if np.isnan(value) else f"<b>{panel.text(value)}</b>" for value in panel.values]
    style = {"textposition": "outside", "constraintext": "none", "hoverinfo": "skip"}
    marks = bars(panel.title, panel.labels, panel.values, list(panel.colours), **style)
    return marks | {"text": texts, "showlegend": False}


def _bar_axes(panel: BarPanel) -> tuple[Spec, Spec]:
    """The vertical axis leaves room for the text beyond the longest bar."""
    labels = open_axis("", type="category", tickangle=0, automargin=True, showgrid=False)
    low, high = np.nanmin([0, *panel.values]), np.nanmax([0, *panel.values])
    room = 0.2 * (high - low) or 1
    return labels, axis("", low - room * (low < 0), high + room, tickvals=[])


def player_markers(
    name: str, x: Floats, y: Floats, colour: str = BLUE, symbol: str = "circle"
) -> Spec:
    """A marker for each player, or for an evenly spaced sample of a very large class."""
    stride = max(-(-len(x) // _MAX_MARKERS), 1)
    size = 20 if len(x) <= 60 else 13
    return points(name, x[::stride], y[::stride], tint(colour, 0.7), symbol, size, cliponaxis=False)


def estimates_chart(
    played: Round, reading: str, task: str, unit: str, text: Callable[[float], str]
) -> Chart:
    """All readings, what truth discovery made of them, and the truth. `text` writes an error."""
    result = played.result
    readings = np.array([own["readings"] for own in result["players"].values()], dtype=float)
    truths, estimates = (np.array(result[key], dtype=float) for key in ("truths", "estimates"))
    alone = float(np.median(np.nanmean(np.abs(readings - truths), axis=1)))
    together = float(np.nanmean(np.abs(estimates - truths)))
    sentence = f"Together you were off by {text(together)}; a typical player, by {text(alone)}."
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
