"""Find where a table starts, and which rows hold its headings."""

from dataclasses import dataclass, replace

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError
from theseus_core.tables.hints import Hints
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.parsing.cell_text import Kind

from .heading_roles import likely_role, role, stem

_SAMPLED_ROWS, _SAMPLED_CELLS = 200, 20_000
_FIRST_YEAR, _LAST_YEAR = 1900, 2100
_MOST_HEADING_ROWS = 4

Lines = dict[int, dict[int, int]]
"""The codes of the first rows, by row and column."""


@dataclass(frozen=True)
class HeaderRows:
    """The heading `rows`, and each column's texts in them, its best name first."""

    rows: tuple[int, ...]
    first_row: int
    headings: dict[int, tuple[str, ...]]
    sure: bool = True
    """Whether it is certain that the top row does, or does not, hold headings."""
    shift: int = 0
    """1 if each heading belongs to the next column."""


def find_header(numbers: CellNumbers, hints: Hints) -> HeaderRows:
    """Skip any title, and take the rows of words that stand over numbers."""
    grid = numbers.grid
    start = max((hints.header_row or 0) - 1, 0)
    if hints.header_row and not grid.line(hints.header_row - 1):
        raise InputError(f"Row {hints.header_row} is empty, so it cannot hold the headings.")
    most = max(8, min(_SAMPLED_ROWS, _SAMPLED_CELLS * len(grid.rows) // len(grid.row)))
    lines = {int(row): grid.codes_along(row) for row in grid.rows[grid.rows >= start][:most]}
    top = start if hints.header_row else _top_row(numbers, lines, hints)
    lines = {row: line for row, line in lines.items() if row >= top}
    headed, sure = _is_heading(numbers, lines, top)
    if hints.header_row is not None:
        headed, sure = hints.header_row > 0, True
    header = _read_header(numbers, lines, top, hints) if headed else HeaderRows((), top, {})
    return replace(header, sure=sure)


def _read_header(numbers: CellNumbers, lines: Lines, top: int, hints: Hints) -> HeaderRows:
    """Gather the heading rows. The row with the most distinct headings names the columns."""
    rows = [top]
    for row in list(lines)[1:_MOST_HEADING_ROWS]:
        if row + 1 in hints.rows or not _is_further_heading(numbers, lines, row):
            break
        rows.append(row)
    shift = _omits_row_names(numbers, lines, top)
    texts = [{c + shift: text for c, text in numbers.grid.line(row).items()} for row in rows]
    numeric = _numeric_below(numbers, lines, rows[-1])

    def detail(line: dict[int, str]) -> tuple[int, int]:
        names = {line[c] for c in numeric if c in line and not line[c].startswith("{")}
        return len(names), sum(map(len, names))

    texts.sort(key=detail, reverse=True)
    if _names_the_index(numbers, lines, rows[-1] + 1) and rows[-1] + 2 not in hints.rows:
        rows.append(rows[-1] + 1)
        texts.insert(0, numbers.grid.line(rows[-1]))
    return HeaderRows(tuple(rows), rows[-1] + 1, _by_column(texts, numeric), shift=int(shift))


def _by_column(texts: list[dict[int, str]], numeric: list[int]) -> dict[int, tuple[str, ...]]:
    columns = sorted(set().union(*texts))
    headings = {c: tuple(line[c] for line in texts if c in line) for c in columns}
    parts = texts[1].keys() & set(numeric) if texts[1:] else set()
    for c in columns:  # A question's title stands over its first part only.
        if c in texts[0] and c + 1 not in texts[0] and {c, c + 1} <= parts:
            headings[c] = headings[c][::-1]
    return headings


def _top_row(numbers: CellNumbers, lines: Lines, hints: Hints) -> int:
    """The first row of the table itself, below any title."""
    grid = numbers.grid
    roles = {
        row: {role(grid.text(code)) for code in line.values() if not numbers.numeric[code]}
        for row, line in lines.items()
    }
    for row in lines:
        if hints.header_row is None and {"worker", "task", "value"} <= roles[row]:
            return row
    width = int(np.quantile([max(line) for line in lines.values()], 0.5, method="higher"))
    filled = float(np.median([len(line) for line in lines.values()]))
    full = next((row for row, line in lines.items() if len(line) > max(2, 0.6 * filled)), None)
    if full and full - 1 not in lines and not _has_number(numbers, lines[full]):
        return full  # Everything above the blank row is a title, wherever its cells lie.
    for row, line in lines.items():
        names_few_rows = len(line) > 1 and roles[row] & {"worker", "id"} and len(lines) < 4
        if names_few_rows or _spans_table(numbers, lines, row, width, filled):
            break
    return row


def _spans_table(numbers: CellNumbers, lines: Lines, row: int, width: int, filled: float) -> bool:
    """Whether a row fits a table whose rows end in column `width` and have `filled` cells."""
    line, below = lines[row], lines.get(row + 1, {})
    banner = len(set(line.values())) == 1 < filled and not numbers.numeric[line[max(line)]]
    if max(line) >= width and not (banner and _is_further_heading(numbers, lines, row + 1)):
        return True
    over_numbers = _has_number(numbers, below) and not _has_number(numbers, line)
    if len(line) > max(2, width - 1) and over_numbers:  # Only its last heading is missing.
        return True
    start = min(below, default=0)  # A second heading row may list the parts of each question.
    if start > 1 and set(line) >= {*range(start)} and _is_further_heading(numbers, lines, row + 1):
        return True
    return _omits_row_names(numbers, lines, row)


def _has_number(numbers: CellNumbers, line: dict[int, int]) -> bool:
    return bool(numbers.numeric[list(line.values())].any())


def _is_heading(numbers: CellNumbers, lines: Lines, top: int) -> tuple[bool, bool]:
    """Whether the top row holds headings, and whether that is certain."""
    line, grid = lines[top], numbers.grid
    plain = {c for c, code in line.items() if numbers.kind[code] <= Kind.GAP}
    below = [other for row, other in lines.items() if row > top]
    named = (c for c in line if c not in plain and role(grid.text(line[c])))
    if any(not below or below[0].get(c) != line[c] for c in named) or min(line) > grid.column.min():
        return True, True
    over = [c for c in line if any(numbers.kind[o[c]] <= Kind.GAP for o in below if c in o)]
    if not plain or not plain.issuperset(over):
        return True, True
    codes = [[other.get(c, -1) for c in sorted(plain)] for other in (line, *below)]
    return _are_numbered_headings(numbers.approximate[codes])


def _are_numbered_headings(matrix: Floats) -> tuple[bool, bool]:
    """The same for a top row of numbers, which may be tasks 1, 2, 3 or a series of years."""
    top, rest = matrix[0], matrix[1:]
    if len(top) > 2 and len(rest) and (np.diff(top) == 1).all():
        alike = np.mean((top[0] <= rest) & (rest <= top[-1])) > 0.5
        return len(top) > 5 or not alike, len(top) > 3 and not alike
    if len(top) > 2 and len(rest) > 2 and (np.diff(top) > 0).all():
        low, high = np.fmin.reduce(rest), np.fmax.reduce(rest)
        if (np.abs(top - (low + high) / 2) > 1.5 * (high - low)).all():
            return bool(top[0] >= _FIRST_YEAR and top[-1] <= _LAST_YEAR), False
    return False, True


def _numeric_below(numbers: CellNumbers, lines: Lines, row: int) -> list[int]:
    """The columns that hold mostly numbers below a row."""
    balance, votes = dict[int, int](), {Kind.NUMBER.value: 2, Kind.GAP.value: 0}
    for line in [line for r, line in lines.items() if r > row][:30]:
        for column, code in line.items():
            balance[column] = balance.get(column, 0) + votes.get(numbers.kind.item(code), -1)
    return [column for column, total in balance.items() if total > 0]


def _is_further_heading(numbers: CellNumbers, lines: Lines, row: int) -> bool:
    """Whether a row has words where the rows below have numbers, and is not a response."""
    line = lines.get(row, {})
    kinds = {c: numbers.kind[code] for c, code in line.items()}
    if not line or {Kind.NUMBER, Kind.DATE, Kind.APPROXIMATE, Kind.FORMULA} & set(kinds.values()):
        return False
    numeric = _numeric_below(numbers, lines, row)
    words = [line[c] for c in numeric if kinds.get(c, Kind.GAP) != Kind.GAP]
    first = min(min(other) for other in lines.values())
    nameless = first not in line or first in numeric or role(numbers.grid.text(line[first]))
    below = [other.get(first) for r, other in lines.items() if r > row][-2:]
    dated = below and all(code is not None and numbers.kind[code] == Kind.DATE for code in below)
    return bool(words) and bool(nameless or dated or len(set(words)) == len(numeric) > 1)


def _names_the_index(numbers: CellNumbers, lines: Lines, row: int) -> bool:
    """Whether a row holds the heading of the row names, which pandas puts below the others."""
    names = [numbers.grid.text(code) for code in lines.get(row, {}).values()]
    if not names or row + 1 not in lines or list(lines[row]) != list(range(len(names))):
        return False
    plain = all(likely_role(name) in ("worker", "task", "id") and not stem(name) for name in names)
    return plain and len(names) < len(lines[row + 1])


def _omits_row_names(numbers: CellNumbers, lines: Lines, row: int) -> bool:
    """Whether the headings leave out the column of row names, as R writes them."""
    if not numbers.grid.delimiter or not _is_one_cell_short(numbers, lines, row):
        return False
    line, numeric = lines[row], _numeric_below(numbers, lines, row)
    if not any(numbers.kind[lines[row + 1].get(c, line[0])] <= Kind.GAP for c in numeric):
        return False
    names = [c for c, code in line.items() if role(numbers.grid.text(code)) == "worker"]
    if any(c not in numeric and c + 1 in numeric for c in names):
        return False
    # Otherwise the extra cell may be the tail of a decimal comma.
    first = numbers.grid.text(line[0])
    fits = 0 in numeric or 1 not in numeric or numbers.grid.delimiter != ","
    return bool(fits or stem(first) or (len(line) > 2 and not role(first)))


def _is_one_cell_short(numbers: CellNumbers, lines: Lines, row: int) -> bool:
    """Whether a row of words stands over rows that have one more cell and a unique first one."""
    line, below = lines[row], [other for r, other in lines.items() if r > row]
    if row + 1 not in lines or len(line) <= max(line) or _has_number(numbers, line):
        return False
    longer = all(max(other) == len(line) for other in below)
    return longer and len({other.get(0) for other in below}) == len(below) > 1
