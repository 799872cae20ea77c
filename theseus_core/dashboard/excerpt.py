"""Only the plots and sliders that `plots=` and `sliders=` name, for a slide or another page."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart
from theseus_core.analysis.design.utility_charts import joining_chart, utility_chart
from theseus_core.analysis.paper.objective_charts import probability_chart, ratio_chart
from theseus_core.analysis.paper.paper_figures import SETTINGS, refine_figures, setting_chart
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import refine_sweep
from theseus_core.analysis.sensitivity.tradeoff import refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import refine
from theseus_core.model.simulation.single_round import choose, draw_crowd

from .tabs.paper import FIGURE_TRIALS
from .tabs.sensitivity import choices_in
from .widgets.panel import Panel
from .widgets.widget import box

_AT_ONCE: dict[str, Callable[[Design], Chart]] = {
    "joining": joining_chart,
    "utility": lambda design: utility_chart(design, None),
    "feasible": feasible_chart,
    "budget": lambda design: budget_chart(design, None),
    "ratio": lambda design: ratio_chart(design, choose(design, draw_crowd(design.scenario, 0))),
}
_REFINED = ("accuracy", "probability", "sweep", "ranking", "map", "tradeoff", "paper")
_SETTINGS = {str(setting.figure): name for name, setting in SETTINGS.items()}
_FIGURE = Input("choice", "The paper's figure", choices=tuple(_SETTINGS.items()))


class Excerpt:
    """The page shows it in place of a tab. `place` is what its link has beside the scenario."""

    def __init__(self) -> None:
        self.place: dict[str, str] = {}
        self.sliders: list[str] = []
        self._panels: dict[str, Panel] = {}
        self._choices: dict[str, str] = {}
        self.view = box("plots")

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Take the names of a link. If it names no plots, they are the four of Explore."""
        named = place.get("plots", "joining,feasible,budget,accuracy")
        plots = _names("plots", named, (*_AT_ONCE, *_REFINED))
        if not plots:
            raise InputError("plots must name at least one plot.")
        self.sliders = _names("sliders", place.get("sliders", ""), INPUTS)
        figure = _FIGURE.checked("figure", place.get("figure", min(_SETTINGS)))
        self._choices = choices_in(place, design) | {"setting": _SETTINGS[figure]}
        self.place = {key: text for key, text in place.items() if key not in ("tab", "present")}
        self.pause()
        self._panels = {name: self._panels.get(name) or Panel(name) for name in plots}
        self.view.children = [box("tile", panel) for panel in self._panels.values()]

    def show(self, design: Design) -> None:
        """Draw each plot, at once or as its results come in."""
        for name, panel in self._panels.items():
            with panel.guard():
                if name in _AT_ONCE:
                    panel.show(_AT_ONCE[name](design))
                else:
                    key = (design.scenario, *self._choices.values())
                    panel.follow(key, *self._refined(name, design))

    def pause(self) -> None:
        """Stop computing."""
        for panel in self._panels.values():
            panel.pause()

    def _refined(
        self, name: str, design: Design
    ) -> tuple[Callable[[], Iterator[Any]], Callable[[Any], Chart]]:
        """What computes a plot's results, and what draws each of them."""
        s, chosen = design.scenario, self._choices
        outcome = chosen["outcome"]
        return {
            "accuracy": (lambda: refine(design), lambda found: accuracy_chart(design, found)),
            "probability": (lambda: refine(design), lambda found: probability_chart(design, found)),
            "sweep": (
                lambda: refine_sweep(s, chosen["input"], outcome, stop_early=True),
                sweep_chart,
            ),
            "ranking": (lambda: refine_ranking(s, outcome), ranking_chart),
            "map": (lambda: refine_map(s, chosen["across"], chosen["up"], outcome), map_chart),
            "tradeoff": (lambda: refine_tradeoff(s), tradeoff_chart),
            "paper": (
                lambda: refine_figures(FIGURE_TRIALS, s.seed, stop_early=True),
                lambda found: setting_chart(chosen["setting"], found.points, found.progress >= 1),
            ),
        }[name]


def _names(key: str, text: str, known: Collection[str]) -> list[str]:
    names = list(dict.fromkeys(text.lower().replace(",", " ").split()))
    for name in names:
        if name not in known:
            raise InputError(f"{key} may name {', '.join(known)}; but not {quoted(name)}.")
    return names
