"""Sliders for the contract's penalty rate, for its bonus, and for workers' beliefs about peers."""

from scipy.optimize import brentq

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.utility_charts import joining_chart
from theseus_core.dashboard.lessons.demo_layout import Demo, slider, with_slider
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import middle_contract
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.presets import STORY

from .beliefs_chart import beliefs_chart
from .slacking_charts import slacking_charts


def penalty() -> Demo:
    """How much the story's ablest worker slacks, as the penalty rate moves."""
    meaning = "Coins lost per squared degree of gap."
    rate = Input("real", "Penalty rate", "a", meaning, limits=(0.1, 2), log=True)
    return with_slider("penalty", rate, 0.25, slacking_charts)


def bonus(story: bool = False) -> Demo:
    """Who joins as b moves, in the paper's crowd or with `story` in the story's.

    It solves Condition (17) for Δ.
    """
    base, span, step, start = (
        (STORY, (7, 16), 0.25, 10) if story else (Scenario(), (1.255, 1.4), 0.005, 1.265)
    )

    def draw(b: float) -> list[Chart]:
        delta = brentq(lambda x: middle_contract(base, (x, x)).b - b, *base.best_noise)
        return [joining_chart(design(base.replace(delta_t=delta)))]

    described = slider("Bonus", "b", "The pay for perfect agreement.", span, step, "coins")
    return with_slider("bonus", described, start, draw)


def beliefs(story: bool = False) -> Demo:
    """The student looks for the belief that comes true, in the story's crowd or the paper's."""
    scenario, span, step, start = (
        (STORY, (0.5, 1.9), 0.02, 0.9)
        if story
        else (Scenario(delta_t=0.25), (0.1, 0.23), 0.002, 0.12)
    )
    plan = design(scenario)
    belief = slider("Believed noise of peers", "", "What every worker expects.", span, step, "°C")
    return with_slider("belief", belief, start, lambda x: [beliefs_chart(plan, x, span, step)])
