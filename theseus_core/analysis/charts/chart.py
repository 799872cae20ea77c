"""A chart: a question, the sentence that answers it, and a plotly figure that shows why."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, TypeAlias
from urllib.parse import quote

import numpy as np

from theseus_core.version import __version__

from .palette import INK

Spec: TypeAlias = dict[str, Any]

Columns: TypeAlias = Mapping[str, Any]
"""A table, by the names of its columns. A single value, such as a text, fills its whole column."""

MARGIN: Spec = {"l": 64, "r": 14, "t": 8, "b": 44}

ROOM_FOR_A_HANDLE: Spec = MARGIN | {"t": 14}
"""The margin of a plot whose draggable marker may reach its top edge."""

_BASE_LAYOUT: Spec = {
    "font": {"family": "Segoe UI, Roboto, Arial, sans-serif", "size": 13, "color": INK},
    "margin": MARGIN,
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "hovermode": "closest",
    "dragmode": False,
}


@dataclass(frozen=True)
class Handle:
    """A point of the first plot that a page may let users drag; without `y`, an upright line."""

    name: str
    x: float
    y: float | None = None


@dataclass(frozen=True)
class People:
    """Figures that a page stands on the x axis, with their icons. One is `each` workers."""

    x: list[float]
    moods: list[str]
    each: int


@dataclass(frozen=True)
class Chart:
    """`table` builds the numbers that Save writes, and is called only then.

    Without one, a `Panel` saves only the picture. The table follows these rules:

    - It is tidy, with a row for each observation and a column for each variable. Columns are
      named as in `result.table()` and a scenario's fields. A missing value is NaN or None.
    - It holds the real values of what the chart shows, with no jitter, clipping, padding or HTML.
    - If the numbers come from a scenario, it has the columns of `words.source(scenario)`.
    - `stacked` joins the rows of several tables, and `compared` adds those of a pinned scenario.

    For example: `table=lambda: {"delta": deltas, "profit": profits, **source(scenario)}`.
    """

    title: str
    sentence: str
    data: list[Spec]
    layout: Spec
    handles: tuple[Handle, ...] = ()
    table: Callable[[], Columns] = dict
    people: People | None = None

    @property
    def has_table(self) -> bool:
        """Whether there are numbers to save."""
        return self.table is not dict

    def figure(self) -> Spec:
        """The figure as strict JSON data, which `plotly.graph_objects.Figure` also accepts.

        Building it through plotly's validating classes would take longer than a repaint.
        """
        return dict(_plain({"data": self.data, "layout": _BASE_LAYOUT | self.layout}))

    def to_csv(self, dashboard: str = "") -> str:
        """Its table, with the version of Theseus. Links lead to the address `dashboard`."""
        columns = stacked({**self.table(), "theseus_version": __version__})
        if "link" in columns:
            # On Binder the dashboard's address is itself the value of a query.
            encode = quote if "?" in dashboard else str
            columns["link"] = [link and dashboard + encode(link) for link in columns["link"]]
        names = sorted(columns, key=lambda name: name in ("link", "theseus_version"))
        return csv_text(names, zip(*(columns[name] for name in names), strict=True))


def stacked(*tables: Columns) -> dict[str, list[Any]]:
    """The rows of all the tables. A column that one of them lacks is empty in its rows."""
    columns: dict[str, list[Any]] = {name: [] for table in tables for name in table}
    for table in tables:
        cells = (np.atleast_1d(np.asarray(table.get(name), dtype=object)) for name in columns)
        for column, filled in zip(columns.values(), np.broadcast_arrays(*cells), strict=True):
            column += filled.tolist()
    return columns


def compared(current: Columns, pinned: Columns | None) -> Columns:
    """The rows of both scenarios, if one is pinned. The column `scenario` tells them apart."""
    if pinned is None:
        return current
    return stacked({"scenario": "current", **current}, {"scenario": "pinned", **pinned})


def as_text(text: str) -> str:
    """Escape a user's text for a plot, because plotly reads tags, entities and TeX in it."""
    return escape(text, quote=False).replace("$", "&#36;")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV in which text that a spreadsheet would run as a formula starts with an apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out)
    for row in (header, *rows):
        writer.writerow([_cell(value) for value in row])
    return out.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        formula = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return "'" + value if formula else value
    return _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [item if type(item) is str else _plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
