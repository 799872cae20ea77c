"""Questions and notes for the user, about a file that can be understood in more than one way.

A sentence quotes whatever it takes from the file, so that a page can hide all names.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from theseus_core.model.common.errors import InputError, quoted

from .hints import CHOICES, Hints, as_options


@dataclass(frozen=True)
class SuggestedAnswer:
    """A few words for a button, and the changes of `Hints` that they stand for."""

    label: str
    changes: dict[str, Any]


def answer(label: str, **changes: Any) -> SuggestedAnswer:
    """An answer that sets these hints."""
    return SuggestedAnswer(label, changes)


def choices(hint: str, *values: str) -> list[SuggestedAnswer]:
    """The answers that give one of the `CHOICES` these values, or else each of its values."""
    return [answer(CHOICES[hint][x].capitalize(), **{hint: x}) for x in values or CHOICES[hint]]


@dataclass(frozen=True)
class Question:
    """A sentence and its answers, the likeliest first. Any of them ends the question."""

    sentence: str
    answers: Sequence[SuggestedAnswer] = ()

    def with_options(self, assumed: bool = False) -> str:
        """The sentence, and each answer with the command's options. The first may be `assumed`."""
        answers = [
            f"{a.label[0].lower()}{a.label[1:]} ({as_options(a.changes)})" for a in self.answers
        ]
        if not answers:
            return self.sentence
        if assumed:
            return f"{self.sentence} Assumed: {'; or else '.join(answers)}."
        lead = "Choose" if answers[1:] else "One possible answer"
        return f"{self.sentence} {lead}: {'; or '.join(answers)}."


def which_table(sentence: str, names: Sequence[str], most: int = 6) -> tuple[Question, ...]:
    """The question which of several sheets or files to read. With only one there is none."""
    answers = [answer(f"Read {quoted(name, 60)}", sheet=name) for name in names[:most]]
    return (Question(sentence, answers),) if len(names) > 1 else ()


class AnswerNeeded(InputError):
    """A question that must be answered before anything can be read."""

    def __init__(self, question: Question) -> None:
        self.question = question
        super().__init__(question.with_options())


@dataclass
class Report:
    """The first answer of each of the `questions` is in force.

    `left_out` has a phrase, such as "2 repeated answers", for each kind of number that is dropped.
    """

    hints: Hints
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def require(self, question: Question) -> None:
        """Stop for an answer. Once the user has named the readings, assume the first instead."""
        if not self.hints.readings:
            raise AnswerNeeded(question)
        self.questions.append(question)


def listed(noun: str, names: Sequence[object], most: int = 4) -> str:
    """Some things inside a sentence.

    >>> listed("row", [6]), listed("row", range(1, 8))
    ('row 6', 'rows 1, 2, 3, 4 and 3 more')
    """
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(str, names[:most]))}{more}"


def quoted_list(noun: str, names: Sequence[str]) -> str:
    """Some of the file's workers or tasks, each in quotes."""
    return listed(noun, list(map(quoted, names)), most=12)


def both_ends(heading: str, end: int = 20) -> str:
    """Shorten a heading in the middle, since either end may tell it from the others."""
    return heading if len(heading) <= 2 * end + 1 else f"{heading[:end]}…{heading[-end:]}"
