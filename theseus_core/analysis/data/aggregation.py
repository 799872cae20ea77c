"""Truth discovery on a user's table: estimates, workers, and each method's error."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from theseus_core.display.formatting import round_down
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Discovery, iterate, worker_noise
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.contract import Contract
from theseus_core.tables.questions import quoted_list
from theseus_core.tables.table import Table

METHODS = dict(INPUTS["method"].choices)
BUDGET = Input("real", "Budget", "B", limits=(0.01, 1e9))
_UNEVEN_SPREAD = 30


@dataclass(frozen=True)
class Aggregation:
    """`readings` are those that were weighed: in units of each task's spread, if standardised.

    `maes` has every method's error, and is empty without truths. Each of the `warnings` may end
    with the command's option that answers it, in brackets.
    """

    table: Table
    method: str
    readings: Readings
    estimates: Floats
    discovery: Discovery
    noise: Floats
    maes: dict[str, float]
    warnings: list[str]

    @property
    def coverage(self) -> Floats:
        """The share of the tasks that each worker answered."""
        return self.readings.per_worker() / self.readings.tasks


def aggregate(table: Table, method: str = "crh", standardise: bool = False) -> Aggregation:
    """Run `method` on a `table`, and with truths the other methods too.

    `standardise` divides each task by its spread before the workers are weighed.
    """
    raw = table.readings
    spread = _spread(raw, np.ones(len(raw.value)))
    scale = np.where(spread > 0, spread, 1) if standardise else np.ones(raw.tasks)
    readings = replace(raw, value=raw.value / scale[raw.task])
    known = ~np.isnan(table.truths)
    runs = {name: last(iterate(readings, name)) for name in (METHODS if known.any() else [method])}
    maes = {
        name: float(np.abs(run.estimates * scale - table.truths)[known].mean())
        for name, run in runs.items()
        if known.any()
    }
    run = runs[method]
    warnings = [*table.warnings, *_doubts(table, run, method, standardise)]
    noise = worker_noise(readings, run)
    return Aggregation(table, method, readings, run.estimates * scale, run, noise, maes, warnings)


def _doubts(table: Table, run: Discovery, method: str, standardise: bool) -> Iterator[str]:
    """A sentence for each reason to doubt the result."""
    raw, count = table.readings, table.readings.per_worker()
    if not run.converged:
        yield (
            f"{METHODS[method]} has not converged in {run.iterations} iterations, so its "
            "estimates were still moving. Compare them with the median's."
        )
    if not standardise and (large := _out_of_scale(table)):
        yield (
            "Tasks on a far larger scale decide the weights alone, unless you standardise: "
            f"{quoted_list('task', [table.tasks[i] for i in large])} (--standardise)."
        )
    lucky = (4 * count < np.median(count)) & (run.weights > 1.01 * np.median(run.weights))
    if names := list(compress(table.workers, lucky)):
        yield (
            "A high weight on so few answers may be luck, which CATD discounts: "
            f"{quoted_list('worker', names)} (--method catd)."
        )
    alone = raw.per_worker((raw.per_task() > 1)[raw.task] * 1.0) == 0
    if names := list(compress(table.workers, alone)):
        yield f"Whoever shares no task with anyone has no peer: {quoted_list('worker', names)}."


def suitable_contract(disagreement: Floats, budget: float) -> Contract:
    """b shares out the budget, and a leaves nine workers in ten at least half of it."""
    paid = disagreement[~np.isnan(disagreement)]
    b = round_down(budget / max(len(paid), 1))
    typical = float(np.quantile(paid, 0.9) or paid.max()) if len(paid) else 0
    return Contract(round_down(b / (2 * typical), 2) if typical > 1e-250 else 1.0, b)


def _spread(readings: Readings, counts: Floats) -> Floats:
    """Each task's standard deviation, over the readings for which `counts` is 1."""
    size = np.maximum(readings.per_task(counts), 1)
    centre = readings.per_task(counts * readings.value) / size
    squares = counts * (readings.value - centre[readings.task]) ** 2
    spread = np.sqrt(readings.per_task(squares) / size)
    return np.where(spread > 1e-13 * np.abs(centre), spread, 0)


def _out_of_scale(table: Table) -> list[int]:
    """The tasks of a far larger spread than most. A wild reading is not the fault of its task."""
    counts = np.ones(len(table.readings.value))
    counts[list(table.wild)] = 0
    spread = _spread(table.readings, counts)
    if not spread.any():
        return []
    usual = np.quantile(spread[spread > 0], 0.5, method="lower")
    return np.flatnonzero(spread > _UNEVEN_SPREAD * usual).tolist()
