"""What a step of Start here is made of: a slider, and a screen that follows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from theseus_core.display.sliders import INPUTS, slider_span
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design, design_of


@dataclass(frozen=True)
class Situation:
    """The page's design, the value of the step's slider, and the number of the round shown."""

    design: Design
    value: Any
    round_number: int

    def moved(self, field: str) -> Design:
        """The design with `field` at the slider's value."""
        return design_of(self.design.scenario.replace(**{field: self.value}))


@dataclass(frozen=True)
class Screen:
    """`task` says what to try, and `result` the outcome."""

    paragraphs: Sequence[str]
    picture: str
    task: str
    result: str = ""


Slider: TypeAlias = tuple[Input, Any]
"""A step's slider and the value at which it starts. It does not change the page's scenario."""


def field_slider(field: str, design: Design, start: float | None = None) -> Slider:
    """Explore's slider for a field. A threshold needs a `start`, since it may be automatic."""
    described = replace(INPUTS[field], slider=slider_span(design.scenario, field), meaning="")
    if start is None:
        return described, getattr(design.scenario, field)
    span = design.scenario.best_noise
    return replace(described, kind="real", limits=span), min(max(start, span[0]), span[1])


@dataclass(frozen=True)
class Step:
    """One screen of the path. If it `replays`, a button plays another round."""

    title: str
    screen: Callable[[Situation], Screen]
    slider: Callable[[Design], Slider] | None = None
    replays: bool = False
