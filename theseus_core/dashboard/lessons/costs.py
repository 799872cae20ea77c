"""Lesson 5, Unknown costs: the story's crowd under one contract for all."""

from dataclasses import replace

import ipywidgets
import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import band, line, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, RED
from theseus_core.display.formatting import amount, coins, degrees
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.mechanism.contract import budget_required, middle_contract, middle_costs
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import cost, expected_utility
from theseus_core.model.scenario.presets import STORY

from .demo_layout import PROFIT_AXIS, slider, slider_demo
from .illustrations import coin_stack, frame, icon, label, path, strip

UNKNOWN_COSTS = STORY.replace(information="incomplete", delta_l=1.5, delta_h=1.9)
LOWEST_COSTS = STORY.cost_slope[1], STORY.cost_base[0]
HIGHEST_COSTS = STORY.cost_slope[0], STORY.cost_base[1]

BETWEEN = 1.7
"""The best noise of the lesson's worker, who is midway between the thresholds."""

_NOISES = np.linspace(1.3, 2.2, 37)

_COST_HELP = "Her cost is this, less a coin for each °C of noise."
_BASE_COST = slider("Her base cost", "c₂", _COST_HELP, STORY.cost_base, 0.05, "coins")
_RULES = replace(INPUTS["rules"], meaning="The contract as printed in the paper, or corrected.")
_UPPER = slider(
    "Upper threshold", "Δₕ", "Anyone noisier should stay out.", (1.55, 1.95), 0.01, "°C"
)
"""Its track stays above Δₗ, and the budget rises all the way as Δₕ falls along it."""


def picture() -> ipywidgets.Box:
    """Three frames, with the lowest and the highest costs of the story scenario."""
    low, high = (float(cost(*costs, BETWEEN)) for costs in (LOWEST_COSTS, HIGHEST_COSTS))
    offer = design_of(UNKNOWN_COSTS).contract
    pair = icon(50, "plain", "green") + icon(200, "plain", "red")
    return strip(
        frame(
            "Same skill, different costs.",
            "One lives next door, and the other must take the bus.",
            pair,
            coin_stack(98, low) + label(75, 50, coins(low)),
            coin_stack(248, high) + label(225, 50, coins(high)),
        ),
        frame(
            "Costs are private.",
            "The platform cannot tell which of them is which.",
            icon(50, "plain", "grey") + label(98, 135, "?", "orange", 48),
            icon(200, "plain", "grey") + label(248, 135, "?", "orange", 48),
        ),
        frame(
            "One offer for all.",
            "So it must post the same bonus and penalty rate for everyone.",
            path("M50 8H250V68H50ZM150 68V140", "ink", "cream"),
            label(150, 33, f"bonus {coins(offer.b)}"),
            label(150, 57, f"penalty rate {amount(offer.a)}"),
            icon(80, "plain", "green", 1.8) + icon(220, "plain", "red", 1.8),
        ),
    )


@slider_demo("base-cost", _BASE_COST, sum(STORY.cost_base) / 2)
def one_worker(base_cost: float) -> list[Chart]:
    """One worker in the band of all workers' profits, among the peers that the paper assumes."""
    design, noise = design_of(UNKNOWN_COSTS), BETWEEN
    assumed = float(Prior.of(design.scenario).A(design.thresholds[1]))
    profit = float(_profit(design, assumed, (middle_costs(design.scenario)[0], base_cost), noise))
    verdict = "Yes: she expects a profit" if profit >= 0 else "No: she expects a loss"
    sentence = f"{verdict} of {coins(abs(profit))}, with a best noise of {degrees(noise)}."
    her = points("this worker", [noise], [profit], INK, size=14)
    return [_band_chart(design, assumed, "Does she join?", sentence, her)]


@slider_demo("proof", _RULES, "printed")
def proof(rules: str) -> list[Chart]:
    """The noisiest volunteer, against the paper's promise that none is above Δₕ."""
    design = design_of(UNKNOWN_COSTS.replace(rules=rules))
    noisiest, upper = design.equilibrium.noisiest or 0, design.thresholds[1]
    sentence = (
        f"{'No' if noisiest > upper else 'Yes'}: workers with the lowest costs join up to "
        f"{degrees(noisiest, 3)}, and Δₕ is {degrees(upper, 3)}. This contract needs a budget of "
        f"{coins(round(design.budget.required))}."
    )
    her = points("noisiest volunteer", [noisiest], [0], INK, "diamond", 14)
    real = design.equilibrium.peer_variance or 0
    return [_band_chart(design, real, "Does everyone above Δₕ stay out?", sentence, her)]


@slider_demo("gap", _UPPER, 1.85)
def gap(delta_h: float) -> list[Chart]:
    """The budget that Condition (25) asks for, as Δₕ comes down towards Δₗ."""
    design, span = design_of(UNKNOWN_COSTS.replace(delta_h=delta_h)), _UPPER.limits
    s, (lower, upper) = design.scenario, design.thresholds
    uppers = np.linspace(*span, 41)
    needed = [budget_required(s, middle_contract(s, (lower, x))) for x in uppers]
    data = [
        line("budget needed", uppers, needed, BLUE, width=3),
        points("now", [upper], [design.budget.required], INK, size=13),
    ]
    sentence = (
        f"{coins(round(design.budget.required))}, as a zone of {degrees(upper - lower)} takes a "
        f"penalty rate of {amount(design.contract.a)} and a bonus of {coins(design.contract.b)}."
    )
    layout = {
        "xaxis": axis("upper threshold Δₕ (°C)", lower - 0.02, span[1] + 0.02),
        "yaxis": fitted("coins", needed),
        "shapes": [
            rule("x", lower, "Δₗ", side="right"),
            rule("y", s.budget, "budget", RED, "dash", "right"),
        ],
    }
    return [Chart("What budget is needed?", sentence, data, layout)]


def _profit(design: Design, variance: float, costs: Pair, noise: ArrayLike) -> Floats:
    return expected_utility(design.contract.a, design.contract.b, *costs, noise, variance)


def _band_chart(design: Design, variance: float, title: str, sentence: str, mark: Spec) -> Chart:
    top, bottom = (
        _profit(design, variance, costs, _NOISES) for costs in (LOWEST_COSTS, HIGHEST_COSTS)
    )
    data = [
        *(edge | {"showlegend": False} for edge in band("all workers", _NOISES, bottom, top, BLUE)),
        line("lowest costs", _NOISES, top, GREEN),
        line("highest costs", _NOISES, bottom, RED, "dash"),
        mark,
    ]
    lower, upper = design.thresholds
    layout = {
        "xaxis": axis("her best noise (°C)", _NOISES[0], _NOISES[-1]),
        "yaxis": axis(PROFIT_AXIS, -2, 2.5, zerolinecolor=INK),
        "shapes": [rule("x", lower, "Δₗ", side="right"), rule("x", upper, "Δₕ", side="right")],
    }
    return Chart(title, sentence, data, layout)
