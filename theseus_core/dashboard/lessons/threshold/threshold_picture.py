"""The picture that opens Lesson 4: who joins the story's crowd at three thresholds."""

import ipywidgets
from markupsafe import Markup

from theseus_core.dashboard.lessons.comic_strip import crowd_grid, frame, strip
from theseus_core.display.formatting import coins, degrees
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario.presets import STORY


def picture() -> ipywidgets.Box:
    """Three frames, from a strict Δ to a loose one."""
    return strip(
        _crowd("Strict", 0.6, "In many rounds nobody comes."),
        _crowd("In between", 2, "The platform wants this."),
        _crowd("Loose", 3.8, "Noisy workers join, and all need a larger bonus."),
    )


def _crowd(name: str, delta: float, outcome: str) -> Markup:
    plan = design(STORY.replace(delta_t=delta))
    count = round(plan.equilibrium.expected_volunteers)
    return frame(
        f"{name}: Δ = {degrees(delta)}.",
        f"About {count} of {STORY.workers} will join, at a bonus of "
        f"{coins(round(plan.contract.b))}. {outcome}",
        crowd_grid([i < count for i in range(STORY.workers)]),
    )
