"""Lesson 3, The contract: sliders for the penalty rate, the bonus, and beliefs about peers."""

import math

import ipywidgets
import numpy as np

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK, RED
from theseus_core.analysis.design.utility_charts import joining_chart
from theseus_core.display.formatting import amount, coins, degrees
from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.inputs import Input
from theseus_core.model.common.numerics import find_root
from theseus_core.model.mechanism.contract import middle_contract, middle_costs
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.equilibrium import resulting_variance
from theseus_core.model.mechanism.utility import best_response
from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.presets import STORY

from .demo_layout import Demo, slider, slider_demo, with_slider
from .illustrations import coin_stack, crowd_grid, frame, icon, label, speech, strip

_BEST, _WORST = STORY.best_noise[0], STORY.worst_noise[1]
_SAVING = middle_costs(STORY)[0]
"""The coins that a typical worker saves with each degree of noise, c₁."""

_RATE = Input(
    "real", "Penalty rate", "a", "Coins lost per squared degree of gap.", limits=(0.1, 2), log=True
)


def picture() -> ipywidgets.Box:
    """Three frames, with the numbers of the story scenario."""
    design, (best, worst) = design_of(STORY), STORY.best_noise
    bonus = design.contract.b
    penalty = 2 * design.contract.a * (design.equilibrium.peer_variance or 0)
    stacks = ((50, "bonus", bonus), (150, "penalty", penalty), (250, "pay", bonus - penalty))
    return strip(
        frame(
            f"{STORY.workers} people.",
            f"At full effort the ablest is off by {degrees(best)}, and the least able by "
            f"{degrees(worst)}.",
            crowd_grid([False] * STORY.workers),
        ),
        frame(
            "The offer.",
            f"A typical volunteer gets a bonus of {amount(bonus)}, and keeps "
            f"{coins(bonus - penalty)} after her penalty.",
            *(coin_stack(x, count, 110) + label(x, 136, name) for x, name, count in stacks),
            label(100, 100, "−", size=30),
            label(200, 100, "=", size=30),
        ),
        frame(
            "Two choices.",
            "Each worker decides whether to join, and how hard to try.",
            icon(150, "plain"),
            speech(80, 74, "Join?"),
            speech(220, 74, "Try hard?"),
        ),
    )


@slider_demo("penalty", _RATE, 0.25)
def penalty(a: float) -> list[Chart]:
    """The story's ablest worker at the penalty rate `a`: her totals, and their slopes."""
    choice = float(best_response(a, _SAVING, _BEST, _WORST))
    noise = np.union1d(np.linspace(_BEST, _WORST, 46), [choice])
    saved, fined = _SAVING * (noise - _BEST), a * (noise**2 - _BEST**2)
    gain = float((saved - fined)[np.searchsorted(noise, choice)])
    totals = [
        line("cost saved", noise, saved, GREEN, "dash", 2),
        line("penalty added", noise, fined, RED, "dot", 2),
        line("her gain", noise, saved - fined, BLUE, width=3),
        points("her choice", [choice], [gain], INK, size=12, cliponaxis=False),
    ]
    slopes = [
        line("one more degree saves", noise, np.full_like(noise, _SAVING), GREEN, "dash", 2),
        line("and adds in penalty", noise, 2 * a * noise, RED, "dot", 2),
    ]
    does = f"She slacks from {degrees(_BEST)} to {degrees(choice)}, and gains {coins(gain)}."
    why = f"At {degrees(choice)}, more noise would add penalty as fast as it saves cost."
    if choice <= _BEST:
        does = f"She tries her hardest, and keeps her noise at {degrees(_BEST)}."
        why = "From the very start, more noise adds more penalty than it saves cost."
    x = {"xaxis": axis("the noise she picks (°C)", _BEST, _WORST)}
    mark = rule("x", choice, "her choice", side="right" if choice < _WORST - 1 else "left")
    per_degree = {"yaxis": axis("coins per degree", 0, 3), "shapes": [mark]}
    in_coins = {"yaxis": axis("coins", -2, 5)}
    return [
        Chart("How hard does she try?", does, totals, x | in_coins),
        Chart("Why does she stop there?", why, slopes, x | per_degree),
    ]


def bonus(story: bool = False) -> Demo:
    """Who joins as b moves, in the paper's crowd or with `story` in the story's.

    It solves Condition (17) for Δ.
    """
    base, span, step, start = (
        (STORY, (7, 16), 0.25, 10) if story else (Scenario(), (1.255, 1.4), 0.005, 1.265)
    )

    def draw(b: float) -> list[Chart]:
        delta = find_root(lambda x: middle_contract(base, (x, x)).b - b, *base.best_noise)
        return [joining_chart(design_of(base.replace(delta_t=delta)))]

    described = slider("Bonus", "b", "The pay for perfect agreement.", span, step, "coins")
    return with_slider("bonus", described, start, draw)


def beliefs(story: bool = False) -> Demo:
    """The student looks for the belief that comes true, in the story's crowd or the paper's."""
    scenario, span, step, start = (
        (STORY, (0.5, 1.9), 0.02, 0.9)
        if story
        else (Scenario(delta_t=0.25), (0.1, 0.23), 0.002, 0.12)
    )
    design = design_of(scenario)
    belief = slider("Believed noise of peers", "", "What every worker expects.", span, step, "°C")
    return with_slider("belief", belief, start, lambda x: [beliefs_chart(design, x, span, step)])


def beliefs_chart(design: Design, believed: float, span: Pair, tolerance: float) -> Chart:
    """Noises are root mean squares over the volunteers. `span` holds the beliefs to draw.

    A belief counts as true if it is within `tolerance` of the noise that results.
    """

    def resulting(noise: float) -> float:
        return math.sqrt(resulting_variance(design.scenario, design.contract, noise**2))

    real, fixed = resulting(believed), math.sqrt(design.equilibrium.peer_variance or math.nan)
    grid = np.union1d(np.linspace(*span, 25), [believed, fixed])
    results = [resulting(x) for x in grid]
    data = [
        line("belief comes true", span, span, GREY, "dash", 1.5),
        line("those who then join", grid, results, BLUE),
        points("equilibrium", [fixed], [fixed], GREEN, "diamond", 13),
        points("this belief", [believed], [real], INK),
    ]
    verdict = f"No, it is too {'hopeful' if real > believed else 'gloomy'}"
    if abs(real - believed) < tolerance:
        verdict = "Yes, so this is an equilibrium"
    sentence = (
        f"{verdict}: if all expect peers with a noise of {degrees(believed, 3)}, those who then "
        f"join have {degrees(real, 3)}."
    )
    layout = {
        "xaxis": axis("believed noise of peers (°C)", *span),
        "yaxis": axis("real noise (°C)", *span),
    }
    return Chart("Does the belief come true?", sentence, data, layout)
