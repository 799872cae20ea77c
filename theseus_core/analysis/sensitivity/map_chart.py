"""An outcome over two inputs as a heat map, hatched where the design fails."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import ROOM_FOR_A_HANDLE, Chart, Handle, Spec, as_text
from theseus_core.analysis.charts.marks import line, now_star, points
from theseus_core.analysis.charts.palette import BLUE, GREY, ORANGE, PURPLE, RED, pale, tint
from theseus_core.analysis.design.behaviour import CROSS_LEGEND
from theseus_core.display.formatting import counted, number, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF
from theseus_core.model.scenario import Scenario

from .design_arrays import BUDGET_FAILS, FAILURES, NO_SCENARIO, PENALTY_FAILS, RANGE_FAILS
from .factors import Factor
from .outcomes import OUTCOMES, Outcome
from .sweep_chart import ONE_TRIAL
from .two_input_sweeps import OutcomeMap, TwoInputSweep, around

_HATCHING = (
    (RANGE_FAILS, ORANGE, "/"),
    (BUDGET_FAILS, RED, "\\"),
    (PENALTY_FAILS, PURPLE, "-"),
    (NO_SCENARIO, GREY, "|"),
)
_WIDE, _WIDEST = 20, 1e5
"""Colours follow a log scale from the first ratio of greatest to least value, up to the second."""

_NO_VALUE_COLOUR = pale(GREY, 0.25)

_BEST_WHEN_HIGH = ("upper", "volunteers", "utility")


def map_chart(region: OutcomeMap) -> Chart:
    """The heat map with its contours, the hatching, and a star on the present scenario."""
    sweep = region.sweep
    data = [_heat_map(sweep), *_hatching(region), *_often_called_off(sweep)]
    layout: Spec = {
        "xaxis": _axis(region.x, region.across, sweep.scenario),
        "yaxis": _axis(region.y, region.up, sweep.scenario),
    }
    # White is the lowest colour, so an area with no value is grey.
    layout |= {"margin": ROOM_FOR_A_HANDLE, "plot_bgcolor": _NO_VALUE_COLOUR}
    title = f"Where is {OUTCOMES[sweep.outcome].noun} {_extreme(sweep)}?"
    chart = Chart(title, _sentence(sweep, region), data, layout, table=sweep.table)
    return with_star(chart, *region.current)


def with_star(chart: Chart, x: float, y: float) -> Chart:
    """The same map with its star at this point, or with none if the point is off the map."""
    data = [trace for trace in chart.data if not trace["name"].startswith("now")]
    place = []
    for name, value in (("x", x), ("y", y)):
        low, high = data[0][name].min(), data[0][name].max()
        off_scale = value == 0 and chart.layout[f"{name}axis"].get("type") == "log"
        if not (off_scale or low <= value <= high):
            return replace(chart, data=data, handles=())
        place.append(float(low if off_scale else value))
    now = now_star(place[:1], place[1:], place != [x, y]) | {"hoverinfo": "skip"}
    return replace(chart, data=[*data, now], handles=(Handle("now", *place),))


def _heat_map(sweep: TwoInputSweep) -> Spec:
    outcome, (x, y) = OUTCOMES[sweep.outcome].worded(sweep.scenario), sweep.values
    z, ticks = _colour_values(sweep.results.ravel(), outcome)
    known = z[np.isfinite(z)] if np.isfinite(z).any() else np.zeros(1)
    low, high = float(known.min()), float(known.max())
    varies = high - low > max(1e-9 * abs(high), outcome.least_move)
    unit = {"called_off": "rounds", "volunteers": "people"}.get(
        sweep.outcome, as_text(outcome.unit)
    )
    labels = {"title": {"text": unit, "font": {"size": 13}}, **ticks}
    trace = {
        "type": "heatmap",
        "name": outcome.axis_title,
        **{"x": x.repeat(len(y)), "y": np.tile(y, len(x)), "z": z},
        **{"zmin": low, "zmax": high if varies else low + max(abs(low), 1), "connectgaps": False},
        "colorscale": [[0, pale(BLUE, 0.04)], [1, pale(BLUE, 0.8)]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0, **labels},
        "hovertext": _hover_texts(sweep),
        "hovertemplate": "%{x}, %{y}: %{hovertext}<extra></extra>",
        "showlegend": False,
        "showscale": varies,
    }
    contours = {"type": "contour", "ncontours": 14, "line": {"color": "white", "width": 1}}
    return trace | contours if varies and min(len(x), len(y)) > 1 else trace


def _colour_values(results: Floats, outcome: Outcome) -> tuple[Floats, Spec]:
    """The results, or their logarithms if they vary widely, and the ticks of the colour bar."""
    known = results[np.isfinite(results) & (results != 0)]  # A zero takes the lowest colour.
    if outcome.is_share or not len(known) or not 0 < _WIDE * known.min() < known.max():
        return results, {"tickformat": "~%" if outcome.is_share else ",~g"}
    low, high = max(known.min(), known.max() / _WIDEST), known.max()
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high))
    ticks = np.outer(decades, (1, 3) if high < 1000 * low else (1,)).ravel()
    labels = {"tickvals": np.log10(ticks), "ticktext": [number(tick) for tick in ticks]}
    return np.log10(np.maximum(results, low)), labels


def _hover_texts(sweep: TwoInputSweep) -> list[str]:
    outcome = OUTCOMES[sweep.outcome].worded(sweep.scenario)

    @cache
    def text(value: float, margin: float, called_off: float) -> str:
        if math.isnan(value):
            return "no value"
        said = as_text(outcome.text(value) + (f" ± {outcome.text(margin)}" if margin > 0 else ""))
        return said if outcome.formula else f"{said}; {percent(called_off)} called off"

    columns = (each.ravel().tolist() for each in (sweep.results, sweep.margins, sweep.called_off))
    return list(map(text, *columns))


def _hatching(region: OutcomeMap) -> list[Spec]:
    traces = []
    for failure, colour, slant in _HATCHING:
        if failure in region.outlines:
            x, y = region.outlines[failure]
            pattern = {"shape": slant, "fgcolor": colour, "size": 9, "solidity": 0.09}
            fill: Spec = {"fill": "toself", "fillpattern": pattern | {"bgcolor": tint(colour, 0)}}
            name = FAILURES[failure]
            traces.append(line(name, x, y, colour, width=1.5, hoverinfo="skip", **fill))
    return traces


def _often_called_off(sweep: TwoInputSweep) -> list[Spec]:
    """A cross on each unhatched point whose error the sentence leaves out."""
    i, j = np.nonzero((sweep.called_off > OFTEN_CALLED_OFF) & (sweep.failures == 0))
    if OUTCOMES[sweep.outcome].formula or not len(i):
        return []
    x, y = sweep.values
    return [points(CROSS_LEGEND, x[i], y[j], GREY, "x", 6, hoverinfo="skip", cliponaxis=False)]


def _extreme(sweep: TwoInputSweep) -> str:
    return "highest" if sweep.outcome in _BEST_WHEN_HIGH else "lowest"


def _sentence(sweep: TwoInputSweep, region: OutcomeMap) -> str:
    outcome, z = OUTCOMES[sweep.outcome].worded(sweep.scenario), sweep.results
    if not sweep.progress:
        return "Computing…"
    if (sweep.failures == NO_SCENARIO).all():
        return "Nothing can be said: no point tried is a valid scenario."
    usable, tried = np.isfinite(z), "grid points"
    if not outcome.formula:
        usable &= sweep.called_off <= OFTEN_CALLED_OFF
        if (np.isfinite(z) & ~usable).any():
            tried += f" with up to {percent(OFTEN_CALLED_OFF)} called off"
    if not usable.any():
        why = outcome.missing if outcome.formula else "too many rounds are called off"
        return f"Nothing can be said: at each point tried, {why}."
    if np.isnan(sweep.margins[usable]).all():
        return ONE_TRIAL
    among = f"The design fails at all {tried}. Among them"
    if (working := usable & (sweep.failures == 0)).any():
        usable, among = working, f"Of the unhatched {tried}"
    return f"{among}, {_best_point(sweep, region, np.where(usable, z, np.nan))}."


def _best_point(sweep: TwoInputSweep, region: OutcomeMap, z: Floats) -> str:
    outcome = OUTCOMES[sweep.outcome].worded(sweep.scenario)
    pick = np.nanargmax if sweep.outcome in _BEST_WHEN_HIGH else np.nanargmin
    i, j = np.unravel_index(pick(z), z.shape)
    margin = sweep.margins[i, j]
    best = outcome.text(z[i, j]) + (f" ± {number(margin, 1)}" if margin else "")
    others = int(np.isclose(z, z[i, j], rtol=1e-9, atol=max(margin, outcome.least_move)).sum()) - 1
    if 0 < others == np.isfinite(z).sum() - 1:
        return f"each gives about {best}"
    place = f"{region.across.at(sweep.values[0][i])} and {region.up.at(sweep.values[1][j])}"
    ties = f". It is about the same at {counted(others, 'other point')}" if others else ""
    return f"the {_extreme(sweep)} is {best}, at {place}{ties}"


def _axis(values: Floats, factor: Factor, scenario: Scenario) -> Spec:
    low, high, title = values[0], values[-1], factor.axis_title(scenario)
    plain: Spec = {"showgrid": False, "zeroline": False}
    if low < high:
        return axis(title, low, high, factor.log and low > 0, **plain)
    tick: Spec = {"tickvals": [low], "ticktext": [number(low, 6)]}
    low, high = around(low)
    return axis(title, low, high, **plain, **tick)
