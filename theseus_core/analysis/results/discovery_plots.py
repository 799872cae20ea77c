"""The plots of Your data. A `Discovery` does not keep its readings, so most are given them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data.aggregation import (
    METHODS,
    Aggregation,
    aggregate,
    suitable_contract,
)
from theseus_core.analysis.data.data_charts import (
    methods_chart,
    payments_chart,
    tasks_chart,
    weights_chart,
)
from theseus_core.analysis.data.peers import draw_peers, mean_disagreement
from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.discovery.readings import Labels, Readings, as_floats, labels_of
from theseus_core.tables.table import Table

_BUDGET = Input("real", "Budget", "B", limits=(0.01, 1e9))


def _weights(found: Discovery) -> Chart:
    return weights_chart(found.weights, _names(found.worker_labels, "Worker", len(found.weights)))


def _tasks(found: Discovery, readings: ArrayLike, truths: ArrayLike | None = None) -> Chart:
    table = _table(found, readings, truths)
    chart = tasks_chart(replace(_aggregate(table), estimates=found.estimates))
    gap = np.median(np.abs(table.readings.value - found.estimates[table.readings.task]))
    _, mark, shown = chart.sentence.partition(" Shown:")
    sentence = f"Its readings are typically {number(float(gap), 2)} away from their estimates."
    return replace(chart, sentence=sentence + mark + shown)


def _methods(found: Discovery, readings: ArrayLike, truths: ArrayLike) -> Chart:
    table = _table(found, readings, truths)
    maes = {METHODS[name]: mae for name, mae in _aggregate(table).maes.items()}
    if not maes:
        raise InputError("Comparing methods takes the truth of at least one task with readings.")
    own = float(np.nanmean(np.abs(found.estimates - table.truths)))
    is_new = not np.isclose(own, list(maes.values()), rtol=1e-9, atol=0).any()
    return methods_chart({"Yours": own} | maes if is_new else maes)


def _payments(found: Discovery, readings: ArrayLike, budget: float = 100) -> Chart:
    table, budget = _table(found, readings, None), _BUDGET.checked("budget", budget)
    average = mean_disagreement(table.readings)[0]
    drawn = draw_peers(table.readings, np.random.default_rng(1)).disagreement
    terms = suitable_contract(average, budget)
    return payments_chart(
        terms.b - terms.a * average, terms.b - terms.a * drawn, table.workers, terms, budget
    )


def _aggregate(table: Table) -> Aggregation:
    with np.errstate(invalid="ignore"):  # unlike a file, a matrix can have a task with no readings
        return aggregate(table)


def _table(found: Discovery, readings: ArrayLike, truths: ArrayLike | None) -> Table:
    """The readings and truths as a `Table`, once they are checked against the result."""
    given, shape = Readings.of(readings), (len(found.weights), len(found.estimates))
    if (given.workers, given.tasks) != shape:
        raise InputError("readings must be the {} workers × {} tasks discovered.".format(*shape))
    for axis, labels in (("index", found.worker_labels), ("columns", found.task_labels)):
        if labels and str(labels_of(readings, axis) or labels) != str(labels):  # NaN != NaN
            raise InputError(f"readings must have the same {axis} as in discover, in that order.")
    known = np.where(given.per_task() > 0, _truths(_aligned(truths, found), given.tasks), np.nan)
    workers = _names(found.worker_labels, "Worker", shape[0])
    return Table(given, workers, _names(found.task_labels, "Task", shape[1]), known, [])


def _aligned(truths: Any, found: Discovery) -> Any:
    """A dict or a Series that names tasks is matched by label, and any other list by position."""
    if isinstance(truths, Mapping):
        names = found.task_labels or range(len(found.estimates))
        if unknown := [key for key in truths if key not in names]:
            raise InputError(f"truths names {quoted(unknown[0])}, which is no task.")
        return [truths.get(name, np.nan) for name in names]
    labels, tasks = labels_of(truths, "index"), found.task_labels
    if not (labels and tasks) or labels == tasks or set(labels).isdisjoint(tasks):
        return truths
    if len(set(labels)) < len(labels):
        raise InputError("truths must name each task at most once.")
    return truths.reindex(list(tasks))


def _truths(truths: ArrayLike | None, tasks: int) -> Floats:
    try:
        known = np.full(tasks, np.nan) if truths is None else as_floats(truths)
    except (TypeError, ValueError):
        known = np.empty(0)
    if known.shape != (tasks,) or np.isinf(known).any():
        raise InputError(f"truths must be {tasks} finite numbers, with NaN for an unknown one.")
    return known


def _names(labels: Labels, noun: str, count: int) -> list[str]:
    names = (f"{noun} {x}" if isinstance(x, int) else str(x) for x in labels or range(count))
    return [name.removesuffix(" 00:00:00") for name in names]  # pandas prints a date with midnight


DISCOVERY: dict[str, Callable[..., Any]] = {
    "weights": _weights,
    "tasks": _tasks,
    "methods": _methods,
    "payments": _payments,
}
