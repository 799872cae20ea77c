"""The dashboard's own figures for the paper's crowd, with one of its controls.

Copies of the released notebooks call `figures`, and so may a lesson of your own.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import ipywidgets

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart, turnout_chart
from theseus_core.analysis.design.utility_charts import effort_chart, joining_chart
from theseus_core.dashboard.lessons.demo_layout import Demo, tiles
from theseus_core.dashboard.sidebar import ScenarioControls
from theseus_core.dashboard.widgets.board import Board, card
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import number
from theseus_core.model.mechanism.design import Design, design
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import Simulation, refine


def _band_only(plan: Design) -> Chart:
    sentence = (
        "Those who expect to gain: the ablest at any cost, and noisier ones only if their costs "
        "are low."
    )
    return replace(joining_chart(plan), title="Who joins?", sentence=sentence)


_CLOSED_FORM: dict[str, Callable[[Design], Chart]] = {
    "effort": lambda plan: effort_chart(plan, plan.scenario.best_noise[0]),
    "joining": joining_chart,
    "band": _band_only,
    "turnout": turnout_chart,
    "bound": lambda plan: feasible_chart(plan, details=False),
    "feasible": feasible_chart,
}
_SIMULATED: dict[str, Callable[[Design, Simulation], Chart]] = {
    "budget": budget_chart,
    "accuracy": accuracy_chart,
}


def figures(*names: str, control: str, cards: bool = True, **fields: Any) -> Demo:
    """Figures by name, for the scenario with these `fields`, with the control of one field."""

    def build() -> ipywidgets.Box:
        panels, board = {name: Panel(f"{control}-{name}") for name in names}, Board("verdicts")

        def show(scenario: Scenario) -> None:
            plan = design(scenario)
            controls.show(plan)
            board.show(*(contract_cards(plan) if cards else ()))
            for name, panel in panels.items():
                _draw(name, panel, plan)

        start = Scenario(**fields)
        controls = ScenarioControls(start, show, [control], "row")
        show(start)
        return box("column", controls, board, tiles(*panels.values()))

    return build


def contract_cards(plan: Design) -> Iterator[str]:
    """The contract and what it brings."""
    crowd, contract = plan.equilibrium, plan.contract
    yield card(f"a = {number(contract.a)}", "the penalty rate")
    yield card(f"b = {number(contract.b, 4)}", "the bonus")
    yield card(f"Volunteers: {number(crowd.expected_volunteers, 2)}", "in an average round")
    pay = (
        "none"
        if crowd.peer_variance is None
        else number(contract.b - 2 * contract.a * crowd.peer_variance)
    )
    yield card(f"Mean pay: {pay}", "for one volunteer")


def _draw(name: str, panel: Panel, plan: Design) -> None:
    if name in _SIMULATED:
        panel.follow(plan.scenario, lambda: refine(plan), lambda r: _SIMULATED[name](plan, r))
    else:
        with panel.guard():
            panel.show(_CLOSED_FORM[name](plan))
