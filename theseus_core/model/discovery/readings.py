"""Readings in long form, so that time and memory follow their number, not workers × tasks.

They are taken from any array or DataFrame, without importing pandas.
"""

import sys
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import InputError, quoted

LARGEST = 1e100
"""Beyond this size, squares and their sums would overflow."""

Labels: TypeAlias = tuple[Hashable, ...] | None


@dataclass(frozen=True)
class Readings:
    """Reading i is `value[i]`, by worker number `worker[i]` on task number `task[i]`."""

    worker: Ints
    task: Ints
    value: Floats
    workers: int
    tasks: int

    @staticmethod
    def of(matrix: ArrayLike) -> "Readings":
        """Convert a table of workers × tasks, with NaN for a gap."""
        table = readings_as_floats(matrix)
        if table.ndim != 2:
            raise InputError(
                "Readings must be a table, with a row for each worker and a column for each task."
            )
        worker, task = np.nonzero(~np.isnan(table))
        if not len(worker):
            raise InputError("There are no readings: the table is empty or all gaps.")
        if np.abs(table[worker, task]).max() > LARGEST:
            raise InputError(f"Readings must be finite and within ±{LARGEST:g}; a gap is NaN.")
        return Readings(worker, task, table[worker, task], table.shape[0], table.shape[1])

    def per_worker(self, values: Floats | None = None) -> Floats:
        """The sum of `values` over each worker's readings; without `values`, their number."""
        return np.bincount(self.worker, values, self.workers).astype(float)

    def per_task(self, values: Floats | None = None) -> Floats:
        """The sum of `values` over each task's readings; without `values`, their number."""
        return np.bincount(self.task, values, self.tasks).astype(float)

    def task_means(self) -> Floats:
        """Each task's mean, NaN if it has no readings."""
        with np.errstate(invalid="ignore"):
            return self.per_task(self.value) / self.per_task()

    def task_quantiles(self, share: float) -> Floats:
        """Each task's quantile, interpolated; NaN if it has no readings."""
        ordered = np.append(self.value[np.lexsort((self.value, self.task))], np.nan)
        count = self.per_task()
        place = np.where(count > 0, np.cumsum(count) - count + share * (count - 1), -1)
        below, above = ordered[np.floor(place).astype(int)], ordered[np.ceil(place).astype(int)]
        return np.asarray(below + (above - below) * (place % 1))


def labels_of(table: object, axis: str) -> Labels:
    """The labels on the axis "index" or "columns", or None if the table has none."""
    labels = getattr(table, axis, None)
    return None if labels is None or callable(labels) else tuple(labels)


def as_floats(values: Any) -> Floats:
    """An array with NaN for every gap, be it None, `pd.NA` or a masked value.

    Raises TypeError or ValueError for anything but real numbers in rows of equal length.
    """
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(float), np.nan)
    array = np.asarray(values)
    if array.dtype.kind in "cmM":  # NumPy would silently convert complex numbers and dates.
        raise TypeError(array.dtype)
    if array.dtype == object and (pandas := sys.modules.get("pandas")):
        array = np.where(pandas.isna(array), np.nan, array)
    return array.astype(float, copy=False)


def readings_as_floats(table: Any) -> Floats:
    """As `as_floats`, but a failure is an InputError, which names a DataFrame's column."""
    with suppress(TypeError, ValueError, OverflowError):
        return as_floats(table)
    if isinstance(table, str | PathLike | Mapping):
        remedy = "DataFrame(…)" if isinstance(table, Mapping) else "read_csv(…, index_col=0)"
        raise InputError(f"Readings must be a table, not {quoted(table)}: use pandas.{remedy}.")
    columns = labels_of(table, "columns") if hasattr(table, "iloc") else None
    for position, label in enumerate(columns or ()):
        try:
            as_floats(table.iloc[:, position])
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"Readings must be numbers, and the column {quoted(label)} has something else: "
                "make words NaN with pandas.to_numeric, drop it, or use set_index if it names "
                "the workers."
            ) from None
    raise InputError("Readings must be numbers, in rows of equal length.")
