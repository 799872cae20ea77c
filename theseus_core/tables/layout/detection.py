"""Find the layout of a grid: its headings, the roles of its rows, and its form."""

import re

import numpy as np

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.questions import NO_READINGS, AnswerNeeded, Question, answer

from .body import Body, names
from .column_spec import chosen_columns
from .columns.column_roles import judge_columns, numbered_columns, override_verdicts
from .forms.key_columns import MOST_REPEATED
from .forms.long_form import (
    POSSIBLY_LONG,
    SURELY_LONG,
    anonymous_layout,
    key_columns_answer,
    long_layout,
)
from .forms.task_groups import group_by_list, group_by_task, long_form_answer, split_by_unit
from .forms.wide_form import wide_layout
from .header_rows import find_header
from .heading_roles import label_role
from .rows.excluded_rows import AS_FILTERED, AS_SUMMARY, LIKE_TOTAL, STANDS_APART, RowRoles
from .rows.inner_rows import unproven_totals
from .rows.later_headings import later_heading_question
from .rows.row_filter import filtered_out
from .rows.row_roles import classify_rows
from .rows.truth_rows import possible_truth_rows
from .rows.unnamed_rows import settle_unnamed_rows
from .stated_layout import letter_questions, resolve_places, worker_pattern
from .table_layout import Layout

_BARELY_LONG = 1


def find_layout(numbers: CellNumbers, hints: Hints) -> Layout:
    """Work out whatever the hints leave open."""
    grid, header = numbers.grid, find_header(numbers, hints)
    if header.first_row > grid.row[-1]:
        raise InputError(
            f"There are headings in row {header.first_row}, but no readings below them."
        )
    body = Body(numbers, header, grid.rows[grid.rows >= header.first_row])
    if not any(column.filled for column in body.columns.values()):
        raise InputError("The file holds nothing but gaps.")
    filtered = filtered_out(body, hints.filter) if hints.filter else []
    filtered = [row for row in filtered if row + 1 not in hints.rows]
    body = _without(body, filtered)
    about_letters = letter_questions(body, hints)
    pattern, hints = worker_pattern(body, hints), resolve_places(body, hints)
    rows = classify_rows(body, hints)
    inner = _without(body, [*rows.excluded, *rows.truths])
    layout = split_by_unit(_best_form(inner, hints), hints)
    if pattern:  # A row then holds several tasks, so no column has their truths.
        layout.worker_pattern, layout.truths = pattern, []
    if layout.form != "wide" and rows.truths:  # In these forms, "truth" may name a task.
        rows.truths = [row for row in rows.truths if row + 1 in hints.rows]
        layout.body = _without(body, [*rows.excluded, *rows.truths])
    titles = sorted(set(grid.rows[grid.rows < header.first_row].tolist()) - set(header.rows))
    layout.excluded = dict.fromkeys(titles, AS_SUMMARY) | rows.excluded
    layout.excluded |= dict.fromkeys(filtered, AS_FILTERED)
    layout.truth_rows = rows.truths
    layout.confirmed_rows = {*rows.doubts, *filtered, *(row - 1 for row in hints.rows)}
    layout.confirmed_rows.update(titles if hints.header_row else ())
    _drop_subtotals(layout, body, hints)
    if hints.readings:
        _restore_unproven_totals(layout, body, rows)
    if layout.form == "long":
        settle_unnamed_rows(layout, hints)
    for row in possible_truth_rows(layout) if not rows.truths and not layout.truths else ():
        if row + 1 not in hints.rows:
            rows.doubts.setdefault(row, STANDS_APART)
    asked = _header_question(layout, hints) + _comma_question(body, hints)
    asked += later_heading_question(layout) if filtered and hints.header_row is None else []
    layout.questions = [*asked, *about_letters, *layout.questions, *rows.questions()]
    return layout


def _header_question(layout: Layout, hints: Hints) -> list[Question]:
    """Ask if the top row is in doubt, or if taking it as headings would drop numbers."""
    header = layout.body.header
    if hints.header_row is not None or (header.sure and not _has_readings_as_headings(layout)):
        return []
    top = (header.rows[0] if header.rows else header.first_row) + 1
    answers = [answer("Headings", header_row=top), answer("Readings", header_row=0)]
    sentence = f"Does row {top} hold headings or readings?"
    return [Question(sentence, answers if header.rows else answers[::-1])]


def _has_readings_as_headings(layout: Layout) -> bool:
    """Whether numbers head the readings, other than a count such as 1, 2, 3."""
    body = layout.body
    top = body.grid.codes_along(body.header.rows[0]) if body.header.rows else {}
    numbers = body.numbers.approximate[[top.get(c.index, -1) for c in layout.readings]]
    steps = np.diff(numbers)
    numbered = len(steps) and (steps == 1).all()
    return not numbered and not np.isnan(numbers).all()


def _comma_question(body: Body, hints: Hints) -> list[Question]:
    """Lines such as 2,5 without headings are two columns, or one with decimal commas."""
    bare = body.grid.delimiter == "," and not body.header.rows and list(body.columns) == [0, 1]
    if not bare or hints.delimiter or hints.decimal:
        return []
    if not all(
        re.fullmatch(r"-?\d+", text) for c in body.columns.values() for text in body.texts(c)
    ):
        return []
    answers = answer("Two columns", delimiter="comma"), answer("One number", decimal="comma")
    line = ",".join(body.grid.line(body.rows[0]).values())
    return [Question(f"Is a line such as {quoted(line)} two columns or one number?", answers)]


def _without(body: Body, rows: list[int]) -> Body:
    kept = body.rows[~np.isin(body.rows, rows)]
    inner = Body(body.numbers, body.header, kept) if rows else body
    if not any(column.filled for column in inner.columns.values()):
        raise AnswerNeeded(f"{NO_READINGS}: every row is a total, a truth or left out.")
    return inner


def _best_form(body: Body, hints: Hints) -> Layout:
    verdicts = judge_columns(body)
    if hints.readings is not None:
        verdicts = override_verdicts(verdicts, chosen_columns(body, hints))
    anonymous = hints.worker == NONE and hints.task not in (None, NONE)
    if anonymous and hints.form in (None, "long"):
        return anonymous_layout(body, verdicts, hints)
    unnamed = NONE in (hints.worker, hints.task)
    if unnamed and hints.form == "long":
        raise InputError("Long form needs a worker column and a task column.")
    if unnamed or hints.form in ("wide", "transposed"):
        return wide_layout(body, verdicts, hints)
    long, score = long_layout(body, verdicts, hints)
    if long and score == np.inf:
        return long
    return _wide_or_long(wide_layout(body, verdicts, hints), long, score, hints)


def _wide_or_long(wide: Layout, long: Layout | None, score: float, hints: Hints) -> Layout:
    """Choose by the `score` of the long form, which needs less if the wide form repeats names."""
    keys = wide.workers + wide.tasks
    repeats = len(keys) == 1 and keys[0].distinct < (1 - MOST_REPEATED) * keys[0].filled
    keys_recur = long and all(2 * c.distinct <= c.filled for c in long.workers + long.tasks)
    if not long or score < (_BARELY_LONG if repeats and keys_recur else POSSIBLY_LONG):
        return group_by_task(wide, hints) or group_by_list(wide) or wide
    if wide.form == "transposed" and len(keys) > 1 and numbered_columns(wide.readings):
        return wide
    return long if score >= SURELY_LONG else _ask_for_form(wide, long, repeats, hints)


def _ask_for_form(wide: Layout, long: Layout, repeats: bool, hints: Hints) -> Layout:
    whose = "worker" if wide.form == "wide" else "task"
    by_number = {"worker": NONE} if repeats else {}  # Repeated names would lose many rows.
    answers = [
        answer(f"All the readings of a {whose}", form=wide.form, **by_number),
        key_columns_answer(long, "One reading: "),
    ]
    chosen, answers = (long, answers[::-1]) if repeats else (wide, answers)
    if not repeats and (grouped := group_by_task(wide, hints)):  # This avoids pooling its tasks.
        chosen, grouped.questions = grouped, []
        label = f"One reading by a worker of its own, task in {names(grouped.tasks)}"
        answers = [long_form_answer(label, grouped), *answers[::-1]]
    chosen.questions.insert(0, Question("What does one row hold?", answers))
    return chosen


def _drop_subtotals(layout: Layout, body: Body, hints: Hints) -> None:
    """Leave out the rows whose worker or task is called a total, or repeats its heading."""
    for column in (c for c in layout.workers + layout.tasks if not c.numeric):
        codes = body.codes(column)
        distinct, counts = np.unique(codes[codes >= 0], return_counts=True)
        for code in distinct[counts > 1].tolist():
            text = body.grid.text(code)
            total = text[-1].isalpha() and label_role(text) == "summary"
            if total or text == column.heading:
                rows = body.rows[(codes == code) & (total | body.repeats_header[body.rows])]
                for row in (row for row in rows.tolist() if row + 1 not in hints.rows):
                    layout.excluded.setdefault(row, AS_SUMMARY)


def _restore_unproven_totals(layout: Layout, body: Body, rows: RowRoles) -> None:
    """Count them as readings again, with a question."""
    for row in (restored := unproven_totals(layout, body)):
        del layout.excluded[row]
        rows.excluded.pop(row, None)
        rows.doubts[row] = LIKE_TOTAL
    if restored:
        layout.body = _without(body, [*rows.excluded, *rows.truths])


def check_row_lengths(layout: Layout, hints: Hints) -> list[Question]:
    """Refuse numbers past the last heading, as a decimal comma in a CSV file leaves them.

    If the user has named the columns of readings, only ask.
    """
    grid, columns = layout.body.grid, layout.body.columns
    past = columns.get(max((c.index for c in columns.values() if c.heading), default=-2) + 1)
    chosen = hints.readings and past in layout.readings
    if not past or not past.numbers or past.index in layout.body.used(hints) or chosen:
        return []
    cell = np.flatnonzero((grid.column == past.index) & np.isin(grid.row, layout.body.rows))[0]
    cause = ", perhaps from a decimal comma" * (grid.delimiter == ",")
    sentence = (
        f"Cell {grid.address(cell)} ({quoted(grid.text(grid.code[cell]))}) has no heading: its row "
        f"has too many cells{cause}, or the heading row is another one."
    )
    if not hints.readings:
        raise InputError(f"{sentence[:-1]} (--header-row).")
    return [
        Question(sentence, [answer(f"Leave out column {past.letter}", use={past.letter: False})])
    ]
