"""The figures that the plans show on the wall: a lesson's own slider and charts, with no kernel.

This module imports the lessons, which is slow, so it is imported only when a figure is first shown.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.dashboard.lessons import contract, crowd, stress, threshold
from theseus_core.dashboard.lessons.demo_layout import SliderDemo, slider, with_slider
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import refine

_LOG_STOPS = 40


def _accuracy_charts(penalty_scale: float) -> list[Chart]:
    designed = design(STORY.replace(penalty_scale=penalty_scale))
    return [accuracy_chart(designed, last(refine(designed)), details=False)]


_PENALTY_SCALE = slider(INPUTS["penalty_scale"].label, "", "At 0 the pay is flat.", (0, 2), 0.1)

FIGURES = {
    "2-truth-discovery/careless": crowd.one_careless(),
    "2-truth-discovery/everyone": crowd.all_careless(),
    "3-the-contract/slack": contract.penalty(),
    "3-the-contract/bonus": contract.bonus(story=True),
    "4-choosing-delta/spend": threshold.budget(),
    "6-break-it/collusion": stress.collusion(),
    "accuracy": with_slider("accuracy", _PENALTY_SCALE, 1, _accuracy_charts),
}
"""Each has one slider. Its key is that of its part of a plan."""


class WallSlider(NamedTuple):
    """A slider with the values at which it stops, and the index of the one at which it starts."""

    described: Input
    stops: list[float]
    start: int


def wall_slider(key: str) -> WallSlider:
    """The slider of a figure."""
    demo = cast(SliderDemo, FIGURES[key])
    (described,), (start,) = demo.inputs.values(), demo.values.values()
    low, high = described.limits
    spread = (
        np.geomspace(low, high, _LOG_STOPS).round(2)
        if described.log
        else np.linspace(low, high, round((high - low) / (described.step or 1)) + 1).round(6)
    )
    stops = sorted({described.checked("", value) for value in (*spread.tolist(), start)})
    return WallSlider(described, stops, stops.index(start))


@lru_cache(maxsize=64)
def figure_charts(key: str, value: float) -> Sequence[Chart]:
    """The charts of a figure, with its slider at `value`."""
    return cast(SliderDemo, FIGURES[key]).draw(value)
