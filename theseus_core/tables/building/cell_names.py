"""Give each cell of readings its worker and its task."""

import re

import numpy as np

from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.body import Column
from theseus_core.tables.layout.table_layout import Layout

from .row_and_column_names import column_names, row_names

Named = tuple[list[str], Ints]
"""Names, and for each cell the position of its name among them."""

_HEADING_ROWS = 4
_WILDCARDS = {"*": ".*?", "?": ".", "{": "(", "}": ")"}


def name_cells(layout: Layout, rows: Ints, cells: Ints, hints: Hints) -> tuple[Named, Named]:
    """The workers and the tasks of `cells`, which lie in `rows`."""
    grid = layout.body.grid
    readings = sorted(layout.readings, key=lambda column: column.index)
    column = np.searchsorted([column.index for column in readings], grid.column[cells])
    headings = column_names(readings), column

    def by_row(columns: list[Column]) -> Named:
        return row_names(layout, columns, rows, grid.row[cells], hints)

    if layout.worker_pattern:
        workers, rests = _split_headings(layout, readings)
        return _merged(workers, column), _joined(by_row(layout.tasks), _merged(rests, column))
    if layout.form == "transposed":
        return headings, by_row(layout.tasks)
    if layout.form == "wide":
        return by_row(layout.workers), headings
    tasks = by_row(layout.tasks)
    return by_row(layout.workers), tasks if hints.repeats == "columns" else _joined(tasks, headings)


def _joined(tasks: Named, parts: Named) -> Named:
    """If there are several parts, such as criteria, make each part of each task a task."""
    (names, task), (part_names, part) = tasks, parts
    if (count := len(part_names)) < 2 or not names:
        return tasks
    pairs, index = np.unique(task.astype(np.int64) * count + part, return_inverse=True)
    return [f"{names[pair // count]}: {part_names[pair % count]}" for pair in pairs], index


def _merged(names: list[str], index: Ints) -> Named:
    """Make equal names one."""
    position = {name: i for i, name in enumerate(dict.fromkeys(names))}
    return list(position), np.array([position[name] for name in names])[index]


def _split_headings(layout: Layout, readings: list[Column]) -> tuple[list[str], list[str]]:
    """For each column, the worker that the braces of the pattern mark, and the rest of its heading.

    With several heading rows, a worker's name may stand over only the first of her columns.
    """
    text = "".join(_WILDCARDS.get(c, re.escape(c)) for c in layout.worker_pattern)
    pattern, workers, rests = re.compile(text, re.IGNORECASE), list[str](), list[str]()
    grid, first_row = layout.body.grid, layout.body.header.first_row
    above = [grid.line(row) for row in grid.rows[grid.rows < first_row][-_HEADING_ROWS:]]
    for column in readings:
        texts = [*column.headings, *(line.get(column.index, "") for line in above)]
        if found := next(filter(None, map(pattern.fullmatch, filter(None, texts))), None):
            rest = found.string[: found.start(1)] + found.string[found.end(1) :]
            other = next((h for h in column.headings if h != found.string), "")
            workers.append(found[1].strip())
            rests.append(rest.strip(" _.:-") or other)
        elif workers and above[1:]:
            workers.append(workers[-1])
            rests.append(column.heading)
        else:
            raise InputError(
                f"The heading of column {column.name} does not fit {quoted(layout.worker_pattern)}."
            )
    return workers, rests
