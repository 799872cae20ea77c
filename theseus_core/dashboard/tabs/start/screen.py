"""What a step of Start here is made of: a slider, and a screen that follows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design


@dataclass(frozen=True)
class Situation:
    """The page's design, the value of the step's slider, and the number of the round shown."""

    design: Design
    value: float = 0.0
    round_number: int = 0


@dataclass(frozen=True)
class Screen:
    """A screen has a `picture` in HTML, or a `plot` that draws into the path's panel.

    `task` says what to try with the slider, and `result` what has come of it.
    """

    paragraphs: Sequence[str]
    picture: str = ""
    plot: Callable[[Panel], None] | None = None
    task: str = ""
    result: str = ""


@dataclass(frozen=True)
class Slider:
    """A step's slider and the value at which it starts. It does not change the page's scenario."""

    described: Input
    start: float


@dataclass(frozen=True)
class Step:
    """One screen of the path. `shows_round` gives it a button for another round."""

    title: str
    screen: Callable[[Situation], Screen]
    slider: Callable[[Design], Slider] | None = None
    shows_round: bool = False
