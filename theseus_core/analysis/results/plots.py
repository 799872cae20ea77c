"""The plots of each result by name, for `plot` and for a page that shows only some of them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data.aggregation import (
    BUDGET,
    METHODS,
    Aggregation,
    aggregate,
    suitable_contract,
)
from theseus_core.analysis.data.data_charts import (
    methods_chart,
    payments_chart,
    tasks_chart,
    weights_chart,
)
from theseus_core.analysis.data.peers import draw_peers, mean_disagreement
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart
from theseus_core.analysis.design.utility_charts import joining_chart, utility_chart
from theseus_core.analysis.paper.objective_charts import probability_chart, ratio_chart
from theseus_core.analysis.paper.paper_figures import (
    FIGURE_TRIALS,
    SETTINGS,
    refine_figures,
    setting_chart,
)
from theseus_core.analysis.sensitivity.frontier import ERROR
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.sweeps import refine_sweep
from theseus_core.analysis.sensitivity.tradeoff import answer, refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.display.refinement import last
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.discovery.readings import Labels, Readings, as_floats, labels_of
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.simulation.policies import Simulation, refine
from theseus_core.model.simulation.single_round import choose, draw_crowd
from theseus_core.tables.table import Table

from .result_tables import method_text

_FIGURES = {setting.figure: name for name, setting in SETTINGS.items()}
_FIGURE = Input("whole", "The paper's figure", limits=(min(_FIGURES), max(_FIGURES)))
_CROWD = Input("whole", "Which crowd of the seed", limits=(0, 1e9))
_WORKER = Input("optional", "Her best noise")


def _feasible(design: Design, details: bool = False) -> Chart:
    return feasible_chart(design, details=details)


def _utility(design: Design, best_noise: float | None = None) -> Chart:
    worker = replace(_WORKER, limits=design.scenario.best_noise)
    return utility_chart(design, worker.checked("best_noise", best_noise))


def _ranking(design: Design, outcome: str = "volunteers", span: str = "wide") -> Chart:
    return ranking_chart(last(refine_ranking(design.scenario, outcome, span)))


def _tradeoff(design: Design, error: float | None = None) -> Chart:
    error = error if error is None else ERROR.checked("error", error)
    curve = last(refine_tradeoff(design.scenario))
    return tradeoff_chart(curve, answer(curve, design, error))


def _map(design: Design, across: str = "", up: str = "", outcome: str = "volunteers") -> Chart:
    across = across or ("alpha" if up == "workers" else "workers")
    up = up or ("workers" if across == "alpha" else "alpha")
    return map_chart(last(refine_map(design.scenario, across, up, outcome)))


def _ratio(design: Design, crowd: int = 0) -> Chart:
    workers = draw_crowd(design.scenario, crowd := _CROWD.checked("crowd", crowd))
    return ratio_chart(design, choose(design, workers), crowd)


def _paper(design: Design, figure: int = 2) -> Chart:
    name = _FIGURES[_FIGURE.checked("figure", figure)]
    found = last(refine_figures(design.scenario.trials, design.scenario.seed, only=name))
    return setting_chart(name, found.points)


def _with_method(draw: Callable[[Design, Simulation], Chart], result: Simulation) -> Chart:
    chart = draw(design_of(result.scenario), result)
    return replace(chart, sentence=f"{chart.sentence} {method_text(result)}".strip())


def _budget(result: Simulation, details: bool = False) -> Chart:
    return budget_chart(design_of(result.scenario), result, details=details)


DESIGN: dict[str, Callable[..., Chart]] = {
    "feasible": _feasible,
    "joining": lambda design: joining_chart(design),
    "utility": _utility,
    "ranking": _ranking,
    "map": _map,
    "tradeoff": _tradeoff,
    "ratio": _ratio,
    "paper": _paper,
}
SIMULATION: dict[str, Callable[..., Chart]] = {
    "accuracy": lambda result: _with_method(accuracy_chart, result),
    "budget": _budget,
    "probability": lambda result: _with_method(probability_chart, result),
}
TWO_INPUT_SWEEP = {"map": map_chart}

AT_ONCE: dict[str, Callable[[Design], Chart]] = {
    "joining": joining_chart,
    "utility": utility_chart,
    "feasible": _feasible,
    "budget": lambda design: budget_chart(design, None, details=False),
    "ratio": _ratio,
}
"""The plots that a page draws at once. It draws the `REFINED` ones as their results come in."""

REFINED = ("accuracy", "probability", "sweep", "ranking", "map", "tradeoff", "paper")


def refined_plot(
    name: str, design: Design, chosen: dict[str, str]
) -> tuple[Callable[[], Iterator[Any]], Callable[[Any], Chart]]:
    """What computes a plot's results for a page, and what draws each of them."""
    s, outcome = design.scenario, chosen.get("outcome", "")
    return {
        "accuracy": (
            lambda: refine(design),
            lambda found: accuracy_chart(design, found, details=False),
        ),
        "probability": (lambda: refine(design), lambda found: probability_chart(design, found)),
        "sweep": (lambda: refine_sweep(s, chosen["input"], outcome, stop_early=True), sweep_chart),
        "ranking": (lambda: refine_ranking(s, outcome, chosen["span"]), ranking_chart),
        "map": (lambda: refine_map(s, chosen["across"], chosen["up"], outcome), map_chart),
        "tradeoff": (lambda: refine_tradeoff(s), lambda c: tradeoff_chart(c, answer(c, design))),
        "paper": (
            lambda: refine_figures(FIGURE_TRIALS, s.seed, stop_early=True, only=chosen["setting"]),
            lambda found: setting_chart(chosen["setting"], found.points, found.progress >= 1),
        ),
    }[name]


def _weights(found: Discovery) -> Chart:
    return weights_chart(found.weights, _names(found.worker_labels, "Worker", len(found.weights)))


def _tasks(found: Discovery, readings: ArrayLike, truths: ArrayLike | None = None) -> Chart:
    table = _table(found, readings, truths)
    return tasks_chart(replace(_aggregate(table), estimates=found.estimates))


def _methods(found: Discovery, readings: ArrayLike, truths: ArrayLike) -> Chart:
    table = _table(found, readings, truths)
    maes = {METHODS[name]: mae for name, mae in _aggregate(table).maes.items()}
    if not maes:
        raise InputError("Comparing methods takes the truth of at least one task with readings.")
    own = float(np.nanmean(np.abs(found.estimates - table.truths)))
    is_new = not np.isclose(own, list(maes.values()), rtol=1e-9, atol=0).any()
    return methods_chart({"Yours": own} | maes if is_new else maes)


def _payments(found: Discovery, readings: ArrayLike, budget: float = 100) -> Chart:
    table, budget = _table(found, readings, None), BUDGET.checked("budget", budget)
    average = mean_disagreement(table.readings)[0]
    drawn = draw_peers(table.readings, np.random.default_rng(1)).disagreement
    terms = suitable_contract(average, budget)
    return payments_chart(
        terms.b - terms.a * average, terms.b - terms.a * drawn, table.workers, terms, budget
    )


def _aggregate(table: Table) -> Aggregation:
    with np.errstate(invalid="ignore"):  # unlike a file, a matrix can have a task with no readings
        return aggregate(table)


def _table(found: Discovery, readings: ArrayLike, truths: ArrayLike | None) -> Table:
    """A `Discovery` does not keep its readings, so they are given again, and checked against it."""
    given, shape = Readings.of(readings), (len(found.weights), len(found.estimates))
    if (given.workers, given.tasks) != shape:
        raise InputError("readings must be the {} workers × {} tasks discovered.".format(*shape))
    for axis, labels in (("index", found.worker_labels), ("columns", found.task_labels)):
        if labels and str(labels_of(readings, axis) or labels) != str(labels):  # NaN != NaN
            raise InputError(f"readings must have the same {axis} as in discover, in that order.")
    known = np.where(given.per_task() > 0, _truths(_aligned(truths, found), given.tasks), np.nan)
    workers = _names(found.worker_labels, "Worker", shape[0])
    return Table(given, workers, _names(found.task_labels, "Task", shape[1]), known, [])


def _aligned(truths: Any, found: Discovery) -> Any:
    """A dict or a Series that names tasks is matched by label, and any other list by position."""
    if isinstance(truths, Mapping):
        names = found.task_labels or range(len(found.estimates))
        if unknown := [key for key in truths if key not in names]:
            raise InputError(f"truths names {quoted(unknown[0])}, which is no task.")
        return [truths.get(name, np.nan) for name in names]
    labels, tasks = labels_of(truths, "index"), found.task_labels
    if not (labels and tasks) or labels == tasks or set(labels).isdisjoint(tasks):
        return truths
    if len(set(labels)) < len(labels):
        raise InputError("truths must name each task at most once.")
    return truths.reindex(list(tasks))


def _truths(truths: ArrayLike | None, tasks: int) -> Floats:
    try:
        known = np.full(tasks, np.nan) if truths is None else as_floats(truths)
    except (TypeError, ValueError):
        known = np.empty(0)
    if known.shape != (tasks,) or np.isinf(known).any():
        raise InputError(f"truths must be {tasks} finite numbers, with NaN for an unknown one.")
    return known


def _names(labels: Labels, noun: str, count: int) -> list[str]:
    names = (f"{noun} {x}" if isinstance(x, int) else str(x) for x in labels or range(count))
    return [name.removesuffix(" 00:00:00") for name in names]  # pandas prints a date with midnight


DISCOVERY: dict[str, Callable[..., Any]] = {
    "weights": _weights,
    "tasks": _tasks,
    "methods": _methods,
    "payments": _payments,
}
