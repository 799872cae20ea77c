"""A grid of cells whose columns and rows each have a role that the user can change."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from .widget import Event, Widget, script

FIELDS = ("readings", "worker", "task", "filter", "gap")


@dataclass(frozen=True)
class SheetLine:
    """A column or a row. Its `role` is a key of `choices`, which gives the words for each."""

    key: str
    role: str
    choices: Mapping[str, str]


class Sheet(Widget):
    """`on_role` gets "column" or "row", a line's key, and the role chosen for it.

    `on_select` gets the selected columns, as typed or as a range such as "C:H", and whether they
    are to be toggled in the present selection. `on_layout` gets the fields above the grid, if the
    user has changed more than the columns of readings.
    """

    _esm = script("sheet_fields.js", "sheet.js")
    _css = (Path(__file__).parent / "sheet.css").read_text(encoding="utf-8")

    def __init__(
        self,
        on_role: Callable[[str, str, str], None],
        on_select: Callable[[str, bool], None],
        on_layout: Callable[[dict[str, str]], None],
    ) -> None:
        super().__init__(state={"answered": 0, "drawn": 0})
        self._on_role, self._on_select, self._on_layout = on_role, on_select, on_layout
        self.show()

    def show(
        self,
        columns: Sequence[SheetLine] = (),
        rows: Sequence[SheetLine] = (),
        cells: Sequence[Sequence[tuple[str, str]]] = (),
        caption: str = "",
        fields: Mapping[str, str] | None = None,
    ) -> None:
        """Replace the grid. Each cell is a text and a role. Without columns it is hidden."""
        lines = {"columns": [*map(asdict, columns)], "rows": [*map(asdict, rows)]}
        texts = {name: fields[name] if fields else "" for name in FIELDS}
        drawn = self.state["drawn"] + 1
        self.update(**lines, cells=cells, caption=caption, fields=texts, drawn=drawn)

    def handle(self, event: Event, content: bytes) -> None:
        """Pass on a selection or a role. A role that is no longer on offer only resets its menu."""
        axis, key, role = (str(event.get(name)) for name in ("axis", "key", "role"))
        try:
            lines = self.state["rows" if axis == "row" else "columns"]
            if "select" in event:
                self._on_select(str(event["select"]), bool(event.get("toggle")))
            elif "layout" in event:
                self._on_layout({name: str(event["layout"].get(name, "")) for name in FIELDS})
            elif any(line["key"] == key and role in line["choices"] for line in lines):
                self._on_role(axis, key, role)
        finally:
            self.update(answered=self.state["answered"] + 1)
