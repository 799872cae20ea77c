"""Turnout round by round, when workers expect peers like those of the last round.

It follows averages over many crowds, whose best noises are uniform from δ̲ up.
With a = c₁/2δ̲ and b from (17), a worker who expects peers
of variance v joins if her best noise is at most x, where (x − δ̲)² = (Δ − δ̲)² + A(Δ) − v.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line
from theseus_core.analysis.charts.palette import BLUE, GREEN
from theseus_core.display.formatting import number, told_apart
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.presets import STORY

from .demo_layout import Demo, SliderDemo, slider, with_slider

_LONGEST, _SHOWN = 5000, 20


def learning(story: bool = False) -> Demo:
    """Each round's workers answer the last round's peers, in the story's crowd or the paper's."""
    scenario = STORY if story else Scenario()
    threshold = slider("Threshold", "Δ", "The most noise let in.", (0.6, 3), 0.05, "°C")
    belief = slider("First belief", "", "The noise expected of peers.", (0.2, 1.6), 0.05, "°C")
    start = {"delta": 2, "believed": 0.6}
    if not story:
        threshold = replace(threshold, limits=(0.15, 0.3), step=0.002)
        belief = replace(belief, limits=(0.1, 0.25), step=0.005)
        start = {"delta": 0.236, "believed": 0.15}
    draw = partial(learning_charts, scenario)
    return SliderDemo("learning", {"delta": threshold, "believed": belief}, start, draw)


def mistakes(story: bool = False) -> Demo:
    """The crowd starts at its equilibrium, and some join who should not."""
    scenario = STORY if story else Scenario()
    design, (among, most) = design_of(scenario), (100, 30) if story else (100_000, 20)
    at_rest = design.thresholds[0], math.sqrt(design.equilibrium.peer_variance or 0)
    label = f"Mistakes in {among:,}"
    count = Input("whole", label, "", "Of those who should stay out.", limits=(0, most))
    return with_slider(
        "mistakes", count, 10, lambda n: learning_charts(scenario, *at_rest, n / among)
    )


def learn(scenario: Scenario, delta: float, believed: float, mistakes: float = 0.0) -> Floats:
    """How many choose to join in each round, until nothing changes.

    `believed` is the first belief about peers' noise. A share `mistakes` of the rest joins anyway.
    An empty round teaches nothing, so the belief that emptied it stays.
    """
    low, high = scenario.best_noise
    most = (delta - low) ** 2 + _squares(low, delta) / (delta - low)
    variance, cuts = believed**2, list[float]()
    while True:
        cut = min(low + math.sqrt(max(most - variance, 0)), high)
        cuts.append(cut)
        if len(cuts) == _LONGEST or (len(cuts) > 1 and abs(cut - cuts[-2]) < 1e-9):
            break
        joining = cut - low + mistakes * (high - cut)
        squares = _squares(low, cut) + mistakes * _squares(cut, high)
        variance = squares / joining if joining else variance
    return scenario.workers * (np.array(cuts) - low) / (high - low)


def _squares(low: float, high: float) -> float:
    """∫ δ² dδ."""
    return (high**3 - low**3) / 3


def learning_charts(
    scenario: Scenario, delta: float, believed: float, mistakes: float = 0.0
) -> list[Chart]:
    """The first rounds of `learn`, with a sentence about its last."""
    turnout, (low, high) = learn(scenario, delta, believed, mistakes), scenario.best_noise
    volunteers = np.pad(turnout, (0, max(_SHOWN - len(turnout), 0)), "edge")
    rounds, ends = np.arange(1, len(volunteers) + 1), (0.5, _SHOWN + 0.5)
    due, first = scenario.workers * (delta - low) / (high - low), volunteers[:_SHOWN]
    data = [
        line("equilibrium", ends, [due] * 2, GREEN, "dash", 1.5),
        line("volunteers", rounds[:_SHOWN], first, BLUE, mode="lines+markers", cliponaxis=False),
    ]
    layout = {
        "xaxis": axis("round", *ends),
        "yaxis": fitted("volunteers, on average", first, [1.3 * due]),
    }
    title = "Does the crowd find the equilibrium?"
    return [Chart(title, _fate(turnout, due), data, layout)]


def _fate(turnout: Floats, due: float) -> str:
    if not turnout[-1]:
        since = np.argmin(turnout) + 1
        return f"No: from round {since:,} on nobody chooses to join, as all expect noisy peers."
    if math.isclose(turnout[-1], due, abs_tol=1e-5):
        return f"Yes: the turnout settles at the equilibrium's {number(due)} volunteers."
    last, planned = told_apart(float(turnout[-1]), due, 2)
    return f"Not fully: after {len(turnout):,} rounds, {last} choose to join and not {planned}."
