"""Lesson 6, Break it. Its picture shows what happens to workers who report zero."""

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
from theseus_core.model.lesson_game import MEAN_TRUTH, game_design

from .cheats import TRUTH_VARIANCE, idle_and_shade
from .stress_demos import bias, clipping, collusion, tails

__all__ = ["bias", "clipping", "collusion", "idle_and_shade", "picture", "tails"]


def picture() -> ipywidgets.Box:
    """Three frames: all report zero, one does alone, and the platform checks a room."""
    design = game_design()
    gap = MEAN_TRUTH**2 + TRUTH_VARIANCE + (design.equilibrium.peer_variance or 0)
    loss = design.contract.a * gap - design.contract.b
    liar = icon(70, "sly", "red") + speech(70, 66, degrees(0), "red")
    return strip(
        frame(
            "If all do it, it works.",
            f"They agree perfectly, so each gets the whole bonus of {coins(design.contract.b)}.",
            liar,
            coin_stack(150, design.contract.b),
            icon(230, "sly", "red") + speech(230, 66, degrees(0), "red"),
        ),
        frame(
            "Alone, it is ruinous.",
            f"Against an honest peer she loses {coins(round(loss))} on average.",
            liar,
            label(150, 115, f"−{loss:.0f}", "red", 32),
            icon(230, "keen") + speech(230, 66, degrees(MEAN_TRUTH)),
        ),
        frame(
            "A spot check would stop it.",
            "The platform could measure a few rooms, and sometimes be the peer.",
            liar,
            path("M224 76v40a13 13 0 1 0 12 0v-40a6 6 0 0 0 -12 0z", "ink", "red-tint"),
            speech(230, 62, degrees(MEAN_TRUTH), "ink"),
            label(150, 115, "≠", "red", 48),
        ),
    )
