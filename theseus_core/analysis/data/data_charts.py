"""Charts of a user's readings: the tasks, the workers, the methods and the payments."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from theseus_core.analysis.charts.axes import fitted, open_axis
from theseus_core.analysis.charts.chart import Chart, Columns, Spec, as_text
from theseus_core.analysis.charts.marks import bars, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK, RED, tint
from theseus_core.display.formatting import counted, degrees, number, percent
from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.mechanism.contract import Contract
from theseus_core.tables.questions import both_ends

from .aggregation import Aggregation

_FEW_COLUMNS, _MOST_COLUMNS, _MOST_POINTS, _NAME_END = 6, 40, 4000, 7


def tasks_chart(aggregation: Aggregation, workers: Sequence[str] = ()) -> Chart:
    """Each task's readings, with its estimate and any truth. `workers` replaces their names."""
    table, raw = aggregation.table, aggregation.table.readings
    shown = np.arange(min(raw.tasks, _MOST_COLUMNS))
    inside = np.flatnonzero(raw.task < len(shown))
    dots = inside[np.unique(np.linspace(0, len(inside) - 1, _MOST_POINTS).round().astype(int))]
    spread = (raw.worker[dots] * 0.618 % 1 - 0.5) / 3
    names = [as_text(table.tasks[i]) for i in shown]
    of_dots = [names[i] for i in raw.task[dots]]
    data = [
        points(
            "readings",
            raw.task[dots] + spread,
            raw.value[dots],
            tint(GREY, 0.55),
            size=5,
            hovertext=of_dots,
        ),
        points(
            "estimate", shown, aggregation.estimates[shown], BLUE, "diamond", 11, hovertext=names
        ),
    ]
    if aggregation.maes:
        data.append(points("truth", shown, table.truths[shown], RED, "x", 8, hovertext=names))
    gap = float(np.median(np.abs(raw.value - aggregation.estimates[raw.task])))
    sentence = f"Its readings are typically {number(gap, 2)} away from their estimates."
    if len(dots) < len(raw.value):
        sentence += f" Shown: {len(dots):,} readings of the first {counted(len(shown), 'task')}."
    layout = {"xaxis": _named_axis("task", table.tasks, shown), "yaxis": open_axis("reading")}

    def every_reading() -> Columns:
        return {
            "worker": [(workers or table.workers)[i] for i in raw.worker],
            "task": [table.tasks[i] for i in raw.task],
            "reading": raw.value,
            "estimate": aggregation.estimates[raw.task],
            "truth": table.truths[raw.task],
        }

    return Chart("How much does the crowd disagree?", sentence, data, layout, table=every_reading)


def weights_chart(weights: Floats, names: Sequence[str]) -> Chart:
    """The workers by weight."""
    heaviest = names[int(np.argmax(weights))]
    shown, more = _ranked(weights)
    labels = [as_text(names[i]) for i in shown]
    data = [
        bars(
            "weight",
            np.arange(len(shown)),
            weights[shown],
            BLUE,
            hovertext=labels,
            showlegend=False,
        )
    ]
    sentence = (
        f"It trusts {heaviest} most, with {percent(weights.max())} of the weight, as agreeing "
        f"with the crowd earns trust. The least trusted has {percent(weights.min())}.{more}"
    )
    if np.ptp(weights) <= 1e-9 * weights.max():
        sentence = f"Everyone alike: all have the same weight.{more}"
    layout = {
        "xaxis": _named_axis("worker", names, shown),
        "yaxis": fitted("share of the weight", weights, tickformat="~%"),
    }
    columns = {"worker": names, "weight": weights}
    return Chart("Whom does the method trust?", sentence, data, layout, table=lambda: columns)


def methods_chart(maes: dict[str, float], in_degrees: bool = False) -> Chart:
    """Each method's MAE, by label. Methods whose errors read the same share the win."""
    shown = {name: degrees(mae) if in_degrees else number(mae, 4) for name, mae in maes.items()}
    least, worst = shown[min(maes, key=maes.__getitem__)], max(maes, key=maes.__getitem__)
    best = [name for name in maes if shown[name] == least]
    colours = [GREEN if name in best else GREY for name in maes]
    values = np.array(list(maes.values()))
    trace = bars("MAE", list(map(as_text, maes)), values, colours, showlegend=False)
    trace |= {"text": list(shown.values()), "textposition": "outside"}
    sentence = f"All are level, with an average error of {least}."
    if worst not in best:
        sentence = (
            f"{' and '.join(best)}, with an average error of {least}; "
            f"{worst} is furthest, at {shown[worst]}."
        )
    layout = {
        "xaxis": open_axis("", showgrid=False),
        "yaxis": fitted("average error (°C)" if in_degrees else "average error", 1.1 * values),
    }
    columns = {"method": list(maes), "mae": values}
    title = "Which method is nearest the truth?"
    return Chart(title, sentence, [trace], layout, table=lambda: columns)


def payments_chart(
    average: Floats, drawn: Floats, names: Sequence[str], contract: Contract, budget: float
) -> Chart:
    """What each is paid against all peers on average, and against the one she drew."""
    shown, more = _ranked(average)
    x, labels = np.arange(len(shown)), [as_text(names[i]) for i in shown]
    data = [
        bars("averaged over peers", x, average[shown], tint(BLUE, 0.6), hovertext=labels),
        points("one random peer", x, drawn[shown], INK, size=7, hovertext=labels),
    ]
    total = float(np.nansum(average))
    sentence = (
        f"Those who agree best get most: {number(total)} in all on average, "
        f"{'within' if total <= budget else 'over'} the budget of {number(budget)}. This draw of "
        f"peers pays {number(float(np.nansum(drawn)))}, with "
        f"{counted(int(np.sum(drawn < 0)), 'negative payment')}.{more}"
    )
    if np.isnan(average).all():
        sentence = "Nobody: there is no peer to be paid against."
    layout = {
        "xaxis": _named_axis("worker", names, shown),
        "yaxis": fitted("payment", average[shown], drawn[shown]),
    }
    columns = {"worker": names, "average_pay": average, "drawn_pay": drawn, **asdict(contract)}
    return Chart("Who would be paid what?", sentence, data, layout, table=lambda: columns)


def _ranked(values: Floats) -> tuple[Ints, str]:
    """The workers to show, highest first. A few keep their order; a crowd shows both ends."""
    if len(values) <= _FEW_COLUMNS:
        return np.arange(len(values)), ""
    order = np.argsort(-values, kind="stable")
    if len(order) <= _MOST_COLUMNS:
        return order, ""
    half = _MOST_COLUMNS // 2
    return np.r_[order[:half], order[-half:]], f" Shown: the top and bottom {half}."


def _named_axis(title: str, names: Sequence[str], shown: Ints) -> Spec:
    """Positions with labels, so that plotly never takes a name for a number or a date."""
    short = [both_ends(names[i], _NAME_END) for i in shown]
    ticks = {"tickvals": list(range(len(shown))), "ticktext": list(map(as_text, short))}
    angle = 0 if len(shown) < 5 else -40 if len(shown) < 15 else -90
    style = {"tickangle": angle, "tickfont": {"size": 11}, "showgrid": False, "zeroline": False}
    return open_axis(title, range=[-0.7, len(shown) - 0.3], automargin=True, **ticks, **style)
