"""The filled cells of a file, stored sparsely so that empty cells take no memory."""

import unicodedata
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cell_ranges import letter

MOST_BYTES = 8_000_000
MOST_READINGS = 1_000_000

Cell = str | float
"""A float is a number cell of a workbook, which needs no parsing."""

Progress = Callable[[float], None]
"""A callback for the share of the work that is done. It may raise to cancel the work."""

Rows = Iterable[Sequence[object]]
SizeCheck = Callable[[Callable[[], Rows], int, int, str], None]
"""Raises if a table is too large, given its rows, height, number of cells and delimiter."""

_BATCH = 50_000
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


@dataclass(frozen=True)
class Grid:
    """Cell i, in reading order, is `values[code[i]]` at `row[i]` and `column[i]`, from 0.

    `source` says how the file was opened, and `sheets` names a workbook's sheets or a zip's files.
    """

    row: Ints
    column: Ints
    code: Ints
    values: list[Cell]
    source: str
    delimiter: str = ""
    sheets: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()

    @staticmethod
    def of(rows: Iterable[Sequence[Cell | None]], source: str, delimiter: str = "") -> "Grid":
        """From rows of cells. Text is trimmed, and equal cells are stored once."""
        codes, parts, top, rows = _Codes(), (array("i"), array("i"), array("i")), 0, iter(rows)
        while True:
            found, ends = list[int](), [0]
            for cells in rows:
                found += map(codes.__getitem__, cells)
                ends.append(len(found))
                if len(found) + len(ends) > _BATCH:
                    break
            if not ends[1:]:
                break
            batch = np.array(found, np.intc)
            filled = np.flatnonzero(batch >= 0)
            line = np.searchsorted(ends, filled, side="right") - 1
            news: tuple[Ints, ...] = top + line, filled - np.array(ends)[line], batch[filled]
            for part, new in zip(parts, news, strict=True):
                part.frombytes(new.astype(np.intc).tobytes())
            top += len(ends) - 1
        if not codes.cells:
            raise InputError("The file is empty.")
        row, column, code = (np.frombuffer(part, np.intc) for part in parts)
        return Grid(row, column, code, codes.cells, source, delimiter)

    def text(self, code: int) -> str:
        """A value as text, with a workbook's 7.0 as "7"."""
        value = self.values[code]
        return value if isinstance(value, str) else repr(value).removesuffix(".0")

    @cached_property
    def rows(self) -> Ints:
        """The rows that have any cell."""
        return self.row[np.r_[True, self.row[1:] != self.row[:-1]]]

    def codes_along(self, row: int) -> dict[int, int]:
        """The codes of a row's filled cells, by column."""
        here = slice(*self.row.searchsorted(np.array([row, row + 1], dtype=self.row.dtype)))
        return dict(zip(self.column[here].tolist(), self.code[here].tolist(), strict=True))

    def line(self, row: int) -> dict[int, str]:
        """The filled cells of a row, by column."""
        return {column: self.text(code) for column, code in self.codes_along(row).items()}

    def codes_down(self, column: int) -> Ints:
        """A column's code for each row number, or −1 where it is empty."""
        codes, here = np.full(self.row[-1] + 1, -1, np.intc), self.column == column
        codes[self.row[here]] = self.code[here]
        return codes

    def names_down(self, column: int, rows: Ints, fill_down: bool) -> Ints:
        """Like `codes_down`. With `fill_down`, an empty cell of `rows` repeats the one above."""
        codes = self.codes_down(column)
        if fill_down:
            codes[rows] = filled_down(codes[rows])
        return codes

    def address(self, cell: int) -> str:
        """Where cell i is, as a spreadsheet names it."""
        return f"{letter(int(self.column[cell]))}{self.row[cell] + 1}"

    def naming(self, cells: Ints) -> str:
        """Some cells and what they hold, inside a sentence."""
        first = [f"{self.address(i)} ({quoted(self.text(self.code[i]))})" for i in cells[:3]]
        more = f" and {counted(len(cells) - 3, 'other')}" if len(cells) > 3 else ""
        return f"cell{'s' * (len(cells) > 1)} {', '.join(first)}{more}"


class _Codes(dict[Cell | None, int]):
    """Numbers the distinct `cells` as they are looked up. An empty one is −1."""

    def __init__(self) -> None:
        super().__init__({"": -1, None: -1})
        self.cells: list[Cell] = []

    def __missing__(self, cell: Cell) -> int:
        tidy = _tidy(cell) if isinstance(cell, str) else cell
        code = self[cell] = self.setdefault(tidy, len(self.cells))
        if code == len(self.cells):
            self.cells.append(tidy)
        return code


def filled_down(codes: Ints) -> Ints:
    """A column's codes, with the code from above in each empty cell."""
    if codes.min(initial=0) >= 0:
        return codes
    return codes[np.maximum.accumulate(np.where(codes >= 0, np.arange(len(codes)), 0))]


def require_few_readings(count: int) -> None:
    """Refuse more readings than the limit."""
    if count > MOST_READINGS:
        raise InputError(f"The file has more than the limit of {MOST_READINGS:,} readings.")


def _tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())
