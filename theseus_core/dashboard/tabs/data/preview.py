"""The grid that shows a file's rows coloured by role, and turns a change of role into hints."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from theseus_core.dashboard.widgets.sheet import Sheet
from theseus_core.display.formatting import counted
from theseus_core.model.common.errors import InputError
from theseus_core.tables.layout.body import Column, letters
from theseus_core.tables.layout.column_spec import column_spec
from theseus_core.tables.layout.stated_layout import state_layout
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_text import Kind

Changes = dict[str, Any]

_FIRST, _LAST, _MOST_ODD = 5, 2, 12
_LEFT, _RIGHT, _LONGEST = 300, 100, 120


class Preview(Sheet):
    """Each of the user's choices calls `correct` with the changes to the hints."""

    def __init__(self, correct: Callable[[Changes], None]) -> None:
        super().__init__(self._choose, self._select, self._state)
        self._correct = correct
        self._read_as: Layout | None = None

    def present(self, layout: Layout | None, hide_names: bool, typed: Mapping[str, str]) -> None:
        """Show the first, last and special rows. `typed` fields stay as the user wrote them."""
        self._read_as = layout
        if layout is None:
            self.clear()
            return
        grid, roles, every = layout.body.grid, layout.roles(), list(layout.body.columns.values())
        read = [c for c in layout.readings if c.filled][:_RIGHT]
        shown = {*every[:_LEFT], *every[-_RIGHT:], *layout.workers, *layout.tasks, *read}
        columns = [column for column in every if column in shown]
        odd = sorted([*layout.excluded, *layout.truth_rows])
        ends = [*layout.body.rows[:_FIRST].tolist(), *grid.rows[-_LAST:].tolist()]
        rows = sorted({*layout.body.header.rows, *ends, *odd[:_MOST_ODD], *odd[-_LAST:]})
        part = f"{len(rows)} of " * (len(rows) < len(grid.rows)) + counted(len(grid.rows), "row")
        part += f", {len(columns)} of {len(every):,} columns" * (len(columns) < len(every))
        self.show(
            {column.letter: roles[column.index] for column in columns},
            {str(row + 1): _row_role(layout, row) for row in rows},
            [_cells(layout, roles, row, columns, hide_names) for row in rows],
            f"{part}. A menu changes the role of one column or row; ← and → move between menus.",
            {"filter": "", "gap": "", **state_layout(layout), **typed},
        )

    def _select(self, spec: str, toggle: bool) -> None:
        """Take these columns as the readings, or `toggle` them. An empty SPEC undoes the choice."""
        if toggle and (layout := self._read_as):
            picked, before = set(layout.body.select(spec)), set(layout.readings)
            spec = column_spec(list(before - picked if picked <= before else before | picked))
        changes: Changes = {"readings": spec.strip() or None}
        with suppress(InputError):  # The reader will say what is wrong with the SPEC.
            if (layout := self._read_as) and {*layout.truths} & {*layout.body.select(spec)}:
                changes["truth_column"] = None
        self._correct(changes)

    def _state(self, fields: dict[str, str]) -> None:
        """Read the file as the fields say. An empty one is left to the reader."""
        stated = {name: text.strip() or None for name, text in fields.items()}
        self._correct({"form": None, "value": None, **stated})

    def _choose(self, axis: str, key: str, role: str) -> None:
        if layout := self._read_as:
            if axis == "row":
                self._correct(_row_changes(layout, int(key), role))
            else:
                self._correct(_column_changes(layout, layout.body.named(key)[0], role))


def _row_role(layout: Layout, row: int) -> str:
    if row in layout.body.header.rows:
        return "headings"
    return "out" if row in layout.excluded else "truth" if row in layout.truth_rows else "reading"


def _cells(
    layout: Layout, roles: dict[int, str], row: int, columns: list[Column], hide_names: bool
) -> list[tuple[str, str]]:
    """With names hidden, so is all that is left out, for it may tell who someone is."""
    body, of_row = layout.body, _row_role(layout, row)
    line, cells = body.grid.codes_along(row), []
    shift = body.header.shift * (of_row == "headings")
    for column in columns:
        role, code = roles[column.index], line.get(column.index - shift)
        if of_row == "headings" and role == "reading" and layout.form != "long":
            role = "task" if layout.form == "wide" else "worker"
        elif of_row == "headings" and role != "out":
            role = "headings"
        elif of_row == "out" or (of_row == "truth" and role != "out"):
            role = of_row
        text = "" if code is None else body.grid.text(code)[:_LONGEST]
        wordy = code is not None and body.numbers.kind[code] == Kind.TEXT
        private = role == "worker" or (
            of_row != "headings" and (role == "out" or (wordy and role == "reading"))
        )
        cells.append(("•••" if hide_names and private and text else text, role))
    return cells


def _row_changes(layout: Layout, number: int, role: str) -> Changes:
    if role == "headings":
        return {"header_row": number}
    header = layout.body.header
    moved = (
        {"header_row": 0}
        if number <= (header.rows[0] + 1 if header.rows else header.first_row)
        else {}
    )
    if moved and role == "out":  # then the headings are further down, or this was a title
        later = [row + 1 for row in layout.body.grid.rows[:50].tolist() if row >= number]
        moved = {"header_row": later[0]} if later and number - 1 in header.rows else {}
    return {"rows": {number: role}, **moved}


def _column_changes(layout: Layout, column: Column, role: str) -> Changes:
    """The other columns keep their roles, as far as a table of some form allows."""
    sides = _sides_after(layout, column, role)
    form = _form_of(layout, sides["worker"], sides["task"])
    changes: Changes = {"form": form, "truth_column": letters(sides["truth"]), "value": None}
    changes["task"] = letters(sides["task"]) if sides["task"] else None
    changes["worker"] = None if form == "transposed" and sides["task"] else letters(sides["worker"])
    if form == layout.form == "long":
        replaces = role == "reading" and len(layout.readings) < 2
        values = [c for c in layout.readings if c != column and not replaces]
        values += [column] * (role == "reading")
        changes["value"] = letters(values) if values else None
    if role == "out" or (role == "reading" and form != "long"):
        changes["use"] = {column.letter: role == "reading"}
    return changes


def _sides_after(layout: Layout, column: Column, role: str) -> dict[str, list[Column]]:
    """The columns of the worker, the task and the truth, once `column` has its new role."""
    before = {"worker": layout.workers, "task": layout.tasks, "truth": layout.truths}
    after = {name: [c for c in columns if c != column] for name, columns in before.items()}
    if role in after:
        after[role] = [column]
    if layout.form == "long" and role in ("worker", "task"):
        other = "task" if role == "worker" else "worker"
        after[other] = after[other] or before[role]  # The two swap.
    return after


def _form_of(layout: Layout, workers: list[Column], tasks: list[Column]) -> str:
    if tasks:
        anonymous = layout.form == "long" and not layout.workers
        return "long" if workers or anonymous else "transposed"
    return "wide" if workers or layout.form == "long" else layout.form
