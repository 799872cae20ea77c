"""Read the truths of a table's tasks from a second file."""

from dataclasses import replace

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.heading_roles import role
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.parsing.grid import Grid
from theseus_core.tables.questions import AnswerNeeded, SuggestedAnswer
from theseus_core.tables.table import Note, Table

from .reading_values import read_values


def with_truths(table: Table, numbers: CellNumbers, hints: Hints) -> Table:
    """The table with a file's truths. Task names may run down a column or along a row."""
    grid = numbers.grid
    exact = {name: i for i, name in enumerate(table.tasks)}
    loose = {name.casefold(): i for name, i in exact.items()}
    texts = [grid.text(code) for code in range(len(grid.values))]
    task = np.array([exact.get(t, loose.get(t.casefold(), -1)) for t in texts])[grid.code]
    if (task < 0).all():
        raise InputError(f"The truths name none of the tasks, such as {quoted(table.tasks[0])}.")
    across, along = grid.column, grid.row
    if np.bincount(along[task >= 0]).max() > np.bincount(across[task >= 0]).max():
        across, along = along, across
    named = across == np.bincount(across[task >= 0]).argmax()
    task_at = np.full(along.max() + 1, -1)
    task_at[along[named]] = task[named]

    beside = ~named & (task_at[along] >= 0)
    options = np.unique(across[beside & numbers.numeric[grid.code]])
    if len(options) > 1:
        headings = [(i, role(texts[grid.code[i]])) for i in np.flatnonzero(~named & ~beside)]
        titled = [[across[i] for i, found in headings if found == r] for r in ("truth", "value")]
        options = np.intersect1d(options, titled[0] or titled[1]).astype(int)
    if len(options) != 1:
        raise InputError("The truths need one column of numbers beside the tasks: head it “truth”.")
    cells = np.flatnonzero(beside & (across == options[0]))
    values, remarks, questions = read_values(numbers, cells, task_at[along[cells]], hints)
    truths = np.full(len(table.tasks), np.nan)
    truths = add_truths(truths, task_at[along[cells]], values, grid, cells)

    notes = [Note(f"In the truths: {remark[0].lower()}{remark[1:]}") for remark in remarks]
    given = along[(across == options[0]) & numbers.numeric[grid.code]]
    if unknown := grid.code[named & (task < 0) & np.isin(along, given)].tolist():
        notes.append(
            Note("Truths for unknown tasks, left out", [quoted(texts[c]) for c in unknown])
        )
    if without := [quoted(table.tasks[i]) for i in np.flatnonzero(np.isnan(truths))]:
        notes.append(Note("Tasks without a truth, left out of the MAE", without))
    asked = [
        *table.questions,
        *(replace(q, sentence=f"In the truths: {q.sentence}") for q in questions),
    ]
    description = f"{table.description} The truths that count are those of the second file."
    return replace(
        table, description=description, truths=truths, notes=table.notes + notes, questions=asked
    )


def add_truths(
    truths: Floats, task: Ints, value: Floats, grid: Grid, cells: Ints, *answers: SuggestedAnswer
) -> Floats:
    """The `truths` with these values filled in. Two different ones for a task are refused."""
    truths, known = truths.copy(), ~np.isnan(value)
    truths[task[known]] = value[known]
    if (clash := known & (truths[task] != value)).any():
        first = int(np.argmax(clash))
        other = cells[known & (task == task[first])][-1]
        where = f"{grid.address(cells[first])} and {grid.address(other)}"
        raise AnswerNeeded(f"Cells {where} give two different truths for one task.", *answers)
    return truths
