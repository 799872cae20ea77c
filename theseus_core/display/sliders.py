"""How each field of a scenario is offered on a page: its help, its group and its slider."""

from dataclasses import replace
from typing import Any

import numpy as np

from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.inputs import Input
from theseus_core.model.scenario import FIELDS, Scenario

from .formatting import number
from .words import worded


def _shown(group: str, meaning: str, **slider: Any) -> dict[str, Any]:
    return {"group": group, "meaning": meaning, **slider}


# fmt: off
_SHOWN = {
    "information": _shown("", "Does the platform know workers' costs?"),
    "workers": _shown(
        "Crowd", "How many people hear the offer.", unit="people", slider=(2, 400), log=True),
    "tasks": _shown(
        "Crowd", "More {tasks} make her pay steadier.",
        unit="{task_noun}", slider=(1, 100), log=True),
    "budget": _shown(
        "Money", "The most that the platform may pay a round.",
        unit="{currency}", slider=(1, 10_000), log=True),
    "cost_slope": _shown(
        "Money", "Lowest and highest cost of {one_unit} less noise.",
        slider=(0.005, 0.2), step=0.005),
    "cost_base": _shown(
        "Money", "Lowest and highest cost of perfect readings.", slider=(0, 3), step=0.05),
    "theta": _shown(
        "Goals", "The chance we want that somebody joins.", slider=(0.5, 0.995), step=0.005),
    "alpha": _shown(
        "Goals", "Cap on total noise, in ablest workers' noises.", slider=(1.5, 5000), log=True),
    "beta": _shown("Goals", "How often that cap may be broken.", slider=(0.001, 0.9), log=True),
    "delta_t": _shown("Δ", "Joining pays only below this noise.", unit="{unit}", log=True),
    "delta_l": _shown("Δ", "All with less noise should join.", unit="{unit}", log=True),
    "delta_h": _shown("Δ", "None with more noise should join.", unit="{unit}", log=True),
    "rules": _shown("More", "The paper's formulas, or their exact versions."),
    "best_noise": _shown(
        "More", "Workers' typical error at full effort{in_unit}.", slider=(0.05, 10), log=True),
    "worst_noise": _shown(
        "More", "Workers' typical error at no effort{in_unit}.", slider=(1, 15), step=0.1),
    "prior_shape": _shown(
        "More", "Raise q for more able workers, p for fewer.", slider=(0.5, 8), log=True),
    "truth_range": _shown(
        "More", "Their range{in_unit}. Errors do not depend on it.", slider=(-20, 40), step=1),
    "shared_noise": _shown(
        "More", "An error that all workers share on a task.",
        unit="{unit}", slider=(0, 3), step=0.05),
    "penalty_scale": _shown(
        "More", "Scales a, and b follows. 0 is flat pay.", slider=(0, 3), step=0.01),
    "method": _shown("More", "How readings become one estimate."),
    "trials": _shown(
        "More", "Rounds to simulate for each histogram.", slider=(100, 100_000), log=True),
    "seed": _shown(
        "More", "The same seed gives the same rounds.", slider=(0, 100), next_button="New crowd"),
}
# fmt: on


def inputs_for(scenario: Scenario) -> dict[str, Input]:
    """The fields that have a slider or a switch, described in the scenario's words."""
    inputs = {name: replace(FIELDS[name], **shown) for name, shown in _SHOWN.items()}
    return {
        name: replace(x, meaning=worded(x.meaning, scenario), unit=worded(x.unit, scenario))
        for name, x in inputs.items()
    }


INPUTS = inputs_for(Scenario())

STRETCHED = ("cost_slope", "cost_base", "best_noise", "worst_noise", "shared_noise")


def slider_span(scenario: Scenario, name: str) -> Pair:
    """The track of a field's slider. Those in `STRETCHED` double until they have room to spare.

    >>> slider_span(Scenario(cost_base=(5.5, 6.5)), "cost_base")
    (0, 12)
    """
    low, high = INPUTS[name].slider or scenario.best_noise
    while name in STRETCHED and np.max(getattr(scenario, name)) > 0.75 * high:
        high *= 2
    return low, high


def value_text(name: str, value: Any, to: str = " to ") -> str:
    """A field's value, such as "0.05 to 0.1"."""
    if isinstance(value, tuple):
        between = ", " if INPUTS[name].kind == "pair" else to if value[0] >= 0 else " to "
        return between.join(number(end, 4) for end in value)
    return "auto" if value is None else value if isinstance(value, str) else number(value, 4)


def setting_text(name: str, value: Any) -> str:
    """A field at a value, such as "α = 196"."""
    described = INPUTS[name]
    return f"{described.symbol or described.label.lower()} = {value_text(name, value)}"
