"""Find the key columns of a long table, which together identify each reading."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.tables.layout.body import Body, Column
from theseus_core.tables.layout.columns.column_roles import numbered_columns
from theseus_core.tables.layout.heading_roles import (
    is_sentence,
    likely_role,
    names_an_id,
    stem,
    words,
)
from theseus_core.tables.layout.vocabulary import STEMS
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.parsing.grid import filled_down

MOST_REPEATED = 0.25
"""The share of rows that may repeat an earlier one's keys, as corrections do."""

_SAMPLE, _MOST_KEYS = 20_000, 9

# What raises the merit of a single key, and what lowers it.
_TEXT_BONUS, _ID_BONUS, _REGULAR_ORDER_BONUS = 1.0, 0.5, 0.75
_SURE_SIDE_BONUS, _LIKELY_SIDE_BONUS = 2, 1.5
_QUESTION_PENALTY, _VALUE_PENALTY, _RARE_NUMBERS_PENALTY, _FORM_FIELD_PENALTY = 3, 2, 2, 1

# The weights in the score of keys that are taken together.
_SURPRISE_WEIGHT, _LOSS_WEIGHT, _EXTRA_KEY_PENALTY, _ONE_SIDE_PENALTY = 2, 8, 2, 4


@dataclass(frozen=True)
class Key:
    """A column that repeats as a key does. `groups` numbers its values in a sample of the rows.

    `side` is "worker" or "task" if its heading or its cells say so, and `merit` is how much
    it looks like a key when taken alone.
    """

    column: Column
    groups: Ints
    side: str | None
    merit: float
    match_chance: float
    """The chance that two rows have the same value."""


@dataclass(frozen=True)
class KeyCombination:
    """Keys taken together. `lost` is the share of rows that repeat an earlier one."""

    keys: tuple[Key, ...]
    lost: float
    score: float
    balanced: bool
    """Whether every combination of values occurs, and equally often."""


class KeyFinder:
    """The possible keys of a table, and the ways to combine them."""

    def __init__(self, body: Body) -> None:
        count = len(body.rows)
        self.body, self.sample = body, np.arange(count)
        if count > _SAMPLE:
            self.sample = np.sort(np.random.default_rng(0).choice(count, _SAMPLE, replace=False))
        self._numbers: dict[int, Floats] = {}
        self._keys: dict[int, Key] = {}
        columns = body.first_columns()
        self._series = {c.index for c in numbered_columns([c for c in columns if c.numeric])}
        found = [self.of(c) for c in columns if self._repeats(c)]
        self.likely: list[Key] = []
        for key in sorted(found, key=lambda key: -key.merit):
            if len(self.likely) < _MOST_KEYS and not any(_same(key, k) for k in self.likely):
                self.likely.append(key)

    def restrict(self, barred: set[int], given: list[Key], required: bool) -> None:
        """Drop the `barred` columns. If keys are `required` and few repeat, allow any column."""
        self.likely = [key for key in self.likely if key.column.index not in barred]
        if required and len(self.likely) + len(given) < 4:
            known = barred | {key.column.index for key in self.likely + given}
            self.likely += [self.of(c) for c in self.body.first_columns(6) if c.index not in known]

    def _repeats(self, column: Column) -> bool:
        if column.role in ("worker", "task"):
            return column.filled > 0
        if not 1 < column.distinct < column.filled:
            return False
        if column.numeric and column.role != "form" and np.nansum(self.numbers(column) % 1):
            return False
        return column.filled >= 0.9 * len(self.body.rows)

    def of(self, column: Column) -> Key:
        """A column as a key. Blanks below a name stand for that name."""
        if column.index not in self._keys:
            self._keys[column.index] = self._as_key(column)
        return self._keys[column.index]

    def _as_key(self, column: Column) -> Key:
        codes = filled_down(self.body.codes(column))
        _, groups, sizes = np.unique(codes[self.sample], return_inverse=True, return_counts=True)
        side = self._side(column)
        merit = _TEXT_BONUS * (not column.numeric)
        merit += (_SURE_SIDE_BONUS if column.role == side else _LIKELY_SIDE_BONUS) * bool(side)
        merit += _ID_BONUS * (names_an_id(column.heading) and not side)
        if 1 < column.distinct <= len(codes) / 2 and len(codes) > 5:
            period = column.distinct
            blocks = np.count_nonzero(np.diff(codes)) < period
            cycles = bool((codes[period:] == codes[:-period]).all())
            merit += _REGULAR_ORDER_BONUS * (blocks or cycles)
        if not side:
            asked = column.index in self._series or is_sentence(column.heading)
            rare = column.numeric and column.distinct > 0.6 * len(codes) > 6
            merit -= _QUESTION_PENALTY * asked + _RARE_NUMBERS_PENALTY * rare
            merit -= _VALUE_PENALTY * (column.likely_role in ("trait", "value", "truth"))
        merit -= _FORM_FIELD_PENALTY * (column.role == "form" and not column.mostly(Kind.DATE))
        return Key(column, groups, side, merit, _pairs(sizes) / max(_pairs([len(groups)]), 1))

    def numbers(self, column: Column) -> Floats:
        """A column's numbers in the sample."""
        if column.index not in self._numbers:
            self._numbers[column.index] = self.body.values(column)[self.sample]
        return self._numbers[column.index]

    def _side(self, column: Column) -> str | None:
        if column.index in self._series:
            return None
        if "session" in words(column.heading) and names_an_id(column.heading):
            return None  # A session may be one worker's visit, or a round of all workers.
        said = {"worker": "worker", "email": "worker", "task": "task", "round": "task"}
        return said.get(column.likely_role or "") or side_of_cells(self.body, column)

    def together(self, *keys: Key) -> KeyCombination:
        """Score keys by how much more often they are unique together than chance would give."""
        count, sizes = len(self.sample), np.unique(joint_groups(*keys), return_counts=True)[1]
        expected = _pairs([count]) * float(np.prod([key.match_chance for key in keys]))
        seen, surprise = _pairs(sizes), 0.0
        if seen < expected:
            surprise = expected - seen + seen * np.log(max(seen, 1) / expected)
        lost = min(1, (count - len(sizes)) * len(self.body.rows) / count**2)
        complete = np.prod([key.groups.max() + 1.0 for key in keys]) == len(sizes) > 5
        balanced = bool(complete and sizes.min() == sizes.max())
        merits = sorted(key.merit for key in keys)
        score = _SURPRISE_WEIGHT * np.log1p(max(surprise, 0)) + balanced + merits[0] + merits[-1]
        score -= _LOSS_WEIGHT * lost
        sides = [key.side for key in keys]
        one_side = sides[0] is not None and len(set(sides)) == 1
        score -= _EXTRA_KEY_PENALTY * (len(keys) - 2) + _ONE_SIDE_PENALTY * one_side
        return KeyCombination(keys, lost, float(score), balanced)

    def combinations(self, given: list[Key]) -> list[KeyCombination]:
        """The `given` keys with others: pairs, and triples where a pair is not enough."""
        taken = {key.column.index for key in given}
        free = [k for k in self.likely if k.column.index not in taken]
        found = []
        for size in range(max(2, len(given) + 1), max(3, len(given) + 1) + 1):
            for more in combinations(free, size - len(given)):
                combination = self.together(*given, *more)
                if size == 2 or len(more) == 1 or self._needs_all(combination):
                    found.append(combination)
        return found + self._factorial_designs(given, free)

    def _factorial_designs(self, given: list[Key], free: list[Key]) -> list[KeyCombination]:
        """Combine a worker with a task of several columns, such as day, treatment and run."""
        keys = given or [k for k in free if k.column.role == "worker"][:1]
        free = [k for k in free if k.side != "worker" and k.merit >= -1]
        if not keys or self.together(*keys).lost <= MOST_REPEATED:
            return []
        for size in range(1, 6 - len(keys)):
            tried = [self.together(*keys, *more) for more in combinations(free, size)]
            unique = [combination for combination in tried if combination.lost < 0.01]
            if unique:
                return [k for k in unique if len(k.keys) > max(3, len(given) + 1) and k.score > 3]
        return []

    def _needs_all(self, combination: KeyCombination) -> bool:
        """A third key must explain many repeats, or be a name."""
        if combination.lost > MOST_REPEATED:
            return False
        for spare in combination.keys:
            lost = self.together(*(key for key in combination.keys if key is not spare)).lost
            if lost - combination.lost <= (0 if spare.side and not spare.column.numeric else 0.15):
                return False
        return True


def side_of_cells(body: Body, column: Column) -> str | None:
    """Whether a column's cells read like workers, as "rater_3" does, or like tasks."""
    if column.numeric or not column.filled:
        return None
    texts = [text.casefold() for text in body.texts(column, 8)]
    if all("@" in text for text in texts):
        return "worker"
    if all(text.endswith((".png", ".jpg", ".jpeg", ".wav", ".mp4", "?")) for text in texts):
        return "task"
    if all(text.count(" ") > 3 for text in texts) and not is_sentence(column.heading):
        return "task" if column.mostly(Kind.TEXT) and not column.role else None
    stems = {stem(text) for text in texts}
    return side_of_stem(stems.pop()) if len(stems) == 1 else None


def side_of_stem(common: str) -> str | None:
    """Whether a series, such as "judge #", is of workers or of tasks.

    In a dotted path such as oTree's "app.#.player.field", the number counts what stands before it.
    """
    common = common.partition(".#.")[0]
    found = STEMS.get(common.strip("#_ ")) or likely_role(common)
    return {"worker": "worker", "task": "task", "round": "task"}.get(found or "")


def joint_groups(*keys: Key) -> Ints:
    """One number for each combination of the keys' values."""
    groups = np.zeros(len(keys[0].groups), dtype=np.int64)
    for key in keys:
        groups = groups * (key.groups.max() + 1) + key.groups
    return groups


def group_count(*keys: Key) -> int:
    """How many combinations of the keys' values occur."""
    return len(np.unique(joint_groups(*keys)))


def _same(one: Key, other: Key) -> bool:
    """Whether two columns are two names for the same thing."""
    if {one.side, other.side} == {"worker", "task"}:
        return False
    return bool(one.groups.max() == other.groups.max() == group_count(one, other) - 1)


def _pairs(sizes: Ints | list[int]) -> float:
    counts = np.asarray(sizes, dtype=float)
    return float(counts @ (counts - 1) / 2)
