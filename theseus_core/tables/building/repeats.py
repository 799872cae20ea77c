"""Settle which answer counts where a worker has given several to one task."""

from dataclasses import dataclass, replace

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.tables.hints import REPEATS
from theseus_core.tables.questions import Question, Report, answer, listed

from .names import Named, by_text


@dataclass(frozen=True)
class Answers:
    """Each answer's worker, task and value, its task's truth, and where its cell is."""

    worker: Named
    task: Named
    value: Floats
    truth: Floats
    row: Ints
    column: Ints

    def at(self, which: Ints | Flags) -> "Answers":
        """Only some of the answers."""
        numbers = self.value[which], self.truth[which], self.row[which], self.column[which]
        return Answers(self.worker.at(which), self.task.at(which), *numbers)


def without_repeats(answers: Answers, wide: bool, report: Report) -> Answers:
    """At most one answer for each worker and task. In a `wide` table a row may be a person."""
    key = answers.worker.index.astype(np.int64) * len(answers.task.names) + answers.task.index
    order = np.argsort(key, kind="stable")
    again = np.r_[False, np.diff(key[order]) == 0]
    if not again.any():
        return answers
    group, first = np.cumsum(~again) - 1, np.flatnonzero(~again)
    rule = report.hints.repeats or _ask(answers, order, again, wide, report)
    if rule == "people":
        shared = np.isin(answers.worker.index, answers.worker.index[order[again]])
        rows, index = np.unique(shared * (answers.row + 1), return_inverse=True)
        suffix = Named(index, [f"row {row}" if row else "" for row in rows.tolist()])
        return replace(answers, worker=answers.worker.joined(suffix, "{} ({})"))
    if rule == "order":
        turn = np.empty(len(order), int)
        turn[order] = np.arange(len(order)) - first[group]
        turns = by_text(["", *map(str, range(2, turn.max() + 2))])
        return replace(answers, task=answers.task.joined(turns.at(turn), "{} ({})"))
    if rule in ("mean", "columns"):
        means = np.bincount(group, answers.value[order]) / np.bincount(group)
        report.notes.append("Where a worker answered a task again, the mean counts.")
        return replace(answers.at(order[first]), value=means)
    report.left_out.append(counted(int(again.sum()), "repeated answer"))
    return answers.at(
        np.sort(order[first if rule == "first" else np.r_[first[1:], len(order)] - 1])
    )


def _ask(answers: Answers, order: Ints, again: Flags, wide: bool, report: Report) -> str:
    """Ask which rule holds, and return the likeliest. If many answers repeat, none is dropped."""
    at, lost = int(np.argmax(again)), again.mean()
    rows = listed("row", list(dict.fromkeys((answers.row[order[at - 1 : at + 1]] + 1).tolist())))
    few = lost < 0.5 if wide else lost <= 0.25
    rules = ["people"] * wide + ["last", "first", "mean"] if few else ["mean", "last", "order"]
    sentence = f"The same name is in several rows, as in {rows}."
    if not wide:
        sentence = f"The same worker and task come again, as in {rows}."
        sentence += " If another column tells the tasks apart, name it too." * (not few)
    question = Question(
        sentence, [answer(REPEATS[rule].capitalize(), repeats=rule) for rule in rules]
    )
    (report.questions.append if few else report.require)(question)
    return rules[0]
