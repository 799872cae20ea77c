"""The grid that shows a file's rows coloured by role, and turns a change of role into hints."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from theseus_core.dashboard.widgets.widget import Event, Widget, script
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.hints import NONE, column_index, column_spec, letter
from theseus_core.tables.layout.columns import Layout

Changes = dict[str, Any]

FIELDS = ("readings", "worker", "task", "filter", "gap")
_ROLES = {
    "column": ("worker", "task", "reading", "truth", "out"),
    "row": ("headings", "reading", "truth", "out"),
}
_SHOWN_CELLS, _LEAST_ROWS, _MOST_ROWS, _MOST_ODD = 2000, 6, 60, 12
_LEFT, _RIGHT, _LONGEST = 300, 100, 120


class Preview(Widget):
    """Each of the user's choices calls `correct` with the changes to the hints."""

    _esm = script(Path(__file__).with_suffix(".js"))
    _css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

    def __init__(self, correct: Callable[[Changes], None]) -> None:
        super().__init__(state={"answered": 0, "drawn": 0, "roles": _ROLES})
        self._correct = correct
        self.present(None, False, {})

    def present(
        self, layout: Layout | None, hide_names: bool, typed: Mapping[str, str], target: int = 0
    ) -> None:
        """Show the grid, or hide it without a layout. `typed` fields stay as they were written.

        With a `target`, the grid moves to the row of that number.
        """
        self._read_as, self._hide_names, self._typed = layout, hide_names, typed
        if layout is None:
            self._start = 0
            self.update(columns=[], rows=[], cells=[], fields={}, drawn=self.state["drawn"] + 1)
            return
        self._start = min(target, len(layout.body.grid.codes)) - 1 if target else self._start
        grid, roles = layout.body.grid, layout.roles()
        every = np.flatnonzero(grid.codes.any(axis=0)).tolist()
        keys = (*layout.workers, *layout.tasks, *layout.readings[:_RIGHT])
        columns = sorted({*every[:_LEFT], *every[-_RIGHT:], *keys})
        filled = np.flatnonzero(grid.codes.any(axis=1))
        size = min(max(_SHOWN_CELLS // len(columns), _LEAST_ROWS), _MOST_ROWS)
        start = max(min(int(np.searchsorted(filled, self._start)), len(filled) - size), 0)
        odd = np.setdiff1d(filled, layout.rows, assume_unique=True)[:_MOST_ODD]
        rows = np.unique(np.r_[odd, filled[start : start + size], filled[-1]]).tolist()
        self.update(
            columns=[{"key": letter(c), "role": roles.get(c, "out")} for c in columns],
            rows=[{"key": str(row + 1), "role": _row_role(layout, row)} for row in rows],
            cells=[_cells(layout, roles, row, columns, hide_names) for row in rows],
            caption=f"Rows shown: {len(rows)} of {len(filled):,}. Columns: {len(columns)} of "
            f"{len(every):,}. Each menu changes a role; ← and → move between menus.",
            fields={"filter": "", "gap": "", **layout.statement(), **typed},
            target=target,
            drawn=self.state["drawn"] + 1,
        )

    def handle(self, event: Event, content: bytes) -> None:
        """Take a row to go to, the fields, or a role. An empty field is left to the plain rules."""
        axis, key, role = (str(event.get(name)) for name in ("axis", "key", "role"))
        lines = self.state["rows" if axis == "row" else "columns"]
        shown = any(line["key"] == key for line in lines)
        try:
            if "row" in event:
                target = max(int(event["row"]), 1)
                self.present(self._read_as, self._hide_names, self._typed, target)
            elif "layout" in event:
                typed = {n: str(event["layout"].get(n, "")).strip() or None for n in FIELDS}
                self._correct({"form": None, **typed})
            elif self._read_as and role in _ROLES.get(axis, ()) and shown:
                changes = _row_changes if axis == "row" else _column_changes
                self._correct(changes(self._read_as, key, role))
        finally:
            self.update(answered=self.state["answered"] + 1)


def _row_role(layout: Layout, row: int) -> str:
    if row == layout.body.header:
        return "headings"
    return "truth" if row in layout.truth_rows else "reading" if row in layout.rows else "out"


def _cells(
    layout: Layout, roles: dict[int, str], row: int, columns: list[int], hide_names: bool
) -> list[tuple[str, str]]:
    """With names hidden, so is all that is left out, for it may tell who someone is."""
    body, grid, of_row, cells = layout.body, layout.body.grid, _row_role(layout, row), []
    for column in columns:
        role, text = roles.get(column, "out"), grid.text(grid.codes[row, column])
        if of_row == "headings":
            named = {"wide": "task", "transposed": "worker", "long": "headings"}[layout.form]
            role = {"reading": named, "out": "out"}.get(role, "headings")
            # While the form is in doubt, any heading may be a worker's name.
            text, private = body.headings[column], role == "worker" or bool(layout.refusal)
        else:
            wordy = role == "reading" and grid.kinds[row, column] == Kind.TEXT
            role = role if role == "out" or of_row == "reading" else of_row
            private = wordy or role in ("worker", "out")
        cells.append(("•••" if hide_names and private and text else text[:_LONGEST], role))
    return cells


def _row_changes(layout: Layout, key: str, role: str) -> Changes:
    number = int(key)
    if role == "headings":
        return {"header_row": number}
    changes: Changes = {"rows": {number: role}}
    if number - 1 == layout.body.header:  # The headings are then further down, or there are none.
        changes["header_row"] = None if role == "out" else 0
    return changes


def _column_changes(layout: Layout, key: str, role: str) -> Changes:
    """State the layout in which this column has a new role, and the others keep theirs."""
    column = column_index(key)
    before = {
        "worker": layout.workers,
        "task": layout.tasks,
        "reading": layout.readings,
        "truth": layout.truths,
    }
    after = {name: [c for c in columns if c != column] for name, columns in before.items()}
    one_value = layout.form == "long" and len(layout.readings) == 1
    after[role] = [column, *after["reading"]] if role == "reading" and not one_value else [column]
    if layout.form == "long" and role in ("worker", "task"):
        other = "task" if role == "worker" else "worker"
        after[other] = after[other] or before[role]  # The two swap.
    if after["task"]:
        # Without names, one column of readings is one answer from each of many workers.
        anonymous = (layout.form == "long" and not layout.workers) or len(after["reading"]) == 1
        form = "long" if after["worker"] or anonymous else "transposed"
    else:
        form = "wide" if after["worker"] or layout.form == "long" else layout.form
    pattern = layout.pattern if form == "transposed" else ""
    sides = replace(layout, workers=after["worker"], tasks=after["task"], readings=after["reading"])
    changes: Changes = replace(sides, form=form, pattern=pattern).statement()
    if not after["reading"]:
        changes |= {"readings": None, "use": {key: False}}
    if after["truth"] != layout.truths:
        changes["truth_column"] = column_spec(after["truth"]) or NONE
    return {"form": None, **changes}
