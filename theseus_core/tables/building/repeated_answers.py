"""Decide what counts when a worker answers a task twice."""

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.layout.body import Column, letters, names
from theseus_core.tables.layout.forms.key_columns import MOST_REPEATED
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.questions import AnswerNeeded, Question, SuggestedAnswer, answer, listed
from theseus_core.tables.table import Note

from .row_and_column_names import pair_numbers


def resolve_repeats(
    worker: Ints, task: Ints, value: Floats, row: Ints, layout: Layout, hints: Hints
) -> tuple[Ints, Floats, list[Note], list[Question]]:
    """Which readings are kept, one for each pair of worker and task, and their values.

    A few repeats are corrections, so the last counts. Many mean that the table is misread.
    """
    order, last = _sorted_by_pair(pair_numbers(worker, task), hints.repeats == "first")
    if last.all():
        return order, value[order], [], []
    kept = order[last]
    group: Ints = np.cumsum(last) - last
    replaced = np.unique(np.column_stack([row[order], row[kept][group]])[~last] + 1, axis=0)
    if hints.averages:
        means = np.bincount(group, value[order]) / np.bincount(group)
        rows = [f"rows {old} and {new}" for old, new in replaced.tolist() if old != new]
        return (
            kept,
            means,
            [Note("The mean counts where a worker gave a task twice" + "." * (not rows), rows)],
            [],
        )
    changes = [f"row {new} replaces row {old}" for old, new in replaced.tolist()]
    which = "first" if hints.repeats == "first" else "last"
    notes = [Note(f"The {which} answer counts where a worker gave a task twice", changes)]
    asked = [] if hints.repeats else [_ask(replaced, 1 - last.mean(), layout, hints)]
    return kept, value[kept], notes, asked


def _sorted_by_pair(pairs: Ints, backwards: bool) -> tuple[Ints, Flags]:
    """The order that sorts the readings by their pairs, and which of them ends its pair."""
    order = np.argsort(pairs[::-1] if backwards else pairs, kind="stable")
    pairs.sort()
    return len(pairs) - 1 - order if backwards else order, np.r_[pairs[1:] != pairs[:-1], True]


def _ask(replaced: Ints, share: float, layout: Layout, hints: Hints) -> Question:
    """Ask about the pairs of rows in `replaced`. If their `share` is large, an answer is needed."""
    last = answer("The last answer counts", repeats="last")
    first = answer("The first counts", repeats="first")
    averaged = [answer("Their mean counts", repeats="mean")]
    if share > MOST_REPEATED and layout.form != "transposed":
        averaged.append(answer("Each repeat is a task of its own", repeats="order"))
    old, new = replaced[0]
    differing = _differing_columns(layout, old - 1, new - 1)
    if layout.form == "long":
        others = averaged + _longer_task_names(layout, differing)
    elif hints.task if layout.form == "transposed" else hints.worker:
        others = averaged + _other_row_names(layout, share)
    else:
        others = _other_row_names(layout, share) + averaged
    what = {"wide": "worker", "transposed": "task", "long": "worker and task"}[layout.form]
    if layout.form != "long" and (keys := layout.workers + layout.tasks):
        what += f" in {names(keys)}"
    if differing:
        what += f", but differ in {listed('column', [c.name for c in differing])}"
    if len(replaced) > 1 and share > MOST_REPEATED:
        raise AnswerNeeded(
            f"{min(share, 0.99):.0%} of the readings repeat another, since rows such as {old} and "
            f"{new} have the same {what}.",
            *others,
            last,
            first,
        )
    more = f" There are {len(replaced):,} such pairs." * (len(replaced) > 1)
    sentence = f"Rows {old} and {new} have the same {what}.{more} Is the later one a correction?"
    return Question(sentence, [last, *others, first])


def _differing_columns(layout: Layout, one: int, other: int) -> list[Column]:
    """The unused columns in which two rows differ. One of them may be part of the task's name."""
    cells, others = (layout.body.grid.codes_along(row) for row in (one, other))
    unused = (index for index, role in layout.roles().items() if role == "out")
    return [layout.body.columns[i] for i in unused if cells.get(i) != others.get(i)]


def _longer_task_names(layout: Layout, differing: list[Column]) -> list[SuggestedAnswer]:
    """Offer to add a column to the tasks' names, if its cells recur as those of a name do."""
    recurring = [c for c in differing if 2 * c.distinct <= c.filled][:2]
    worker = letters(layout.workers)
    return [
        answer(
            f"Column {c.name} is part of the task", worker=worker, task=letters([*layout.tasks, c])
        )
        for c in recurring
    ]


def _other_row_names(layout: Layout, share: float) -> list[SuggestedAnswer]:
    """The ways to name the rows of a wide or transposed table so that none repeats another."""
    side = "worker" if layout.form == "wide" else "task"
    answers = [answer(f"Each row is a {side} of its own", form=layout.form, **{side: NONE})]
    keys = [c for c in layout.workers + layout.tasks if c.role not in ("worker", "email")]
    if keys and share > MOST_REPEATED:
        label = f"Each row is a worker, and {names(keys)} is her task"
        answers.append(answer(label, form="long", worker=NONE, task=letters(keys)))
    return answers


def split_repeats(worker: Ints, task: Ints, tasks: list[str]) -> tuple[Ints, list[str], Ints]:
    """A worker's nth answer to a task belongs to a task of its own.

    Gives each reading's new task, their names, and the old task of each.
    """
    pairs = pair_numbers(worker, task)
    order, turn = np.argsort(pairs, kind="stable"), np.zeros(len(task), dtype=np.int64)
    turn[order] = np.arange(len(task)) - np.searchsorted(pairs[order], pairs[order])
    found, new = np.unique(task * (turn.max() + 1) + turn, return_inverse=True)
    old, turns = np.divmod(found, turn.max() + 1)
    return new, [f"{tasks[t]} ({n + 1})" for t, n in zip(old, turns, strict=True)], old
