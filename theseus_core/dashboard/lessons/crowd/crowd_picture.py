"""The picture that opens Lesson 2: three reports, their plain mean, and their weighted mean."""

import ipywidgets
import numpy as np
from markupsafe import Markup

from theseus_core.dashboard.lessons.comic_strip import frame, icon, label, speech, strip
from theseus_core.dashboard.widgets.board import joined
from theseus_core.display.formatting import degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover

_READINGS = np.array([[20.0, 18.0], [21.0, 17.0], [28.0, 12.0]])
"""Three workers' readings of two rooms. The picture shows the first room."""

_WORKERS = ((55, "blue"), (150, "green"), (245, "orange"))


def picture() -> ipywidgets.Box:
    """Three frames. A worker's size grows with her weight."""
    found, reports = discover(_READINGS), _READINGS[:, 0]
    speaking = (
        icon(x, "plain", colour) + speech(x, 66, degrees(report), colour)
        for (x, colour), report in zip(_WORKERS, reports, strict=True)
    )
    return strip(
        frame("One room, three reports.", "Nobody knows which to believe.", *speaking),
        frame(
            "Trust all alike,",
            "and one wild report drags the result away.",
            _weighed(np.full(3, 1 / 3), float(reports.mean())),
        ),
        frame(
            "Trust those who agree,",
            "and the wild report hardly counts.",
            _weighed(found.weights, float(found.estimates[0])),
        ),
    )


def _weighed(weights: Floats, estimate: float) -> Markup:
    icons = (
        icon(x, "plain", colour, 0.8 + 3.6 * weight)
        for (x, colour), weight in zip(_WORKERS, weights, strict=True)
    )
    return joined(icons) + label(150, 28, f"result: {degrees(estimate, 3)}", size=22)
