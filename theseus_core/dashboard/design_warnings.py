"""The warning that a tab shows for a flawed design, with a button that fixes it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from theseus_core.analysis.design.diagnosis import problems
from theseus_core.analysis.design.fixes import fix, fix_text
from theseus_core.model.mechanism.design import Design

from .widgets.board import Board, joined, notice, tag

Change = Callable[[dict[str, Any]], None]
"""Takes changes to the page's scenario, or to its open "tab". A drag adds its "gesture"."""


class Warnings(Board):
    """The problems of a design, with one button that fixes them all by `change`."""

    def __init__(self, change: Change) -> None:
        super().__init__("notices")
        self._change = change

    def warning(self, design: Design) -> str:
        """The warning, for showing with more around it; nothing if the design is sound."""
        if not (found := problems(design)):
            return ""
        changes = fix(design.scenario)
        button = (
            self.button("fix", fix_text(changes), partial(self._change, changes)) if changes else ""
        )
        return notice(
            "warning", joined([tag("b", "✗ A flawed design. "), " ".join(found.values())]), button
        )

    def follow(self, design: Design) -> None:
        """Show the warning alone."""
        with self.guard():
            warning = self.warning(design)
            self.show(tag("div", warning) if warning else "")
