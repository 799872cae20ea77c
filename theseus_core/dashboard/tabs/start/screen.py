"""What a step of Start here is made of: a slider, and a screen that follows it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from theseus_core.analysis.charts.chart import Chart
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design


@dataclass(frozen=True)
class Situation:
    """The page's design, the value of the step's slider, and the number of the round shown."""

    design: Design
    value: float = 0.0
    round_number: int = 0


@dataclass(frozen=True)
class Simulated:
    """A chart that `draw` makes of each of the `results`, which are refined in the background."""

    results: Callable[[], Iterator[Any]]
    draw: Callable[[Any], Chart]


@dataclass(frozen=True)
class Screen:
    """`picture` is HTML or a chart. `task` says what to try, and `result` what has come of it."""

    paragraphs: Sequence[str]
    picture: str | Chart | Simulated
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
