"""The parts that questions and demos share, such as sliders that redraw a row of plots."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets
from markupsafe import Markup

from theseus_core.analysis.charts.chart import Chart
from theseus_core.dashboard.widgets.board import Board, notice, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.inputs import Input

Demo = Callable[[], ipywidgets.Widget]
"""Builds the widget that a student plays with. It is called once she has made her prediction."""

Draw = Callable[..., Sequence[Chart]]

PROFIT_AXIS = "profit (coins)"


def slider(
    label: str, symbol: str, meaning: str, limits: Pair, step: float, unit: str = ""
) -> Input:
    """The description of a slider for a real number."""
    return Input("real", label, symbol, meaning, limits=limits, step=step, unit=unit)


def disabled_button(label: str) -> Markup:
    """A button that can no longer be used. It keeps its place, so that no other button moves."""
    return Markup('<button type="button" disabled>{}</button>').format(label)


def unbroken_units(text: str) -> str:
    """The text with each °C kept on the same line as its number."""
    return text.replace(" °C", "\N{NO-BREAK SPACE}°C")


def explained(is_right: bool, verdict: str, because: str) -> Markup:
    """The verdict on an answer, with its reason."""
    words = tag("span", tag("b", verdict), unbroken_units(because))
    return notice("good" if is_right else "warning", words)


def tiles(*panels: Panel) -> ipywidgets.Box:
    """Panels side by side."""
    return box("plots", *(box("tile", panel) for panel in panels))


def with_slider(name: str, described: Input, value: Any, draw: Draw) -> Demo:
    """One control, and the charts that `draw` makes of its value."""
    return SliderDemo(name, {name: described}, {name: value}, draw)


def slider_demo(name: str, described: Input, value: Any) -> Callable[[Draw], Callable[[], Demo]]:
    """`with_slider` as a decorator of `draw`. A notebook calls the result without arguments."""
    return lambda draw: partial(with_slider, name, described, value, draw)


@dataclass(frozen=True)
class SliderDemo:
    """Controls, and the charts that `draw` makes of their values, taken in order.

    `summary` makes HTML of the same values, which is shown above the charts. The live game reads
    these parts, to show the demo without widgets.
    """

    name: str
    inputs: Mapping[str, Input]
    values: dict[str, Any]
    draw: Draw
    summary: Callable[..., str] | None = None

    def __call__(self) -> ipywidgets.Box:
        """Build the widget."""
        first, summary = self.draw(*self.values.values()), self.summary
        panels = [Panel(f"{self.name}-{i + 1}") for i in range(len(first))]
        boards = [Board(self.name)] if summary else []

        def show(charts: Sequence[Chart]) -> None:
            if summary:
                boards[0].show(summary(*controls.values.values()))
            for panel, chart in zip(panels, charts, strict=True):
                panel.show(chart)

        controls: Controls = Controls(
            self.inputs, self.values, lambda _: show(self.draw(*controls.values.values()))
        )
        if len(self.inputs) > 1:
            controls.add_class("ts-wide")
        show(first)
        return box("column", controls, *boards, tiles(*panels))
