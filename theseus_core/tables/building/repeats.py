"""Settle which answer counts where a worker has given several to one task."""

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.tables.questions import Question, Report, choices, listed

from .names import Named


def without_repeats(
    worker: Named, task: Named, value: Floats, rows: Ints, form: str, report: Report
) -> tuple[Named, Named, Floats]:
    """The same answers, renamed or with NaN for a value, so that a worker has one for each task.

    `rows` has the row of each answer. In the wide `form` each row may be another person.
    """
    key = worker.index.astype(np.int64) * len(task.names) + task.index
    order = np.argsort(key, kind="stable")
    again = np.r_[False, np.diff(key[order]) == 0]
    if not again.any():
        return worker, task, value
    group, first = np.cumsum(~again) - 1, np.flatnonzero(~again)
    rule = report.hints.repeats or _ask(rows[order], again, form == "wide", report)
    if rule == "people":
        shared = np.isin(worker.index, worker.index[order[again]])
        numbers, index = np.unique(shared * (rows + 1), return_inverse=True)
        suffix = Named(index, [f"row {row}" if row else "" for row in numbers.tolist()])
        return worker.joined(suffix, "{} ({})"), task, value
    if rule == "order":
        turn = np.empty(len(order), int)
        turn[order] = np.arange(len(order)) - first[group]
        suffix = Named(turn, ["", *map(str, range(2, turn.max() + 2))])
        return worker, task.joined(suffix, "{} ({})"), value
    counting = np.full(len(value), np.nan)
    if rule in ("mean", "columns"):
        counting[order[first]] = np.bincount(group, value[order]) / np.bincount(group)
        report.notes.append("Where a worker answered a task again, the mean counts.")
    else:
        kept = order[~again if rule == "first" else ~np.roll(again, -1)]
        counting[kept] = value[kept]
        report.left_out.append(counted(int(again.sum()), "repeated answer"))
    return worker, task, counting


def _ask(rows: Ints, again: Flags, wide: bool, report: Report) -> str:
    """Ask which rule holds, and return the likeliest. If many answers repeat, none is dropped."""
    at, lost = int(np.argmax(again)), again.mean()
    where = listed("row", np.unique(rows[at - 1 : at + 1] + 1).tolist())
    few = lost < 0.5 if wide else lost <= 0.25
    rules = ["people"] * wide + ["last", "first", "mean"] if few else ["mean", "last", "order"]
    sentence = f"The same name is in several rows, as in {where}."
    if not wide:
        sentence = f"The same worker and task come again, as in {where}."
        sentence += " If another column tells the tasks apart, name it too." * (not few)
    ask = report.questions.append if few else report.require
    ask(Question(sentence, choices("repeats", *rules)))
    return rules[0]
