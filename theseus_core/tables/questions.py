"""Questions to the user about a file that can be understood in more than one way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from theseus_core.model.common.errors import InputError

from .hints import Hints, as_options

NO_READINGS = "No readings were found"
_COLUMN_HINTS = frozenset(("use", "value", "worker", "task", "truth_column", "form", "skip_text"))
_CELL_HINTS = frozenset(("skip_text", "extract_numbers", "repeats", "fill_down", "drop_unnamed"))
"""These hints settle odd cells, and do not change the roles of the columns."""
_OFFER = " To name all the columns of readings yourself, use --readings"
_EXAMPLE = ", as in --readings C:H,K"

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class SuggestedAnswer:
    """A few words for a button, and the changes of `Hints` that they stand for."""

    label: str
    changes: dict[str, Any]


def answer(label: str, **changes: Any) -> SuggestedAnswer:
    """An answer that sets these hints."""
    return SuggestedAnswer(label, changes)


@dataclass(frozen=True)
class Question:
    """A sentence and its answers, the likeliest first. Any of them ends the question."""

    sentence: str
    answers: Sequence[SuggestedAnswer]

    @property
    def about_columns(self) -> bool:
        """Whether the user may want to name the columns of readings herself."""
        about = (_COLUMN_HINTS.intersection(each.changes) for each in self.answers)
        return NO_READINGS in self.sentence or any(about)

    def with_options(self, taken: bool = False, offer_readings: bool = True) -> str:
        """The sentence, and each answer with the command's options. The first may be `taken`."""
        answers = [
            f"{a.label[0].lower()}{a.label[1:]} ({as_options(a.changes)})" for a in self.answers
        ]
        offer = f"{_OFFER}{_EXAMPLE * (NO_READINGS in self.sentence)}." * (
            offer_readings and self.about_columns
        )
        if taken:
            return f"{self.sentence} Assumed: {'; or else '.join(answers)}.{offer}"
        return (
            f"{self.sentence[:-1]}: {', or '.join(answers)}." if answers else self.sentence
        ) + offer


class AnswerNeeded(InputError):
    """A question that must be answered before anything can be read."""

    def __init__(self, sentence: str, *answers: SuggestedAnswer) -> None:
        self.question = Question(sentence, answers)
        super().__init__(self.question.with_options())


class Assumptions:
    """Once the user has named the readings, odd cells do not stop the reading of a file.

    The likeliest answer is then added to the `hints`, and its question to the `questions`.
    """

    def __init__(self, hints: Hints, earlier: Sequence[Question] = ()) -> None:
        self.hints, self.questions = hints, list(earlier)
        for question in earlier:
            self.hints = self.hints.changed(question.answers[0].changes)

    def run(self, step: Callable[[Hints], _Result]) -> _Result:
        """Run one step of the reading, and again if it needs an answer that can be assumed."""
        try:
            return step(self.hints)
        except AnswerNeeded as needed:
            changes = next((each.changes for each in needed.question.answers), {})
            assumed = self.hints.changed(changes)
            if not assumed.readings or not _CELL_HINTS.issuperset(changes) or assumed == self.hints:
                raise
            self.hints = assumed
            self.questions.append(needed.question)
        return self.run(step)


def listed(noun: str, names: Sequence[object], most: int = 4) -> str:
    """Some things inside a sentence.

    >>> listed("row", [6]), listed("row", range(1, 8))
    ('row 6', 'rows 1, 2, 3, 4 and 3 more')
    """
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(str, names[:most]))}{more}"
