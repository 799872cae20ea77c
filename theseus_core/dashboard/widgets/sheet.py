"""A grid of cells whose columns and rows each have a role that the user can change."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from .widget import Event, Widget, script

FIELDS = ("readings", "worker", "task", "filter", "gap")
_ROLES = {
    "column": ("worker", "task", "reading", "truth", "out"),
    "row": ("headings", "reading", "truth", "out"),
}


class Sheet(Widget):
    """`on_role` gets "column" or "row", a line's key, and the role chosen for it.

    `on_select` gets the selected columns, as typed or as a range such as "C:H", and whether they
    are to be toggled in the present selection. `on_layout` gets the fields above the grid, if the
    user has changed more than the columns of readings. `on_row` gets the number of a row to go to.
    """

    _esm = script("sheet_fields.js", "sheet.js")
    _css = (Path(__file__).parent / "sheet.css").read_text(encoding="utf-8")

    def __init__(
        self,
        on_role: Callable[[str, str, str], None],
        on_select: Callable[[str, bool], None],
        on_layout: Callable[[dict[str, str]], None],
        on_row: Callable[[int], None],
    ) -> None:
        super().__init__(state={"answered": 0, "drawn": 0, "roles": _ROLES})
        self._on_role, self._on_select, self._on_layout = on_role, on_select, on_layout
        self._on_row = on_row
        self.clear()

    def clear(self) -> None:
        """Hide the grid."""
        self.show({}, {}, [], "", dict.fromkeys(FIELDS, ""))

    def show(
        self,
        columns: Mapping[str, str],
        rows: Mapping[str, str],
        cells: Sequence[Sequence[tuple[str, str]]],
        caption: str,
        fields: Mapping[str, str],
    ) -> None:
        """Replace the grid. Columns and rows map keys to roles, and a cell is a text and a role."""
        self.update(
            columns=[{"key": key, "role": role} for key, role in columns.items()],
            rows=[{"key": key, "role": role} for key, role in rows.items()],
            cells=cells,
            caption=caption,
            fields={name: fields[name] for name in FIELDS},
            drawn=self.state["drawn"] + 1,
        )

    def handle(self, event: Event, content: bytes) -> None:
        """Pass on a selection or a role. The menu of a line that is gone is only reset."""
        axis, key, role = (str(event.get(name)) for name in ("axis", "key", "role"))
        try:
            lines = self.state["rows" if axis == "row" else "columns"]
            if "select" in event:
                self._on_select(str(event["select"]), bool(event.get("toggle")))
            elif "row" in event:
                self._on_row(int(event["row"]))
            elif "layout" in event:
                self._on_layout({name: str(event["layout"].get(name, "")) for name in FIELDS})
            elif role in _ROLES.get(axis, ()) and any(line["key"] == key for line in lines):
                self._on_role(axis, key, role)
        finally:
            self.update(answered=self.state["answered"] + 1)
