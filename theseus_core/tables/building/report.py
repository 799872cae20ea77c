"""Collect the questions and notes that come up while a table is built."""

from dataclasses import dataclass, field

from theseus_core.tables.hints import Hints
from theseus_core.tables.questions import AnswerNeeded, Question
from theseus_core.tables.table import Note


@dataclass
class Report:
    """The first answer of each of the `questions` is in force.

    `left_out` has a phrase, such as "2 repeated answers", for each kind of number that is dropped.
    """

    hints: Hints
    questions: list[Question] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def require(self, question: Question) -> None:
        """Stop for an answer. Once the user has named the readings, assume the first instead."""
        if not self.hints.readings:
            raise AnswerNeeded(question)
        self.questions.append(question)
