"""Pick the columns that a SPEC names, and the rows that pass a filter."""

import operator
import re
from collections import defaultdict
from fnmatch import fnmatchcase

import numpy as np

from theseus_core.model.common.arrays import Flags
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cells.cell_text import Kind, parse
from theseus_core.tables.hints import column_index, letter
from theseus_core.tables.questions import listed

from .body import Body

_CONDITION = re.compile(r'\s*("[^"]*"|.+?)\s*(!=|<>|<=|>=|==?|<|>)\s*(.*?)\s*', re.DOTALL)
_ROW_RANGE = re.compile(r"\s*(\d{1,7})\s*[-:]\s*(\d{1,7})\s*")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LONGEST_FILTER = 2000


def split(text: str, marks: str) -> list[str]:
    """Split a text at any of the `marks`, except within double quotes.

    >>> split('A + "x, y",', ",+")
    ['A', '"x, y"']
    """
    return [part.strip() for part in re.findall(rf'(?:"[^"]*"|[^{marks}])+', text) if part.strip()]


def select(body: Body, spec: str) -> list[int]:
    """The columns that a SPEC such as `C:H,K` or `Tea *` names, from left to right."""
    by_heading = defaultdict(list)
    for column, heading in enumerate(body.headings):
        by_heading[heading.casefold()].append(column)

    def named(text: str) -> list[int]:
        text = text.strip()
        headed = by_heading.get(_plain(text), []) if text else []
        if re.fullmatch("[A-Za-z]{1,5}", text) and (text.isupper() or not headed):
            column = column_index(text.upper())
            return [column] if column < len(body.headings) else headed
        return headed

    def part(text: str) -> list[int]:
        if found := named(text):
            return found
        for colon in re.finditer(":", text):
            left, right = text[: colon.start()], text[colon.end() :]
            first, last = named(left), named(right) if right.strip() else [len(body.headings) - 1]
            if first and last:
                return list(range(min(first + last), max(first + last) + 1))
        if len(parts := split(text, ",")) > 1 or len(parts := split(text, "+")) > 1:
            return [column for each in parts for column in part(each)]
        fitting = [c for h, same in by_heading.items() if _fits(h, _plain(text)) for c in same]
        if not fitting:
            raise InputError(
                f"No column is named by {quoted(text)}: give letters up to "
                f"{letter(len(body.headings) - 1)}, headings, a range such as C:H, or a pattern."
            )
        return fitting

    return sorted(set(part(spec.strip(", "))))


def passing(body: Body, conditions: str) -> Flags:
    """Whether each row passes all the `conditions`, such as `phase=test; trial>2`."""
    if len(conditions) > _LONGEST_FILTER:
        raise InputError(f"The filter is over the limit of {_LONGEST_FILTER:,} characters.")
    kept = np.ones(len(body.rows), bool)
    for condition in split(conditions, ";"):
        kept &= _passing(body, condition)
    if not kept.any():
        raise InputError(f"No row passes the filter {quoted(conditions)}.")
    return kept


def _passing(body: Body, condition: str) -> Flags:
    if span := _ROW_RANGE.fullmatch(condition):
        return (int(span[1]) <= body.rows + 1) & (body.rows + 1 <= int(span[2]))
    if not (parts := _CONDITION.fullmatch(condition)):
        raise InputError(
            f"The filter {quoted(condition)} is not a condition such as phase=test, "
            "item!=check or trial>2, nor a range of rows such as 5:12."
        )
    name, sign, wanted = parts.groups()
    column, *others = select(body, name)
    if others:
        raise InputError(f"In the filter, {quoted(name)} names several columns: give a letter.")
    if sign not in _COMPARISONS:
        equal = [_equal(body, column, value) for value in split(wanted, ",") or [""]]
        return np.any(equal, axis=0) == (sign in ("=", "=="))
    if np.isnan(limit := parse(wanted)[1]):
        raise InputError(
            f"In the filter, < and > need a number, not {quoted(wanted)}. "
            "A semicolon separates conditions."
        )
    return _COMPARISONS[sign](body.grid.parsed["value"][body.grid.codes[body.rows, column]], limit)


def _equal(body: Body, column: int, value: str) -> Flags:
    """Whether each row's cell is this text or number, or fits this pattern. "" is an empty cell."""
    grid = body.grid
    if not (wanted := _plain(value)):
        return grid.kinds[body.rows, column] <= Kind.GAP
    codes, which = np.unique(grid.codes[body.rows, column], return_inverse=True)
    texts = [grid.text(code) for code in codes]
    fits = np.array([text.casefold() == wanted for text in texts], bool)
    if not fits.any():  # A value such as "?" is a pattern only if no cell equals it.
        fits = np.array([_fits(text.casefold(), wanted) for text in texts], bool)
    fits |= grid.parsed["value"][codes] == parse(wanted)[1]
    if not fits.any():
        held = listed("value", [quoted(text) for text in texts if text], 6)
        raise InputError(
            f"No cell of column {body.name(column)} is {quoted(value)}: it has the {held}."
        )
    return fits[which]


def _plain(text: str) -> str:
    return " ".join(re.sub(r'^"(.*)"$', r"\1", text).split()).casefold()


def _fits(text: str, pattern: str) -> bool:
    return bool(text) and fnmatchcase(text, pattern.replace("[", "[[]"))
