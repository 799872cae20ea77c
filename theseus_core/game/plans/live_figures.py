"""The figures that the plans show on the wall: a lesson's own slider and charts, with no kernel.

This module imports the lessons, which is slow, so it is imported only when a figure is first shown.
"""

from dataclasses import replace
from typing import cast

from theseus_core.analysis.charts.axes import hold_still
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.dashboard.lessons import contract, crowd, stress, threshold
from theseus_core.dashboard.lessons.demo_layout import SliderDemo, slider, with_slider
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS
from theseus_core.game.common.game_state import Data
from theseus_core.game.common.html_templates import shared
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import refine

_STEP = 0.05
"""The step of a slider for real numbers that states none."""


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


def figure(sent: Data) -> Data:
    """The slider and charts of the figure `key`, at the slider's `value` or where it starts."""
    if (key := str(sent.get("key"))) not in FIGURES:
        raise InputError(f"There is no figure {quoted(key)}.")
    demo = cast(SliderDemo, FIGURES[key])
    (control,), (start,) = demo.inputs.values(), demo.values.values()
    value, (low, high) = control.checked("", sent.get("value", start)), control.limits
    step = 1 if control.kind == "whole" else control.step or _STEP
    charts = zip(demo.draw(value), demo.draw(start), strict=True)
    held = [replace(now, layout=hold_still(now.layout, first.layout)) for now, first in charts]
    return {
        "slider": {"min": low, "max": high, "step": step, "value": value},
        "words": {"label": control.title, "unit": control.unit, "meaning": control.meaning},
        "charts": shared.chart_cards(dict(enumerate(held))),
    }
