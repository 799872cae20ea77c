"""The picture that opens Lesson 5: two workers whose costs differ, and the one offer for both."""

import ipywidgets

from theseus_core.dashboard.lessons.comic_strip import coin_stack, frame, icon, label, path, strip
from theseus_core.display.formatting import amount, coins
from theseus_core.model.mechanism.design import design
from theseus_core.model.mechanism.utility import cost

from .costs_charts import BETWEEN, HIGHEST_COSTS, LOWEST_COSTS, UNKNOWN_COSTS


def picture() -> ipywidgets.Box:
    """Three frames, with the lowest and the highest costs of the story scenario."""
    low, high = (float(cost(*costs, BETWEEN)) for costs in (LOWEST_COSTS, HIGHEST_COSTS))
    offer = design(UNKNOWN_COSTS).contract
    pair = icon(50, "plain", "green") + icon(200, "plain", "red")
    return strip(
        frame(
            "Same skill, different costs.",
            "One lives next door, and the other must take the bus.",
            pair,
            coin_stack(98, low) + label(75, 50, coins(low)),
            coin_stack(248, high) + label(225, 50, coins(high)),
        ),
        frame(
            "Costs are private.",
            "The platform cannot tell which of them is which.",
            icon(50, "plain", "grey") + label(98, 135, "?", "orange", 48),
            icon(200, "plain", "grey") + label(248, 135, "?", "orange", 48),
        ),
        frame(
            "One offer for all.",
            "So it must post the same bonus and penalty rate for everyone.",
            path("M50 8H250V68H50ZM150 68V140", "ink", "cream"),
            label(150, 33, f"bonus {coins(offer.b)}"),
            label(150, 57, f"penalty rate {amount(offer.a)}"),
            icon(80, "plain", "green", 1.8) + icon(220, "plain", "red", 1.8),
        ),
    )
