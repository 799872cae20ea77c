"""A student's answers in one lesson. `progress.js` stores them in the browser.

The browser hands over what it has stored when the page opens, and whenever that is not what this
page last knew, as after a change in another tab. So a page can add to the stored answers, but it
never replaces them. docs/reference.md has the format.
"""

from collections.abc import Callable
from typing import Any

from theseus_core.dashboard.header import Header
from theseus_core.dashboard.widgets.widget import Event

_KINDS = ("answers", "quiz", "contests")
"""The parts of the stored progress that have an entry for each question, by its key."""


class LessonProgress:
    """The answers of the lesson that is open. Its questions draw themselves from them.

    In JupyterLab the stored answers can arrive before the cells with their questions have run,
    so both orders work.
    """

    def __init__(self, lesson: str | None, has_quiz: bool = False) -> None:
        self.lesson, self._has_quiz = lesson, has_quiz
        self._entries: dict[str, dict[str, Any]] = {kind: {} for kind in _KINDS}
        self._stored: dict[str, Any] | None = None
        self._predictions: list[str] = []
        self._drawers: list[Callable[[], None]] = []
        self._score: Callable[[], dict[str, float] | None] = lambda: None
        self.header = Header(folder="../", on_event=self._restore, lesson=lesson)

    def add_prediction(self, key: str, draw: Callable[[], None]) -> None:
        """Add a prediction. `draw` is called now, and after each change."""
        self._predictions.append(key)
        self._drawers.append(draw)
        self._draw()

    def add_quiz(
        self, draw: Callable[[], None], score: Callable[[], dict[str, float] | None]
    ) -> None:
        """Add the closing quiz. Its `score` is None while a question is open."""
        self._score = score
        self._drawers.append(draw)
        self._draw()

    def entry(self, kind: str, key: str) -> Any:
        """What she has answered to a question, or None."""
        return self._entries[kind].get(key)

    def record(self, kind: str, key: str, entry: Any) -> None:
        """Store what she has answered to a question."""
        self._entries[kind][key] = entry
        self._publish(self._progress())

    def is_past(self, key: str) -> bool:
        """Whether she has come further than this prediction, which may have been added since."""
        later = self._predictions[self._predictions.index(key) + 1 :]
        answered = any(self.entry("answers", each) for each in later)
        return answered or bool(self._entries["quiz"]) or (self._stored or {}).get("done") is True

    def _restore(self, event: Event, content: bytes) -> None:
        stored = event["stored"]
        entries = {kind: _well_formed(kind, stored.get(kind)) for kind in _KINDS}
        # Starting again, or going back to an earlier attempt, changes the list of attempts.
        same_attempt = self._stored is None or self._stored.get("earlier") == stored.get("earlier")
        unsaved = [
            (kind, key, entry)
            for kind in _KINDS
            for key, entry in self._entries[kind].items()
            if same_attempt and _goes_further(entry, entries[kind].get(key))
        ]
        for kind, key, entry in unsaved:
            entries[kind][key] = entry
        self._entries, self._stored = entries, stored
        self._publish(self._progress() if unsaved else stored)

    def _progress(self) -> dict[str, Any]:
        stored = self._stored or {}
        score = self._score() or stored.get("score")
        shown = all((self.entry("answers", key) or {}).get("shown") for key in self._predictions)
        done = stored.get("done") is True or (bool(score) if self._has_quiz else shown)
        entries = {kind: dict(each) for kind, each in self._entries.items()}
        return stored | entries | {"score": score, "done": done}

    def _publish(self, progress: dict[str, Any]) -> None:
        """The browser stores `progress` only if it still holds what that `replaces`."""
        self.header.update(progress=progress, replaces=self._stored)
        if self._stored is not None:
            self._stored = progress
        self._draw()

    def _draw(self) -> None:
        for draw in self._drawers:
            draw()


def _goes_further(own: Any, stored: Any) -> bool:
    """Whether this page's entry continues the stored one. In a conflict, the stored one stays."""
    if stored is None or own == stored:
        return stored is None
    if isinstance(own, list):
        return own[: len(stored)] == stored
    return own == stored | {"shown": True}


def _well_formed(kind: str, stored: object) -> dict[str, Any]:
    """The entries that have the right form. The browser's storage may hold anything."""

    def fits(entry: object) -> bool:
        match kind, entry:
            case "answers", {"choice": int(), "shown": bool()}:
                return True
            case "quiz", list(tries):
                return all(type(choice) is int for choice in tries)
            case "contests", list(rounds):
                return all(map(_is_round, rounds))
        return False

    return {key: x for key, x in stored.items() if fits(x)} if isinstance(stored, dict) else {}


def _is_round(entry: object) -> bool:
    match entry:
        case [int(), int() | float()]:
            return True
    return False


_current: LessonProgress | None = None


def start(lesson: str, has_quiz: bool = False) -> Header:
    """The first output of a lesson: the header bar. Progress is stored under the name `lesson`.

    A lesson that `has_quiz` is finished when its quiz is, and any other when its predictions are.
    """
    global _current
    _current = LessonProgress(lesson, has_quiz)
    return _current.header


def current_progress() -> LessonProgress:
    """The progress of the notebook that last called `start`. A kernel runs one notebook."""
    return _current or LessonProgress(None)
