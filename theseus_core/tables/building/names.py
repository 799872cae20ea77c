"""Give each cell of readings its worker and its task, from its row and its heading."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from theseus_core.model.common.arrays import Flags, Ints
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.hints import as_options, letter
from theseus_core.tables.layout.body import Body, count_distinct, joined_codes
from theseus_core.tables.layout.columns import Layout
from theseus_core.tables.layout.stated import split_headings
from theseus_core.tables.questions import Question, Report, answer, choices, listed


@dataclass(frozen=True)
class Named:
    """Thing i, such as a row or a cell, has the name `names[index[i]]`."""

    index: Ints
    names: list[str]

    def at(self, which: Ints | Flags) -> "Named":
        """Only some of the things, with all the names."""
        return Named(self.index[which], self.names)

    def joined(self, other: "Named", form: str) -> "Named":
        """Each thing's two names, put into a `form` such as "{}: {}"."""
        width = len(other.names)
        pairs, index = np.unique(
            self.index.astype(np.int64) * width + other.index, return_inverse=True
        )
        both = ((self.names[pair // width], other.names[pair % width]) for pair in pairs.tolist())
        return Named(index, [form.format(a, b) if b else a for a, b in both])


def by_text(texts: list[str]) -> Named:
    """Things with the same text share a name."""
    seen: dict[str, int] = {}
    return Named(
        np.array([seen.setdefault(text, len(seen)) for text in texts], np.intc), list(seen)
    )


def distinct(names: list[str]) -> list[str]:
    """Number the names that occur again, so that none is lost as a key."""
    count, taken, result = Counter[str](), set(names), []
    for name in names:
        count[name] += 1
        while count[name] > 1 and f"{name} ({count[name]})" in taken:
            count[name] += 1
        result.append(f"{name} ({count[name]})" if count[name] > 1 else name)
    return result


def name_rows(body: Body, rows: Ints, columns: list[int], report: Report) -> Named:
    """Name each row by these columns, in the order of the file, or else by its number."""
    if not columns:
        return Named(np.arange(len(rows)), [f"row {row + 1}" for row in rows.tolist()])
    grid, codes = body.grid, _name_codes(body, rows, columns, report.hints.fill_down)
    key = np.where(codes.any(axis=1), joined_codes(codes), -1 - rows).astype(np.intc)
    _, first, index = np.unique(key, return_index=True, return_inverse=True)
    order = np.argsort(first)
    named = zip(rows[first[order]].tolist(), codes[first[order]].tolist(), strict=True)
    names = [" ".join(grid.text(c) for c in parts if c) or f"row {row + 1}" for row, parts in named]
    for column, own in zip(columns, codes.T, strict=True):
        if marks := [grid.text(c) for c in np.unique(own[grid.parsed["kind"][own] == Kind.GAP])]:
            option = as_options({"filter": f"{letter(column)}!={','.join(marks)}"})
            report.warnings.append(
                f"In column {body.name(column)}, {quoted(marks[0])} is taken as a name ({option})."
            )
    return Named(np.argsort(order).astype(np.intc)[index], names)


def _name_codes(body: Body, rows: Ints, columns: list[int], fill_down: bool) -> Ints:
    if not fill_down:
        return body.grid.codes[:, columns][rows]
    start = 0 if body.header is None else body.header + 1
    codes = body.grid.codes[:, columns].copy()
    codes[:start] = 0
    above = np.maximum.accumulate(np.arange(len(codes))[:, None] * (codes > 0))
    return np.take_along_axis(codes, above, axis=0)[rows]


def unnamed_rows(layout: Layout, report: Report) -> Ints:
    """The rows of readings that are left out because they lack a worker or a task.

    In the wide form, a row that has other text, such as a timestamp, is an anonymous worker.
    """
    body, hints, rows = layout.body, report.hints, layout.rows
    missing = np.zeros(len(rows), bool)
    for columns in filter(None, (layout.workers, layout.tasks)):
        missing |= ~_name_codes(body, rows, columns, hints.fill_down).any(axis=1)
    rows = rows[missing & ~np.isin(rows, hints.rows_with("reading"))]
    kinds = body.grid.kinds[rows]
    doubtful = (kinds[:, layout.readings] > Kind.GAP).any(axis=1)
    if layout.form == "wide" and not hints.drop_unnamed:
        doubtful &= ~np.delete(kinds, layout.readings, axis=1).any(axis=1)
    rows = rows[doubtful]
    if len(rows) and not hints.drop_unnamed:
        numbers = (rows + 1).tolist()
        answers = [
            answer("Leave them out", drop_unnamed=True),
            *[answer("Repeat the name above", fill_down=True)] * (not hints.fill_down),
            answer("Name them by their row", rows=dict.fromkeys(numbers, "reading")),
        ]
        where = body.cite(layout.workers + layout.tasks)
        sentence = f"The numbers in {listed('row', numbers)} have no name in {where}."
        report.require(Question(f"{sentence} They may be totals.", answers))
    return rows


def name_headings(layout: Layout) -> tuple[Named, Named]:
    """For each column of readings, its name, and the part of it that tells tasks apart.

    These are both the whole heading, unless a pattern splits it.
    """
    body, columns = layout.body, layout.readings
    if not layout.pattern:
        whole = by_text(distinct([body.headings[c] or f"column {letter(c)}" for c in columns]))
        return whole, whole
    parts = split_headings(body, layout.pattern)
    if unfit := [column for column in columns if column not in parts]:
        raise InputError(
            f"The heading of {body.cite(unfit)} does not fit {quoted(layout.pattern)}."
        )
    return by_text([parts[c][0] for c in columns]), by_text([parts[c][1] for c in columns])


def merge_similar(own: Named, other: Ints, report: Report) -> Named:
    """Join names that differ only in case, accents, width or a final dot.

    Unless the user says so, they stay apart if that would give a worker two answers to one task.
    """
    chosen = report.hints.similar_names
    groups = by_text(list(map(_folded, own.names)))
    if chosen == "keep" or len(groups.names) == len(set(own.names)):
        return own
    first = np.unique(groups.index, return_index=True)[1]
    merged = Named(groups.index[own.index], [own.names[i] for i in first])
    if chosen:
        return merged
    before, after = (
        count_distinct(other.astype(np.int64) * len(own.names) + n.index) for n in (own, merged)
    )
    later = next(i for i, name in enumerate(own.names) if name != merged.names[groups.index[i]])
    example = f"{quoted(merged.names[groups.index[later]])} and {quoted(own.names[later])}"
    answers = choices("similar_names")
    sentence = f"Some names are nearly the same, such as {example}."
    report.questions.append(Question(sentence, answers if before == after else answers[::-1]))
    return merged if before == after else own


def _folded(name: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name)).casefold().rstrip(".")
