"""An outcome over two inputs as a heat map, veiled where the design is flawed."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import ROOM_FOR_A_HANDLE, Chart, Handle, Spec, as_text
from theseus_core.analysis.charts.marks import line, now_star, points
from theseus_core.analysis.charts.palette import BLUE, GREY, ORANGE, pale
from theseus_core.display.formatting import counted, number
from theseus_core.model.common.arrays import Floats, Ints, Pair
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import NO_SCENARIO, status_text
from .factors import FACTORS, Factor
from .outcomes import OUTCOMES, Outcome
from .sweep_chart import ONE_TRIAL
from .two_input_sweeps import TwoInputSweep

_WIDE, _WIDEST = 20, 1e5
"""Colours follow a log scale from the first ratio of greatest to least value, up to the second."""

_VEIL = pale(GREY, 0.55)

_BEST_WHEN_HIGH = ("upper", "volunteers", "utility")


def map_chart(sweep: TwoInputSweep) -> Chart:
    """The heat map under its veil, with the best point and a star on the present scenario."""
    factors, design = [FACTORS[key] for key in sweep.input], design_of(sweep.scenario)
    x, y = (_axis(*each, sweep.scenario) for each in zip(sweep.values, factors, strict=True))
    sentence, best = _best_point(sweep)
    marker = points("best", *best, ORANGE, "diamond", 13, hoverinfo="skip", cliponaxis=False)
    marker["marker"]["line"] = {"color": "white", "width": 1.5}
    # White is the lowest colour, so an area with no value is grey.
    layout = {"xaxis": x, "yaxis": y, "margin": ROOM_FOR_A_HANDLE, "plot_bgcolor": _VEIL}
    title = f"Where is {OUTCOMES[sweep.outcome].noun} {_extreme(sweep)}?"
    data = [_heat_map(sweep), _veil(sweep), marker]
    chart = Chart(title, sentence, data, layout, table=sweep.table)
    return with_star(chart, *(factor.value(design) for factor in factors))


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
    return replace(chart, data=[*data[:-1], now, data[-1]], handles=(Handle("now", *place),))


def _heat_map(sweep: TwoInputSweep) -> Spec:
    outcome, (x, y) = OUTCOMES[sweep.outcome].worded(sweep.scenario), sweep.values
    z, logarithmic = _colour_values(sweep.results.ravel(), outcome)
    known = z[np.isfinite(z)] if np.isfinite(z).any() else np.zeros(1)
    low, high = float(known.min()), float(known.max())
    ticks: Spec = {"tickformat": "~%" if outcome.is_share else ",~g"}
    if logarithmic:
        marks = [float(f"{x:.1g}") for x in np.logspace(low, high, 9)[1::2]]
        ticks = {"tickvals": np.log10(marks), "ticktext": list(map(number, marks))}
    varies = high - low > max(1e-9 * abs(high), outcome.least_move)
    unit = {"called_off": "rounds", "volunteers": "people"}.get(
        sweep.outcome, as_text(outcome.unit)
    )
    labels = {"title": {"text": unit, "font": {"size": 13}}, **ticks}
    across, up = (FACTORS[key].label for key in sweep.input)
    trace = {
        "type": "heatmap",
        "name": outcome.axis_title,
        **{"x": x.repeat(len(y)), "y": np.tile(y, len(x)), "z": z},
        **{"zmin": low, "zmax": high if varies else low + max(abs(low), 1), "connectgaps": False},
        "colorscale": [[0, pale(BLUE, 0.04)], [1, pale(BLUE, 0.8)]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0, **labels},
        "hovertext": _hover_texts(sweep),
        "hovertemplate": f"{across} = %{{x}}<br>{up} = %{{y}}<br>%{{hovertext}}<extra></extra>",
        "showlegend": False,
        "showscale": varies,
    }
    contours = {"type": "contour", "ncontours": 14, "line": {"color": "white", "width": 1}}
    return trace | contours if varies and min(len(x), len(y)) > 1 else trace


def _colour_values(results: Floats, outcome: Outcome) -> tuple[Floats, bool]:
    """The results, or their logarithms if they vary widely; and whether it is the latter."""
    known = results[np.isfinite(results) & (results != 0)]  # A zero takes the lowest colour.
    if outcome.is_share or not len(known) or not 0 < _WIDE * known.min() < known.max():
        return results, False
    return np.log10(np.maximum(results, max(known.min(), known.max() / _WIDEST))), True


def _hover_texts(sweep: TwoInputSweep) -> list[str]:
    outcome = OUTCOMES[sweep.outcome].worded(sweep.scenario)

    @cache
    def text(value: float, margin: float, failures: int) -> str:
        said = "no value" if math.isnan(value) else outcome.text(value)
        said += f" ± {outcome.text(margin)}" if margin > 0 else ""
        why = status_text(failures).replace("; ", "<br>✗ ")
        return as_text(said) + (f"<br>✗ {why}" if failures else "")

    columns = (each.ravel().tolist() for each in (sweep.results, sweep.margins, sweep.failures))
    return list(map(text, *columns))


def _veil(sweep: TwoInputSweep) -> Spec:
    """A rectangle over each run of flawed points in a row. Each point covers what is nearest it."""
    (x, across), (y, up) = map(_cells, sweep.values, sweep.input)
    turns = np.diff(np.pad(sweep.failures[across][:, up].T > 0, ((0, 0), (1, 1))).astype(int))
    (row, start), (_, end) = np.nonzero(turns > 0), np.nonzero(turns < 0)
    gap = np.full(len(row), np.nan)
    xs = np.ravel([x[start], x[end], x[end], x[start], gap], order="F")
    ys = np.ravel([y[row], y[row], y[row + 1], y[row + 1], gap], order="F")
    # If all is flawed, the colours show through, so that the map still says something.
    opacity = 0.6 if sweep.failures.all() else 1
    style: Spec = {"fill": "toself", "fillcolor": _VEIL, "opacity": opacity, "hoverinfo": "skip"}
    return line("flawed: point or tap to see why", xs, ys, GREY, width=0, **style)


def _cells(values: Floats, key: str) -> tuple[Floats, Ints]:
    """The edges of the cells along one axis, and which of the values lies in each."""
    ordered, index = np.unique(values, return_index=True)
    low, high = _ends(ordered)
    return np.array([low, *FACTORS[key].between(ordered[:-1], ordered[1:]), high]), index


def _extreme(sweep: TwoInputSweep) -> str:
    return "highest" if sweep.outcome in _BEST_WHEN_HIGH else "lowest"


def _best_point(sweep: TwoInputSweep) -> tuple[str, tuple[list[float], list[float]]]:
    """The sentence, and the place of the sound point that it names, if it names one."""
    outcome = OUTCOMES[sweep.outcome].worded(sweep.scenario)
    z = np.where(sweep.failures == 0, sweep.results, np.nan)
    if not sweep.progress:
        return "Computing…", ([], [])
    if (sweep.failures == NO_SCENARIO).all():
        return "Nothing can be said: no point tried is a valid scenario.", ([], [])
    if np.isnan(z).all():
        return "Nowhere: no point tried is a sound design with a value.", ([], [])
    pick = np.nanargmax if sweep.outcome in _BEST_WHEN_HIGH else np.nanargmin
    at = np.unravel_index(pick(z), z.shape)
    if np.isnan(margin := sweep.margins[at]):
        return ONE_TRIAL, ([], [])
    best = outcome.text(z[at]) + (f" ± {number(margin, 1)}" if margin else "")
    others = int(np.isclose(z, z[at], rtol=1e-9, atol=max(margin, outcome.least_move)).sum()) - 1
    if 0 < others == np.isfinite(z).sum() - 1:
        return f"Each sound design tried gives about {best}.", ([], [])
    x, y = (float(values[i]) for values, i in zip(sweep.values, at, strict=True))
    place = f"{FACTORS[sweep.input[0]].at(x)} and {FACTORS[sweep.input[1]].at(y)}"
    ties = f" It is about the same at {counted(others, 'other point')}." if others else ""
    sentence = f"Of the sound designs tried, the {_extreme(sweep)} is {best}, at {place}.{ties}"
    return sentence, ([x], [y])


def _axis(values: Floats, factor: Factor, scenario: Scenario) -> Spec:
    (low, high), single = _ends(values), np.ptp(values) == 0
    tick: Spec = {"tickvals": values[:1], "ticktext": [number(values[0], 6)]} if single else {}
    title, log = factor.axis_title(scenario), factor.log and low > 0 and not single
    return axis(title, low, high, log, showgrid=False, zeroline=False, **tick)


def _ends(values: Floats) -> Pair:
    """The ends of an axis. If it has one value, they lie just below and above that."""
    room = 0 if np.ptp(values) else 1e-6 * (abs(values[0]) + 1)
    return values.min() - room, values.max() + room
