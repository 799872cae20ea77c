"""The Sensitivity tab: a sweep, a ranking, a map, and accuracy against spend."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from theseus_core.analysis.charts.chart import Chart, Columns
from theseus_core.analysis.sensitivity.design_arrays import has_array_formula
from theseus_core.analysis.sensitivity.factors import FACTORS, Factor, factors_of, nearest_changes
from theseus_core.analysis.sensitivity.map_chart import map_chart, with_star
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES, Outcome
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import refine_sweep
from theseus_core.analysis.sensitivity.tradeoff import TITLE, refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import (
    OutcomeMap,
    TwoInputSweep,
    map_key,
    refine_for_budget,
    refine_map,
)
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Drag, Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.words import source
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design

_FIRST_CHOICES = {"outcome": "volunteers", "input": "workers"}
_FIRST_AXES = {"across": "workers", "up": "alpha"}


class Sensitivity:
    """`change` takes changes to the scenario, such as a click on the map."""

    def __init__(self, change: Change) -> None:
        self._change, self._information = change, ""
        self._design: Design
        self._map_key: Hashable = None
        self._finished_map: dict[Hashable, TwoInputSweep] = {}
        self.sweep = Panel(
            "sweep", "What does the input do to the outcome?", on_drag=self._drag_sweep
        )
        self.ranking = Panel("ranking", "Which input moves the outcome most?")
        self.map = Panel("map", "Where is the outcome best?", self._click_map, self._drag_map)
        self.tradeoff = Panel("tradeoff", TITLE)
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
            box("tile", self.tradeoff),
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
        simulated = s.replace(budget=0)
        free = simulated if outcome == "mae" else simulated.replace(seed=0)
        swept = s if key in ("budget", "seed") else free
        closed = s.rules == "printed" and outcome != "mae"  # The exact rules are sampled.
        self.sweep.follow(
            (swept, key, outcome),
            lambda: refine_sweep(swept, key, outcome, stop_early=True),
            lambda found: self._linked(sweep_chart(found)),
            closed,
        )
        self.ranking.follow(
            (free, outcome),
            lambda: refine_ranking(free, outcome),
            lambda found: self._linked(ranking_chart(found)),
            closed,
        )
        self._show_map(outcome)
        self.tradeoff.follow(
            simulated,
            lambda: refine_tradeoff(simulated),
            lambda found: self._linked(tradeoff_chart(found)),
        )

    def pause(self) -> None:
        """The tab is hidden."""
        for panel in (self.sweep, self.ranking, self.map, self.tradeoff):
            panel.pause()

    def _show_map(self, outcome: str) -> None:
        """A move along the map's own axes moves only its star, and the budget only its hatching."""
        s, across, up = self._design.scenario, self.axes.values["across"], self.axes.values["up"]
        self._axes_shown = self.axes.values
        key = map_key(self._design, across, up, outcome)
        known = self._finished_map.get(key) if s.rules == "printed" else None

        def starred(chart: Chart) -> Chart:
            return with_star(chart, *(FACTORS[name].value(self._design) for name in (across, up)))

        def draw(found: OutcomeMap) -> Chart:
            if found.progress >= 1:
                self._finished_map = {key: found.sweep}
            return self._linked(starred(map_chart(found)))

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

    def _click_map(self, x: float, y: float) -> None:
        self._set_factors([(self.axes.values["across"], x), (self.axes.values["up"], y)])

    def _drag_map(self, drag: Drag) -> None:
        across, up = self.axes.values["across"], self.axes.values["up"]
        self._set_factors([(across, drag.x), (up, drag.y)], gesture=drag.gesture)

    def _drag_sweep(self, drag: Drag) -> None:
        self._set_factors([(self.choices.values["input"], drag.x)], gesture=drag.gesture)

    def _set_factors(self, values: list[tuple[str, float]], **gesture: str) -> None:
        """Set factors, each named by its key. They stop where valid scenarios end."""
        settings = [(FACTORS[key], round(x) if FACTORS[key].whole else x) for key, x in values]
        self._change(nearest_changes(self._design, *settings) | gesture)


def choices_in(place: dict[str, str], design: Design) -> dict[str, str]:
    """The outcome and the three inputs that a link to this design chooses."""
    wanted = _FIRST_CHOICES | _FIRST_AXES | place
    return {name: each.checked(name, wanted[name]) for name, each in _menus(design).items()}


def _menus(design: Design) -> dict[str, Input]:
    """The tab's four choices, by their keys in a link."""

    def menu(label: str, meaning: str, offered: Mapping[str, Factor | Outcome]) -> Input:
        choices = tuple((key, each.label) for key, each in offered.items())
        return Input("choice", label, "", meaning, choices=choices)

    on_map = "Click the map, or drag its star.", factors_of(design, model_only=True)
    return {
        "outcome": menu("Outcome", "What the first three plots measure.", OUTCOMES),
        "input": menu("Input", "What the first plot moves; all else stays.", factors_of(design)),
        "across": menu("Across", *on_map),
        "up": menu("Up", *on_map),
    }
