"""The user's corrections to how a file is read, and their spelling as command options.

Columns and rows are written as in a spreadsheet: by letters, numbers and ranges of them.
"""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

DECIMALS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
    "mac_roman": "Mac Western",
}
PERCENTS = {"shown": "40% is 40", "fraction": "40% is 0.4"}
REPEATS = {
    "last": "the last counts",
    "first": "the first counts",
    "mean": "their mean counts",
    "columns": "the columns repeat one task; their mean counts",
    "order": "each is a new task",
    "people": "each row is another person",
}
CHOICES = {
    "decimal": {name: f"the decimal mark is a {name}" for name in DECIMALS},
    "delimiter": {name: f"it is a {name}" for name in DELIMITERS},
    "quotes": {"text": "quotes are ordinary text", "enclose": "quotes enclose one cell"},
    "percent": PERCENTS,
    "repeats": REPEATS,
    "similar_names": {"merge": "they are the same", "keep": "they differ"},
}
"""The hints that have a few fixed values, and what each value means."""

ROW_OPTIONS = {"reading": "--keep-row", "truth": "--truth-row", "out": "--omit-row"}
NONE = "none"
"""Given in place of a column's name, it says that there is no such column."""


@dataclass(frozen=True)
class Hints:
    """None leaves a choice to the reader. Columns go by letter or heading, and "A+B" joins two."""

    encoding: str | None = None
    delimiter: str | None = None
    quotes: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    """Counted from 1; 0 says that there is none."""
    form: str | None = None
    worker: str | None = None
    """Like `task`, this names columns, or is "headings" or "rows"."""
    task: str | None = None
    readings: str | None = None
    """A SPEC of exactly the columns that hold readings, such as `C:H,K` or `Tea *`."""
    truth_column: str | None = None
    use: dict[str, bool] = field(default_factory=dict)
    """SPECs of columns to take as readings, or to leave out."""
    filter: str | None = None
    """Conditions that a row must pass, such as `phase=test; trial>2`."""
    rows: dict[int, str] = field(default_factory=dict)
    """The roles of rows, counted from 1: keys of `ROW_OPTIONS`."""
    decimal: str | None = None
    percent: str | None = None
    repeats: str | None = None
    similar_names: str | None = None
    gap: str | None = None
    """The number that marks a missing reading, several as in "-999 99", or `NONE`."""
    skip_text: bool = False
    extract_numbers: bool = False
    fill_down: bool = False
    drop_unnamed: bool = False

    def rows_with(self, role: str) -> list[int]:
        """The rows, counted from 0, to which the user has given this role."""
        return [row - 1 for row, given in self.rows.items() if given == role]

    def without_places(self) -> "Hints":
        """Without the hints that name rows or columns, which do not fit another sheet."""
        places = ("header_row", "form", "worker", "task", "readings", "truth_column")
        unset: dict[str, Any] = dict.fromkeys(places)
        return replace(self, use={}, rows={}, filter=None, **unset)

    def changed(self, changes: Mapping[str, Any]) -> "Hints":
        """With these fields replaced. `use` and `rows` are added to.

        A new choice of all the columns of readings replaces the earlier ones.
        """
        kept = replace(self, use={}) if changes.get("readings") else self
        added = {n: getattr(kept, n) | changes[n] for n in ("use", "rows") if n in changes}
        return replace(kept, **{**changes, **added})


def as_options(changes: Mapping[str, Any]) -> str:
    """Changes of hints, as they are typed after `theseus aggregate FILE`.

    >>> as_options({"use": {"C": False}, "rows": {6: "out", 7: "out"}, "skip_text": True})
    '--leave-out C --omit-row 6:7 --skip-text'
    """
    words: list[str] = []
    for name, value in changes.items():
        if name == "use":
            for option, used in (("--use", True), ("--leave-out", False)):
                words += [f"{option} {shlex.quote(spec)}" for spec in value if value[spec] == used]
        elif name == "rows":
            for role, option in ROW_OPTIONS.items():
                if rows := [row for row in value if value[row] == role]:
                    words.append(f"{option} {_ranges(rows, str)}")
        else:
            option = f"--{name.replace('_', '-')}"
            words.append(option if value is True else f"{option} {shlex.quote(str(value))}")
    return " ".join(words)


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
    return _ranges(columns, letter)


def column_index(letters: str) -> int:
    """The position of the column with these letters, from 0."""
    return reduce(lambda index, char: 26 * index + ord(char) - ord("A") + 1, letters, 0) - 1


def _ranges(numbers: list[int], name: Callable[[int], str]) -> str:
    """The names of some rows or columns, with neighbours as a range."""
    every = set(numbers)
    firsts = sorted(n for n in every if n - 1 not in every)
    runs = zip(firsts, sorted(n for n in every if n + 1 not in every), strict=True)
    return ",".join(name(a) if a == b else f"{name(a)}:{name(b)}" for a, b in runs)
