"""A student's answers in one lesson. The browser stores them, and hands them back on a reload."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Protocol

from theseus_core.dashboard.header import Header
from theseus_core.dashboard.widgets.widget import Event


@dataclass(frozen=True)
class StoredPrediction:
    """The choice that the student predicted, and whether the right answer has been shown."""

    choice: int
    shown: bool


class ScoredQuiz(Protocol):
    """What the progress needs to know of a lesson's closing quiz."""

    def restore(self, tries: dict[str, list[int]]) -> None:
        """Repeat the stored tries."""

    def score(self) -> dict[str, float] | None:
        """The `points` and the number they are `of`, or None while a question is open."""


class LessonProgress:
    """Keeps the header's copy of the progress up to date. The header writes it to the browser.

    In JupyterLab the stored answers can arrive before the cells with their questions have run,
    so both orders work.
    """

    def __init__(self, lesson: str | None, has_quiz: bool = False) -> None:
        self.lesson, self._has_quiz = lesson, has_quiz
        self._answers: dict[str, StoredPrediction] = {}
        self._predictions: dict[str, Callable[[StoredPrediction], None]] = {}
        self._tries: dict[str, list[int]] = {}
        self._quiz: ScoredQuiz | None = None
        self._restored = self._finished_before = False
        self.header = Header(folder="../", on_event=self._restore, lesson=lesson)

    def add_prediction(self, key: str, restore: Callable[[StoredPrediction], None]) -> None:
        """Add a prediction, and call `restore` with its stored answer if there is one."""
        self._predictions[key] = restore
        if key in self._answers:
            restore(self._answers[key])
        self._publish()

    def add_quiz(self, quiz: ScoredQuiz) -> None:
        """Add the closing quiz, and give it the stored tries."""
        self._quiz = quiz
        quiz.restore(dict(self._tries))
        self._publish()

    def record_prediction(self, key: str, answer: StoredPrediction) -> None:
        """Store the answer to a prediction."""
        self._answers[key] = answer
        self._publish()

    def record_tries(self, key: str, tries: list[int]) -> None:
        """Store the choices that were tried for one question of the quiz."""
        self._tries[key] = tries
        self._publish()

    def _restore(self, stored: Event, content: bytes) -> None:
        self._answers = _stored_predictions(stored.get("answers")) | self._answers
        self._tries = _stored_tries(stored.get("quiz")) | self._tries
        self._finished_before = stored.get("done") is True
        for key, restore in self._predictions.items():
            if key in self._answers:
                restore(self._answers[key])
        if self._quiz:
            self._quiz.restore(dict(self._tries))
        self._restored = True
        self._publish()

    def _publish(self) -> None:
        if not self._restored:
            return
        answers = {key: asdict(answer) for key, answer in self._answers.items()}
        shown = [key in answers and answers[key]["shown"] for key in self._predictions]
        progress: dict[str, Any] = {"answers": answers}
        if self._quiz:
            progress |= {"quiz": dict(self._tries), "score": self._quiz.score()}
        finished = bool(progress.get("score")) if self._has_quiz else bool(shown) and all(shown)
        self.header.update(progress=progress | {"done": finished or self._finished_before})


def _stored_predictions(stored: object) -> dict[str, StoredPrediction]:
    """The well-formed answers. The browser's storage may hold anything."""
    answers = {}
    for key, answer in stored.items() if isinstance(stored, dict) else ():
        match answer:
            case {"choice": int(choice), "shown": bool(shown)}:
                answers[key] = StoredPrediction(choice, shown)
    return answers


def _stored_tries(stored: object) -> dict[str, list[int]]:
    return {
        key: tries
        for key, tries in (stored.items() if isinstance(stored, dict) else ())
        if isinstance(tries, list) and all(type(choice) is int for choice in tries)
    }


_current: LessonProgress | None = None


def start(lesson: str, has_quiz: bool = False) -> Header:
    """The first output of a lesson: the header bar. Progress is stored under the lesson's name.

    A lesson that `has_quiz` is finished when its quiz is, and any other when its predictions are.
    """
    global _current
    _current = LessonProgress(lesson, has_quiz)
    return _current.header


def current_progress() -> LessonProgress:
    """The progress of the notebook that last called `start`. A kernel runs one notebook."""
    return _current or LessonProgress(None)
