"""Build the `Table` of a layout: its readings, their names, its truths, and what was decided."""

import numpy as np

from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.discovery.readings import Readings
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.cells.grid import MOST_READINGS
from theseus_core.tables.hints import NONE, Hints, column_spec
from theseus_core.tables.layout.body import Body
from theseus_core.tables.layout.columns import Layout
from theseus_core.tables.questions import (
    AnswerNeeded,
    Question,
    Report,
    answer,
    both_ends,
    listed,
    quoted_list,
)
from theseus_core.tables.table import Table

from .names import Named, distinct, merge_similar, name_headings, name_rows, unnamed_rows
from .repeats import without_repeats
from .truths import per_task
from .values import Cells, read_values, unit_of, wild_readings

_MOST_CODES, _DIGITS = 4, 6


def build_table(layout: Layout, hints: Hints) -> Table:
    """The `Table` that a layout holds. A question that has no safe answer is raised."""
    if layout.refusal:
        raise AnswerNeeded(layout.refusal)
    grid = layout.body.grid
    numbers = grid.kinds[:, layout.readings][layout.rows] == Kind.NUMBER
    if np.count_nonzero(numbers) > MOST_READINGS:
        raise InputError(f"The file is over the limit of {MOST_READINGS:,} readings.")
    opened = f"Read as {grid.source}{', with no headings' * (layout.body.header is None)}."
    report = Report(hints, list(layout.questions), [opened], list(grid.warnings))
    if layout.body.shift:
        report.warnings.append("The headings are one short, so the first column has none.")
    rows = np.setdiff1d(layout.rows, unnamed_rows(layout, report), assume_unique=True)
    cells, worker, task = _named_cells(layout, rows, report)
    every_value = read_values(cells, report)
    is_truth = np.isin(cells.rows, layout.truth_rows) | np.isin(cells.columns, layout.truths)
    if not len(used := np.flatnonzero(~np.isnan(every_value) & ~is_truth)):
        raise InputError("No readings were found: every cell of the readings is a gap.")
    truth = _truths(cells, np.where(is_truth, every_value, np.nan), layout, report)
    worker, task, value = without_repeats(
        worker.at(used), task.at(used), every_value[used], cells.rows[used], layout.form, report
    )
    counts = ~np.isnan(value)
    used, value = used[counts], value[counts]

    workers = _in_use(worker.at(counts), "worker", report)
    tasks = _in_use(task.at(counts), "task", report)
    readings = Readings(workers.index, tasks.index, value, len(workers.names), len(tasks.names))
    truths = np.full(readings.tasks, np.nan)
    truths[tasks.index] = truth[cells.task[used]]
    wild = wild_readings(readings)
    _ask_about_wild(cells.cite(used[wild]), value[wild], every_value, report)
    return Table(
        readings,
        workers.names,
        tasks.names,
        truths,
        report.notes,
        report.questions,
        report.warnings,
        _describe(layout, rows, value, report.left_out),
        wild.tolist(),
        unit_of(grid, cells.codes[used], hints),
    )


def _named_cells(layout: Layout, reading_rows: Ints, report: Report) -> tuple[Cells, Named, Named]:
    """Every cell of readings or truths that is no gap, with its worker and its task."""
    body, grid = layout.body, layout.body.grid
    rows = np.sort(np.r_[reading_rows, np.array(layout.truth_rows, int)]).astype(np.intc)
    columns = np.array(layout.readings + layout.truths, np.intc)
    down, across = np.nonzero(grid.kinds[np.ix_(rows, columns)] > Kind.GAP)
    # A column of truths belongs to the column of readings before it.
    before = np.maximum(np.searchsorted(layout.readings, columns, side="right") - 1, 0)
    worker, criterion = (named.at(before[across]) for named in name_headings(layout))
    task = criterion
    if layout.form != "transposed":
        named = name_rows(body, reading_rows, layout.workers, report)
        of_row = np.zeros(len(rows), np.intc)  # A row of truths has no worker.
        of_row[np.isin(rows, reading_rows)] = named.index
        worker = Named(of_row[down], named.names)
    if layout.form != "wide":
        task = name_rows(body, rows, layout.tasks, report).at(down)
    if layout.tasks:
        task = merge_similar(task, worker.index, report)
    criteria = layout.pattern or (layout.form == "long" and len(layout.readings) > 1)
    if criteria and report.hints.repeats != "columns":
        task = task.joined(criterion, "{}: {}")
    if layout.workers:
        worker = merge_similar(worker, task.index, report)
    return Cells(grid, rows[down], columns[across], task.index), worker, task


def _truths(cells: Cells, value: Floats, layout: Layout, report: Report) -> Floats:
    """The truth of each task, or NaN. If two differ, the user is asked, and none is used."""
    truths, conflict = per_task(cells, value, cells.task.max() + 1)
    if conflict:
        omitted = {row + 1: "out" for row in layout.truth_rows}
        without = answer("Leave the truths out", truth_column=NONE, rows=omitted)
        report.require(Question(conflict, [without]))
        truths[:] = np.nan
    return truths


def _in_use(named: Named, noun: str, report: Report) -> Named:
    """Drop the names that have no reading, and say so."""
    used = np.bincount(named.index, minlength=len(named.names)) > 0
    if idle := [named.names[i] for i in np.flatnonzero(~used)]:
        report.notes.append(f"Left out, with no readings: {quoted_list(noun, idle)}.")
    names = distinct([named.names[i] for i in np.flatnonzero(used).tolist()])
    return Named((np.cumsum(used) - 1)[named.index], names)


def _ask_about_wild(where: str, wild: Floats, every_value: Floats, report: Report) -> None:
    """A wild reading counts like any other, until the user says that it marks a gap.

    A code for a gap holds in the whole file, so a number that is in any other cell is not offered.
    """
    given = report.hints.gap or ""
    if not len(wild) or NONE in given.lower():
        return
    answers = [answer("Keep as a reading", gap=f"{given} {NONE}".strip())]
    numbers = np.unique(wild)
    if len(numbers) <= _MOST_CODES and np.isin(every_value, numbers).sum() == len(wild):
        codes = " ".join(f"{value:.15g}" for value in numbers)
        answers.append(answer("Take as no answer", gap=f"{given} {codes}".strip()))
    sentence = f"Very far from the other readings of its task: {where}."
    report.questions.append(Question(sentence, answers))


def _describe(layout: Layout, rows: Ints, values: Floats, left_out: list[str]) -> str:
    """Say where the readings of these `rows` are, how far they range, and what is left out."""
    body, where = layout.body, _where(layout)
    truths = [_columns(body, layout.truths)] if layout.truths else []
    truths += [listed("row", [row + 1 for row in layout.truth_rows])] * bool(layout.truth_rows)
    where += f"; the truths are in {' and '.join(truths)}" * bool(truths)

    dropped = (body.grid.kinds[:, layout.readings] == Kind.NUMBER).any(axis=1)
    dropped[rows] = dropped[layout.truth_rows] = False
    if body.header is not None:
        dropped[body.header] = False
    parts = [body.cite(unused)] if (unused := layout.unused_numbers()) else []
    parts += [listed("row", (np.flatnonzero(dropped) + 1).tolist())] * bool(dropped.any())
    parts += left_out
    omitted = f"Numbers left out: {'; '.join(parts)}" if parts else "No numbers were left out"
    span = f"Readings run from {number(values.min(), _DIGITS)} to {number(values.max(), _DIGITS)}"
    sheet = f" The cells are from {body.grid.source}." * (len(body.grid.sheets) > 1)
    return f"{where}. {span}. {omitted}.{sheet}"


def _where(layout: Layout) -> str:
    """Say where the workers, the tasks and the readings are."""
    body = layout.body
    filled = [column for column in layout.readings if body.filled[column]] or layout.readings
    workers, tasks = (" and ".join(map(body.name, c)) for c in (layout.workers, layout.tasks))
    if layout.form == "transposed":
        workers = "the headings" + f" that fit {quoted(layout.pattern)}" * bool(layout.pattern)
    tasks = "the headings" if layout.form == "wide" else tasks or "the rows"
    return (
        f"The workers are in {workers or 'the rows'}, the tasks in {tasks}, "
        f"and the readings in {_columns(body, filled)}"
    )


def _columns(body: Body, columns: list[int]) -> str:
    """The letters of some columns, with the first and the last heading."""
    if len(columns) == 1:
        return f"column {body.name(columns[0])}"
    first, last = (both_ends(body.headings[column]) for column in (columns[0], columns[-1]))
    between = "to" if len(columns) > 2 else "and"
    ends = f" (“{first}” {between} “{last}”)" if first and last else ""
    return f"columns {column_spec(columns)}{ends}"
