"""A lesson's question: the student predicts, plays with a demo, and then sees the answer."""

from collections.abc import Callable, Sequence
from functools import partial

import ipywidgets

from theseus_core.dashboard.widgets.board import Board, notice, tag
from theseus_core.dashboard.widgets.widget import box

from .demo_layout import Demo, unbroken_units
from .lesson_progress import StoredPrediction, current_progress


class Challenge(ipywidgets.Box):  # type: ignore[misc]
    """A demo that shows more once the answer is revealed. It calls `finish` to reveal it."""

    def __init__(self, *children: ipywidgets.Widget, reveal: Callable[[], None]) -> None:
        super().__init__(children, _dom_classes=["ts-column"])
        self.reveal = reveal
        self.finish: Callable[[], None] = reveal


def predict(
    question: str,
    choices: Sequence[str],
    right: int,
    because: str,
    show: Demo,
    play: str = "Try it, and see whether you were right.",
    *,
    key: str,
) -> ipywidgets.Box:
    """Ask a question, then open the demo `show`, then reveal that `choices[right]` is right.

    `play` tells the student what to try. Her answer is stored under `key`, so a question may be
    reworded, but a question whose choices or meaning change needs a new key. The live game reads
    these arguments from the notebook for its polls, so write them as literals.
    """
    return _Prediction(question, choices, right, because, show, play, key).view


class _Prediction:
    def __init__(
        self,
        question: str,
        choices: Sequence[str],
        right: int,
        because: str,
        show: Demo,
        play: str,
        key: str,
    ) -> None:
        self._choices, self._right, self._because = choices, right, unbroken_units(because)
        self._show, self._play, self._key = show, play, key
        self._progress = current_progress()
        self._asked = tag("b", "Predict. ") + unbroken_units(question)
        self._top, self._bottom = Board("question"), Board("answer")
        self._answer: StoredPrediction | None = None
        self.view = box("app lesson", self._top)
        buttons = (
            self._top.button(str(i), text, partial(self._commit, i))
            for i, text in enumerate(choices)
        )
        hint = tag(
            "p",
            "Pick one, and then find out by playing. A guess is fine: it is not scored.",
            style="ts-help",
        )
        self._top.show(tag("p", self._asked), tag("div", *buttons, style="ts-buttons"), hint)
        self._progress.add_prediction(key, self._restore)

    def _restore(self, answer: StoredPrediction) -> None:
        if 0 <= answer.choice < len(self._choices):
            self._commit(answer.choice)
            if answer.shown:
                self._reveal()

    def _commit(self, choice: int) -> None:
        if self._answer:
            return
        self._demo = self._show()
        if isinstance(self._demo, Challenge):
            self._demo.finish = self._reveal
        self._record(StoredPrediction(choice, shown=False))
        said = tag("p", self._asked, f" You said: {self._choices[choice]}.")
        self._top.show(said, notice("info", tag("span", tag("b", "Play. "), self._play)))
        self._bottom.show(self._bottom.button("reveal", "Show the answer", self._reveal))
        self.view.children = (self._top, self._demo, self._bottom)

    def _reveal(self) -> None:
        if not self._answer or self._answer.shown:
            return
        self._record(StoredPrediction(self._answer.choice, shown=True))
        right = self._answer.choice == self._right
        verdict = "Right. " if right else f"Not quite. The answer: {self._choices[self._right]}. "
        self._bottom.show(
            notice("good" if right else "warning", tag("span", tag("b", verdict), self._because))
        )
        self.view.add_class("ts-answered")
        if isinstance(self._demo, Challenge):
            self._demo.reveal()

    def _record(self, answer: StoredPrediction) -> None:
        self._answer = answer
        self._progress.record_prediction(self._key, answer)
