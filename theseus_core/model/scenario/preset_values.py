"""The fields in which each preset differs from the default scenario, by its name in a link."""

from typing import Any

_STORY = {
    "workers": 40,
    "tasks": 10,
    "budget": 450,
    "cost_slope": (0.9, 1.1),
    "cost_base": (5.5, 6.5),
    "alpha": 200,
    "best_noise": (0.5, 4),
    "worst_noise": (5, 5),
    "truth_range": (15, 25),
}

_TABLE_1 = {"alpha": 5, "quantity": "", "unit": "", "task_noun": "", "currency": ""}
"""The paper's Table 1 has no units. Each of its settings starts where its interval does."""

PRESET_VALUES: dict[str, dict[str, Any]] = {
    "story": _STORY,
    "air": {
        "workers": 60,
        "tasks": 12,
        "budget": 450,
        "cost_slope": (0.1, 0.14),
        "cost_base": (3, 5),
        "alpha": 250,
        "best_noise": (2, 12),
        "worst_noise": (15, 20),
        "truth_range": (10, 60),
        "quantity": "fine dust",
        "unit": "µg/m³",
        "task_noun": "street corners",
        "currency": "dollars",
    },
    "tight-budget": _STORY | {"budget": 200},
    "wide-costs": _STORY | {"information": "incomplete", "cost_base": (3, 9)},
    "flat-pay": _STORY | {"penalty_scale": 0},
    "default": {},
    "setting-1": _TABLE_1 | {"workers": 120},
    "setting-2": _TABLE_1 | {"tasks": 10},
    "setting-3": _TABLE_1 | {"information": "incomplete", "workers": 120},
    "setting-4": _TABLE_1 | {"information": "incomplete", "tasks": 10},
}
