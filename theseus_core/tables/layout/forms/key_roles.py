"""Given the keys of a long table, choose the worker, the value and the truth column."""

from collections.abc import Iterator

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.layout.body import Column, letters, names
from theseus_core.tables.layout.column_spec import column_spec
from theseus_core.tables.layout.columns.column_roles import numbered_columns
from theseus_core.tables.layout.explained_variance import explained_variance, lies_near
from theseus_core.tables.layout.heading_roles import names_an_id, ranked_role, stem
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.questions import Question, SuggestedAnswer, answer

from .key_columns import Key, KeyCombination, KeyFinder, joint_groups, side_of_stem

_LEAST_MERIT = -2
"""The merit of a column that is fixed by the worker or the task, or is another's error."""

_RANKED_COLUMNS = 40

_MARGIN_OF_PAIR, _MARGIN_OF_MORE, _MARGIN_OF_TWO_WORKERS = 0.28, 0.58, 1.2
"""The lead that the best split needs to go unquestioned. Agreement of two workers proves little."""

# The evidence that a key is the task, and what favours a split of the keys.
_KEY_SIDE = {"task": 1.5, "worker": -1.5}
_SUBJECT_KEY, _DATE_KEY = -0.7, 0.7
_LONE_WORKER_BONUS, _ORDER_WEIGHT, _ORDER_WEIGHT_IF_FEW_ROWS = 0.8, 0.15, 0.4

# The merit of a column as the value, and how close a rival must come to be offered.
_LIKELY_VALUE_BONUS, _SURE_VALUE_BONUS, _FIXED_PENALTY = 1.5, 0.5, 4
_TIE_BREAK, _CLOSE_MERIT = 1e-6, 0.8


def assign_keys(
    layout: Layout,
    keys: KeyFinder,
    combination: KeyCombination,
    readings: Column,
    workers: list[Column],
    tasks: list[Column],
) -> None:
    """Split the keys into worker and task, keeping the `workers` and `tasks` that were given."""
    ordered = sorted(combination.keys, key=lambda key: key.column.index)
    options = []
    for worker, task in _splits(ordered):
        w, t = [key.column for key in worker], [key.column for key in task]
        if set(workers or w) == set(w) and set(tasks or t) == set(t):
            options.append((_split_score(keys, worker, task, readings), w, t))
    options.sort(key=lambda option: -option[0])
    _, layout.workers, layout.tasks = options[0]
    margin = _MARGIN_OF_PAIR if len(ordered) == 2 else _MARGIN_OF_MORE
    if layout.workers[0].distinct < 3 and ordered[0].column in layout.tasks:
        margin = _MARGIN_OF_TWO_WORKERS
    joined = len(layout.workers) > 1 and any(c.role != "worker" for c in layout.workers)
    if (
        options[1:]
        and not (workers and tasks)
        and (joined or options[0][0] - options[1][0] < margin)
    ):
        answers = [
            answer(f"Workers in {names(w)}", worker=letters(w), task=letters(t))
            for _, w, t in options[:3]
        ]
        layout.questions.append(Question("Which column names the workers?", answers))


def _splits(keys: list[Key]) -> Iterator[tuple[list[Key], list[Key]]]:
    """Every way to split the keys into two parts that are not empty."""
    for bits in range(1, 2 ** len(keys) - 1):
        yield (
            [key for i, key in enumerate(keys) if not bits >> i & 1],
            [key for i, key in enumerate(keys) if bits >> i & 1],
        )


def _split_score(keys: KeyFinder, worker: list[Key], task: list[Key], readings: Column) -> float:
    """Add the evidence of the headings, of where the readings agree, and of the column order."""
    value = keys.numbers(readings)
    by_words = sum(map(_task_evidence, task)) - sum(map(_task_evidence, worker))
    if len(worker) == 1 < len(task) and worker[0].column.role == "worker":
        by_words += _LONE_WORKER_BONUS * (_full_names(keys, worker[0]) + (len(task) > 2))
    in_task, in_worker = (explained_variance(value, joint_groups(*side)) for side in (task, worker))
    by_order = _ORDER_WEIGHT if len(value) > 11 else _ORDER_WEIGHT_IF_FEW_ROWS
    worker_first = worker[0].column.index < task[0].column.index
    return by_words + (in_task - in_worker) + (by_order if worker_first else -by_order)


def _full_names(keys: KeyFinder, key: Key) -> bool:
    """Whether a column names workers by itself, where a number may need its group beside it."""
    spelt = key.column.mostly(Kind.TEXT) and not any(map(stem, keys.body.texts(key.column, 8)))
    return spelt or names_an_id(key.column.heading)


def _task_evidence(key: Key) -> float:
    """Positive if the key looks like the task, and negative if it looks like the worker."""
    if key.column.role == "worker" and key.column.heading.casefold().startswith("subject"):
        return _SUBJECT_KEY  # In a rating study, "subject" may be the thing that is rated.
    return _KEY_SIDE.get(key.side or "", _DATE_KEY * key.column.mostly(Kind.DATE))


def choose_value(layout: Layout, keys: KeyFinder, values: list[Column], barred: set[int]) -> None:
    """The value varies within a task and within a worker, and agrees most within a task."""
    by_task = joint_groups(*map(keys.of, layout.tasks))
    by_worker = joint_groups(*map(keys.of, layout.workers)) if layout.workers else keys.sample

    def merit(column: Column) -> float:
        numbers = keys.numbers(column)
        fit = explained_variance(numbers, by_task)
        fixed = column.distinct == 1 or max(fit, explained_variance(numbers, by_worker)) == 1
        words = _LIKELY_VALUE_BONUS * (column.likely_role == "value")
        words += _SURE_VALUE_BONUS * (column.role == "value")
        words += (column.heading.casefold() == "value") - (
            column.likely_role in ("trait", "truth", "form")
        )
        return (
            words
            + fit
            - _FIXED_PENALTY * (fixed or _is_an_error(keys, column, by_task))
            - _counts_up(layout, column)
            - _TIE_BREAK * ranked_role(column.heading)[1]
        )

    ranked = sorted(((merit(c), c) for c in values[:_RANKED_COLUMNS]), key=lambda pair: -pair[0])
    layout.readings, answers = [ranked[0][1]], []
    series = numbered_columns(values)
    criteria = [c for score, c in ranked if score > _LEAST_MERIT and _is_a_scale(keys.numbers(c))]
    if ranked[0][1] in series and side_of_stem(ranked[0][1].heading) != "worker":
        layout.readings = series
    elif len(criteria) > 2 and ranked[0][1] in criteria:
        layout.readings = sorted(criteria, key=lambda c: c.index) + values[_RANKED_COLUMNS:]
        answers = [_each_of(layout.readings), *_one_of(criteria[:4])]
    elif ranked[0][0] < _LEAST_MERIT and (others := _varying(layout, keys, by_worker, barred)):
        answers = _one_of([*others[:3], ranked[0][1]])
        layout.readings = others[:1]
    elif close := [c for score, c in ranked[1:] if score > ranked[0][0] - _CLOSE_MERIT]:
        every = sorted(
            (c for score, c in ranked if score >= ranked[0][0] - 1), key=lambda c: c.index
        )
        answers = [
            *_one_of(layout.readings + close[:3]),
            _each_of(every + values[_RANKED_COLUMNS:]),
        ]
    if answers:
        layout.questions.append(Question("Which column holds the readings?", answers))


def columns_in_blocks(layout: Layout, keys: KeyFinder, values: list[Column]) -> list[Column]:
    """If most columns are filled for one task only, as a survey's blocks are, return those."""
    by_task = joint_groups(*map(keys.of, layout.tasks))
    sparse = [c for c in values if c.filled < len(keys.body.rows)]
    if len(sparse) < 3 or not np.ptp(by_task) or (matrix := keys.body.matrix(sparse)) is None:
        return []
    filled = ~np.isnan(matrix[keys.sample].T)
    blocks = [c for c, rows in zip(sparse, filled, strict=True) if len(set(by_task[rows])) == 1]
    return blocks if 2 * len(blocks) > len(values) else []


def _one_of(columns: list[Column]) -> list[SuggestedAnswer]:
    return [answer(f"Column {c.name}", value=c.letter) for c in columns]


def _each_of(columns: list[Column]) -> SuggestedAnswer:
    return answer("Each, as tasks of their own", form="long", readings=column_spec(columns))


def _is_a_scale(numbers: Floats) -> bool:
    """Whether they are marks from 1 to 10 at most, as a judge gives for each criterion."""
    return bool(np.isin(numbers[~np.isnan(numbers)], range(1, 11)).all())


def _varying(layout: Layout, keys: KeyFinder, by_worker: Ints, barred: set[int]) -> list[Column]:
    """Any unused columns of numbers that vary within a worker, whatever their headings say."""
    used = layout.workers + layout.tasks + layout.readings
    free = [c for c in layout.body.first_columns() if c.numeric and c not in used]
    free = [c for c in free if c.distinct > 1 and c.role not in ("id", "form", "truth")]
    free = [c for c in free if c.index not in barred]
    return [c for c in free if explained_variance(keys.numbers(c), by_worker) < 1][::-1]


def _is_an_error(keys: KeyFinder, column: Column, by_task: Ints) -> bool:
    """Whether it is the distance, or its square, of another column from one fixed by the task."""
    columns = [c for c in keys.body.first_columns(40) if c.numeric and c != column]
    if len(columns) < 2:
        return False
    starts = np.array([keys.numbers(c)[:50] for c in columns])
    size, errors = np.abs(keys.numbers(column)[:50]), np.abs(starts[:, None] - starts)
    fits = [np.isclose(size, errors**power, atol=0.006).all(axis=2) for power in (1, 2)]
    for pair in np.argwhere(np.triu(np.any(fits, axis=0), 1)):
        one, other = both = [keys.numbers(columns[i]) for i in pair]
        smaller = np.nanmean(np.abs(one - other)) < min(np.nanmean(np.abs(x)) for x in both)
        if smaller and max(explained_variance(x, by_task) for x in both) == 1:
            return True
    return False


def _counts_up(layout: Layout, column: Column) -> bool:
    """Whether it runs 1, 2, 3 and starts again, as the order of showing does."""
    values = layout.body.values(column)[:2000]
    up = np.diff(values) == 1
    return bool(2 * up.sum() > len(values) > 5 and (up | (values[1:] == values[0])).all())


def choose_truth(layout: Layout, keys: KeyFinder, hints: Hints, use: dict[int, bool]) -> None:
    """A column is the truth by its heading. One that is constant within each task may be."""
    body, used = layout.body, layout.workers + layout.tasks + layout.readings
    if hints.truth_column:
        layout.truths = body.named(hints.truth_column)
        return
    free = [c for c in body.first_columns() if c not in used and c.index not in use]
    layout.truths = [c for c in free + layout.tasks if c.role == "truth" and c.numeric][:1]
    if layout.truths or len(layout.readings) > 1:
        return
    by_task = np.unique(joint_groups(*map(keys.of, layout.tasks)), return_inverse=True)[1]
    value = keys.numbers(layout.readings[0])
    for column in (
        c for c in free if c.numeric and c.likely_role in (None, "value", "truth", "trait")
    ):
        given = keys.numbers(column)
        known = ~np.isnan(given + value)
        levels = np.unique(np.column_stack([by_task, given])[known], axis=0)
        if not known.any() or len(levels) > len(np.unique(levels[:, 0])):
            continue
        near = column.distinct > 1 and lies_near(value, given)
        if column.likely_role == "truth" or (near and len(levels) < known.sum()):
            layout.truths = [column]
            answers = answer("Yes", truth_column=column.letter), answer("No", truth_column=NONE)
            sentence = f"Is column {column.name} the truth? It is the same within each task."
            layout.questions += [Question(sentence, answers)] * (column.likely_role != "truth")
            return
