"""Name the workers and the tasks from their cells or headings."""

import re
import unicodedata
from collections import Counter
from functools import reduce

import numpy as np

from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import quoted
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.body import Column
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.questions import Question, answer, listed


def row_names(
    layout: Layout, columns: list[Column], rows: Ints, at: Ints, hints: Hints
) -> tuple[list[str], Ints]:
    """The names that some columns give `rows`, in order, and which one each of `at` has.

    A row without a name goes by its number, unless columns of a long table name the rows.
    """
    grid, by_number = layout.body.grid, not columns or layout.form != "long"
    parts = [grid.names_down(column.index, rows, hints.fill_down)[rows] for column in columns]
    group: Ints = np.arange(len(rows), dtype=np.intc)
    if not by_number:
        group = reduce(_joined, (part + 1 for part in parts))
    first = np.full(group.max() + 1, len(rows), dtype=np.intc)
    np.minimum.at(first, group, np.arange(len(rows), dtype=np.intc))
    first = np.sort(first[first < len(rows)])
    names: dict[str, int] = {}
    index, spelt = [], dict[str, list[int]]()  # "a" with "b c" is another name than "a b" with "c".
    for row, *codes_of_row in zip(
        rows[first].tolist(), *(p[first].tolist() for p in parts), strict=True
    ):
        text = " ".join([grid.text(code) for code in codes_of_row if code >= 0])
        if by_number and text.lower() in ("", "anonymous"):
            text = f"row {row + 1}"
        if text and hints.readings and spelt.setdefault(text, codes_of_row) != codes_of_row:
            text = " | ".join(grid.text(code) if code >= 0 else "" for code in codes_of_row)
        index.append(names.setdefault(text, len(names)) if text else 0)
    by_group, by_row = np.zeros(group.max() + 1, np.intc), np.zeros(grid.row[-1] + 1, np.intc)
    by_group[group[first]] = index
    by_row[rows] = by_group[group]
    return list(names), by_row[at]


def pair_numbers(one: Ints, other: Ints) -> Ints:
    """One number for each pair, which sorts by `one` and then by `other`."""
    return one.astype(np.int64) * (other.max() + 1) + other


def _joined(one: Ints, other: Ints) -> Ints:
    return np.unique(pair_numbers(one, other), return_inverse=True)[1]


def column_names(columns: list[Column]) -> list[str]:
    """Names for columns of readings. Those that share a heading are told apart by their letter."""
    times = Counter(column.heading for column in columns)
    return [
        c.heading if c.heading and times[c.heading] == 1 else f"{c.heading or 'column'} {c.letter}"
        for c in columns
    ]


def resolve_similar_names(
    side: str, labels: list[str], index: Ints, layout: Layout, hints: Hints
) -> tuple[list[str], Ints, list[Question]]:
    """Ask about "workers" or "tasks" such as Ana and ANA, or merge them if the user has said so.

    `index` points into `labels`. Both are returned, with the first spelling of each merged name.
    """
    if not getattr(layout, side) or hints.similar_names == "keep":
        return labels, index, []
    groups: dict[str, int] = {}
    group = np.array([groups.setdefault(_simplified(label), len(groups)) for label in labels])
    if len(groups) == len(labels):
        return labels, index, []
    if hints.similar_names == "merge":
        return [labels[i] for i in np.unique(group, return_index=True)[1]], group[index], []
    shared = np.flatnonzero(np.bincount(group) > 1)
    spellings = [quoted(labels[i]) for i in np.flatnonzero(group == shared[0])]
    more = f" There are {len(shared):,} such sets of names." * (len(shared) > 1)
    sentence = f"Do the {listed('name', spellings)} stand for different {side}?{more}"
    answers = (
        answer("They differ", similar_names="keep"),
        answer("Merge them", similar_names="merge"),
    )
    return labels, index, [Question(sentence, answers)]


def _simplified(name: str) -> str:
    """A name without case, accents, full-width forms and closing punctuation."""
    if not name.isascii():
        name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return name.casefold().rstrip(".,;:!。 ") or name
