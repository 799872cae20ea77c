"""The warning that a tab shows for a flawed design, with a button that fixes it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from theseus_core.analysis.design.diagnosis import NO_FIX, fix, fix_text, verdict
from theseus_core.model.mechanism.design import Design

from .widgets.board import Board, joined, notice, tag

Change = Callable[[dict[str, Any]], None]
"""Takes changes to the page's scenario, or to its open "tab". A drag adds its "gesture".

Your data gives a whole fitted "scenario", with its "caveats"."""


class Warnings(Board):
    """The problems of a design, with one button that fixes them all by `change`."""

    def __init__(self, change: Change) -> None:
        super().__init__("notices")
        self._change = change

    def notice_of(self, design: Design) -> str:
        """The verdict, for showing with more around it."""
        headline, sentence = verdict(design)
        if design.sound:
            return notice("good", joined([tag("b", f"✓ {headline} "), sentence]))
        warning = joined([tag("b", f"✗ {headline} "), sentence])
        if not (changes := fix(design.scenario)):
            return notice("warning", joined([warning, f" {NO_FIX}"]))
        button = self.button("fix", fix_text(changes), partial(self._change, changes))
        return notice("warning", warning, button)

    def follow(self, design: Design) -> None:
        """Show the warning alone, or nothing if the design is sound."""
        with self.guard():
            self.show("" if design.sound else tag("div", self.notice_of(design)))
