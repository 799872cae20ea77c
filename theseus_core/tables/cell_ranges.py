"""Write columns and rows as a spreadsheet does: by letters, numbers and ranges of them."""

from functools import reduce


def letter(column: int) -> str:
    """A column's name in a spreadsheet.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_spec(columns: list[int]) -> str:
    """The letters of columns, with neighbours as a range.

    >>> column_spec([2, 3, 4, 26])
    'C:E,AA'
    """
    runs = _consecutive(sorted(columns))
    return ",".join(letter(a) if a == b else f"{letter(a)}:{letter(b)}" for a, b in runs)


def column_index(letters: str) -> int:
    """The position of the column with these letters, from 0."""
    return reduce(lambda index, char: 26 * index + ord(char) - ord("A") + 1, letters, 0) - 1


def _consecutive(numbers: list[int]) -> list[tuple[int, int]]:
    """The first and the last number of each run in a sorted list.

    >>> _consecutive([2, 3, 4, 7])
    [(2, 4), (7, 7)]
    """
    every = set(numbers)
    firsts = (n for n in numbers if n - 1 not in every)
    return list(zip(firsts, (n for n in numbers if n + 1 not in every), strict=True))


def row_ranges(rows: list[int]) -> str:
    """Sorted row numbers, with neighbours as a range such as 8-10."""
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in _consecutive(rows))
