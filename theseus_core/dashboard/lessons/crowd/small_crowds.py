"""Small crowds with known noises, for learning truth discovery and racing weight functions."""

from collections.abc import Sequence

import numpy as np

from theseus_core.model.discovery.algorithm import discover
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.discovery.weights import Weight
from theseus_core.tables.table import Table

NOISES = (0.3, 0.5, 0.8, 1.2, 2.0)
CARELESS = 5.0
RACE_ROUNDS, RACE_WORKERS, RACE_TASKS = 100, 20, 30


def small_crowd(noises: Sequence[float], tasks: int) -> Table:
    """Temperatures read with these noises. Adding a worker leaves the others' readings alone."""
    rng = np.random.default_rng(3)
    truths = rng.uniform(19, 22, tasks)
    matrix = truths + np.array(noises)[:, None] * rng.standard_normal((len(noises), tasks))
    workers = [f"Worker {chr(ord('A') + i)}" for i in range(len(noises))]
    return Table(Readings.of(matrix), workers, [f"Room {i + 1}" for i in range(tasks)], truths, [])


def ideal_mae(table: Table, noises: Sequence[float]) -> float:
    """The error with the best possible weights, 1/δ², for which every δ must be known."""
    readings = table.readings
    weight = np.array(noises)[readings.worker] ** -2.0
    estimates = readings.per_task(weight * readings.value) / readings.per_task(weight)
    return float(np.abs(estimates - table.truths).mean())


def race(weight: Weight) -> dict[str, float]:
    """The MAE of a weight function, of CRH and of the mean, on the same mixed crowds."""
    rng, shape = np.random.default_rng(0), (RACE_ROUNDS, RACE_WORKERS)
    errors = rng.uniform(1, CARELESS, (*shape, 1)) * rng.standard_normal((*shape, RACE_TASKS))
    methods: dict[str, str | Weight] = {"Yours": weight, "CRH": "crh", "Mean": "mean"}
    return {
        name: float(np.mean([np.abs(discover(crowd, method).estimates) for crowd in errors]))
        for name, method in methods.items()
    }
