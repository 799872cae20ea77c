"""The report above the grid: what was read, and each question with its answers as buttons."""

import re
from collections.abc import Callable
from functools import partial

from markupsafe import Markup

from theseus_core.dashboard.widgets.board import Action, Board, notice, tag
from theseus_core.model.common.errors import quoted
from theseus_core.tables.questions import Question

from .loading import LoadResult
from .preview import Changes

EXAMPLE = "Simulated example"


class Report(Board):
    """`correct` gets the changes of the hints that an answer stands for.

    After a refusal, the board `earlier` heads the results that remain, and offers to `go_back`.
    """

    def __init__(
        self, correct: Callable[[Changes], None], go_back: Action, toggle_grid: Action
    ) -> None:
        super().__init__("reading")
        self._toggle_grid = toggle_grid
        self._correct, self._go_back, self.earlier = correct, go_back, Board("earlier")

    def progress(self, name: str, share: float) -> None:
        """While a file is read."""
        bar = Markup('<progress value="{:.2f}" aria-label="Progress"></progress>').format(share)
        self.show(tag("h2", f"Reading {quoted(name)} ", bar))

    def present(self, outcome: LoadResult, hide_names: bool, grid_open: bool) -> None:
        """Report on the file in the grid, and name the file of the results if it is another."""
        label = "Hide the grid" if grid_open else "Show the grid"
        toggle = self.button("grid", label, self._toggle_grid) * bool(outcome.layout)
        title = tag("h2", outcome.request.file.name)
        parts, earlier = [tag("div", title, toggle, style="ts-file")], []
        if aggregation := outcome.aggregation:
            simulated = " These guesses are simulated: no real class gave them."
            summary = tag("b", f"{aggregation.table.summary}.")
            where = for_page(aggregation.table.description, hide_names)
            what = tag("p", summary, " ", where, simulated * (outcome.shown.file.name == EXAMPLE))
            warnings = [notice("warning", for_page(x, hide_names)) for x in aggregation.warnings]
            if outcome.refusal:
                earlier = self._earlier_results(outcome, what, *warnings)
            else:
                asked = (self._ask("warning", q, hide_names) for q in aggregation.table.questions)
                parts += [what, *warnings, *asked]
        refusals = filter(None, (outcome.truths_refusal, outcome.refusal))
        self.show(*parts, *(self._ask("error", question, hide_names) for question in refusals))
        self.earlier.show(*earlier)

    def _earlier_results(self, outcome: LoadResult, *details: Markup) -> list[Markup]:
        title = f"The results below are from {quoted(outcome.shown.file.name)}, as it was last read"
        button = self.earlier.button("back", "Go back to that", self._go_back)
        return [tag("h2", title), *details, tag("div", button, style="ts-buttons")]

    def _ask(self, kind: str, question: Question, hide_names: bool) -> Markup:
        """Show a question with its answers. A warning's first answer is in force already."""
        buttons = [
            self.button(
                f"{hash(question.sentence)}-{i}",
                for_page(each.label, hide_names) + " (assumed)" * (kind == "warning" and not i),
                partial(self._correct, each.changes),
            )
            for i, each in enumerate(question.answers)
        ]
        answers = tag("div", *buttons, style="ts-buttons") * bool(buttons)
        return notice(kind, for_page(question.sentence, hide_names), answers)


def for_page(text: str, hide_names: bool) -> str:
    """Drop the command's options. To hide names, hide all that is quoted from the file."""
    text = re.sub(r" \(--[^“”]*?\)", "", text)
    return re.sub("“(?:“[^“”]*”|[^”])*”", "“•••”", text) if hide_names else text
