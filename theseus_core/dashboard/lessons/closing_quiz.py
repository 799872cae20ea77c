"""The end of a lesson: a scored quiz on a new case, and the link to the next lesson."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import ipywidgets
from markupsafe import Markup

from theseus_core.dashboard.course import LESSONS, page_address
from theseus_core.dashboard.widgets.board import Board, notice, tag
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import amount
from theseus_core.model.scenario.presets import STORY_QUERY

from .demo_layout import disabled_button, explained, unbroken_units
from .lesson_progress import current_progress

_POINTS = (1.0, 0.5)
"""What a right answer scores at the first try and at the second."""


@dataclass(frozen=True)
class QuizQuestion:
    """`hint` follows a wrong first try, and `because` explains `choices[right]` at the end.

    The tries are stored under `key`, so a question whose choices change needs a new key.
    """

    question: str
    choices: Sequence[str]
    right: int
    hint: str
    because: str
    key: str


def quiz(*questions: QuizQuestion) -> ipywidgets.Box:
    """Ask the questions one at a time, with two tries each, and then show the score."""
    return box("app lesson", _Quiz(questions).board)


class _Quiz:
    def __init__(self, questions: Sequence[QuizQuestion]) -> None:
        self.board, self._questions = Board("quiz"), questions
        self._progress = current_progress()
        self._progress.add_quiz(self._show, self.score)

    def score(self) -> dict[str, float] | None:
        if any(map(self._is_open, self._questions)):
            return None
        return {"points": sum(map(self._points, self._questions)), "of": len(self._questions)}

    def _tries(self, asked: QuizQuestion) -> list[int]:
        tries = self._progress.entry("quiz", asked.key) or []
        return [choice for choice in tries if choice in range(len(asked.choices))][: len(_POINTS)]

    def _is_open(self, asked: QuizQuestion) -> bool:
        tries = self._tries(asked)
        return asked.right not in tries and len(tries) < len(_POINTS)

    def _points(self, asked: QuizQuestion) -> float:
        tries = self._tries(asked)
        return _POINTS[tries.index(asked.right)] if asked.right in tries else 0.0

    def _try(self, asked: QuizQuestion, choice: int) -> None:
        """A choice that was tried before is ignored, so a double click does not use both tries."""
        tries = self._tries(asked)
        if self._is_open(asked) and choice not in tries:
            self._progress.record("quiz", asked.key, [*tries, choice])

    def _show(self) -> None:
        parts = []
        for number, asked in enumerate(self._questions, 1):
            label = tag("b", f"Question {number} of {len(self._questions)}. ")
            parts.append(tag("p", label, unbroken_units(asked.question)))
            if self._is_open(asked):
                parts += self._offer(asked)
                break
            parts.append(self._verdict(asked))
        if score := self.score():
            total = f"Your score: {amount(score['points'])} of {score['of']}"
            parts.append(tag("p", total, style="ts-quiz-score"))
        self.board.show(*parts)

    def _offer(self, asked: QuizQuestion) -> list[Markup]:
        tries = self._tries(asked)
        buttons = (
            disabled_button(text)
            if i in tries
            else self.board.button(f"{asked.key}-{i}", text, partial(self._try, asked, i))
            for i, text in enumerate(asked.choices)
        )
        rule = "A right answer scores a point, or half a point at the second try."
        below = tag("p", rule, style="ts-help")
        if tries:
            below = notice("warning", tag("span", tag("b", "Not yet. Try again. "), asked.hint))
        return [tag("div", *buttons, style="ts-buttons"), below]

    def _verdict(self, asked: QuizQuestion) -> Markup:
        points, answer = self._points(asked), asked.choices[asked.right]
        opening = {1: "Right", 0.5: "Right at the second try", 0: "No. The answer"}[points]
        return explained(points > 0, f"{opening}: {answer}. ", asked.because)


def next_lesson() -> ipywidgets.Box:
    """A link to the lesson that follows in the course. After the last, it opens the dashboard."""
    names, this = list(LESSONS), current_progress().lesson
    following = names.index(this) + 1 if this in names else len(names)
    href = f"../{page_address('dashboard.ipynb')}?{STORY_QUERY}"
    words = "move every slider on the dashboard"
    if following < len(names):
        href = page_address(f"{names[following]}.ipynb")
        words = f"Lesson {following + 1}, {LESSONS[names[following]]}"
    link = Markup('<a href="{}">Next: {}</a>').format(href, words)
    return box("app", Board("next-lesson", link))
