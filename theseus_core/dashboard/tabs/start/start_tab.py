"""The widgets of Start here: one step at a time, with Back and Next."""

from theseus_core.dashboard.design_warnings import Change
from theseus_core.dashboard.tabs.stepped_tab import SteppedTab
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.controls import Controls, Values
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import WORDS
from theseus_core.model.scenario.presets import STORY

from . import platform_steps, result_steps, round_steps, threshold_steps, worker_steps
from .round_steps import FIRST_ROUND
from .screen import Situation

PARTS = {
    "Be a worker": worker_steps.STEPS,
    "Watch a round": round_steps.STEPS | result_steps.STEPS,
    "Choose Δ": threshold_steps.STEPS,
    "Pay for it": platform_steps.STEPS,
}
STEPS = {key: step for steps in PARTS.values() for key, step in steps.items()}
"""Every step in order, by the key that a link uses."""

_ALIASES = {"round": "pay", "everyone": "range", "profit": "range"}
"""Other keys by which a link may name a step."""

_BASIC_CASE = {name: getattr(STORY, name) for name in (*WORDS, "information", "penalty_scale")}
"""The path is about thermometers, and exactly the workers below Δ join and try their hardest."""


class StartHere(SteppedTab):
    """The tab."""

    def __init__(self, change: Change) -> None:
        super().__init__(STEPS, change)
        self._design: Design | None = None
        self._slider_values: Values = {}
        self._round_number = FIRST_ROUND
        self.text = Board("path-text")
        self.picture, self.result = Board("path-picture"), Board("path-result")
        self.slider = Controls({}, {}, self._slide, "path-slider")
        words = box("path-words", self.text, self.slider, self.result)
        self.view = box("tab path", self.steps, box("tile path-screen", words, self.picture))

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Open the step of a link, also by an alias."""
        step = place.get("step", self._order[0])
        super().go_to({"step": _ALIASES.get(step, step)}, design)

    def show(self, design: Design) -> None:
        """Show the open step. Sliders start again if the page's scenario has changed."""
        design = design_of(design.scenario.replace(**_BASIC_CASE))
        if not self._design or design.scenario != self._design.scenario:
            self._slider_values = {}
        self._design = design
        build = STEPS[self.step].slider
        described, start = build(design) if build else (None, None)
        value = self._slider_values.get(self.step, start)
        with self.slider.hold_sync():
            self.slider.describe({self.step: described} if described else {})
            self.slider.update(values={self.step: value}, error=None)
        finish = self.steps.button("finish", "Explore ▶", self._finish, "ts-primary")
        self._show_steps(map(self._part, PARTS), finish)
        with self.text.guard():
            self._show_screen(design, value)

    def reset(self) -> None:
        """Put the sliders and the round back to their start. The open step stays."""
        self._slider_values, self._round_number = {}, FIRST_ROUND

    def pause(self) -> None:
        """Nothing is computed in the background."""

    def _slide(self, changes: Values) -> None:
        if self._design and self.step in changes:
            self._show_screen(self._design, changes[self.step])
            self._slider_values |= changes

    def _show_screen(self, design: Design, value: object) -> None:
        step = STEPS[self.step]
        screen = step.screen(Situation(design, value, self._round_number))
        task = tag("p", tag("b", "Try it. "), screen.task, style="ts-task")
        self.text.show(tag("h2", step.title), *(tag("p", p) for p in screen.paragraphs), task)
        again = self.result.button("again", "Another round", self._another_round)
        self.result.show(screen.result and tag("p", screen.result), again * step.replays)
        self.picture.show(screen.picture)

    def _part(self, name: str) -> str:
        buttons = (self._step_button(key, str(self._order.index(key) + 1)) for key in PARTS[name])
        return tag("div", tag("span", name), *buttons, style="ts-part")

    def _finish(self) -> None:
        self.step = self._order[0]  # Only a path that she left unfinished opens as she left it.
        self.reset()
        self._change({"tab": "explore"})

    def _another_round(self) -> None:
        self._round_number += 1
        self._change({})
