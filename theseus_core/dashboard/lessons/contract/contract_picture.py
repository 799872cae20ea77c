"""The picture that opens Lesson 3: the story's crowd, the offer, and a worker's two choices."""

import ipywidgets

from theseus_core.dashboard.lessons.comic_strip import (
    coin_stack,
    crowd_grid,
    frame,
    icon,
    label,
    speech,
    strip,
)
from theseus_core.display.formatting import amount, coins, degrees
from theseus_core.model.mechanism.design import design
from theseus_core.model.scenario.presets import STORY


def picture() -> ipywidgets.Box:
    """Three frames, with the numbers of the story scenario."""
    plan, (best, worst) = design(STORY), STORY.best_noise
    bonus = plan.contract.b
    penalty = 2 * plan.contract.a * (plan.equilibrium.peer_variance or 0)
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
