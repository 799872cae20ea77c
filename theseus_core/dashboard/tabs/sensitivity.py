"""The Sensitivity tab: a sweep, a ranking, a map, and accuracy against spend."""

from collections.abc import Mapping
from dataclasses import replace

from theseus_core.analysis.charts.chart import Chart, Columns
from theseus_core.analysis.sensitivity.design_arrays import has_array_formula
from theseus_core.analysis.sensitivity.factors import FACTORS, Factor, factors_of, nearest_changes
from theseus_core.analysis.sensitivity.map_chart import map_chart, with_star
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES, Outcome
from theseus_core.analysis.sensitivity.ranking import SPAN, Ranking, ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import refine_sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import (
    TwoInputSweep,
    map_key,
    refine_map,
    with_budget,
)
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Drag, Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.words import source
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design

from .cheapest_tile import CheapestTile

_FIRST_CHOICES = {"outcome": "volunteers", "input": "workers", "span": "wide"}
_FIRST_AXES = {"across": "workers", "up": "alpha"}


class Sensitivity:
    """`change` takes changes to the scenario, such as a click on the map."""

    def __init__(self, change: Change) -> None:
        self._change, self._information = change, ""
        self._design: Design
        self._map_sweep: TwoInputSweep
        self._ranked: list[str] = []
        self.sweep = Panel(
            "sweep", "What does the input do to the outcome?", on_drag=self._drag_sweep
        )
        self.ranking = Panel("ranking", "Which input moves the outcome most?", self._click_bar)
        self.map = Panel("map", "Where is the outcome best?", self._click_map, self._drag_map)
        self.cheapest = CheapestTile(change, self._linked)
        self.tradeoff = self.cheapest.panel
        for panel in (self.sweep, self.ranking, self.map, self.tradeoff):
            panel.update(embed=f"plots={panel.state['name']}&sliders=workers,alpha")
        # On any change, the page puts the choices in its address, and calls `show`.
        self.choices = Controls({}, _FIRST_CHOICES, lambda _: change({}))
        self._axes_shown = _FIRST_AXES
        self.axes = Controls({}, _FIRST_AXES, self._choose_axes, "pair")
        self.warnings = Warnings(change)
        plots = box(
            "plots",
            box("tile", self.sweep),
            box("tile", self.ranking),
            box("tile", self.map, self.axes),
            self.cheapest.view,
        )
        self.view = box("tab sensitivity", box("tile", self.choices), self.warnings, plots)

    @property
    def place(self) -> dict[str, str]:
        """The outcome and the inputs, where they differ from the first ones."""
        first, chosen = _FIRST_CHOICES | _FIRST_AXES, self.choices.values | self.axes.values
        return {name: key for name, key in chosen.items() if key != first[name]}

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Take the outcome and the inputs of a link."""
        chosen = choices_in(place, design)
        for controls in (self.choices, self.axes):
            controls.set(**{name: chosen[name] for name in controls.values})

    def show(self, design: Design) -> None:
        """Restart whichever plots depend on what has changed, and resume the others."""
        self._design, s = design, design.scenario
        if s.information != self._information:
            self._information = s.information
            self._offer_inputs()
        key, outcome = self.choices.values["input"], self.choices.values["outcome"]
        self.warnings.follow(design)
        # No outcome depends on the budget, and only the error on the seed.
        free = s.replace(budget=0, seed=s.seed if outcome == "mae" else 0)
        swept, span = s if key == "budget" else free, self.choices.values["span"]
        closed = s.rules == "printed" and outcome != "mae"  # The exact rules are sampled.
        self.sweep.follow(
            (swept, key, outcome),
            lambda: refine_sweep(swept, key, outcome, stop_early=True),
            lambda found: self._linked(sweep_chart(found)),
            closed,
        )
        self.ranking.follow(
            (free, outcome, span),
            lambda: refine_ranking(free, outcome, span),
            self._draw_ranking,
            has_array_formula(s, (), outcome),
        )
        self._show_map(outcome)
        self.cheapest.show(design)

    def pause(self) -> None:
        """The tab is hidden."""
        for panel in (self.sweep, self.ranking, self.map, self.tradeoff):
            panel.pause()

    def _draw_ranking(self, ranking: Ranking) -> Chart:
        self._ranked = [effect.input for effect in ranking.shown]
        return self._linked(ranking_chart(ranking))

    def _click_bar(self, _: float, row: float) -> None:
        for key in self._ranked[round(row) :][:1]:
            self.choices.set(input=key)
            self._change({})

    def _show_map(self, outcome: str) -> None:
        """A drag of the star computes nothing, and a new budget moves only the veil."""
        s, across, up = self._design.scenario, self.axes.values["across"], self.axes.values["up"]
        self._axes_shown = self.axes.values
        key = map_key(self._design, across, up, outcome)
        at_once = has_array_formula(s, (FACTORS[across], FACTORS[up]), outcome)
        if not self.map.dragging:
            self.map.follow(
                key, lambda: refine_map(s, across, up, outcome), self._draw_map, at_once
            )
        self.map.amend(self._amend_map)

    def _draw_map(self, sweep: TwoInputSweep) -> Chart:
        self._map_sweep = with_budget(sweep, self._design.scenario.budget)
        return self._starred(self._linked(map_chart(self._map_sweep)))

    def _amend_map(self, chart: Chart) -> Chart:
        sweep = with_budget(self._map_sweep, self._design.scenario.budget)
        same = sweep.scenario == self._map_sweep.scenario
        return self._starred(chart) if same else self._draw_map(sweep)

    def _starred(self, chart: Chart) -> Chart:
        return with_star(chart, *(FACTORS[k].value(self._design) for k in self._map_sweep.input))

    def _linked(self, chart: Chart) -> Chart:
        """A plot outlasts changes that do not affect it, so its link is made when it is saved."""

        def table() -> Columns:
            return {
                **chart.table(),
                **source(self._design.scenario, tab="sensitivity", **self.place),
            }

        return replace(chart, table=table)

    def _choose_axes(self, _: object) -> None:
        """Choosing the input that the other axis has swaps the two."""
        chosen, before = self.axes.values, self._axes_shown
        if chosen["across"] == chosen["up"] and chosen["up"] in before.values():
            self.axes.set(across=before["up"], up=before["across"])
        self._change({})

    def _offer_inputs(self) -> None:
        """The thresholds on offer follow the information, and so does a chosen one."""
        menus, offered = _menus(self._design), factors_of(self._design)
        threshold = "delta_t" if "delta_t" in offered else "delta_l"
        for controls in (self.choices, self.axes):
            controls.describe({name: menus[name] for name in controls.values})
            gone = [
                n for n, key in controls.values.items() if key in FACTORS and key not in offered
            ]
            controls.set(**dict.fromkeys(gone, threshold))
        if self.axes.values["across"] == self.axes.values["up"] == threshold:  # it had both cuts
            self.axes.set(across="workers")

    def _click_map(self, x: float, y: float, **gesture: str) -> None:
        self._set_factors([(self.axes.values["across"], x), (self.axes.values["up"], y)], **gesture)

    def _drag_map(self, drag: Drag) -> None:
        self._click_map(drag.x, drag.y, gesture=drag.gesture)

    def _drag_sweep(self, drag: Drag) -> None:
        self._set_factors([(self.choices.values["input"], drag.x)], gesture=drag.gesture)

    def _set_factors(self, values: list[tuple[str, float]], **gesture: str) -> None:
        """Set factors, each named by its key. They stop where valid scenarios end."""
        settings = [(FACTORS[key], round(x) if FACTORS[key].whole else x) for key, x in values]
        self._change(nearest_changes(self._design, *settings) | gesture)


def choices_in(place: dict[str, str], design: Design) -> dict[str, str]:
    """The outcome, the inputs and the span that a link to this design chooses."""
    wanted = _FIRST_CHOICES | _FIRST_AXES | place
    return {name: each.checked(name, wanted[name]) for name, each in _menus(design).items()}


def _menus(design: Design) -> dict[str, Input]:
    """The tab's choices, by their keys in a link."""

    def menu(label: str, meaning: str, offered: Mapping[str, Factor | Outcome]) -> Input:
        choices = tuple((key, each.label) for key, each in offered.items())
        return Input("choice", label, "", meaning, choices=choices)

    inputs = factors_of(design, model_only=True)
    on_map = "Click the map, or drag its star.", inputs
    return {
        "outcome": menu("Outcome", "What the first three plots measure.", OUTCOMES),
        "input": menu("Input", "What the first plot moves; all else stays.", inputs),
        "span": SPAN,
        "across": menu("Across", *on_map),
        "up": menu("Up", *on_map),
    }
