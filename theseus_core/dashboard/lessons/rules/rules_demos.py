"""Rival payment rules on sliders, and a crowd that learns round by round."""

import math
from dataclasses import replace

import ipywidgets
from markupsafe import Markup

from theseus_core.analysis.charts.chart import Chart
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.lessons.demo_layout import (
    Demo,
    SliderDemo,
    slider,
    tiles,
    with_slider,
)
from theseus_core.dashboard.widgets.board import Board, table, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import number
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import MEAN_TRUTH
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.presets import STORY

from .comparison import RIVALS, Standing, standing
from .comparison_charts import efforts_chart, risk_chart
from .turnout_charts import learning_chart
from .turnout_dynamics import learn

_STAKES = {
    "a": slider("Penalty rate", "a", "Coins lost per squared degree of gap.", (0.1, 1.5), 0.05),
    "pot": Input("whole", "Pot", "", "Coins shared out by weight.", limits=(0, 100)),
    "slope": Input("whole", "Prize", "", "Coins for a perfect correlation.", limits=(0, 40)),
}
_EFFORTS = {"full effort": ("keen", "full"), "no effort": ("idle", "none")}
_HEADER = (
    "Paid by",
    "Effort, if honest",
    "Slack or shade",
    f"All say {MEAN_TRUTH:g} °C",
    "Faked pattern",
    "Swing of pay",
)


def steadier() -> Demo:
    """One random peer against the mean of all the others."""

    def draw(a: float) -> list[Chart]:
        pair = standing("theseus", a), standing("mean_distance", a)
        return [efforts_chart(pair), risk_chart(*pair)]

    return with_slider("steadier", _STAKES["a"], 1, draw)


def by_weight() -> Demo:
    """A pot that is shared out by the CRH weights."""
    return with_slider(
        "pot", _STAKES["pot"], 30, lambda pot: [efforts_chart([standing("crh_share", pot)])]
    )


def side_by_side() -> Demo:
    """All six, at the same cost to the platform."""

    def build() -> ipywidgets.Box:
        scores, efforts = Board("rivals"), Panel("rivals")

        def show(_: object) -> None:
            stakes = controls.values
            standings = [standing(key, stakes.get(x.stake, 0)) for key, x in RIVALS.items()]
            scores.show(
                table(
                    "A tick suits the platform. A plus is what a cheat gains, in coins.",
                    _HEADER,
                    map(_row, standings),
                )
            )
            efforts.show(efforts_chart(standings))

        controls: Controls = Controls(_STAKES, {"a": 1, "pot": 45, "slope": 20}, show)
        controls.add_class("ts-wide")
        show(None)
        return box("column", controls, scores, tiles(efforts))

    return build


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
    plan, (among, most) = design(scenario), (100, 30) if story else (100_000, 20)
    at_rest = plan.thresholds[0], math.sqrt(plan.equilibrium.peer_variance or 0)
    label = f"Mistakes in {among:,}"
    count = Input("whole", label, "", "Of those who should stay out.", limits=(0, most))

    def draw(n: int) -> list[Chart]:
        return [learning_chart(learn(scenario, *at_rest, n / among))]

    return with_slider("mistakes", count, 10, draw)


def _row(rival: Standing) -> list[str]:
    """On a phone the row becomes a card, so each cell repeats its heading."""
    effort = rival.effort
    mood, said = _EFFORTS.get(effort, ("slack", effort.removesuffix(" effort")))
    gains = (rival.best_gain, rival.constant_gain, rival.pattern_gain)
    cells = [
        figure(mood, "you") + _marked(mood == "keen", said),
        *(_marked(gain <= 0, f"+{number(gain, 2)}" if gain > 0 else "no gain") for gain in gains),
        number(rival.pay_std, 2),
    ]
    headed = zip(_HEADER[1:], cells, strict=True)
    return [RIVALS[rival.key].label, *(tag("small", name) + cell for name, cell in headed)]


def _marked(good: bool, text: str) -> Markup:
    return tag("b", f"{'✓' if good else '✗'}\xa0{text}", style="ts-ok" if good else "ts-bad")
