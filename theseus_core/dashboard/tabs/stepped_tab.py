"""What Start here and The paper share: one open step, its link, and the buttons that change it."""

from collections.abc import Iterable
from functools import partial

from theseus_core.dashboard.design_warnings import Change
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.mechanism.design import Design


class SteppedTab:
    """`step` is the key of the open step, and `change` tells the page when it moves."""

    def __init__(self, keys: Iterable[str], change: Change) -> None:
        self._order, self._change = list(keys), change
        self.step, self.steps = self._order[0], Board("path-steps")

    @property
    def place(self) -> dict[str, str]:
        """The open step, unless it is the first."""
        return {} if self.step == self._order[0] else {"step": self.step}

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Open the step of a link."""
        step = place.get("step", self._order[0])
        if step not in self._order:
            raise InputError(f"step must be one of {', '.join(self._order)}, not {quoted(step)}.")
        self.step = step

    def _show_steps(self, parts: Iterable[str], finish: str = "") -> None:
        """The parts' buttons, and then Back and Next. At the last step `finish` replaces Next."""
        at, button = self._order.index(self.step), self.steps.button
        back = button("back", "◀ Back", partial(self._open, self._order[at - 1])) if at else ""
        onward = finish
        if later := self._order[at + 1 :]:
            onward = button("next", "Next ▶", partial(self._open, later[0]), "ts-primary")
        self.steps.show(tag("nav", *parts), tag("div", back, onward, style="ts-buttons"))

    def _step_button(self, key: str, label: str) -> str:
        style = "ts-current" if key == self.step else ""
        return self.steps.button(f"step-{key}", label, partial(self._open, key), style)

    def _open(self, key: str) -> None:
        self.step = key
        self._change({})  # The page puts the step in its address, and calls `show`.
