"""The menu of presets, each with a line on what to look at."""

from .fields import Scenario

STORY = Scenario.preset("story")
"""The scenario that the pages teach from: 40 people measure 10 rooms, in °C, for coins."""

STORY_QUERY = "preset=story"
"""The query of every link that we offer to the dashboard."""

_MOVE_S = "Table 1 as printed. Move S from 120 to 150: the range stays empty."
_MOVE_M = "Table 1 as printed. Move M from 10 to 40: the range stays empty."

_MENU = {
    "story": ("Ten rooms", "Drag Δ. Who joins?"),
    "air": ("Air quality", "The paper's own example, with invented numbers. Switch Information."),
    "tight-budget": (
        "A tight budget",
        "The budget check fails, yet an average round costs less than B: it tests the worst case.",
    ),
    "wide-costs": (
        "Unknown costs, widely spread",
        "Unknown costs force a large penalty and bonus. Narrow c₂, and watch the budget.",
    ),
    "flat-pay": (
        "Flat pay",
        "With no penalty everybody joins and idles: the blue histogram lands on “nobody tries”.",
    ),
    "default": (
        "The paper's crowd",
        "This is the paper's crowd, in which only a few are let in, and for tiny profits.",
    ),
    "setting-1": ("Paper, Setting I", _MOVE_S),
    "setting-2": ("Paper, Setting II", _MOVE_M),
    "setting-3": ("Paper, Setting III", _MOVE_S),
    "setting-4": ("Paper, Setting IV", _MOVE_M),
}

TITLES = {key: title for key, (title, _) in _MENU.items()}
HINTS = {Scenario.preset(key): hint for key, (_, hint) in _MENU.items()}
