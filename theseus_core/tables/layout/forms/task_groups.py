"""Tell tasks apart where no pair of keys does: by groups of rows, by units or by truths."""

from dataclasses import replace

import numpy as np

from theseus_core.tables.hints import NONE, Hints
from theseus_core.tables.layout.body import Column, letters
from theseus_core.tables.layout.column_spec import chosen_columns
from theseus_core.tables.layout.columns.column_roles import numbered_columns
from theseus_core.tables.layout.explained_variance import explained_variance, lies_near
from theseus_core.tables.layout.heading_roles import names_an_id, stem
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.layout.vocabulary import UNITS
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.questions import Question, SuggestedAnswer, answer

from .key_columns import Key, KeyFinder, group_count

_DISTINCT_GROUPS = 0.4
"""The share of the variance between groups from which they may have had different tasks."""

_MOST_MEASURES, _CLEAR_GAIN = 8, 0.2


def group_by_task(wide: Layout, hints: Hints) -> Layout | None:
    """Where no worker recurs, a column may still sort the rows into tasks."""
    body, names = wide.body, wide.workers + wide.tasks
    if not 0 < len(wide.readings) <= _MOST_MEASURES or hints.use or hints.worker:
        return None
    if any(c.role == "worker" and 2 * c.distinct <= c.filled for c in names):
        return None
    keys, chosen = KeyFinder(body), chosen_columns(body, hints)
    fits = [
        (_groups_well(wide, keys, key), key.column)
        for key in keys.likely
        if key.column not in chosen
    ]
    fit, task = max(fits, key=lambda pair: pair[0], default=(0, wide.readings[0]))
    if fit < _DISTINCT_GROUPS:
        return None
    workers = [c for c in names if c != task and 2 * c.distinct > c.filled]
    values = [c for c in wide.readings if c != task]
    layout = Layout(body, "long", workers, [task], values, wide.truths * (len(values) == 1))
    if task.role != "task" or values[1:]:
        answers = [
            long_form_answer("Yes", layout),
            answer("No", form=wide.form),
        ]
        sentence = f"Does column {task.name} name the task? It sorts the rows into groups."
        layout.questions.append(Question(sentence, answers))
    return layout


def group_by_list(wide: Layout) -> Layout | None:
    """Ask before pooling rows that rate different lists of items, as the HITs of a batch may.

    The lists are kept apart if the file shows their items, and otherwise they are pooled.
    """
    ids, items = _list_columns(wide)
    if wide.form != "wide" or len(wide.readings) < 2 or not ids + items:
        return None
    keys, group = KeyFinder(wide.body), (ids + items)[0]
    split = Layout(wide.body, "long", wide.workers, [group], wide.readings)
    counts = (group_count(keys.of(group), keys.of(c)) for c in items[:_MOST_MEASURES])
    same_in_group = all(count <= group.distinct for count in counts)
    apart = items and same_in_group and 2 * group.distinct <= group.filled
    answers = [
        long_form_answer("Other items, so keep them apart", split),
        answer("The same items, so pool them", form="wide"),
    ]
    sentence = f"Do rows that differ in column {group.name} rate other items, or the same?"
    question = Question(sentence, answers if apart else answers[::-1])
    return replace(split if apart else wide, questions=[question, *wide.questions])


def _list_columns(wide: Layout) -> tuple[list[Column], list[Column]]:
    """The unused columns such as "HITId" that number the lists, and those that show their items."""
    roles, stems = wide.roles(), {stem(c.heading) for c in wide.readings}
    unused = [c for c in wide.body.columns.values() if roles[c.index] == "out" and c.distinct > 1]
    ids = [c for c in unused if c.role == "task" and names_an_id(c.heading)]
    texts = [c for c in unused if c.likely_role == "task" and c.mostly(Kind.TEXT)]
    items = [c for c in numbered_columns(texts) if stem(c.heading) not in stems]
    return [c for c in ids if 2 * c.distinct <= c.filled], items


def long_form_answer(label: str, layout: Layout) -> SuggestedAnswer:
    """The answer that settles a long layout's worker, task and value."""
    columns = {"worker": layout.workers, "task": layout.tasks, "value": layout.readings}
    return answer(label, form="long", **{use: letters(each) for use, each in columns.items()})


def _groups_well(wide: Layout, keys: KeyFinder, key: Key) -> float:
    """How far the readings agree within a column's groups, and 1 more if its heading says so."""
    column = key.column
    values = [c for c in wide.readings if c != column]
    if not values or column in wide.truths or 3 * column.distinct > column.filled:
        return 0
    if key.side == "worker" or column.likely_role in ("trait", "value", "form"):
        return 0
    said = column.role in ("task", "id")
    if values[1:]:  # The columns are the tasks then, unless the rows have no other name.
        named = any(c.role != "id" and c.heading for c in wide.workers + wide.tasks)
        return float(said and not named and column not in wide.readings)
    if column in wide.readings and not said:  # It must number its groups: 1, 1, 1, 2, 2, 2
        steps = np.diff(keys.numbers(column))
        if key.merit < 0 or not np.isin(steps, (0, 1)).all() or np.ptp(np.bincount(key.groups)) > 1:
            return 0
    return said + explained_variance(keys.numbers(values[0]), key.groups) * (column.filled > 11)


def split_by_unit(layout: Layout, hints: Hints) -> Layout:
    """Units are never converted, so a column of them that varies within a task divides it."""
    body, roles = layout.body, layout.roles()
    if len(layout.readings) != 1 or layout.form == "transposed":
        return layout
    said = body.used(hints)
    for unit in body.first_columns():
        titled = unit.heading.casefold() in UNITS.split() and unit.mostly(Kind.TEXT)
        if not titled or unit.distinct < 2 or roles[unit.index] != "out" or unit.index in said:
            continue
        keys = KeyFinder(body)
        tasks, units = [keys.of(c) for c in layout.tasks], keys.of(unit)
        if tasks and group_count(*tasks, units) == group_count(*tasks):
            continue
        split = replace(layout, form="long", tasks=[*layout.tasks, unit])
        answers = [
            long_form_answer("Each unit is a task of its own", split),
            answer("The units mean the same", use={unit.letter: False}),
        ]
        sentence = f"Column {unit.name} gives one task several units, and none is converted."
        if hints.readings and hints.task:  # The user has named the tasks herself.
            split, answers = layout, answers[::-1]
        return replace(split, questions=[*layout.questions, Question(sentence, answers)])
    return layout


def task_by_truth(layout: Layout, keys: KeyFinder, values: list[Column], hints: Hints) -> bool:
    """If each worker met the tasks in another order, name the tasks by their truths instead.

    Such a truth recurs once for each worker, close to the readings. Return whether one was found.
    """
    if hints.task or hints.truth_column or len(layout.tasks) != 1 or layout.readings[1:]:
        return False
    workers, order = [keys.of(c) for c in layout.workers], keys.of(layout.tasks[0])
    taken = layout.workers + layout.tasks + layout.readings
    for truth in layout.body.first_columns():
        if truth in taken or not _recurs_as_truth(keys, truth, workers, order):
            continue
        for value in layout.readings or values[:6]:
            if value.distinct > truth.distinct and _follows_truth(keys, value, truth, order):
                _name_tasks_by_truth(layout, truth, value)
                return True
    return False


def _recurs_as_truth(keys: KeyFinder, truth: Column, workers: list[Key], order: Key) -> bool:
    if not truth.numeric or truth.likely_role not in ("truth", "value"):
        return False
    if 2 * truth.distinct > truth.filled or keys.together(*workers, keys.of(truth)).lost > 0.02:
        return False
    return explained_variance(keys.numbers(truth), order.groups) <= 0.9


def _follows_truth(keys: KeyFinder, value: Column, truth: Column, order: Key) -> bool:
    """Whether the values agree better within a truth than within a position, and lie near it."""
    numbers, truths = keys.numbers(value), keys.numbers(truth)
    by_truth, by_order = (explained_variance(numbers, k.groups) for k in (keys.of(truth), order))
    return by_truth - by_order >= _CLEAR_GAIN and lies_near(numbers, truths)


def _name_tasks_by_truth(layout: Layout, truth: Column, value: Column) -> None:
    same, order = {"worker": letters(layout.workers), "value": value.letter}, layout.tasks[0]
    answers = [
        answer("By their truths", task=truth.letter, truth_column=truth.letter, **same),
        answer(f"By column {order.name}", task=order.letter, truth_column=NONE, **same),
    ]
    sentence = (
        f"Column {truth.name} looks like the truth, and {order.name} like the order of showing. "
        "How are the tasks told apart?"
    )
    layout.tasks, layout.truths, layout.readings = [truth], [truth], [value]
    layout.questions = [Question(sentence, answers)]
