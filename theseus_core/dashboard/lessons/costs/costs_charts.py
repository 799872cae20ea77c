"""Charts of one contract for workers with unknown costs: who joins, and the budget needed."""

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import band, line, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, RED
from theseus_core.dashboard.lessons.demo_layout import PROFIT_AXIS
from theseus_core.display.formatting import amount, coins, degrees
from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.mechanism.contract import budget_required, middle_contract, middle_costs
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import expected_utility
from theseus_core.model.scenario.presets import STORY

UNKNOWN_COSTS = STORY.replace(information="incomplete", delta_l=1.5, delta_h=1.9)
LOWEST_COSTS = STORY.cost_slope[1], STORY.cost_base[0]
HIGHEST_COSTS = STORY.cost_slope[0], STORY.cost_base[1]

BETWEEN = 1.7
"""The best noise of the lesson's worker, who is midway between the thresholds."""

_NOISES = np.linspace(1.3, 2.2, 37)


def one_worker_chart(plan: Design, noise: float, base_cost: float) -> Chart:
    """One worker in the band of all workers' profits, among the peers that the paper assumes."""
    assumed = float(Prior.of(plan.scenario).A(plan.thresholds[1]))
    profit = float(_profit(plan, assumed, (middle_costs(plan.scenario)[0], base_cost), noise))
    verdict = "Yes: she expects a profit" if profit >= 0 else "No: she expects a loss"
    sentence = f"{verdict} of {coins(abs(profit))}, with a best noise of {degrees(noise)}."
    her = points("this worker", [noise], [profit], INK, size=14)
    return _band_chart(plan, assumed, "Does she join?", sentence, her)


def promise_chart(plan: Design) -> Chart:
    """The noisiest volunteer, against the paper's promise that none is above Δₕ."""
    noisiest, upper = plan.equilibrium.noisiest or 0, plan.thresholds[1]
    sentence = (
        f"{'No' if noisiest > upper else 'Yes'}: workers with the lowest costs join up to "
        f"{degrees(noisiest, 3)}, and Δₕ is {degrees(upper, 3)}. This contract needs a budget of "
        f"{coins(round(plan.budget.required))}."
    )
    her = points("noisiest volunteer", [noisiest], [0], INK, "diamond", 14)
    real = plan.equilibrium.peer_variance or 0
    return _band_chart(plan, real, "Does everyone above Δₕ stay out?", sentence, her)


def gap_chart(plan: Design, span: Pair) -> Chart:
    """The budget that Condition (25) asks for at each Δₕ in `span`."""
    s, (lower, upper) = plan.scenario, plan.thresholds
    uppers = np.linspace(*span, 41)
    needed = [budget_required(s, middle_contract(s, (lower, x))) for x in uppers]
    data = [
        line("budget needed", uppers, needed, BLUE, width=3),
        points("now", [upper], [plan.budget.required], INK, size=13),
    ]
    sentence = (
        f"{coins(round(plan.budget.required))}, as a zone of {degrees(upper - lower)} takes a "
        f"penalty rate of {amount(plan.contract.a)} and a bonus of {coins(plan.contract.b)}."
    )
    layout = {
        "xaxis": axis("upper threshold Δₕ (°C)", lower - 0.02, span[1] + 0.02),
        "yaxis": fitted("coins", needed),
        "shapes": [
            rule("x", lower, "Δₗ", side="right"),
            rule("y", s.budget, "budget", RED, "dash", "right"),
        ],
    }
    return Chart("What budget is needed?", sentence, data, layout)


def _profit(plan: Design, variance: float, costs: Pair, noise: ArrayLike) -> Floats:
    return expected_utility(plan.contract.a, plan.contract.b, *costs, noise, variance)


def _band_chart(plan: Design, variance: float, title: str, sentence: str, mark: Spec) -> Chart:
    top, bottom = (
        _profit(plan, variance, costs, _NOISES) for costs in (LOWEST_COSTS, HIGHEST_COSTS)
    )
    data = [
        *(edge | {"showlegend": False} for edge in band("all workers", _NOISES, bottom, top, BLUE)),
        line("lowest costs", _NOISES, top, GREEN),
        line("highest costs", _NOISES, bottom, RED, "dash"),
        mark,
    ]
    lower, upper = plan.thresholds
    layout = {
        "xaxis": axis("her best noise (°C)", _NOISES[0], _NOISES[-1]),
        "yaxis": axis(PROFIT_AXIS, -2, 2.5, zerolinecolor=INK),
        "shapes": [rule("x", lower, "Δₗ", side="right"), rule("x", upper, "Δₕ", side="right")],
    }
    return Chart(title, sentence, data, layout)
