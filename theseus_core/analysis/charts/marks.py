"""Lines, points, bars, bands and labels, as plotly traces and shapes."""

from typing import Any

from numpy.typing import ArrayLike

from theseus_core.model.simulation.policies import POLICIES

from .chart import MARGIN, Spec
from .palette import BLUE, INK, ORANGE, PURPLE, tint

POLICY_STYLE = {
    "theseus": {"colour": BLUE, "dash": "solid", "symbol": "circle"},
    "random_std": {"colour": ORANGE, "dash": "dash", "symbol": "square"},
    "max_std": {"colour": PURPLE, "dash": "dot", "symbol": "diamond"},
}
"""A policy has a dash and a symbol too, so that it is never shown by colour alone."""

_IN_WORDS = {
    "theseus": "paid to agree",
    "random_std": "effort by chance",
    "max_std": "nobody tries",
}

LABEL_MARGIN: Spec = MARGIN | {"t": 20}

RIGHT: Spec = {"xaxis": "x2", "yaxis": "y2"}
"""Puts a mark in the second of two plots."""


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    dash: str = "solid",
    width: float = 2.5,
    **more: Any,
) -> Spec:
    """A curve."""
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style} | more


def points(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    symbol: str = "circle",
    size: float = 10,
    **more: Any,
) -> Spec:
    """Markers."""
    marker = {"color": colour, "symbol": symbol, "size": size}
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}
    return trace | more


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: str | list[str], **more: Any) -> Spec:
    """Bars."""
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}} | more


def band(
    name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **more: Any
) -> list[Spec]:
    """A shaded band between two curves."""
    fill = {"fill": "tonexty", "fillcolor": tint(colour, 0.2)}
    return [
        line(f"{name}, lower edge", x, low, colour, width=0, **more) | {"showlegend": False},
        line(name, x, high, colour, width=0, **fill, **more),
    ]


def faint(trace: Spec) -> Spec:
    """A pale copy of a trace, for the scenario that is pinned for comparison."""
    kept = {key: value for key, value in trace.items() if not key.startswith(("fill", "text"))}
    mode = {"mode": trace["mode"].removesuffix("+text")} if "mode" in trace else {}
    return kept | mode | {"name": f"pinned: {trace['name']}", "opacity": 0.35, "showlegend": False}


def rule(
    axis: str, at: float, label: str, colour: str = INK, dash: str = "dot", side: str = "left"
) -> Spec:
    """A labelled line across a plot, at a value of `axis` ("x", "y", "x2", "y2").

    `side` is where the label sits: the side of an upright line, or the end of a level one,
    for which "below" is under its right end and "below left" under the other.
    """
    along, across = axis[0], "y" if axis[0] == "x" else "x"
    if along == "x":
        place = {"textposition": "end", "yanchor": "top", "textangle": 0}
        place["xanchor"] = "right" if side == "left" else "left"
    else:
        place = {"textposition": "start" if side.endswith("left") else "end"}
        place["yanchor"] = "top" if side.startswith("below") else "bottom"
    return {
        "type": "line",
        f"{along}ref": axis,
        f"{along}0": at,
        f"{along}1": at,
        f"{across}ref": f"{across}{axis[1:]} domain",
        f"{across}0": 0,
        f"{across}1": 1,
        "line": {"color": colour, "dash": dash, "width": 1.5},
        "label": {"text": label, "font": {"color": colour}, "padding": 3} | place,
    }


def marker_line(x: float, label: str, dash: str = "solid", anchor: str = "center") -> Spec:
    """An upright line with its label above the plot, where no curve can run into it.

    The layout needs `LABEL_MARGIN`.
    """
    shape = rule("x", x, label, INK, dash)
    shape["label"] |= {"yanchor": "bottom", "xanchor": anchor, "padding": 1}
    return shape


def shade(low: float, high: float, colour: str) -> Spec:
    """A shaded stretch of the x axis."""
    box = {"xref": "x", "x0": low, "x1": high, "yref": "y domain", "y0": 0, "y1": 1}
    style = {"fillcolor": tint(colour, 0.14), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect"} | box | style


def now_star(x: ArrayLike, y: ArrayLike, off_scale: bool = False) -> Spec:
    """The present scenario. A log axis has no 0, so the caller puts that at the axis's start."""
    name = "now (0 is off the scale)" if off_scale else "now"
    star = points(name, x, y, INK, "star", 16, cliponaxis=False)
    star["marker"]["line"] = {"color": "white", "width": 1}
    return star


def policy_name(key: str, flat: bool = False) -> str:
    """A policy in plain words, then the paper's label. `flat` means Theseus with no penalty."""
    if flat and key == "theseus":
        return "flat pay (Theseus, a = 0)"
    return f"{_IN_WORDS[key]} ({POLICIES[key]})"
