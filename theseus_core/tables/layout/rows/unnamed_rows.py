"""Find the rows of a long table that lack their worker or their task."""

from functools import partial

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Ints
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.body import Column
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.questions import AnswerNeeded, Assumptions, answer

from .excluded_rows import AS_UNNAMED

_MANY_BLANK = 0.3
"""If over this share of a column's names is blank, each may stand for the name above it."""


def settle_unnamed_rows(layout: Layout, hints: Hints) -> None:
    """Leave such rows out, repeat the name above them, or note that the user must say which."""
    assumptions = Assumptions(hints)
    try:
        assumptions.run(partial(_require_names, layout))
    except AnswerNeeded as needed:
        layout.refusal = needed.question
    layout.assumed = assumptions.questions


def _require_names(layout: Layout, hints: Hints) -> None:
    body, sides = layout.body, list(filter(None, (layout.tasks, layout.workers)))
    if hints.drop_unnamed:
        for columns in sides:
            filled = np.any([body.grid.codes_down(c.index)[body.rows] >= 0 for c in columns], 0)
            named = np.maximum.accumulate(filled) if hints.fill_down else filled
            unnamed = dict.fromkeys(body.rows[~named].tolist(), AS_UNNAMED)
            layout.excluded = unnamed | layout.excluded
            layout.confirmed_rows.update(unnamed)
    rows = layout.rows()
    for columns in sides:
        codes = [body.grid.names_down(c.index, rows, hints.fill_down) for c in columns]
        if any((each[rows] < 0).any() for each in codes):
            _check_blanks(layout, dict(zip(columns, codes, strict=True)), rows, hints)


def _check_blanks(layout: Layout, names: dict[Column, Ints], rows: Ints, hints: Hints) -> None:
    """Ask if a number has no name in any of these columns, or if many lack one in a column."""
    grid, cells = layout.body.grid, layout.cells(rows, layout.readings)
    row, kind = grid.row[cells], layout.body.numbers.kind[grid.code[cells]]
    nameless = is_number = np.isin(kind, (Kind.NUMBER, Kind.APPROXIMATE))
    for position, (column, codes) in enumerate(names.items(), 1):
        blank = is_number & (codes[row] < 0)
        nameless = nameless & blank
        many = bool(blank.sum() > _MANY_BLANK * len(blank)) and not hints.drop_unnamed
        if many or (position == len(names) and nameless.any()):
            blanks = np.unique(row[blank if many else nameless])
            fillable = not hints.fill_down and (codes[rows[rows < blanks[0]]] >= 0).any()
            raise _missing_name(column, blanks + 1, bool(fillable), many)


def _missing_name(column: Column, rows: Ints, below_a_name: bool, many: bool) -> AnswerNeeded:
    answers = [answer("Leave out the readings that have no name", drop_unnamed=True)]
    if below_a_name:
        repeat = answer("An empty cell repeats the name above it", fill_down=True)
        answers.insert(0 if many else 1, repeat)
    more = f", as in {counted(len(rows) - 1, 'more row')}" * (len(rows) > 1)
    sentence = f"Cell {column.letter}{rows[0]} is empty, so its reading lacks a name{more}."
    return AnswerNeeded(sentence, *answers)
