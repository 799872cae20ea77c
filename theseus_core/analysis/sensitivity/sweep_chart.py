"""A sweep as a curve, with its shape and cause in words."""

from dataclasses import replace

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import ROOM_FOR_A_HANDLE, Chart, Columns, Handle, Spec
from theseus_core.analysis.charts.marks import band, line, now_star, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREY, RED
from theseus_core.analysis.design.behaviour import CROSS_LEGEND
from theseus_core.display.formatting import percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF

from .factors import FACTORS
from .outcomes import OUTCOMES
from .sweep_sentence import pole, sweep_sentence
from .sweeps import Sweep

_WIDE = 200
"""The outcome gets a log axis if its greatest value is this many times its least."""


def sweep_chart(sweep: Sweep) -> Chart:
    """The outcome against the input, with the scenario's own point marked."""
    sweep = _in_order(sweep)
    factor, outcome = FACTORS[sweep.input], OUTCOMES[sweep.outcome]
    x, y, margin = sweep.values, sweep.results, np.nan_to_num(sweep.margins)
    known, now = np.isfinite(y), x == sweep.current
    unreliable = known & (sweep.called_off > OFTEN_CALLED_OFF) & (not outcome.formula)
    data = _bands(x, y, margin) if margin.any() else []
    data.append(_curve(sweep))
    if unreliable.any():
        data.append(points(CROSS_LEGEND, x[unreliable], y[unreliable], GREY, "x", 9))
    shown = x[x > 0] if factor.log and x[-1] > 0 else x
    data.append(now_star(np.maximum(x[now], shown[0]), y[now], bool((x[now] < shown[0]).any())))
    log = known.any() and y[known].max() > _WIDE * y[known].min() > 0 and not outcome.is_share
    ticks = {"tickformat": "~%"} if outcome.is_share else {}
    least_top = [10 * outcome.least_move] if known.any() else [0.9]
    right = max(shown[-1], shown[0] + 0.01 * abs(shown[0]))
    layout: Spec = {
        "xaxis": axis(factor.axis_title, shown[0], right, factor.log and shown[0] > 0),
        "yaxis": fitted(
            outcome.axis_title, y - margin, y + margin, least_top, log=bool(log), **ticks
        ),
        "margin": ROOM_FOR_A_HANDLE,
        "shapes": [],
    }
    if steep := pole(sweep):
        side = "left" if steep[1] < steep[0] else "right"
        layout["shapes"].append(rule("x", x[steep[0]], "Δₗ ≈ Δₕ", RED, "dash", side))
    if not now.any() and shown[0] < sweep.current < shown[-1] and sweep.progress >= 1:
        layout["shapes"].append(rule("x", sweep.current, "now"))
    title = f"What does {factor.label} do to {outcome.noun}?"
    height = float(y[now & known][0]) if (now & known).any() else None
    handles = (Handle("now", float(sweep.current), height),)

    def table() -> Columns:
        off = np.where([design is not None for design in sweep.designs], sweep.called_off, np.nan)
        return {**sweep.table(), "called_off": off}

    return Chart(title, sweep_sentence(sweep, unreliable), data, layout, (), handles, table)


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


def _curve(sweep: Sweep) -> Spec:
    """The line is broken at a pole."""
    outcome = OUTCOMES[sweep.outcome]
    breaks = [max(steep)] if (steep := pole(sweep)) else []
    x, y = (np.insert(each, breaks, np.nan) for each in (sweep.values, sweep.results))
    trace = line(outcome.label, x, y, BLUE, mode="lines+markers", marker={"size": 4})
    if not outcome.formula:
        trace["hovertext"] = [f"{percent(share)} called off" for share in sweep.called_off]
    return trace
