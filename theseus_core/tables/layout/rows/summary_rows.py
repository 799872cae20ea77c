"""Find totals and means among the first and last rows, by comparing them with the rest."""

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats
from theseus_core.tables.layout.body import Body, Column
from theseus_core.tables.layout.summary_match import (
    LIKELY_MATCH,
    SURE_MATCH,
    has_regular_steps,
    match_strength,
)
from theseus_core.tables.parsing.cell_text import Kind

from .excluded_rows import (
    AS_CHOSEN,
    AS_DISCARDED,
    AS_HIDDEN,
    AS_SUMMARY,
    EQUALS_SUMMARY,
    STANDS_APART,
    RowRoles,
)
from .subtotal_rows import find_subtotals

LAST_ROWS, _FIRST_ROWS = 14, 5
"""How many rows at each end may be summaries."""

_FOOTER_ROWS = 6
"""Further from the end, a row does not belong to the footer merely by following a summary."""

_MOST_COLUMNS, _MOST_LABEL_COLUMNS, _MOST_ROWS = 40, 8, 5000


def find_summary_rows(body: Body, labels: dict[int, str], roles: RowRoles, fixed: set[int]) -> None:
    """Add the summaries to `roles`. The user has chosen the roles of the `fixed` rows."""
    matrix = body.matrix([c for c in body.columns.values() if c.numeric][:_MOST_COLUMNS])
    if matrix is not None:
        search = _SummarySearch(body, matrix, labels, roles, fixed)
        search.search_bottom(search.search_middle())
        search.search_top()


class _SummarySearch:
    """The state of the search. `i` is a position in `rows`, which holds the grid's row numbers.

    `is_answer` marks the rows that still count as readings, and `named` those that have the
    usual name or timestamp. `in_footer` says whether the search has passed a summary.
    """

    def __init__(
        self, body: Body, matrix: Floats, labels: dict[int, str], roles: RowRoles, fixed: set[int]
    ) -> None:
        self.body, self.rows, self.matrix = body, body.rows, matrix
        self.labels, self.roles, self.fixed = labels, roles, fixed
        self.is_answer = ~np.isin(body.rows, [*roles.excluded, *roles.truths])
        self.label_columns = [c for c in body.columns.values() if not c.numeric and c.filled > 1]
        self.named = _named_rows(body, self.label_columns[:_MOST_LABEL_COLUMNS])
        self.in_footer = False

    def search_middle(self) -> dict[int, bool]:
        """Leave out the subtotals, and return their positions."""
        subtotals = find_subtotals(self.matrix, self.is_answer)
        for i, sure in subtotals.items():
            if i < len(self.rows) - 1 and int(self.rows[i]) not in self.fixed:
                self._exclude(i, "" if sure else EQUALS_SUMMARY)
        return subtotals

    def search_bottom(self, subtotals: dict[int, bool]) -> None:
        """Compare each of the last rows with the answers above it."""
        for i in range(max(len(self.rows) - LAST_ROWS, 2), len(self.rows)):
            row = int(self.rows[i])
            if not self.is_answer[i] or row in self.fixed:
                dropped = self.roles.excluded.get(row) in (AS_HIDDEN, AS_CHOSEN, AS_DISCARDED)
                self.in_footer |= not self.is_answer[i] and not dropped
                self.in_footer &= i not in subtotals or len(subtotals) < 2 or i == max(subtotals)
            elif not np.isnan(self.matrix[i]).all():
                self._judge(i, self.labels.get(row))
                apart = self.roles.doubts.get(row) == STANDS_APART
                self.in_footer |= not self.is_answer[i] or apart

    def search_top(self) -> None:
        """If one of the first rows summarises all below them, none of those rows is a worker."""
        matrix, is_answer = self.matrix, self.is_answer
        several = len(self.rows) <= _MOST_ROWS and not has_regular_steps(matrix[is_answer])
        for count in range(1, _FIRST_ROWS + 1 if several else 2):
            if is_answer[count:].sum() < (3 if count == 1 else 4):
                return
            top = [i for i in range(count) if is_answer[i] and self.rows[i] not in self.fixed]
            below = matrix[count:][is_answer[count:]]
            unique = (i for i in top if not (below == matrix[i]).all(axis=1).any())
            match = max((match_strength(matrix[i], below) for i in unique), default=0)
            alone = SURE_MATCH if self.named[0] else LIKELY_MATCH
            if match >= (alone if count == 1 else SURE_MATCH + 1):
                for i in top:
                    fits = match_strength(matrix[i], below, labelled=True)
                    self._exclude(i, _doubt_of(match) if fits else STANDS_APART)
                return

    def _exclude(self, i: int, doubt: str = "") -> None:
        self.roles.exclude(int(self.rows[i]), AS_SUMMARY, doubt)
        self.is_answer[i] = False

    def _judge(self, i: int, label: str | None) -> None:
        match, apart = self._match(i, label), self._after_blank(i) or not self.named[i]
        near_end = len(self.rows) - i <= _FOOTER_ROWS
        self.in_footer &= near_end or bool(match or label or not self.named[i])
        titled = label == "statistic" and (apart or self._among_statistics(i, match))
        if titled or (match >= LIKELY_MATCH and (apart or self.in_footer)):
            self._exclude(i)
        elif label or apart or not self._continues_pattern(i):
            self._judge_doubtful(i, label, match)

    def _judge_doubtful(self, i: int, label: str | None, match: float) -> None:
        row, count = int(self.rows[i]), len(self.rows)
        if match >= SURE_MATCH and self.is_answer[:i].sum() > 2:
            self._exclude(i, "" if label else _doubt_of(match))
        elif skipped := self._skipped_by_summary(i):
            self._exclude(i, EQUALS_SUMMARY)
            for other in set(self.rows[skipped].tolist()) - self.fixed:
                self.roles.exclude(other, AS_SUMMARY, STANDS_APART)
            self.is_answer[skipped] = False
        elif self.in_footer and not self.named[i]:
            self._exclude(i, STANDS_APART)
        elif (self._after_blank(i) and count - i < 4 < count) or self.in_footer or self._undated(i):
            self.roles.doubts[row] = STANDS_APART
        elif match >= LIKELY_MATCH and self._is_last_and_largest(i):
            self.roles.doubts[row] = EQUALS_SUMMARY

    def _match(self, i: int, label: str | None) -> float:
        """How well a row matches a summary of all the answers above it, or of the last group."""
        line, above = self.matrix[i], self.matrix[:i].compress(self.is_answer[:i], axis=0)
        match = match_strength(line, above, self.in_footer or label == "statistic")
        start = int(np.flatnonzero(np.r_[True, ~self.is_answer[:i]])[-1])
        return max(match, match_strength(line, self.matrix[start:i]) if 0 < start < i - 2 else 0)

    def _after_blank(self, i: int) -> bool:
        """Whether the table's first blank row comes just before this one."""
        rows = self.rows
        return bool(rows[i] > rows[i - 1] + 1 and (np.diff(rows[:i]) == 1).all())

    def _among_statistics(self, i: int, match: float) -> bool:
        """Whether only labelled or empty rows follow, so that "Max" is not a name here."""
        later = range(i + 1, len(self.rows))
        ends = all(
            int(self.rows[k]) in self.labels or np.isnan(self.matrix[k]).all() for k in later
        )
        return ends and (self.in_footer or (bool(later) and match > 0))

    def _continues_pattern(self, i: int) -> bool:
        """Whether the rows go in regular steps, and this one follows by one of those steps."""
        recent = self.matrix[np.flatnonzero(self.is_answer[: i + 1])[-12:]]
        steps = np.diff(recent, axis=0)
        return has_regular_steps(recent) and bool((steps[:-1] == steps[-1:]).all(axis=1).any())

    def _skipped_by_summary(self, i: int) -> list[int]:
        """If a row summarises all but the last few above it, return those few."""
        above = np.flatnonzero(self.is_answer[:i])
        for count in range(1, min(4, len(above) - 3) if len(self.rows) - i < 5 else 0):
            if match_strength(self.matrix[i], self.matrix[above[:-count]]) >= SURE_MATCH + 0.5:
                return above[-count:].tolist()
        return []

    def _is_last_and_largest(self, i: int) -> bool:
        highest = np.nan_to_num(self.matrix[:i]).max(axis=0)
        larger = np.nan_to_num(self.matrix[i], nan=np.inf) > highest
        return i == len(self.rows) - 1 and i > 3 and bool(larger.all())

    def _undated(self, i: int) -> bool:
        """Whether this row lacks the timestamp with which all the rows above it start."""
        for column in self.label_columns[:1]:
            if column.mostly(Kind.DATE) and column.index == min(self.body.columns):
                codes = self.body.codes(column)[: i + 1]
                dated = (codes >= 0) & (self.body.numbers.kind[codes] == Kind.DATE)
                return bool(dated[:-1].all() and not dated[-1])
        return False


def _doubt_of(match: float) -> str:
    return EQUALS_SUMMARY if match < 2 * SURE_MATCH else ""


def _named_rows(body: Body, label_columns: list[Column]) -> Flags:
    """Whether each row has the name or time that nearly all the other rows have."""
    named = np.ones(len(body.rows), dtype=bool)
    for column in label_columns:
        codes = body.codes(column)
        has = codes >= 0
        if column.mostly(Kind.DATE):
            has &= body.numbers.kind[codes] == Kind.DATE
        if has.any() and has[: len(has) - int(has[::-1].argmax())][1:].all():
            named &= has
    return named
