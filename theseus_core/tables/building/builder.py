"""Build a `Table` from a layout: gather the readings, their names and their truths."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.common.errors import quoted
from theseus_core.model.discovery.readings import Readings
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.layout.body import Body, Column
from theseus_core.tables.layout.detection import check_row_lengths
from theseus_core.tables.layout.forms.wide_form import task_of_truth
from theseus_core.tables.layout.heading_roles import is_truth_name
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.parsing.grid import Grid, require_few_readings
from theseus_core.tables.questions import (
    NO_READINGS,
    AnswerNeeded,
    Assumptions,
    Question,
    SuggestedAnswer,
    answer,
)
from theseus_core.tables.table import Note, Table

from .cell_names import name_cells
from .overview import describe_reading, excluded_row_notes, placeholder_warnings
from .reading_values import read_values
from .repeated_answers import resolve_repeats, split_repeats
from .row_and_column_names import resolve_similar_names
from .truth_file import add_truths

_OFFERED_SHEETS = 6


def build_table(layout: Layout, hints: Hints) -> tuple[Table, Layout]:
    """Gather the readings that a layout points to, and return them with the layout as it was read.

    That one lacks any column of conflicting truths, if the user has named the readings.
    """
    numbers, grid, rows = layout.body.numbers, layout.body.grid, layout.rows()
    cells, assumptions = layout.cells(rows, layout.readings), Assumptions(hints, layout.assumed)
    require_few_readings(int(numbers.numeric[grid.code[cells]].sum()))
    too_long = check_row_lengths(layout, hints)
    if not len(cells):
        raise _no_readings(layout)
    if layout.refusal:
        raise AnswerNeeded(layout.refusal.sentence, *layout.refusal.answers)
    (workers, worker), (tasks, task) = name_cells(layout, rows, cells, assumptions.hints)
    if not workers or not tasks:
        raise _no_readings(layout)
    workers, worker, about_workers = resolve_similar_names(
        "workers", workers, worker, layout, hints
    )
    tasks, task, about_tasks = resolve_similar_names("tasks", tasks, task, layout, hints)
    value, remarks, questions = assumptions.run(partial(read_values, numbers, cells, task))
    truths, layout = _truth_columns(layout, cells, task, len(tasks), assumptions)
    questions = [*_zip_question(grid, hints), *too_long, *layout.questions, *questions]
    dropped_rows = _dropped_rows(layout)
    row_notes, warnings = excluded_row_notes(layout, dropped_rows)
    warnings += placeholder_warnings(layout)
    notes = [*layout.notes(), *row_notes, *map(Note, remarks)]
    as_gaps = int(np.sum(numbers.meant_as_number[grid.code[cells]] & np.isnan(value)))

    is_truth, truth_notes = _truth_cells(layout, grid.row[cells], workers, worker, hints)
    truth_rows = np.unique(grid.row[cells[is_truth]]).tolist()
    as_readings = answer("Count such rows as readings", rows={r + 1: "reading" for r in truth_rows})
    truths = add_truths(truths, task[is_truth], value[is_truth], grid, cells[is_truth], as_readings)
    truth_names = np.unique(worker[is_truth]).tolist()

    if hints.repeats == "order":
        task, tasks, old = split_repeats(worker, task, tasks)
        truths = truths[old]
    valid = ~is_truth & ~np.isnan(value)
    if not valid.any():
        raise _no_readings(layout)
    worker, task, value, row = worker[valid], task[valid], value[valid], grid.row[cells][valid]
    kept, settled, repeat_notes, asked = assumptions.run(
        partial(resolve_repeats, worker, task, value, row, layout)
    )
    averaged = assumptions.hints.averages
    repeated = (len(value) - len(kept)) * (not averaged)
    present, worker = _renumbered(worker[kept])
    answered, task = _renumbered(task[kept])
    notes += truth_notes + repeat_notes + _idle_note("Workers", workers, present + truth_names)
    notes += _idle_note("Tasks", tasks, answered)
    if unused := sorted(set(np.flatnonzero(~np.isnan(truths)).tolist()) - set(answered)):
        sentence = "Truths are left out for tasks without readings"
        warnings.append(Note(sentence, [quoted(tasks[i]) for i in unused]))
    readings = Readings(worker, task, settled, len(present), len(answered))
    named = [workers[i] for i in present], [tasks[i] for i in answered]
    questions = assumptions.questions + questions + about_workers + about_tasks + asked
    used = value if averaged else settled  # A mean could hide a code for a gap.
    description = describe_reading(
        replace(layout, truth_rows=truth_rows), used, dropped_rows, as_gaps, repeated
    )
    table = Table(readings, *named, truths[answered], notes, questions, warnings, description)
    return table, layout


def _dropped_rows(layout: Layout) -> list[int]:
    """The excluded rows that have a number in a column of readings."""
    body, rows = layout.body, np.array(list(layout.excluded), dtype=np.intc)
    cells = layout.cells(rows, layout.readings)
    numbers = cells[body.numbers.meant_as_number[body.grid.code[cells]]]
    return np.unique(body.grid.row[numbers]).tolist()


def _zip_question(grid: Grid, hints: Hints) -> list[Question]:
    if len(grid.sheets) < 2 or hints.sheet is not None or "zip" not in grid.source:
        return []
    return [Question("Which file of the zip holds the readings?", _sheet_answers(grid.sheets))]


def _sheet_answers(names: Sequence[str]) -> list[SuggestedAnswer]:
    return [answer(f"Read {quoted(name)}", sheet=name) for name in names[:_OFFERED_SHEETS]]


def _truth_cells(
    layout: Layout, row: Ints, workers: list[str], worker: Ints, hints: Hints
) -> tuple[Flags, list[Note]]:
    """Mark the cells in a row of truths, and those of a worker with a name such as "truth"."""
    is_truth = np.isin(row, layout.truth_rows)
    named = [i for i, name in enumerate(workers) if is_truth_name(name)]
    kept_rows = [number - 1 for number, use in hints.rows.items() if use == "reading"]
    by_name = np.isin(worker, named) & ~is_truth & ~np.isin(row, kept_rows)
    if not by_name.any() or layout.form == "transposed":
        return is_truth, []
    note = Note("Taken as the truths, not as a worker", [quoted(workers[i]) for i in named])
    return is_truth | by_name, [note]


def _no_readings(layout: Layout) -> AnswerNeeded:
    """Say why, and offer the file's other sheets and its unused columns of numbers."""
    body, roles, source = layout.body, layout.roles(), layout.body.grid.source
    answers = _sheet_answers([name for name in body.grid.sheets if quoted(name) not in source])
    opening = f"{NO_READINGS} in {source}" if answers else NO_READINGS
    spare = [c for c in body.columns.values() if c.numeric and roles[c.index] == "out"][-4:]
    if words := [c for c in body.columns.values() if c.role == "value" and c.mostly(Kind.TEXT)]:
        cause = f": column {words[0].name} holds words, not numbers"
    elif packed := [c for c in body.first_columns() if c.filled and _holds_json(body, c)]:
        cause = f": column {packed[0].name} holds JSON, which must be split first"
    elif spare and layout.form != "long":
        cause = ", since no column of numbers looks like a task"
        answers += [answer(f"Use column {c.name}", use={c.letter: True}) for c in reversed(spare)]
    elif answers:
        cause = ""
    else:
        cause = (
            ": give a row for each worker with a column for each task, or three columns headed "
            "worker, task and value"
        )
    return AnswerNeeded(f"{opening}{cause}.", *answers)


def _holds_json(body: Body, column: Column) -> bool:
    return body.texts(column, 1)[0].startswith('[{"')


def _truth_columns(
    layout: Layout, cells: Ints, task: Ints, tasks: int, assumptions: Assumptions
) -> tuple[Floats, Layout]:
    """The truths that columns give, and the layout without those columns that were left out."""
    grid, truths, kept = layout.body.grid, np.full(tasks, np.nan), list(layout.truths)
    for column in layout.truths:
        own = np.ones(len(cells), bool)
        if layout.form != "transposed":
            own = grid.column[cells] == task_of_truth(layout, column).index
        rows = grid.row[cells[own]]
        if not len(given := layout.cells(rows, [column])):
            continue
        at = task[own][np.searchsorted(rows, grid.row[given])]
        value = assumptions.run(partial(read_values, layout.body.numbers, given, at))[0]
        changes = {"truth_column": NONE} if assumptions.hints.truth_column else {}
        option = answer(f"Leave out column {column.name}", use={column.letter: False}, **changes)
        try:
            truths = add_truths(truths, at, value, grid, given, option)
        except AnswerNeeded as needed:
            if not assumptions.hints.readings:
                raise
            assumptions.questions.append(needed.question)
            kept.remove(column)
    return truths, replace(layout, truths=kept)


def _renumbered(index: Ints) -> tuple[list[int], Ints]:
    """The numbers that occur, and `index` counted among them."""
    occurs = np.bincount(index) > 0
    return np.flatnonzero(occurs).tolist(), (occurs.cumsum() - 1)[index]


def _idle_note(noun: str, names: list[str], used: list[int]) -> list[Note]:
    idle = [quoted(names[i]) for i in np.delete(np.arange(len(names)), used)]
    return [Note(f"{noun} with no readings, left out", idle, noun == "Workers")] * bool(idle)
