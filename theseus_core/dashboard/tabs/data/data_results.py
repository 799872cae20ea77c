"""The results for a user's table: four charts, the contract's sliders, and two tables to save."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from itertools import islice
from typing import Any

import numpy as np

from theseus_core.analysis.charts.chart import Chart, csv_text
from theseus_core.analysis.data.aggregation import BUDGET, METHODS, Aggregation, suitable_contract
from theseus_core.analysis.data.data_charts import (
    methods_chart,
    payments_chart,
    tasks_chart,
    weights_chart,
)
from theseus_core.analysis.data.peers import SAMPLED_PEERS, draw_peers
from theseus_core.dashboard.widgets.board import Board, notice, table, tag
from theseus_core.dashboard.widgets.controls import Controls, Values
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import number, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import Contract
from theseus_core.version import __version__

from .loading import Peers

_MOST_ROWS = 200
_LIMITS = (0, 1e300)
_TERMS = {
    "budget": replace(BUDGET, meaning="Sets a and b to suit it.", slider=(1, 1e4), log=True),
    "a": Input(
        "real",
        "Penalty rate",
        "a",
        "Lost per unit of squared difference.",
        limits=_LIMITS,
        log=True,
    ),
    "b": Input("real", "Bonus", "b", "Paid for perfect agreement.", limits=_LIMITS, log=True),
    "draw": Input(
        "whole", "Draw of peers", "", "Each number pairs anew.", limits=(1, 1e9), slider=(1, 30)
    ),
}
_WORKER_HEADER = ("worker", "weight", "coverage", "noise", "average pay", "drawn peer", "drawn pay")
_TASK_HEADER = ("task", "readings", "lowest", "highest", "estimate", "truth")


class Results:
    """Call `show` with an aggregation."""

    def __init__(self) -> None:
        self._aggregation: Aggregation
        self._peers: Peers
        self._names: Sequence[str] = ()
        self._typed: Values = {}
        self.tasks, self.weights = Panel("tasks"), Panel("weights")
        self.methods, self.payments = Panel("methods"), Panel("payments")
        self.terms = Controls(
            _TERMS, {"budget": 100, "a": 1, "b": 1, "draw": 1}, self._change, "pair"
        )
        self.tables, self._without = Board("tables"), Board("without")
        plots = box(
            "plots",
            box("tile", self.tasks),
            box("tile", self.weights),
            box("tile", self.payments, self.terms),
            box("tile", self.methods, self._without),
        )
        self.view = box("column", plots, box("tile", self.tables))

    def show(
        self, aggregation: Aggregation, peers: Peers, hide_names: bool, new_readings: bool
    ) -> None:
        """With `new_readings`, a and b are fitted anew, unless the user has set them herself."""
        if new_readings:
            self._peers = peers
        self._aggregation, workers = aggregation, aggregation.table.workers
        self._names = [f"Worker {i + 1}" for i in range(len(workers))] if hide_names else workers
        with self.tasks.guard():
            self.tasks.show(self._with_method(tasks_chart(aggregation, self._names)))
        with self.weights.guard():
            weights = weights_chart(aggregation.discovery.weights, self._names)
            self.weights.show(self._with_method(weights))
        with self.methods.guard():
            self._show_methods()
        with self.payments.guard():
            if new_readings:
                self._fit_terms()
            self._show_payments()

    def forget_typed_terms(self) -> None:
        """Let the next readings decide a and b, as a new file may have another scale."""
        self._typed = {}

    def _with_method(self, chart: Chart) -> Chart:
        method = self._aggregation.method
        return replace(chart, table=lambda: {**chart.table(), "method": method})

    def _save(self, name: str, header: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> None:
        described = ((*row, self._aggregation.method, __version__) for row in rows)
        self.tables.download(name, csv_text((*header, "method", "theseus_version"), described))

    def _show_methods(self) -> None:
        maes = self._aggregation.maes
        (self.methods.remove_class if maes else self.methods.add_class)("ts-hidden")
        if maes:
            self.methods.show(methods_chart({METHODS[name]: mae for name, mae in maes.items()}))
            self._without.show()
        else:
            hint = "Add truths to see the error of CRH, CATD, the mean and the median side by side."
            self._without.show(tag("h2", "Which method is nearest the truth?"), tag("p", hint))

    def _change(self, changes: Values) -> None:
        if "budget" in changes:
            self.forget_typed_terms()
            self._fit_terms()
        self._typed |= {name: changes[name] for name in ("a", "b") if name in changes}
        self._show_payments()

    def _fit_terms(self) -> None:
        start = asdict(suitable_contract(self._peers.average, self.terms.values["budget"]))
        self.terms.set(**start | self._typed)
        self.terms.update(spans={n: (x / 30, x * 30) for n, x in start.items()})

    def _show_payments(self) -> None:
        terms, peers = self.terms.values, self._peers
        if terms["draw"] != peers.number:
            draw = draw_peers(self._aggregation.readings, np.random.default_rng(terms["draw"]))
            peers = self._peers = replace(peers, draw=draw, number=terms["draw"])
        average, drawn = (
            terms["b"] - terms["a"] * x for x in (peers.average, peers.draw.disagreement)
        )
        contract = Contract(terms["a"], terms["b"])
        self.payments.show(payments_chart(average, drawn, self._names, contract, terms["budget"]))
        with self.tables.guard():
            self._show_tables(average, drawn)

    def _show_tables(self, average: Floats, drawn: Floats) -> None:
        aggregation, board, raw = self._aggregation, self.tables, self._aggregation.table.readings

        def workers(names: Sequence[str]) -> Iterable[tuple[Any, ...]]:
            peers = (names[i] if i >= 0 else "" for i in self._peers.draw.peer)
            traits = (aggregation.discovery.weights, aggregation.coverage, aggregation.noise)
            return zip(names, *traits, average, peers, drawn, strict=True)

        def tasks() -> Iterable[tuple[Any, ...]]:
            lowest, highest = np.full(raw.tasks, np.inf), np.full(raw.tasks, -np.inf)
            np.minimum.at(lowest, raw.task, raw.value)
            np.maximum.at(highest, raw.task, raw.value)
            columns = (raw.per_task().astype(int), lowest, highest, aggregation.estimates)
            return zip(aggregation.table.tasks, *columns, aggregation.table.truths, strict=True)

        def save_workers() -> None:
            terms = self.terms.values
            rows = ((*row, terms["a"], terms["b"]) for row in workers(aggregation.table.workers))
            self._save("theseus-workers.csv", (*_WORKER_HEADER, "a", "b"), rows)

        def save_tasks() -> None:
            self._save("theseus-estimates.csv", _TASK_HEADER, tasks())

        people = (
            (name, percent(weight), percent(coverage), *map(_cell, rest))
            for name, weight, coverage, *rest in islice(workers(self._names), _MOST_ROWS)
        )
        things = (tuple(map(_cell, row)) for row in islice(tasks(), _MOST_ROWS))
        sampled = (
            f"With this many overlapping workers, average pay is over {SAMPLED_PEERS} random peers."
        )
        board.show(
            tag(
                "div",
                board.button("workers", "Save workers as CSV", save_workers),
                board.button("tasks", "Save estimates as CSV", save_tasks),
                tag("span", "Saved files have every row, and the real names."),
                style="ts-buttons",
            ),
            "" if self._peers.exact else notice("info", sampled),
            table(_caption("Workers", raw.workers), _WORKER_HEADER, people),
            table(_caption("Tasks", raw.tasks), _TASK_HEADER, things),
        )


def _cell(value: Any) -> str:
    return value if isinstance(value, str) else number(value, 4)


def _caption(what: str, count: int) -> str:
    return what if count <= _MOST_ROWS else f"{what}: the first {_MOST_ROWS} of {count:,}"
