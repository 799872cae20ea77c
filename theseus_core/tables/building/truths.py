"""Gather one truth for each task, from the table's own cells or from a second file."""

from dataclasses import replace

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.cells.grid import Grid
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.labels import TRUTHS, role
from theseus_core.tables.questions import Report, quoted_list
from theseus_core.tables.table import Table

from .values import Cells, read_values


def per_task(cells: Cells, value: Floats, tasks: int) -> tuple[Floats, str]:
    """Each task's value or NaN, and a sentence that names two different ones of a task, if any."""
    truths, known = np.full(tasks, np.nan), ~np.isnan(value)
    truths[cells.task[known]] = value[known]
    if not (clash := known & (truths[cells.task] != value)).any():
        return truths, ""
    first = int(np.argmax(clash))
    last = np.flatnonzero(known & (cells.task == cells.task[first]))[-1]
    return truths, f"One task has two different truths, in {cells.cite(np.array([first, last]))}."


def with_truths(table: Table, grid: Grid, hints: Hints) -> Table:
    """The `table` with the truths of a second file. Its tasks run down a column or along a row."""
    exact = {name: i for i, name in enumerate(table.tasks)}
    loose = {name.casefold(): i for name, i in exact.items()}
    texts = list(map(grid.text, range(len(grid.values))))
    task = np.array([exact.get(t, loose.get(t.casefold(), -1)) for t in texts])[grid.codes]
    if (task < 0).all():
        raise InputError(f"The truths name none of the tasks, such as {quoted(table.tasks[0])}.")
    across = (task >= 0).sum(axis=1).max() > (task >= 0).sum(axis=0).max()
    task, codes, kinds = (a.T if across else a for a in (task, grid.codes, grid.kinds))
    names = int((task >= 0).sum(axis=0).argmax())
    named = task[:, names] >= 0

    options = [c for c in np.flatnonzero((kinds[named] == Kind.NUMBER).any(axis=0)) if c != names]
    if len(options) > 1:
        roles = {c: {role(texts[code]) for code in codes[: named.argmax(), c]} for c in options}
        headed = [c for c in options if roles[c] & {*TRUTHS}]
        options = headed or [c for c in options if "value" in roles[c]]
    if len(options) != 1:
        raise InputError("The truths need one column of numbers beside the tasks: head it “truth”.")
    lines = np.flatnonzero(named & (kinds[:, options[0]] > Kind.GAP))
    place = lines, np.full(len(lines), options[0])
    rows, columns = place[::-1] if across else place
    cells, report = Cells(grid, rows, columns, task[lines, names]), Report(hints)
    truths, conflict = per_task(cells, read_values(cells, report), len(table.tasks))
    if conflict:
        raise InputError(conflict)

    notes, warnings = [f"In the truths: {note}" for note in report.notes], list(table.warnings)
    if unknown := [texts[c] for c in codes[~named & (kinds[:, options[0]] == Kind.NUMBER), names]]:
        warnings.append(f"Only in the truths, and so left out: {quoted_list('task', unknown)}.")
    if without := [table.tasks[i] for i in np.flatnonzero(np.isnan(truths))]:
        notes.append(f"Left out of the MAE, with no truth: {quoted_list('task', without)}.")
    asked = [replace(q, sentence=f"In the truths: {q.sentence}") for q in report.questions]
    return replace(
        table,
        description=f"{table.description} The truths that count are those of the second file.",
        truths=truths,
        notes=table.notes + notes,
        warnings=warnings,
        questions=[*table.questions, *asked],
    )
