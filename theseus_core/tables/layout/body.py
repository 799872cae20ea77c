"""The rows below the headings, with a count of the kinds of cell in each column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cell_ranges import letter
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.parsing.cell_text import Kind

from .column_lookup import find_columns
from .header_rows import HeaderRows
from .heading_roles import likely_role, role

_MOST_DENSE, _CHUNK = 3_000_000, 250_000
_SEARCHED_COLUMNS, _NAMED = 80, 4


@dataclass(frozen=True)
class Column:
    """A column's headings, and counts of the cells below them. Gaps are not counted."""

    index: int
    headings: tuple[str, ...] = field(compare=False)
    kinds: tuple[int, ...] = field(compare=False)
    """How many cells there are of each `Kind`."""
    distinct: int = field(compare=False)
    in_list: bool = field(default=False, compare=False)
    """Whether it is one of a list such as "Person (1)", "Person (2)", and so names no worker."""

    @property
    def heading(self) -> str:
        """The heading that names it best."""
        return self.headings[0] if self.headings else ""

    @property
    def letter(self) -> str:
        """Its name in a spreadsheet."""
        return letter(self.index)

    @property
    def name(self) -> str:
        """Its letter and heading, for a message."""
        return f"{self.letter} {quoted(self.heading)}" if self.heading else self.letter

    @cached_property
    def role(self) -> str | None:
        """The role that its heading states. A second heading may mark it as a trait."""
        others = (found for found in map(role, self.headings[1:]) if found == "trait")
        return None if self.in_list else role(self.heading) or next(others, None)

    @cached_property
    def likely_role(self) -> str | None:
        """The role that its heading suggests."""
        return likely_role(self.heading, self.numeric)

    @property
    def filled(self) -> int:
        """How many cells it has."""
        return sum(self.kinds)

    @property
    def numbers(self) -> int:
        """How many cells are meant as a number."""
        return self.kinds[Kind.NUMBER] + self.kinds[Kind.APPROXIMATE] + self.kinds[Kind.FORMULA]

    @property
    def numeric(self) -> bool:
        """Whether it is meant to hold numbers, even if some answers are words."""
        return 0 < self.filled <= 2 * self.numbers

    def mostly(self, kind: Kind) -> bool:
        """Whether over half of its cells are of this kind."""
        return 2 * self.kinds[kind] > self.filled


class Body:
    """Some `rows` of a grid, and the `columns` that have a heading or a cell in them."""

    def __init__(self, numbers: CellNumbers, header: HeaderRows, rows: Ints) -> None:
        self.numbers, self.grid, self.header, self.rows = numbers, numbers.grid, header, rows
        grid, width = self.grid, max([int(self.grid.column.max()), *header.headings]) + 1
        self.width = width
        self._place = np.full(grid.row[-1] + 1, -1, np.intc)
        self._place[rows] = np.arange(len(rows))
        self._inside = (self._place >= 0)[grid.row] & (numbers.kind != Kind.GAP)[grid.code]
        kinds, found = np.zeros((width, len(Kind)), dtype=int), []
        for start in range(0, len(grid.row), _CHUNK):  # in chunks, to spare memory
            part = slice(start, start + _CHUNK)
            column, code = (x[part][self._inside[part]] for x in (grid.column, grid.code))
            np.add.at(kinds, (column, numbers.kind[code]), 1)
            found.append(_distinct(column.astype(np.int64) * len(grid.values) + code))
        distinct = np.bincount(
            _distinct(np.concatenate(found)) // len(grid.values), minlength=width
        )
        self.columns = {
            i: Column(i, header.headings.get(i, ()), tuple(kinds[i].tolist()), int(distinct[i]))
            for i in sorted({*header.headings, *np.flatnonzero(distinct).tolist()})
        }
        for column in _listed_people(self.columns.values()):
            self.columns[column.index] = replace(column, in_list=True)

    @cached_property
    def repeats_header(self) -> Flags:
        """By row number, whether a row that shows one heading is the whole heading row again.

        Such a row has no number of its own, or mostly repeats the headings, in a column of
        numbers too.
        """
        grid, same = self.grid, np.zeros(len(self.grid.code), bool)
        for row in self.header.rows:
            headings, line = np.full(grid.column.max() + 1, -1), grid.codes_along(row)
            headings[list(line)] = list(line.values())
            same |= grid.code == headings[grid.column]
        over_numbers = np.isin(grid.column, [c.index for c in self.columns.values() if c.numeric])
        own_numbers, equal, in_place_of_numbers = (
            np.bincount(grid.row, cells)
            for cells in (self.numbers.numeric[grid.code] & ~same, same, same & over_numbers)
        )
        mostly = 2 * equal > np.bincount(grid.row)
        return (own_numbers == 0) | (mostly & (in_place_of_numbers > 0))

    def first_columns(self, most: int = _SEARCHED_COLUMNS) -> list[Column]:
        """The leftmost columns, to which the costlier rules are limited."""
        return list(islice(self.columns.values(), most))

    def used(self, hints: Hints) -> dict[int, bool]:
        """By index, the columns that the user has taken as readings or has left out."""
        return {c.index: used for name, used in hints.use.items() for c in self.named(name)}

    def codes(self, column: Column) -> Ints:
        """A column's code in each row, or −1."""
        codes, here = np.full(len(self.rows), -1, np.intc), self._cells(column)
        codes[self._place[self.grid.row[here]]] = self.grid.code[here]
        return codes

    def values(self, column: Column) -> Floats:
        """A column's number in each row, or NaN."""
        return self.numbers.approximate[self.codes(column)]

    def texts(self, column: Column, most: int = 50) -> list[str]:
        """The first distinct texts of a column."""
        codes = self.grid.code[self._cells(column)[: 20 * most]].tolist()
        return [self.grid.text(code) for code in list(dict.fromkeys(codes))[:most]]

    def matrix(self, columns: list[Column]) -> Floats | None:
        """The numbers of some columns side by side; None if that would take too much memory."""
        if not columns or len(self.rows) * len(columns) > _MOST_DENSE:
            return None
        grid, slot = self.grid, np.full(self.width, -1, np.intc)
        slot[[column.index for column in columns]] = np.arange(len(columns))
        matrix = np.full((len(self.rows), len(columns)), np.nan)
        here = self._inside & (slot >= 0)[grid.column]
        at = self._place[grid.row[here]], slot[grid.column[here]]
        matrix[at] = self.numbers.approximate[grid.code[here]]
        return matrix

    def _cells(self, column: Column) -> Ints:
        return np.flatnonzero(self._inside & (self.grid.column == column.index))

    def select(self, spec: str) -> list[Column]:
        """All the columns that a SPEC such as `C:H,K` or `Tea *` names."""
        headings = {index: column.headings for index, column in self.columns.items()}
        return [self.columns[index] for index in find_columns(headings, spec)]

    def named(self, name: str | None) -> list[Column]:
        """The columns that a hint names, by letter, heading or SPEC. "+" joins several."""
        if not name:
            return []
        wanted, columns = name.strip().casefold(), self.columns.values()
        for found in (
            (c for c in columns if name == c.letter),
            (c for c in columns if wanted in map(str.casefold, (*c.headings, c.letter))),
        ):
            if column := next(found, None):
                return [column]
        if "+" in name.strip("+"):
            return [column for part in name.split("+") for column in self.named(part.strip())]
        if wanted == NONE:
            return []
        if re.search('[,:*?"]', name):
            return self.select(name)
        raise InputError(f"There is no column {quoted(name)}.")


def _listed_people(columns: Iterable[Column]) -> list[Column]:
    """Columns of numbers whose headings name a person, and differ only inside their brackets."""
    lists: dict[str, list[Column]] = {}
    for column in columns:
        found = re.fullmatch(r"(.{1,40})[(\[](.+)[)\]]", column.heading)
        if found and column.numeric and column.role == "worker" and not role(found[2]):
            lists.setdefault(found[1], []).append(column)
    return [column for alike in lists.values() if alike[1:] for column in alike]


def letters(columns: list[Column]) -> str:
    """Spell columns as an option does, such as "A+B"."""
    return "+".join(column.letter for column in columns) or NONE


def names(columns: list[Column]) -> str:
    """Name columns by letter and heading, for a message."""
    more = f" and {len(columns) - _NAMED:,} more" if len(columns) > _NAMED else ""
    return " with ".join(column.name for column in columns[:_NAMED]) + more


def _distinct(values: Ints) -> Ints:
    """The same as `np.unique`, which is several times slower on some versions."""
    values.sort()
    return values[np.r_[True, values[1:] != values[:-1]][: len(values)]]
