"""The widgets of Start here: one step at a time, with Back and Next."""

from dataclasses import replace
from functools import partial

from markupsafe import Markup

from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.dashboard.design_warnings import Change
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.controls import Controls, Values
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import WORDS
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import refine

from . import platform_steps, round_steps, threshold_steps, worker_steps
from .screen import Situation

PARTS = {
    "Be a worker": worker_steps.STEPS,
    "Watch a round": round_steps.STEPS,
    "Choose Δ": threshold_steps.STEPS,
    "Pay for it": platform_steps.STEPS,
}
STEPS = {key: step for steps in PARTS.values() for key, step in steps.items()}
"""Every step in order, by the key that a link uses."""

_ORDER = list(STEPS)
_ALIASES = {"offer": "round", "profit": "everyone"}
"""Other keys by which a link may name a step."""


class StartHere:
    """The tab. `step` is the key of the open step, and `change` tells the page when it moves."""

    def __init__(self, change: Change) -> None:
        self.step = _ORDER[0]
        self._change = change
        self._design: Design | None = None
        self._slider_values: Values = {}
        self._round_number = round_steps.FIRST_ROUND
        self.steps, self.text = Board("path-steps"), Board("path-text")
        self.picture, self.result = Board("path-picture"), Board("path-result")
        self.slider = Controls({}, {}, self._slide, "path-slider")
        self.panel = Panel("path")
        words = box("path-words", self.text, self.slider, self.result)
        self.view = box(
            "tab path", self.steps, box("tile path-screen", words, self.picture, self.panel)
        )

    @property
    def place(self) -> dict[str, str]:
        """The open step, unless it is the first."""
        return {} if self.step == _ORDER[0] else {"step": self.step}

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Open the step of a link."""
        step = place.get("step", _ORDER[0])
        step = _ALIASES.get(step, step)
        if step not in STEPS:
            raise InputError(f"step must be one of {', '.join(STEPS)}, not {quoted(step)}.")
        self.step = step

    def show(self, design: Design) -> None:
        """Show the open step. Sliders start again if the page's scenario has changed."""
        words = {name: getattr(STORY, name) for name in WORDS}  # The path is about thermometers.
        design = replace(design, scenario=design.scenario.replace(**words))
        if not self._design or design.scenario != self._design.scenario:
            self._slider_values = {}
        self._design = design
        build = STEPS[self.step].slider
        described, start = build(design) if build else (None, None)
        value = self._slider_values.get(self.step, start)
        with self.slider.hold_sync():
            self.slider.describe({self.step: described} if described else {})
            self.slider.update(values={self.step: value}, error=None)
        self._show_steps()
        with self.text.guard():
            self._show_screen(design, value)

    def reset(self) -> None:
        """Put the sliders and the round back to their start. The open step stays."""
        self._slider_values, self._round_number = {}, round_steps.FIRST_ROUND

    def pause(self) -> None:
        """The tab is hidden."""
        self.panel.pause()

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
        again *= self.step in round_steps.STEPS
        self.result.show(screen.result and tag("p", screen.result), again)
        self.picture.show(screen.picture)
        self.panel.pause()
        (self.panel.add_class if screen.picture else self.panel.remove_class)("ts-hidden")
        if not screen.picture:
            draw = partial(accuracy_chart, design, details=False)
            self.panel.follow(design.scenario, partial(refine, design), draw)

    def _show_steps(self) -> None:
        place, board = _ORDER.index(self.step), self.steps
        parts = (
            tag("div", tag("span", name), *map(self._step_button, steps), style="ts-part")
            for name, steps in PARTS.items()
        )
        back = board.button("back", "◀ Back", partial(self._move, -1)) if place else ""
        key, label = ("next", "Next ▶") if place + 1 < len(_ORDER) else ("finish", "Explore ▶")
        onward = board.button(key, label, partial(self._move, 1), "ts-primary")
        board.show(tag("nav", *parts), tag("div", back, onward, style="ts-buttons"))

    def _step_button(self, key: str) -> Markup:
        number = str(_ORDER.index(key) + 1)
        style = "ts-current" if key == self.step else ""
        return self.steps.button(f"step-{key}", number, partial(self._open, key), style)

    def _move(self, by: int) -> None:
        place = max(_ORDER.index(self.step) + by, 0)
        if place < len(_ORDER):
            self._open(_ORDER[place])
        else:
            self.step = _ORDER[0]  # Only a path that she left unfinished opens as she left it.
            self.reset()
            self._change({"tab": "explore"})

    def _open(self, key: str) -> None:
        self.step = key
        self._change({})  # The page puts the step in its address, and calls `show`.

    def _another_round(self) -> None:
        self._round_number += 1
        self._change({})
