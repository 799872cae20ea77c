"""Decide whether the mark in a number such as 1,250 is decimal or separates thousands."""

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.tables.hints import Hints
from theseus_core.tables.parsing.grid import Grid
from theseus_core.tables.questions import AnswerNeeded, Question, SuggestedAnswer, answer

_NEAR = np.log(5)
_POINT = answer("A comma separates thousands: 1,250 is 1250", decimal="point")
_COMMA = answer("A comma is decimal: 1,250 is 1.25", decimal="comma")


def resolve_marks(
    grid: Grid, cells: Ints, task: Ints, point: Floats, comma: Floats, hints: Hints
) -> tuple[Floats, list[str], list[Question]]:
    """Choose each cell's number, with a decimal `point` or `comma`, and add notes and questions.

    To spare memory, the numbers are written over `point`.
    """
    only_point = np.isnan(comma) & ~np.isnan(point)
    only_comma = np.isnan(point) & ~np.isnan(comma)
    either = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    values, notes, questions = point, [], list[Question]()
    values[only_comma] = comma[only_comma]
    if only_comma.any():
        notes.append(f"A decimal comma is read in {grid.naming(cells[only_comma])}.")
    if not either.any():
        return values, notes, questions

    ambiguous, point, comma = cells[either], point[either], comma[either]
    has_comma = np.abs(point) > np.abs(comma)
    if hints.decimal:
        votes = np.full(len(point), 1 if hints.decimal == "point" else -1)
    else:
        sure = ~either & np.isfinite(values) & (values != 0)
        by_size, support = _size_votes(task[sure], values[sure], task[either], point, comma)
        points, commas = (_per_task(task[m], task[either]) for m in (only_point, only_comma))
        by_task = np.sign(points) - np.sign(commas)
        by_file = int(only_point.any()) - int(only_comma.any())
        plain = ~has_comma * (grid.delimiter != ";") * (not only_comma.any())
        by_marks = np.where(by_task, by_task, by_file or plain)
        outweighs = (by_task == 0) | ((points + commas < 2) & (support > 1))
        votes = np.where(outweighs & (by_size != 0), by_size, by_marks)
        if not votes.all():
            raise AnswerNeeded(
                _doubt(grid, ambiguous[votes == 0]), *_answers(grid.delimiter != ";")
            )
        stray = grid.delimiter != ";" and len(np.unique(grid.row[cells[only_comma]])) == 1
        weak = (votes == -by_marks) | ((votes < 0) & (by_size == 0) & (by_task == 0) & stray)
        if weak.any():
            questions.append(Question(_doubt(grid, ambiguous[weak]), _answers(votes[weak][0] > 0)))
    values[either] = np.where(votes > 0, point, comma)
    if (grouped := (votes > 0) == has_comma).any():
        notes.append(f"A thousands separator is read in {grid.naming(ambiguous[grouped])}.")
    return values, notes, questions


def _size_votes(
    sure_task: Ints, sure: Floats, task: Ints, point: Floats, comma: Floats
) -> tuple[Ints, Floats]:
    """1 where a point puts a task's ambiguous cells near its other numbers, −1 where a comma does.

    The second result counts those other numbers.
    """
    support = _per_task(sure_task, task)
    usual = _per_task(sure_task, task, np.log(np.abs(sure))) / np.maximum(support, 1)
    small = np.log(np.minimum(np.abs(point), np.abs(comma)))
    offset = _per_task(task, task, small) / _per_task(task, task) - usual
    large = (np.abs(offset + np.log(1000)) < _NEAR) * 1 - (np.abs(offset) < _NEAR)
    return large * np.where(np.abs(point) > np.abs(comma), 1, -1) * (support > 0), support


def _per_task(task: Ints, at: Ints, weights: Floats | None = None) -> Floats:
    return np.bincount(task, weights, at.max() + 1)[at].astype(float)


def _doubt(grid: Grid, cells: Ints) -> str:
    return f"The mark in {grid.naming(cells)} may be decimal or separate thousands."


def _answers(point_first: bool) -> list[SuggestedAnswer]:
    return [_POINT, _COMMA] if point_first else [_COMMA, _POINT]
