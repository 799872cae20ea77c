"""Find a grid's layout, and say which numbers it leaves out without having been told to."""

from dataclasses import replace

import numpy as np

from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.cells.grid import Grid
from theseus_core.tables.hints import Hints, column_spec
from theseus_core.tables.questions import Question, answer, listed

from .body import Body, find_body, rows_with
from .columns import Columns, Layout
from .labels import STATISTICS, TRUTHS, role
from .misfits import misfit
from .selection import passing
from .stated import read_statements


def find_layout(grid: Grid, hints: Hints) -> Layout:
    """The `Layout` that the `hints` state, completed by the plain rules."""
    body = find_body(grid, hints)
    if hints.filter:
        kept = passing(body, hints.filter) | np.isin(body.rows + 1, list(hints.rows))
        body = replace(body, rows=body.rows[kept])
    unstated = body.rows[~np.isin(body.rows + 1, list(hints.rows))]
    hidden = unstated[np.isin(unstated, list(grid.hidden_rows))].tolist()
    overlong = unstated[grid.widths[unstated] > _usual_width(body)].tolist()
    body = replace(body, rows=body.rows[~np.isin(body.rows, hidden + overlong)])

    columns = Columns(body, read_statements(body, hints))
    layout = columns.layout(columns.stated.form or columns.plain_form())
    if hints.repeats == "columns" and layout.form == "wide":
        raise InputError("If the columns repeat one task, other columns must name the tasks.")
    layout.questions += grid.questions
    _ask_about_header(layout, hints)
    if hidden:
        _ask_about_rows(layout, hidden, "The workbook hides {}.")
    _apply_row_labels(layout, hints)
    _ask_about_columns(layout, columns)
    layout.refusal = misfit(layout, columns, hints)
    if overlong:
        sentence = "There are too many cells in {}, so some may be in the wrong columns."
        _ask_about_rows(layout, overlong, f"{sentence} A decimal comma without quotes does that.")
        layout.refusal = layout.refusal if hints.readings else layout.questions[-1]
    return layout


def _usual_width(body: Body) -> int:
    """The number of cells in the headings, or in most rows if that is more."""
    widths = body.grid.widths
    usual = np.quantile(widths[body.rows], 0.5, method="lower") if len(body.rows) else 0
    return int(usual if body.header is None else max(usual, widths[body.header]))


def _ask_about_header(layout: Layout, hints: Hints) -> None:
    body = layout.body
    if hints.header_row is not None or not len(body.rows):
        return
    first = int(body.rows[0]) if body.header is None else body.header
    if body.header is None and first + 1 not in hints.rows:
        answers = [
            answer("There are no headings", header_row=0),
            answer("It holds the headings", header_row=first + 1),
        ]
        layout.questions.append(Question(f"The first row, row {first + 1}, has numbers.", answers))
    numbers = (body.grid.kinds[:first, layout.readings] == Kind.NUMBER).any(axis=1)
    if above := [row for row in np.flatnonzero(numbers).tolist() if row + 1 not in hints.rows]:
        _ask_about_rows(layout, above, "There are numbers above the table, in {}.")


def _ask_about_rows(layout: Layout, rows: list[int], sentence: str) -> None:
    """Say that these rows are left out. The `sentence` has a place for their numbers."""
    numbers = [row + 1 for row in rows]
    answers = [
        answer("Leave out", rows=dict.fromkeys(numbers, "out")),
        answer("Use as readings", rows=dict.fromkeys(numbers, "reading")),
    ]
    layout.questions.append(Question(sentence.format(listed("row", numbers)), answers))


def _apply_row_labels(layout: Layout, hints: Hints) -> None:
    """Take the rows of truths and of summaries out of the readings."""
    truths, summaries = [row - 1 for row in rows_with(hints, "truth")], list[int]()
    if truths and layout.form == "transposed":
        raise InputError("Where each row is a task, the truths must be a column (--truth-column).")
    previous = -2
    for row, label, names_worker in _labelled_rows(layout):
        found = "answer" if label.lower() == "answer" else role(label)
        if row + 1 in hints.rows:
            pass
        elif found == "summary" or (label.lower() in STATISTICS and row == previous + 1):
            summaries.append(row)
        elif found in (*TRUTHS, "answer") and names_worker and not rows_with(hints, "truth"):
            truths.append(row)
            if found != "truth":
                answers = [
                    answer("It holds the truths", rows={row + 1: "truth"}),
                    answer("It is a worker", rows={row + 1: "reading"}),
                ]
                sentence = f"Row {row + 1} is labelled {quoted(label)}."
                layout.questions.append(Question(sentence, answers))
        else:
            continue
        previous = previous if hints.rows.get(row + 1) == "reading" else row
    layout.truth_rows = sorted(truths)
    layout.rows = layout.rows[~np.isin(layout.rows, truths + summaries)]
    if summaries:
        _ask_about_rows(layout, summaries, "A label such as Total or Mean marks {} as a summary.")


def _labelled_rows(layout: Layout) -> list[tuple[int, str, bool]]:
    """The rows whose label may be on the list, and whether that label stands for a worker.

    A row's label is its worker or its task. Without either, it is the row's first cell.
    """
    body, grid, rows = layout.body, layout.body.grid, layout.rows
    keys = layout.workers + layout.tasks
    labels: list[tuple[Ints, bool]] = [(grid.codes[rows, c], c in layout.workers) for c in keys]
    if body.columns and body.columns[0] not in layout.roles():
        unnamed = ~grid.codes[:, keys][rows].any(axis=1)
        labels.append((grid.codes[rows, body.columns[0]] * unnamed, layout.form == "wide"))
    found = {}
    for codes, names_worker in labels:
        texts = {code: grid.text(code) for code in np.unique(codes).tolist()}
        known = [code for code, text in texts.items() if _may_mark_a_row(text)]
        for at in np.flatnonzero(np.isin(codes, known)).tolist():
            found[int(rows[at])] = (int(rows[at]), texts[codes[at]], names_worker)
    return sorted(found.values())


def _may_mark_a_row(label: str) -> bool:
    return label.lower() in (*STATISTICS, "answer") or role(label) in (*TRUTHS, "summary")


def _ask_about_columns(layout: Layout, columns: Columns) -> None:
    body, stated = layout.body, columns.stated
    unsure = [column for column in layout.truths if body.roles[column] != "truth"]
    if unsure and stated.truths is None:
        answers = [
            answer("It holds the truths", truth_column=column_spec(layout.truths)),
            answer("Use as readings", use={column_spec(unsure): True}),
        ]
        sentence = f"By its heading, {body.cite(unsure)} may hold the truths."
        layout.questions.append(Question(sentence, answers))
    if stated.readings is not None:
        return
    reasons: dict[str, list[int]] = {}
    hidden, beside = set(columns.hidden), set(columns.beside)
    for column in layout.unused_numbers():
        if column in hidden or column in beside:
            reason = "the workbook hides them" if column in hidden else "they are a second table"
        elif not body.numeric[column]:
            reason = "most cells there are text"
        else:
            reason = "by their headings they are not readings"
        if column not in stated.use and not (body.roles[column] in TRUTHS and stated.truths == []):
            reasons.setdefault(reason, []).append(column)
    for reason, unused in reasons.items():
        spec = column_spec(unused)
        answers = [
            answer("Leave out", use={spec: False}),
            answer("Use as readings", use={spec: True}),
        ]
        sentence = f"The numbers in {body.cite(unused)} are left out: {reason}."
        layout.questions.append(Question(sentence, answers))
