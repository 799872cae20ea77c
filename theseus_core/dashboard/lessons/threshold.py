"""Lesson 4, Choosing Δ: sliders for the turnout goal, the limit on noise, and the threshold."""

from dataclasses import replace

import ipywidgets
import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, rule
from theseus_core.analysis.charts.palette import BLUE, RED
from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart, turnout_chart
from theseus_core.display.formatting import coins, degrees, percent
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.feasible import delta_range, ratio_bound, ratio_chance
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario.presets import STORY

from .demo_layout import slider, slider_demo
from .illustrations import crowd_grid, frame, strip

_DELTA_AXIS = "Δ: the most noise let in (°C)"
_THRESHOLD = slider("Threshold", "Δ", "The most noise let in.", (1, 3.5), 0.01, "°C")
_RATIO_LIMIT = replace(
    INPUTS["alpha"],
    meaning="The noise ratio should stay under this.",
    limits=(20, 400),
    slider=None,
)


def picture() -> ipywidgets.Box:
    """Three frames, from a strict Δ to a loose one."""
    return strip(
        _crowd("Strict", 0.6, "In many rounds nobody comes."),
        _crowd("In between", 2, "The platform wants this."),
        _crowd("Loose", 3.8, "Noisy workers join, and all need a larger bonus."),
    )


def _crowd(name: str, delta: float, outcome: str) -> Markup:
    design = design_of(STORY.replace(delta_t=delta))
    count = round(design.equilibrium.expected_volunteers)
    return frame(
        f"{name}: Δ = {degrees(delta)}.",
        f"About {count} of {STORY.workers} will join, at a bonus of "
        f"{coins(round(design.contract.b))}. {outcome}",
        crowd_grid([i < count for i in range(STORY.workers)]),
    )


@slider_demo("theta", replace(INPUTS["theta"], limits=(0.7, 0.995), slider=None), STORY.theta)
def turnout(theta: float) -> list[Chart]:
    """The lowest Δ as θ moves. The axis holds only the strict thresholds, where turnout changes."""
    chart = turnout_chart(design_of(STORY.replace(theta=theta)))
    strict = axis(_DELTA_AXIS, STORY.best_noise[0], 1.1)
    return [replace(chart, layout=chart.layout | {"xaxis": strict})]


@slider_demo("ceiling", _RATIO_LIMIT, STORY.alpha)
def ceiling(alpha: float) -> list[Chart]:
    """The range of Δ that the paper's formulas leave, as α moves."""
    return [feasible_chart(design_of(STORY.replace(alpha=alpha)), details=False)]


@slider_demo("spend", _THRESHOLD, round(design_of(STORY).thresholds[0], 2))
def budget(delta: float) -> list[Chart]:
    """The average round and the worst case, as Δ moves."""
    design = design_of(STORY.replace(delta_t=delta))
    chart = budget_chart(design, None, details=False)
    who = f"About {volunteers_text(design)} join, at a bonus of {coins(design.contract.b)}."
    return [replace(chart, sentence=f"{chart.sentence} {who}")]


@slider_demo("cautious", _RATIO_LIMIT, 50)
def cautious(alpha: float) -> list[Chart]:
    """The paper's bound beside the true chance, as α moves."""
    prior, deltas = Prior.of(STORY), np.linspace(*STORY.best_noise, 141)
    bound, true = (f(prior, STORY.workers, alpha, deltas) for f in (ratio_bound, ratio_chance))
    data = [
        line("by the paper's formula", deltas, bound, RED, "dash"),
        line("in simulated crowds", deltas, true, BLUE),
    ]
    layout = {
        "xaxis": axis(_DELTA_AXIS, *STORY.best_noise),
        "yaxis": axis("chance of too much noise", -0.03, 1.05, tickformat=".0%"),
        "shapes": [rule("y", STORY.beta, f"β = {percent(STORY.beta)}", side="right")],
    }
    sentence = (
        f"The formula allows {_allowed(alpha, 'printed')}. Simulated crowds allow "
        f"{_allowed(alpha, 'exact')}."
    )
    return [Chart("How high can Δ go?", sentence, data, layout)]


def _allowed(alpha: float, rules: str) -> str:
    highest = delta_range(STORY.replace(alpha=alpha, rules=rules)).upper
    if highest is None:
        return "no Δ"
    return "any Δ" if highest >= STORY.best_noise[1] else f"Δ up to {degrees(highest)}"
