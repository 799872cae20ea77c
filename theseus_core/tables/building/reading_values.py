"""Turn the cells that hold readings into numbers, handling units, gaps and words."""

import re
from itertools import takewhile

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.discovery.readings import LARGEST
from theseus_core.tables.cell_ranges import letter
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.parsing.cell_text import Kind, in_two_units, number_inside, read_cell
from theseus_core.tables.questions import AnswerNeeded, Question, SuggestedAnswer, answer, listed

from .decimal_marks import resolve_marks

_FAR = np.log(20)
_GAP_CODE = re.compile(r"-99+(\.9+)?|-([678])\2{2,}|-(\d)\3{5,}")
"""Numbers such as −99, −999.9, −888 and −222222222, which often mark a missing value."""
_MOST_GAP_CODES = 8
_SKIP = answer("Skip these answers", skip_text=True)


def read_values(
    numbers: CellNumbers, cells: Ints, task: Ints, hints: Hints
) -> tuple[Floats, list[str], list[Question]]:
    """The numbers in `cells`, NaN for a gap. Each is judged beside the others of its `task`."""
    grid, codes = numbers.grid, numbers.grid.code[cells]
    point, comma, kind = numbers.point[codes], numbers.comma[codes], numbers.kind[codes]
    gap, words, notes = kind == Kind.GAP, kind > Kind.GAP, list[str]()
    if words.any():
        distinct, which = np.unique(codes[words], return_inverse=True)
        inside = np.array([number_inside(grid.text(code)) for code in distinct])[which]
        holds = ~np.isnan(inside).all(axis=1)
        if hints.extract_numbers and holds.any():
            point[words], comma[words] = inside.T
            notes.append(f"The number is taken out of {grid.naming(cells[words][holds])}.")
            words[words] = ~holds
            holds = holds[~holds]
        if words.any() and not hints.skip_text:
            raise _no_numbers(numbers, cells, words, holds, hints)
        if words.any():
            notes.append(f"Skipped as not numbers: {grid.naming(cells[words])}.")
    if not hints.decimal:  # dollars and pounds are written with a decimal point
        english = np.flatnonzero(np.isin(numbers.units, ("$", "£"))[numbers.unit][codes])
        comma[english[np.abs(point[english]) > np.abs(comma[english])]] = np.nan
    values, remarks, questions = resolve_marks(grid, cells, task, point, comma, hints)
    gap |= _coded_gaps(numbers, cells, values, hints, questions)
    values[gap] = np.nan
    if gap.any():
        remarks.append(f"Gaps are marked in {grid.naming(cells[gap])}.")
    if (huge := np.abs(values) > LARGEST).any():
        raise InputError(f"The number in {grid.naming(cells[huge])} is beyond ±{LARGEST:g}.")
    if numbers.unit[codes].any():
        _settle_units(numbers, cells, task, values, hints, remarks, questions)
    return values, remarks + notes, questions


def _coded_gaps(
    numbers: CellNumbers, cells: Ints, values: Floats, hints: Hints, questions: list[Question]
) -> Flags:
    """Mark the cells in which a number such as −999, far below all others, stands for a gap.

    The user may give such codes. Others then stay readings, with a question unless she adds "none".
    """
    earlier = hints.gap or ""
    given = np.isin(values, _given_gaps(earlier, values))
    if NONE in earlier:
        return given
    values = np.where(given, np.nan, values)
    lowest = np.unique(values[values < 0])[: _MOST_GAP_CODES + 1].tolist()
    codes = list(takewhile(lambda code: _GAP_CODE.fullmatch(f"{code:.15g}"), lowest))
    while codes:
        marked = values <= codes[-1]
        if not marked.all() and not (values[~marked] < codes[-1] / 2).any():
            where = numbers.grid.naming(cells[marked])
            questions.append(_gap_question(codes, where, earlier, assumed=not earlier))
            return given if earlier else marked
        codes.pop()
    if len(lowest) == 1 and _stands_apart(lowest[0], values):
        where = numbers.grid.naming(cells[values < 0])
        questions.append(_gap_question(lowest, where, earlier, assumed=False))
    return given


def _stands_apart(negative: float, values: Floats) -> bool:
    """Whether the only negative number recurs, and does not begin a scale such as −1 to 1."""
    above = int(np.sum((values > negative) & (values <= negative + 1)))
    mirrored = np.fmax.reduce(values) == -negative
    return bool(negative.is_integer() and np.sum(values < 0) > max(1, above) and not mirrored)


def _gap_question(codes: list[float], where: str, earlier: str, assumed: bool) -> Question:
    texts = [f"{code:.15g}" for code in codes]
    answers = [
        answer("It is a gap", gap=" ".join([earlier, *texts]).strip()),
        answer("It is a reading", gap=f"{earlier} {NONE}".strip()),
    ]
    sentence = f"Does {' or '.join(texts)} mark a missing reading in {where}?"
    return Question(sentence, answers if assumed else answers[::-1])


def _given_gaps(text: str, values: Floats) -> list[float]:
    """Spaces and commas separate codes, unless one such as −9,999 is among the `values`."""
    parts = [
        code
        for part in re.split(r"[\s;]+", text.strip())
        for code in ([part] if read_cell(part)[1] in values else part.split(","))
    ]
    codes = [read_cell(part)[1] for part in parts if part not in ("", NONE)]
    if np.isnan(codes).any():
        raise InputError(
            f"--gap takes a number, several as in “-99 99”, or “none”, not {quoted(text)}. "
            "For words, skip the answers that are not numbers (--skip-text)."
        )
    return codes


def _no_numbers(
    numbers: CellNumbers, cells: Ints, words: np.ndarray, holds: np.ndarray, hints: Hints
) -> AnswerNeeded:
    """Ask what to do with answers in words. Skipping is not offered if it would lose most."""
    grid, odd, answers = numbers.grid, cells[words], list[SuggestedAnswer]()
    formulas = odd[numbers.kind[grid.code[odd]] == Kind.FORMULA]
    if holds.any():
        rest = {} if holds.all() else {"skip_text": True}
        label = "Work it out" if len(formulas) else "Take the number in each"
        if any(map(in_two_units, map(grid.text, grid.code[odd[:20]]))):
            label = "Convert each to its larger unit"
        label += ", and skip the rest" * (not holds.all())
        answers.append(answer(label, extract_numbers=True, **rest))
    column = grid.column[formulas[0] if len(formulas) else odd[0]]
    most = 2 * np.sum(grid.column[odd] == column) >= np.sum(grid.column[cells] == column)
    if not holds.any() or not (most or len(formulas)):
        answers.append(_SKIP)
    plain = np.sum((grid.column[cells] == column) & ~words)
    remarks = not holds.any() and 2 * plain < np.count_nonzero(np.diff(grid.row[cells])) + 1
    if (most or remarks) and not hints.value and (grid.column[cells] != column).any():
        option = answer(f"Leave out column {letter(column)}", use={letter(column): False})
        answers.insert(0 if remarks and not len(formulas) else len(answers), option)
    rows = np.unique(grid.row[odd]) + 1
    if not holds.any() and len(rows) <= 3 and len(odd) >= 2 * len(rows):
        out = dict.fromkeys(rows.tolist(), "out")
        answers.append(answer(f"Leave out {listed('row', list(out))}", rows=out))
    if len(rows) == 1 and _may_be_headings(numbers, rows[0] - 1):
        answers.append(answer(f"Row {rows[0]} holds the headings", header_row=int(rows[0])))
    if len(formulas):
        return AnswerNeeded(
            f"Cell {grid.address(formulas[0])} holds a formula without a result, which saving the "
            "file from a spreadsheet would store.",
            *answers,
        )
    return AnswerNeeded(f"There is no plain number in {grid.naming(odd)}.", *answers)


def _may_be_headings(numbers: CellNumbers, row: int) -> bool:
    """Whether a row has no number in it or above it, and as many cells as the next."""
    grid = numbers.grid
    full = len(grid.codes_along(row)) >= len(grid.codes_along(row + 1))
    return full and not numbers.numeric[grid.code[grid.row <= row]].any()


def _settle_units(
    numbers: CellNumbers,
    cells: Ints,
    task: Ints,
    values: Floats,
    hints: Hints,
    notes: list[str],
    questions: list[Question],
) -> None:
    """Drop a unit that a task's answers share. Bare numbers of that size have that unit too."""
    grid, unit, tasks = numbers.grid, numbers.unit[numbers.grid.code[cells]], task.max() + 1
    pairs, counts = np.unique(np.column_stack([task, unit])[unit > 0], axis=0, return_counts=True)
    usual = np.zeros(tasks, dtype=int)
    usual[pairs[counts.argsort(), 0]] = pairs[counts.argsort(), 1]
    marked, bare = (unit > 0) & (unit == usual[task]), (unit == 0) & ~np.isnan(values)

    def size(chosen: np.ndarray) -> Floats:
        chosen = chosen & (values != 0)
        count = np.bincount(task[chosen], minlength=tasks)
        total = np.bincount(task[chosen], np.log(np.abs(values[chosen])), tasks)
        return np.where(count, total / np.maximum(count, 1), np.nan)

    excess = (size(marked) - size(bare))[task]
    percent = np.isin(numbers.units, "%")[unit]
    fraction = percent & (hints.percent == "fraction" if hints.percent else excess > _FAR)
    values[fraction] /= 100
    if fraction.any() and not hints.percent:
        sentence = f"Fractions stand beside the percentages in {grid.naming(cells[fraction])}."
        answers = answer("40% is 0.4", percent="fraction"), answer("40% is 40", percent="shown")
        questions.append(Question(sentence, answers))
    odd = ((unit > 0) & ~marked) | (marked & ~percent & (np.abs(excess) > _FAR))
    if odd.any() and hints.skip_text:
        values[odd] = np.nan
        notes.append(f"Skipped as in another unit: {grid.naming(cells[odd])}.")
    elif odd.any() and not hints.extract_numbers:
        raise AnswerNeeded(
            f"The unit in {grid.naming(cells[odd])} is not that of the task's other answers, so "
            "it is best to convert it in the file.",
            _SKIP,
            answer("The units mean the same", extract_numbers=True),
        )
    if (dropped := (unit > 0) & ~fraction & ~np.isnan(values)).any():
        names = ", ".join(quoted(numbers.units[u]) for u in np.unique(unit[dropped])[:4])
        notes.append(
            f"Numbers are read without their unit, {names}, in {grid.naming(cells[dropped])}."
        )
