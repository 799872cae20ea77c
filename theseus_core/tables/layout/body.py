"""Find a grid's headings and the rows below them, and count what each column holds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from theseus_core.model.common.arrays import Flags, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.cells.grid import Grid
from theseus_core.tables.hints import Hints, letter
from theseus_core.tables.questions import listed

from .labels import role

_SEARCHED_ROWS = 200
_KEYS = ("name", "worker", "task", "index", "id", "email")


@dataclass(frozen=True, eq=False)
class Body:
    """The `rows` that may hold readings, from 0, and a heading for each column, perhaps empty.

    `header` is the row of the headings, if there is one. `subheaders` are rows of words below it.
    A `shift` of 1 says that the headings stand one column too far left, as R writes them.
    """

    grid: Grid
    header: int | None
    headings: list[str]
    rows: Ints
    subheaders: tuple[int, ...] = ()
    shift: int = 0

    @cached_property
    def roles(self) -> list[str]:
        """Each heading's role by the published list.

        A first column without one names the rows if it holds text, or numbers that count up.
        """
        roles = list(map(role, self.headings))
        if self.header is not None and self.columns and not self.headings[first := self.columns[0]]:
            values = self.grid.parsed["value"][self.grid.codes[self.header + 1 :, first]]
            counts_up = (np.diff(values[~np.isnan(values)]) == 1).all()
            roles[first] = "id" if not self.numeric[first] else "index" if counts_up else ""
        return roles

    @cached_property
    def counts(self) -> dict[Kind, Ints]:
        """How many cells of each kind each column has."""
        kinds = self.grid.kinds[self.rows]
        return {kind: (kinds == kind).sum(axis=0) for kind in Kind}

    @cached_property
    def filled(self) -> Ints:
        """How many cells each column has that are not empty."""
        return len(self.rows) - self.counts[Kind.EMPTY]

    @cached_property
    def columns(self) -> list[int]:
        """The columns that are not empty."""
        return np.flatnonzero(self.filled).tolist()

    @cached_property
    def numeric(self) -> Flags:
        """Whether each column is one of numbers: at least half of its answers are."""
        numbers = self.counts[Kind.NUMBER] + self.counts[Kind.WORDY]
        return (numbers > 0) & (2 * numbers >= self.filled - self.counts[Kind.GAP])

    def holds(self, column: int, kind: Kind) -> bool:
        """Whether most of a column's filled cells are of this kind."""
        return bool(2 * self.counts[kind][column] > self.filled[column])

    def distinct(self, columns: list[int]) -> int:
        """How many different values these columns have together, in the rows that have any."""
        codes = self.grid.codes[:, columns][self.rows]
        return count_distinct(joined_codes(codes[codes.any(axis=1)]))

    def repeats(self, columns: list[int]) -> bool:
        """Whether the values of these columns occur at least twice each, on average."""
        return 0 < 2 * self.distinct(columns) <= self.filled[columns].max()

    def name(self, column: int) -> str:
        """A column's letter and heading."""
        heading = self.headings[column]
        return f"{letter(column)} {quoted(heading)}" if heading else letter(column)

    def cite(self, columns: list[int]) -> str:
        """Name some columns, as in: columns B “Age”, C “ID”."""
        return listed("column", [self.name(c) for c in columns[:4]] + [""] * (len(columns) - 4))


def count_distinct(numbers: Ints) -> int:
    """How many different numbers there are. `np.unique` is far slower if most of them differ."""
    return int(np.count_nonzero(np.diff(np.sort(numbers)))) + bool(len(numbers))


def joined_codes(codes: Ints) -> Ints:
    """One number for each row of `codes`, which is the same for equal rows."""
    joined = codes[:, 0]
    for column in codes.T[1:]:
        pairs = joined.astype(np.int64) * (column.max(initial=0) + 1) + column
        joined = np.unique(pairs, return_inverse=True)[1]
    return joined


def find_body(grid: Grid, hints: Hints) -> Body:
    """Skip titles and empty rows, and the rows that repeat the headings or that the user omits."""
    height = len(grid.codes)
    if beyond := [row for row in hints.rows if not 1 <= row <= height]:
        raise InputError(f"There is no row {beyond[0]}: the file has {height:,}.")
    filled = np.flatnonzero(grid.codes.any(axis=1))
    rows = filled[~np.isin(filled, hints.rows_with("out"))]
    if hints.header_row is None and len(rows):
        top, headed = _find_top(grid, rows[:_SEARCHED_ROWS])
        headed = headed and top + 1 not in hints.rows
    else:
        top, headed = (hints.header_row or 0) - 1, bool(hints.header_row)
    kept = np.isin(rows + 1, list(hints.rows))
    if not headed:
        return Body(grid, None, [""] * grid.codes.shape[1], rows[kept | (rows >= top)])
    if top not in filled:
        raise InputError(f"Row {hints.header_row} is empty or missing, so it holds no headings.")
    below = (rows > top) & (grid.codes[rows] != grid.codes[top]).any(axis=1)
    return _with_headings(grid, top, rows[below | (kept & (rows != top))], hints)


def _find_top(grid: Grid, rows: Ints) -> tuple[int, bool]:
    """The table's first row, and whether it holds headings.

    A title is told by its length: it is shorter than the headings, and than half the longest row.
    """
    kinds = grid.kinds[rows]
    length, numbers = (kinds > Kind.EMPTY).sum(axis=1), kinds == Kind.NUMBER
    top = int(np.argmax(2 * length > length.max()))
    while top + 1 < len(rows) and length[top + 1] > length[top] and not numbers[top + 1].any():
        top += 1
    row, below = int(rows[top]), kinds[top + 1 :]
    # Headings may be numbers, such as years. Then another cell of the row must show what it is.
    texts = kinds[top] == Kind.TEXT
    over_data = texts & (2 * np.isin(below, (Kind.NUMBER, Kind.TIME)).sum(axis=0) > len(below))
    corner = grid.text(grid.codes[row, np.argmax(kinds[top:].any(axis=0))])
    return row, not numbers[top].any() or over_data.any() or role(corner) in _KEYS or not corner


def _with_headings(grid: Grid, header: int, rows: Ints, hints: Hints) -> Body:
    headings = grid.line(header)
    leading = int(np.argmax((grid.kinds[rows] == Kind.NUMBER).any(axis=1))) if len(rows) else 0
    subheaders = []
    if leading:
        numeric = Body(grid, header, headings, rows[leading:]).numeric
        wordy = (grid.kinds[rows[:leading]][:, numeric] == Kind.TEXT).any(axis=1)
        subheaders = [row for row in rows[:leading][wordy].tolist() if row + 1 not in hints.rows]
    for row in subheaders[:1]:
        headings = [upper or lower for upper, lower in zip(headings, grid.line(row), strict=True)]
    rows = rows[~np.isin(rows, subheaders)]
    one_short = all(headings[:-1]) and not headings[-1] and grid.codes[rows, -1].all()
    shift = int(bool(one_short and grid.delimiter) and not role(headings[0]))
    if shift:
        headings = ["", *headings[:-1]]
    return Body(grid, header, headings, rows, tuple(subheaders), shift)
