"""The Your data tab: it connects the upload, the corrections, the grid and the results."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

from theseus_core.analysis.charts.chart import csv_text
from theseus_core.analysis.data.aggregation import Aggregation
from theseus_core.analysis.data.crowd_fit import CAVEATS, fit_scenario
from theseus_core.analysis.data.dot_pictures import simulated_class
from theseus_core.dashboard.design_warnings import Change
from theseus_core.dashboard.widgets.background_call import BackgroundCall
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.controls import Controls, Values
from theseus_core.dashboard.widgets.upload import Upload
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.inputs import Input
from theseus_core.tables.cells.grid import MOST_BYTES
from theseus_core.tables.hints import Hints

from .corrections import ALL_SHEETS, Corrections
from .data_results import Results
from .loading import File, LoadResult, Request, load
from .preview import FIELDS, Changes, Preview
from .reading_report import EXAMPLE, Report, for_page

_OPTIONS = {
    "method": INPUTS["method"],
    "standardise": Input("flag", "Standardise tasks", "", "Weigh each by its own spread."),
    "hide": Input("flag", "Hide names", "", "For the projector."),
}


class YourData:
    """The tab does not depend on the scenario. It opens on a simulated class."""

    def __init__(self, change: Change) -> None:
        self._change, self.onward = change, Board("onward")
        self._request, self._outcome = Request(method="crh"), LoadResult()
        self._loading = BackgroundCall()
        self._grid_open = False
        self.upload, self.notes = Upload(self._receive, MOST_BYTES), Board("notes")
        self.reading = Report(self._correct, self._go_back, self._toggle_grid)
        self.preview = Preview(self._correct)
        self.corrections = Corrections(self._correct)
        start = {"method": "crh", "standardise": False, "hide": False}
        self.options = Controls(_OPTIONS, start, self._choose, "stack")
        self.results = Results()
        read = box("tile", self.reading, self.preview)
        side = box("tile", self.upload, self.options, self.onward, self.corrections, self.notes)
        self.view = box(
            "tab data", side, box("column", read, self.reading.earlier, self.results.view)
        )

    def show(self, design: object) -> None:
        """Start with the example."""
        if not self._request.file.name:
            header, *rows = simulated_class()
            self._receive("readings", EXAMPLE, csv_text(list(map(str, header)), rows).encode())

    def pause(self) -> None:
        """A file that is being read is read to its end."""

    def _receive(self, kind: str, name: str, content: bytes) -> None:
        if kind == "truths":
            self._ask(truths=File(name, content))
        else:
            self._ask(file=File(name, content), hints=Hints(), truths=None)

    def _correct(self, changes: Changes) -> None:
        hints = self._request.hints
        if changes.get("sheet") == ALL_SHEETS:  # Joined sheets have the same columns.
            hints = replace(hints, rows={})
        elif {"sheet", "delimiter"} & set(changes):
            hints = hints.without_places()
        self._ask(hints=hints.changed(changes))

    def _choose(self, changes: Values) -> None:
        if "hide" in changes:
            self._present()
        if asked := {name: changes[name] for name in ("method", "standardise") if name in changes}:
            self._ask(**asked)

    def _design(self, aggregation: Aggregation) -> None:
        scenario = fit_scenario(aggregation.table, aggregation.method)
        self._change({"scenario": scenario, "caveats": CAVEATS})

    def _toggle_grid(self) -> None:
        self._grid_open = not self._grid_open
        self._present()

    def _go_back(self) -> None:
        shown = self._outcome.shown
        self._ask(file=shown.file, hints=shown.hints, truths=shown.truths)

    def _ask(self, **changes: Any) -> None:
        request = self._request = replace(self._request, **changes)
        if request.file is not self._outcome.request.file:
            self.preview.present(None, False, {})
        waiting = partial(self.reading.progress, request.file.name)
        self._loading.run(partial(load, request, self._outcome), waiting, self._finish)

    def _finish(self, work: Future[LoadResult]) -> None:
        with self.reading.guard():
            before, self._outcome = self._outcome, work.result()
            now = self._outcome
            same_file = now.request.file is before.request.file
            self._grid_open = bool(now.questions) or (self._grid_open and same_file)
            if now.shown.file is not before.shown.file:
                self.results.forget_typed_terms()
            self._present(now.peers is not before.peers)

    def _present(self, new_readings: bool = False) -> None:
        outcome, hide, board = self._outcome, self.options.values["hide"], self.notes
        hints, grid = outcome.request.hints, outcome.grid
        self.reading.present(outcome, hide, self._grid_open)
        kept = FIELDS if outcome.refusal else ("filter", "gap")
        typed = {name: text for name in kept if (text := getattr(hints, name))}
        self.preview.present(outcome.layout if self._grid_open else None, hide, typed)
        sheets = grid.sheets if grid else (hints.sheet,) if hints.sheet else ()
        self.corrections.offer(hints, sheets, text=not grid or bool(grid.delimiter))
        buttons, notes = [], []
        if hints != Hints():
            buttons.append(
                board.button("undo", "Undo my corrections", lambda: self._ask(hints=Hints()))
            )
        if outcome.aggregation and outcome.peers:
            self.results.show(outcome.aggregation, outcome.peers, hide, new_readings)
            fit = partial(self._design, outcome.aggregation)
            button = self.onward.button("design", "Design for this crowd", fit)
            self.onward.show(button, tag("p", CAVEATS))
            notes = [] if outcome.refusal else outcome.aggregation.table.notes
        lines = [tag("p", for_page(note, hide)) for note in notes]
        details = tag("details", tag("summary", "Details of how it was read"), *lines) * bool(lines)
        board.show(details, tag("div", *buttons, style="ts-buttons"))
