"""The plots of a design, a simulation and a sweep, by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart
from theseus_core.analysis.design.utility_charts import joining_chart, utility_chart
from theseus_core.analysis.paper.objective_charts import probability_chart, ratio_chart
from theseus_core.analysis.paper.paper_figures import SETTINGS, Point, refine_figures, setting_chart
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.tradeoff import refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import (
    OutcomeMap,
    TwoInputSweep,
    refine_map,
    refine_regions,
)
from theseus_core.display.refinement import last
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.simulation.policies import Simulation
from theseus_core.model.simulation.single_round import choose, draw_crowd

_FIGURES = {setting.figure: name for name, setting in SETTINGS.items()}
_FIGURE = Input("whole", "The paper's figure", limits=(min(_FIGURES), max(_FIGURES)))
_CROWD = Input("whole", "Which crowd of the seed", limits=(0, 1e9))
_WORKER = Input("optional", "Her best noise")


def _feasible(design: Design, details: bool = False) -> Chart:
    return feasible_chart(design, details=details)


def _joining(design: Design) -> Chart:
    return joining_chart(design)


def _utility(design: Design, best_noise: float | None = None) -> Chart:
    worker = replace(_WORKER, limits=design.scenario.best_noise)
    return utility_chart(design, worker.checked("best_noise", best_noise))


def _ranking(design: Design, outcome: str = "volunteers") -> Chart:
    return ranking_chart(last(refine_ranking(design.scenario, outcome)))


def _map(design: Design, across: str = "", up: str = "", outcome: str = "volunteers") -> Chart:
    across = across or ("alpha" if up == "workers" else "workers")
    up = up or ("workers" if across == "alpha" else "alpha")
    return map_chart(last(refine_map(design.scenario, across, up, outcome)))


def _two_inputs(sweep: TwoInputSweep) -> Chart:
    return map_chart(OutcomeMap(sweep, last(refine_regions(sweep)), 1.0))


def _tradeoff(design: Design) -> Chart:
    return tradeoff_chart(last(refine_tradeoff(design.scenario)))


def _ratio(design: Design, crowd: int = 0) -> Chart:
    workers = draw_crowd(design.scenario, _CROWD.checked("crowd", crowd))
    return ratio_chart(design, choose(design, workers))


def _paper(design: Design, figure: int = 2) -> Chart:
    name = _FIGURES[_FIGURE.checked("figure", figure)]
    return setting_chart(name, _points(design.scenario.trials, design.scenario.seed))


@lru_cache(maxsize=2)
def _points(trials: int, seed: int) -> list[Point]:
    return last(refine_figures(trials, seed)).points


def _accuracy(result: Simulation) -> Chart:
    return accuracy_chart(design_of(result.scenario), result)


def _budget(result: Simulation, details: bool = False) -> Chart:
    return budget_chart(design_of(result.scenario), result, details=details)


def _probability(result: Simulation) -> Chart:
    return probability_chart(design_of(result.scenario), result)


DESIGN: dict[str, Callable[..., Chart]] = {
    "feasible": _feasible,
    "joining": _joining,
    "utility": _utility,
    "ranking": _ranking,
    "map": _map,
    "tradeoff": _tradeoff,
    "ratio": _ratio,
    "paper": _paper,
}
SIMULATION: dict[str, Callable[..., Chart]] = {
    "accuracy": _accuracy,
    "budget": _budget,
    "probability": _probability,
}
TWO_INPUT_SWEEP = {"map": _two_inputs}
