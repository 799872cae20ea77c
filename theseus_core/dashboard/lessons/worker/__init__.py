"""Lesson 1, Be a worker. Its picture shows the job, what care costs, and the problem."""

import ipywidgets

from theseus_core.dashboard.lessons.illustrations import (
    coin_stack,
    frame,
    icon,
    label,
    path,
    speech,
    strip,
)
from theseus_core.display.formatting import coins, degrees
from theseus_core.model.lesson_game import BEST_NOISE, GAME, WORST_NOISE, effort_cost


def picture() -> ipywidgets.Box:
    """Three frames, with the numbers of the lessons' game."""
    cost = float(effort_cost(BEST_NOISE))
    return strip(
        frame(
            "The job.",
            f"An app pays you to measure the temperature of {GAME.tasks} rooms.",
            path("M130 140V62L200 18L270 62V140Z", "ink", "orange-tint"),
            label(200, 105, "? °C", size=32),
            icon(70, "keen"),
        ),
        frame(
            "Care has a price.",
            f"Full effort costs you {coins(cost)}. A quick glance is free, and far off.",
            icon(65, "keen"),
            speech(75, 66, f"off by {degrees(BEST_NOISE)}"),
            coin_stack(110, cost),
            icon(225, "idle", "grey"),
            speech(225, 62, f"off by {degrees(WORST_NOISE)}", "grey"),
        ),
        frame(
            "Nobody can check.",
            "The app sees only the reports. It cannot tell who tried.",
            icon(70, "plain"),
            speech(70, 66, "21 °C"),
            label(150, 115, "?", "red", 56),
            icon(230, "plain", "orange"),
            speech(230, 66, "17 °C", "orange"),
        ),
    )
