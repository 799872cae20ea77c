"""Lesson 7, Design a better rule. Its picture shows three ways to decide a worker's pay."""

import ipywidgets

from theseus_core.dashboard.lessons.illustrations import coin_stack, frame, icon, path, strip

from .comparison_demos import by_weight, side_by_side, steadier
from .turnout import learning, mistakes

__all__ = ["by_weight", "learning", "mistakes", "picture", "side_by_side", "steadier"]


_ARROW = "M95 105H165M105 97l-10 8l10 8M155 97l10 8l-10 8"


def picture() -> ipywidgets.Box:
    """Three frames, each with the same worker on the left."""
    her = icon(55, "keen")
    others = (
        icon(195 + 36 * (i % 3), "keen", "orange", 1.15, 50 + 45 * (i // 3)) for i in range(9)
    )
    return strip(
        frame(
            "One peer.",
            "Theseus compares her with one random worker.",
            her + path(_ARROW) + icon(220, "keen", "orange"),
        ),
        frame(
            "All the others.",
            "You could compare her with the mean of their reports.",
            her + path(_ARROW),
            *others,
        ),
        frame(
            "A shared pot.",
            "Or you could share out coins by how much each is trusted.",
            her + coin_stack(98, 9),
            icon(160, "slack", "orange", 1.5) + coin_stack(197, 4),
            icon(243, "idle", "grey", 1) + coin_stack(275, 1),
        ),
    )
