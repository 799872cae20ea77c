"""The cells of a file. Each distinct value is stored and parsed once."""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import letter
from theseus_core.tables.questions import Question, listed

from .cell_text import Kind, Mark, Parsed, parse

MOST_BYTES = 8_000_000
MOST_READINGS = 1_000_000
MOST_CELLS = 8_000_000
"""This counts every cell up to the last row and column, the empty ones too."""

Cell = str | float
"""A float is a number cell of a workbook, which needs no parsing."""

Progress = Callable[[float], None]
"""A callback for the share of the work that is done. It may raise to cancel the work."""

PARSED = np.dtype([("kind", "i1"), ("value", "f8"), ("mark", "i1"), ("unit", "O")])
_BATCH = 50_000
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


@dataclass(frozen=True, eq=False)
class Grid:
    """The cell at a row and a column, from 0, is `values[codes[row, column]]`. Code 0 is empty.

    `parsed` has the fields of `PARSED` for each value, and `kinds` the `Kind` of each cell.
    `widths` has the number of cells that each row was written with.
    `source` says how the file was opened, and `sheets` names a workbook's sheets or a zip's files.
    """

    codes: Ints
    values: list[Cell]
    parsed: NDArray[np.void]
    kinds: NDArray[np.int8]
    widths: Ints
    source: str = ""
    delimiter: str = ""
    sheets: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    questions: tuple[Question, ...] = ()
    warnings: tuple[str, ...] = ()

    def text(self, code: int) -> str:
        """The value with this code, as text."""
        value = self.values[code]
        return value if isinstance(value, str) else f"{value:.15g}"

    def line(self, row: int) -> list[str]:
        """The texts of a row's cells."""
        return [self.text(code) for code in self.codes[row].tolist()]

    def cite(self, rows: Ints, columns: Ints) -> str:
        """Name some cells with their texts, as in: cell C4 (“about 40”)."""
        shown = [
            f"{letter(column)}{row + 1} ({quoted(self.text(self.codes[row, column]))})"
            for row, column in zip(rows[:4].tolist(), columns[:4].tolist(), strict=True)
        ]
        return listed("cell", shown + [""] * (len(rows) - len(shown)))


def make_grid(rows: Iterable[Sequence[Cell]], height: int, progress: Progress) -> Grid:
    """Store `rows` of any lengths. Their expected number, `height`, is only for `progress`."""
    seen: defaultdict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
    flat, filled, lengths, due = array("i"), array("i"), array("i"), 0
    for number, row in enumerate(rows):
        if row:
            require_few_cells(len(flat) + len(row))
            flat.extend(map(seen.__getitem__, row))
            filled.append(number)
            lengths.append(len(row))
            if len(flat) > due:
                progress(min(number / max(height, 1), 1) / 2)
                due = len(flat) + _BATCH
    cleaned: defaultdict[Cell, int] = defaultdict(count().__next__)
    recoded = np.fromiter((cleaned[_cleaned(value)] for value in seen), np.intc, len(seen))
    if not recoded.any():
        raise InputError("The file is empty.")
    require_few_cells((filled[-1] + 1) * max(lengths))
    widths = np.zeros(filled[-1] + 1, np.intc)
    widths[filled] = lengths
    codes = np.zeros((len(widths), widths.max()), np.intc)
    codes[np.arange(widths.max()) < widths[:, None]] = recoded[flat]
    codes = codes[:, : np.flatnonzero(codes.any(axis=0))[-1] + 1]

    values, parsed = list(cleaned), np.empty(len(cleaned), PARSED)
    for start in range(0, len(values), _BATCH):
        progress(0.5 + start / len(values) / 2)
        parsed[start : start + _BATCH] = list(map(_parsed, values[start : start + _BATCH]))
    return Grid(codes, values, parsed, parsed["kind"][codes], widths)


def require_few_cells(cells: int) -> None:
    """Refuse a table of more than `MOST_CELLS`."""
    if cells > MOST_CELLS:
        raise InputError(
            f"The table is over the limit of {MOST_CELLS:,} cells, the empty ones included: "
            "delete any cells far from the rest, or save it in long form."
        )


def _cleaned(value: Cell) -> Cell:
    if not isinstance(value, str):
        return value
    if not value.isascii():
        value = unicodedata.normalize("NFC", value.translate(_INVISIBLE))
    return " ".join(value.split())


def _parsed(value: Cell) -> Parsed:
    return parse(value) if isinstance(value, str) else (Kind.NUMBER, value, Mark.NONE, "")
