"""Turnout round by round, when workers expect peers like those of the last round.

It follows averages over many crowds, whose best noises are uniform from δ̲ up.
With a = c₁/2δ̲ and b from (17), a worker who expects peers
of variance v joins if her best noise is at most x, where (x − δ̲)² = (Δ − δ̲)² + A(Δ) − v.
"""

import math
from dataclasses import dataclass, replace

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
from theseus_core.model.scenario.links import to_link
from theseus_core.model.scenario.presets import STORY

from .demo_layout import Demo, SliderDemo, slider, with_slider

_LONGEST = 5000
_SHOWN, _NEAR = 20, 0.1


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

    def draw(delta: float, believed: float) -> list[Chart]:
        return [learning_chart(learn(scenario, delta, believed))]

    return SliderDemo("learning", {"delta": threshold, "believed": belief}, start, draw)


def mistakes(story: bool = False) -> Demo:
    """The crowd starts at its equilibrium, and some join who should not."""
    scenario = STORY if story else Scenario()
    design, (among, most) = design_of(scenario), (100, 30) if story else (100_000, 20)
    at_rest = design.thresholds[0], math.sqrt(design.equilibrium.peer_variance or 0)
    label = f"Mistakes in {among:,}"
    count = Input("whole", label, "", "Of those who should stay out.", limits=(0, most))

    def draw(n: int) -> list[Chart]:
        return [learning_chart(learn(scenario, *at_rest, n / among))]

    return with_slider("mistakes", count, 10, draw)


@dataclass(frozen=True)
class Learning:
    """Who joins on purpose in each round until nothing changes, and who would at equilibrium."""

    scenario: Scenario
    volunteers: Floats
    equilibrium: float
    mistakes: float


def learn(scenario: Scenario, delta: float, believed: float, mistakes: float = 0.0) -> Learning:
    """Play from a first belief about peers' noise. A share `mistakes` of the rest joins anyway.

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
    density = scenario.workers / (high - low)
    volunteers, due = density * (np.array(cuts) - low), density * (delta - low)
    return Learning(scenario.replace(delta_t=delta), volunteers, due, mistakes)


def _squares(low: float, high: float) -> float:
    """∫ δ² dδ."""
    return (high**3 - low**3) / 3


def learning_chart(crowd: Learning) -> Chart:
    """The first rounds, with a sentence about all rounds."""
    every = np.arange(1, max(_SHOWN, len(crowd.volunteers)) + 1)
    volunteers = crowd.volunteers[np.minimum(every, len(crowd.volunteers)) - 1]
    rounds, joining, ends = every[:_SHOWN], volunteers[:_SHOWN], (0.5, _SHOWN + 0.5)
    data = [
        line("equilibrium", ends, [crowd.equilibrium] * 2, GREEN, "dash", 1.5),
        line("volunteers", rounds, joining, BLUE, mode="lines+markers", cliponaxis=False),
    ]
    layout = {
        "xaxis": axis("round", *ends),
        "yaxis": fitted("volunteers, on average", joining, [1.3 * crowd.equilibrium]),
    }
    table = {"round": every, "volunteers": volunteers, "equilibrium": crowd.equilibrium}
    table |= {"mistakes": crowd.mistakes, "link": to_link(crowd.scenario)}
    title = "Does the crowd find the equilibrium?"
    return Chart(title, _fate(crowd), data, layout, table=lambda: table)


def _fate(crowd: Learning) -> str:
    joining, final = crowd.volunteers, float(crowd.volunteers[-1])
    if not joining[0]:
        return "No: they expect such noisy peers that nobody tries it, so nobody learns better."
    if not final:
        why = "a crowded round lets in noisier peers, who scare off the next"
        why = "those who join by mistake scare off the able" if crowd.mistakes else why
        return f"No: {why}. From round {np.argmin(joining) + 1:,} on, nobody chooses to join."
    if len(joining) == _LONGEST:
        return f"Not yet: after {len(joining):,} rounds the turnout is still moving."
    if crowd.mistakes:
        rest, due = told_apart(final, crowd.equilibrium, 2)
        return f"Not fully: it settles at {rest} and not {due}, as the mistakes scare some off."
    far = np.flatnonzero(np.abs(joining - final) > _NEAR)
    if not len(far):
        return f"Yes: it starts within {_NEAR:g} of {number(final)} volunteers, and stays there."
    return (
        f"Yes: the swings die down, and from round {far[-1] + 2:,} on it is within {_NEAR:g} of "
        f"{number(final)} volunteers."
    )
