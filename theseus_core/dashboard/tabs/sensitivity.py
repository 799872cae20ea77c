"""The Sensitivity tab: a sweep, a ranking, a map, and accuracy against spend."""

from collections.abc import Hashable

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.sensitivity import tradeoff_chart as tradeoff
from theseus_core.analysis.sensitivity.design_arrays import has_array_formula
from theseus_core.analysis.sensitivity.factors import FACTORS, factors_of, nearest_changes
from theseus_core.analysis.sensitivity.map_chart import map_chart, with_star
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES
from theseus_core.analysis.sensitivity.ranking import refine_ranking
from theseus_core.analysis.sensitivity.ranking_chart import ranking_chart
from theseus_core.analysis.sensitivity.regions import (
    OutcomeMap,
    map_key,
    refine_for_budget,
    refine_map,
)
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import refine_sweep
from theseus_core.analysis.sensitivity.tradeoff import refine_tradeoff
from theseus_core.analysis.sensitivity.tradeoff_chart import tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Drag, Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design


class Sensitivity:
    """`change` takes changes to the scenario, such as a click on the map."""

    def __init__(self, change: Change) -> None:
        self._change, self._information = change, ""
        self._plan: Design
        self._map_key: Hashable = None
        self._finished_map: dict[Hashable, TwoInputSweep] = {}
        self.sweep = Panel(
            "sweep", "What does the input do to the outcome?", on_drag=self._drag_sweep
        )
        self.ranking = Panel("ranking", "Which input moves the outcome most?")
        self.map = Panel("map", "Where is the outcome best?", self._click_map, self._drag_map)
        self.tradeoff = Panel("tradeoff", tradeoff.TITLE)
        self.choices = Controls({}, {"outcome": "volunteers", "input": "workers"}, self._again)
        self._axes_shown = {"across": "workers", "up": "alpha"}
        self.axes = Controls({}, self._axes_shown, self._choose_axes, "pair")
        self.warnings = Warnings(change)
        plots = box(
            "plots",
            box("tile", self.sweep),
            box("tile", self.ranking),
            box("tile", self.map, self.axes),
            box("tile", self.tradeoff),
        )
        self.view = box("tab sensitivity", box("tile", self.choices), self.warnings, plots)

    def show(self, plan: Design) -> None:
        """Restart whichever plots depend on what has changed, and resume the others."""
        self._plan, s = plan, plan.scenario
        if s.information != self._information:
            self._information = s.information
            self._offer_inputs()
        key, outcome = self.choices.values["input"], self.choices.values["outcome"]
        self.warnings.follow(plan)
        # No outcome depends on the budget, and only the error on the seed.
        simulated = s.replace(budget=0)
        free = simulated if outcome == "mae" else simulated.replace(seed=0)
        swept = s if key in ("budget", "seed") else free
        closed = s.rules == "printed" and outcome != "mae"  # The exact rules are sampled.
        self.sweep.follow(
            (swept, key, outcome),
            lambda: refine_sweep(swept, key, outcome, stop_early=True),
            sweep_chart,
            closed,
        )
        self.ranking.follow(
            (free, outcome), lambda: refine_ranking(free, outcome), ranking_chart, closed
        )
        self._show_map(outcome)
        self.tradeoff.follow(simulated, lambda: refine_tradeoff(simulated), tradeoff_chart)

    def pause(self) -> None:
        """The tab is hidden."""
        for panel in (self.sweep, self.ranking, self.map, self.tradeoff):
            panel.pause()

    def _show_map(self, outcome: str) -> None:
        """A move along the map's own axes moves only its star, and the budget only its hatching."""
        s, across, up = self._plan.scenario, self.axes.values["across"], self.axes.values["up"]
        self._axes_shown = self.axes.values
        key = map_key(self._plan, across, up, outcome)
        known = self._finished_map.get(key) if s.rules == "printed" else None

        def starred(chart: Chart) -> Chart:
            return with_star(chart, *(FACTORS[name].value(self._plan) for name in (across, up)))

        def draw(found: OutcomeMap) -> Chart:
            if found.progress >= 1:
                self._finished_map = {key: found.sweep}
            return starred(map_chart(found))

        before, self._map_key = self._map_key, (key, None if "budget" in (across, up) else s.budget)
        self.map.follow(
            self._map_key,
            lambda: (
                refine_for_budget(known, s.budget) if known else refine_map(s, across, up, outcome)
            ),
            draw,
            bool(known) or has_array_formula(s, (FACTORS[across], FACTORS[up]), outcome),
        )
        if before == self._map_key:
            self.map.amend(starred)

    def _again(self, _: object) -> None:
        self.show(self._plan)

    def _choose_axes(self, _: object) -> None:
        """Choosing the input that the other axis has swaps the two."""
        chosen, before = self.axes.values, self._axes_shown
        if chosen["across"] == chosen["up"] and chosen["up"] in before.values():
            self.axes.set(across=before["up"], up=before["across"])
        self.show(self._plan)

    def _offer_inputs(self) -> None:
        """The thresholds on offer follow the information, and so does a chosen one."""

        def inputs(label: str, meaning: str, model_only: bool) -> Input:
            factors = factors_of(self._plan, model_only).items()
            return Input(
                "choice", label, "", meaning, choices=tuple((k, v.label) for k, v in factors)
            )

        outcomes = tuple((key, each.label) for key, each in OUTCOMES.items())
        outcome = Input(
            "choice", "Outcome", "", "What the first three plots measure.", choices=outcomes
        )
        swept = inputs("Input", "What the first plot moves; all else stays.", False)
        self.choices.describe({"outcome": outcome, "input": swept})
        across, up = (inputs(n, "Click the map, or drag its star.", True) for n in ("Across", "Up"))
        self.axes.describe({"across": across, "up": up})
        offered = factors_of(self._plan)
        threshold = "delta_t" if "delta_t" in offered else "delta_l"
        for controls in (self.choices, self.axes):
            gone = [
                n for n, key in controls.values.items() if key in FACTORS and key not in offered
            ]
            controls.set(**dict.fromkeys(gone, threshold))
        if self.axes.values["across"] == self.axes.values["up"] == threshold:  # it had both cuts
            self.axes.set(across="workers")

    def _click_map(self, x: float, y: float) -> None:
        self._go_to([(self.axes.values["across"], x), (self.axes.values["up"], y)])

    def _drag_map(self, drag: Drag) -> None:
        across, up = self.axes.values["across"], self.axes.values["up"]
        self._go_to([(across, drag.x), (up, drag.y)], gesture=drag.gesture)

    def _drag_sweep(self, drag: Drag) -> None:
        self._go_to([(self.choices.values["input"], drag.x)], gesture=drag.gesture)

    def _go_to(self, values: list[tuple[str, float]], **gesture: str) -> None:
        """Set factors, each named by its key. They stop where valid scenarios end."""
        settings = [(FACTORS[key], round(x) if FACTORS[key].whole else x) for key, x in values]
        self._change(nearest_changes(self._plan, *settings) | gesture)
