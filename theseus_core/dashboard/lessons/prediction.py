"""A lesson's question: the student predicts, plays with a demo, and then sees the answer."""

from collections.abc import Sequence
from functools import partial

import ipywidgets

from theseus_core.dashboard.widgets.board import Board, notice, tag
from theseus_core.dashboard.widgets.widget import box

from .demo_layout import Demo, explained, unbroken_units
from .lesson_progress import current_progress
from .worker import EffortGame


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
    """Ask a `question`, open the demo `show`, and reveal that `choices[right]` is right `because`.

    `play` tells the student what to try. Her answer is stored under `key`, so a question may be
    reworded, but a question whose choices or meaning change needs a new key. The live game reads
    these arguments from the notebook for its polls, so write them as literals.
    """
    progress, top, bottom = current_progress(), Board("question"), Board("answer")
    view, asked = box("app lesson", top), tag("b", "Predict. ") + unbroken_units(question)

    def answer() -> tuple[int | None, bool]:
        """Her choice, and whether the right answer is shown."""
        stored = progress.entry("answers", key)
        valid = stored and stored["choice"] in range(len(choices))
        return (stored["choice"], stored["shown"]) if valid else (None, False)

    def commit(choice: int) -> None:
        if answer()[0] is None:
            progress.record("answers", key, {"choice": choice, "shown": False})

    def reveal() -> None:
        if (choice := answer()[0]) is not None:
            progress.record("answers", key, {"choice": choice, "shown": True})

    def draw() -> None:
        choice, shown = answer()
        # In Voila, what follows a prediction is hidden until it has this class.
        (view.add_class if shown or progress.is_past(key) else view.remove_class)("ts-answered")
        if choice is None:
            buttons = (top.button(str(i), x, partial(commit, i)) for i, x in enumerate(choices))
            hint = "Pick one, and then find out by playing. A guess is fine: it is not scored."
            row = tag("div", *buttons, style="ts-buttons")
            top.show(tag("p", asked), row, tag("p", hint, style="ts-help"))
            view.children = (top,)
            return
        demo = view.children[1] if view.children[1:] else show()
        if isinstance(demo, EffortGame):
            demo.save, demo.finish = partial(progress.record, "contests", key), reveal
            demo.follow(progress.entry("contests", key) or [], shown)
        said = tag("p", asked, f" You said: {choices[choice]}.")
        top.show(said, notice("info", tag("span", tag("b", "Play. "), play)))
        verdict = "Right. " if choice == right else f"Not quite. The answer: {choices[right]}. "
        button = bottom.button("reveal", "Show the answer", reveal)
        bottom.show(explained(choice == right, verdict, because) if shown else button)
        view.children = (top, demo, bottom)

    progress.add_prediction(key, draw)
    return view
