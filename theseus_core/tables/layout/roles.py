"""Find a grid's layout, and say which numbers it leaves out without having been told to."""

from dataclasses import replace

import numpy as np

from theseus_core.model.common.errors import InputError
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.cells.grid import Grid
from theseus_core.tables.hints import Hints, column_spec
from theseus_core.tables.questions import Question, SuggestedAnswer, answer, listed

from .body import Body, find_body
from .columns import Columns, Layout
from .labels import TRUTHS, row_role
from .misfits import misfit
from .selection import passing
from .stated import Stated

_ROW_ANSWERS = {"out": "Leave out", "reading": "Use as readings", "truth": "Use as the truths"}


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

    columns = Columns(body, Stated(body, hints))
    layout = columns.layout(columns.stated.form or columns.plain_form())
    if hints.repeats == "columns" and layout.form == "wide":
        raise InputError("If the columns repeat one task, other columns must name the tasks.")
    layout.questions += grid.questions
    _ask_about_header(layout, hints)
    _ask_about_rows(layout, hidden, "The workbook hides {}.")
    _apply_row_labels(layout, hints)
    _ask_about_footer(layout, hints)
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
    above = [row for row in np.flatnonzero(numbers).tolist() if row + 1 not in hints.rows]
    _ask_about_rows(layout, above, "There are numbers above the table, in {}.")


def _ask_about_rows(layout: Layout, rows: list[int], sentence: str, role: str = "out") -> None:
    """Say that these rows, if any, have this role. The `sentence` has a place for their numbers."""
    if numbers := [row + 1 for row in rows]:
        roles = (role, "reading")
        answers = [answer(_ROW_ANSWERS[x], rows=dict.fromkeys(numbers, x)) for x in roles]
        layout.questions.append(Question(sentence.format(listed("row", numbers)), answers))


def _apply_row_labels(layout: Layout, hints: Hints) -> None:
    """Take the rows of truths and of summaries out of the readings."""
    stated = hints.rows_with("truth")
    if stated and layout.form == "transposed":
        raise InputError("Where each row is a task, the truths must be a column (--truth-column).")
    truths, summaries, roles = set(stated), set[int](), _row_roles(layout)
    for row in sorted(row for row in roles if row + 1 not in hints.rows):
        follows = row - 1 in summaries or (row - 1 in truths and row - 1 in roles)
        if roles[row] == "summary" or (roles[row] == "statistic" and follows):
            summaries.add(row)
        elif roles[row] in TRUTHS and not stated:
            truths.add(row)
    layout.truth_rows = sorted(truths)
    layout.rows = layout.rows[~np.isin(layout.rows, [*truths, *summaries])]
    unsure = [row for row in layout.truth_rows if not stated and roles[row] != "truth"]
    _ask_about_rows(layout, unsure, "By its label, {} may hold the truths.", "truth")
    sentence = "A label such as Total or Mean marks {} as a summary."
    _ask_about_rows(layout, sorted(summaries), sentence)


def _row_roles(layout: Layout) -> dict[int, str]:
    """The role of each row whose label is on the list. Only a worker's label marks the truths.

    A row's label is its worker or its task. Without either, it is the row's first cell.
    """
    body, grid, rows = layout.body, layout.body.grid, layout.rows
    keys = layout.workers + layout.tasks
    labels = [(grid.codes[rows, column], column in layout.workers) for column in keys]
    if body.columns and body.columns[0] not in layout.roles():
        unnamed = ~grid.codes[:, keys][rows].any(axis=1)
        labels.append((grid.codes[rows, body.columns[0]] * unnamed, layout.form == "wide"))
    found: dict[int, str] = {}
    for codes, names_worker in labels:
        roles = {code: row_role(grid.text(code)) for code in np.unique(codes).tolist()}
        wanted = ("summary", "statistic", *(TRUTHS if names_worker else ()))
        marked = np.isin(codes, [code for code in roles if roles[code] in wanted])
        found |= {int(rows[at]): roles[codes[at]] for at in np.flatnonzero(marked)}
    return found


def _ask_about_footer(layout: Layout, hints: Hints) -> None:
    """A last row below the table's only empty rows may be a summary, whatever its label says."""
    empty = np.count_nonzero(layout.body.grid.codes, axis=1) == 0
    last = int(layout.rows[-1]) + 1 if len(layout.rows) > 2 else 0
    apart = last and empty[last - 2] and not empty[layout.rows[0] : layout.rows[-2]].any()
    if apart and last not in hints.rows:
        sentence = f"Row {last} stands apart below the table, as a summary might."
        answers = [answer(_ROW_ANSWERS[x], rows={last: x}) for x in ("reading", "out")]
        layout.questions.append(Question(sentence, answers))


def _ask_about_columns(layout: Layout, columns: Columns) -> None:
    body, stated = layout.body, columns.stated

    def ask(sentence: str, assumed: SuggestedAnswer, unused: list[int]) -> None:
        answers = [assumed, answer("Use as readings", use={column_spec(unused): True})]
        layout.questions.append(Question(sentence, answers))

    unsure = [column for column in layout.truths if body.roles[column] != "truth"]
    if unsure and stated.truths is None:
        truths = answer("Use as the truths", truth_column=column_spec(layout.truths))
        ask(f"By its heading, {body.cite(unsure)} may hold the truths.", truths, unsure)
    if stated.readings is not None:
        return
    reasons: dict[str, list[int]] = {}
    for column in layout.unused_numbers():
        if column not in stated.use and not (body.roles[column] in TRUTHS and stated.truths == []):
            reason = "by their headings they are not readings"
            reason = reason if body.numeric[column] else "most cells there are text"
            reasons.setdefault(columns.aside.get(column, reason), []).append(column)
    for reason, unused in reasons.items():
        out = answer("Leave out", use={column_spec(unused): False})
        ask(f"The numbers in {body.cite(unused)} are left out: {reason}.", out, unused)
