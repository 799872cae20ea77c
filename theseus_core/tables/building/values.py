"""Turn the cells of readings into numbers, and name those that are doubtful."""

import re

import numpy as np
from numpy.typing import NDArray

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.discovery.readings import LARGEST, Readings
from theseus_core.tables.cells.cell_text import Kind, Mark, extract, parse
from theseus_core.tables.cells.grid import PARSED, Grid
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.questions import AnswerNeeded, Question, Report, answer, choices

_WILD, _WILD_AMONG_FEW = 15, 200
"""A wild reading is over 15 spreads away, and among n readings also over 200 / n."""


class Cells:
    """Cell i is at `rows[i]` and `columns[i]` of the grid, and belongs to task number `task[i]`."""

    def __init__(self, grid: Grid, rows: Ints, columns: Ints, task: Ints) -> None:
        self.grid, self.rows, self.columns, self.task = grid, rows, columns, task
        self.codes = grid.codes[rows, columns]

    def cite(self, which: Flags | Ints) -> str:
        """Name some of the cells, with their texts."""
        return self.grid.cite(self.rows[which], self.columns[which])

    def in_task(self, flags: Flags) -> Flags:
        """For each cell, whether any cell of its task has the flag."""
        return np.bincount(self.task, flags)[self.task] > 0


def read_values(cells: Cells, report: Report) -> Floats:
    """The number of each cell, or NaN for a gap."""
    parsed = _without_words(cells, report)
    value = _with_decimal_marks(cells, parsed, report)
    if (huge := np.abs(value) > LARGEST).any():
        raise InputError(f"The number in {cells.cite(huge)} is beyond ±{LARGEST:g}.")
    if (missing := np.isin(value, _gap_codes(report.hints.gap))).any():
        value[missing] = np.nan
        report.left_out.append(f"{counted(int(missing.sum()), 'cell')} taken as missing")
    _apply_units(cells, parsed["unit"], value, report)
    return value


def _without_words(cells: Cells, report: Report) -> NDArray[np.void]:
    """The grid's parsed values, in which words have become numbers or are to be gaps."""
    grid, hints = cells.grid, report.hints
    wordy = grid.parsed["kind"][cells.codes] > Kind.NUMBER
    if not wordy.any():
        return grid.parsed
    codes, extracted = np.unique(cells.codes[wordy]), grid.parsed.copy()
    extracted[codes] = np.array([extract(grid.text(code)) for code in codes], PARSED)
    found = wordy & (extracted["kind"][cells.codes] == Kind.NUMBER)
    extracts = hints.extract_numbers or not hints.skip_text
    skipped = wordy & ~found if extracts else wordy
    if not hints.skip_text and (doubtful := skipped if hints.extract_numbers else wordy).any():
        answers = [answer("Leave gaps", skip_text=True)]
        if found.any() and not hints.extract_numbers:
            also = {"skip_text": True} if skipped.any() else {}
            answers.insert(0, answer("Take the numbers out", extract_numbers=True, **also))
        sentence = f"There is no plain number in {cells.cite(doubtful)}."
        if grid.text(cells.codes[doubtful][0]).startswith("=") and not grid.delimiter:
            sentence += " A formula gets its result when a spreadsheet saves the file."
        report.require(Question(sentence, answers))
    if extracts and found.any():
        report.notes.append(f"The number is taken out of {cells.cite(found)}.")
    if skipped.any():
        report.notes.append(f"Skipped as not numbers: {cells.cite(skipped)}.")
    return extracted if extracts else grid.parsed


def _with_decimal_marks(cells: Cells, parsed: NDArray[np.void], report: Report) -> Floats:
    """Settle numbers such as 1,250 by the other numbers of their task, or else of the file."""
    value, mark = parsed["value"][cells.codes], parsed["mark"][cells.codes]
    if not (doubtful := mark >= Mark.MAYBE_POINT).any():
        return value
    if report.hints.decimal:
        point = np.full(len(value), report.hints.decimal == "point")
    else:
        points, commas = mark == Mark.POINT, mark == Mark.COMMA
        alone = ~cells.in_task(points | commas)
        point = cells.in_task(points) | (alone & points.any())
        comma = cells.in_task(commas) | (alone & commas.any())
        point |= ~comma & (mark == Mark.MAYBE_POINT) & (cells.grid.delimiter != ";")
        unsettled = doubtful & ((point == comma) | (comma & (cells.grid.delimiter == ",")))
        if unsettled.any():
            sentence = f"The mark in {cells.cite(unsettled)} may be decimal, or mark thousands."
            order = -1 if cells.grid.delimiter == ";" else 1
            raise AnswerNeeded(Question(sentence, choices("decimal")[::order]))
    thousands = doubtful & (point == (mark == Mark.MAYBE_COMMA))
    return np.where(thousands, np.round(1000 * value), value)


def _gap_codes(given: str | None) -> list[float]:
    words = [word for word in re.split(r"[\s,;]+", given or "") if word.lower() not in ("", NONE)]
    if bad := [word for word in words if parse(word)[0] != Kind.NUMBER]:
        raise InputError(f"A code for a gap must be a number, not {quoted(bad[0])}.")
    return [parse(word)[1] for word in words]


def _apply_units(cells: Cells, units: NDArray[np.object_], value: Floats, report: Report) -> None:
    """Refuse two units in one task, and scale the percentages in `value` if the user says so."""
    if not units.any():
        return
    names, unit = np.unique(units.astype(str), return_inverse=True)
    unit = np.where(np.isnan(value), 0, unit[cells.codes])
    usual = np.zeros(cells.task.max(initial=0) + 1, int)
    usual[cells.task[unit > 0][::-1]] = unit[unit > 0][::-1]
    if (other := (unit > 0) & (unit != usual[cells.task])).any():
        raise InputError(
            f"The unit in {cells.cite(other)} differs from another of the same task: convert it."
        )
    percent = (names == "%")[unit]
    mixed = percent & cells.in_task((unit == 0) & ~np.isnan(value))
    if report.hints.percent == "fraction":
        value[percent] /= 100
    elif mixed.any() and not report.hints.percent:
        sentence = f"A task has both plain numbers and percentages, as in {cells.cite(mixed)}."
        report.questions.append(Question(sentence, choices("percent")))


def unit_of(grid: Grid, codes: Ints, hints: Hints) -> str:
    """The unit of these cells, if they name just one. It was parsed in lower case."""
    units = set(grid.parsed["unit"][np.unique(codes)].tolist()) - {""}
    unit = units.pop() if len(units) == 1 and hints.percent != "fraction" else ""
    return {"°c": "°C", "°f": "°F", "db": "dB", "eur": "EUR", "usd": "USD"}.get(unit, unit)


def wild_readings(readings: Readings) -> Ints:
    """The positions of readings that are very far from their task's median.

    A task's spread is the distance within which three readings in four lie. If they are all
    equal, the median's size stands in for it. Few readings show a spread only roughly.
    """
    task, count = readings.task, readings.per_task()[readings.task]
    median = _lower_quantile(task, readings.value, 0.5)
    distance = np.abs(readings.value - median)
    spread = _lower_quantile(task, distance, 0.75)
    spread = np.where(spread > 0, spread, np.abs(median))
    far = distance > np.maximum(_WILD, _WILD_AMONG_FEW / count) * spread
    return np.flatnonzero(far & (spread > 0) & (count > 3))


def _lower_quantile(task: Ints, value: Floats, share: float) -> Floats:
    """For each value, a quantile of its task, not interpolated so that a wild one is ignored."""
    count = np.bincount(task)
    place = np.cumsum(count) - count + (share * (count - 1)).astype(int)
    return value[np.lexsort((value, task))][place[task]]
