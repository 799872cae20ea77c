"""Truth discovery on a small crowd: step by step, with careless workers, and in a race."""

from dataclasses import replace

import ipywidgets
import numpy as np

from theseus_core.analysis.charts.axes import open_axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data.aggregation import METHODS, aggregate
from theseus_core.analysis.data.data_charts import methods_chart, tasks_chart, weights_chart
from theseus_core.dashboard.crowd_icons import person
from theseus_core.dashboard.lessons.demo_layout import (
    Demo,
    disabled_button,
    slider,
    tiles,
    with_slider,
)
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import degrees, percent
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import iterate

from . import small_crowds as crowds

_FEW_ROOMS, _MANY_ROOMS = 8, 400


def stepper() -> Demo:
    """CRH, one iteration for each press of a button."""

    def build() -> ipywidgets.Box:
        table = crowds.small_crowd(crowds.NOISES, _FEW_ROOMS)
        final, steps = aggregate(table), list(iterate(table.readings, tolerance=1e-3))
        board, icons, tasks = Board("play"), Board("players"), Panel("step-tasks")

        def show(at: int) -> None:
            step = steps[min(at, len(steps) - 1)]
            now = replace(final, estimates=step.estimates, discovery=step)
            mae = degrees(float(np.abs(step.estimates - table.truths).mean()))
            state = "Settled" if step.converged else f"Iteration {at}" if at else "Start"
            sentence = f"{state}: the estimates miss the truth by {mae} on average."
            plot = tasks_chart(now)
            layout = plot.layout | {"yaxis": open_axis("reading (°C)")}
            layout["xaxis"] = layout["xaxis"] | {"title": {"text": ""}}
            tasks.show(Chart("How near are the estimates?", sentence, plot.data, layout))
            trusted = zip(table.workers, step.weights, strict=True)
            icons.show(
                *(
                    person("keen", "you", name, percent(w), scale=0.3 + 2.5 * w)
                    for name, w in trusted
                )
            )
            on = board.button("step", "Next iteration", lambda: show(at + 1), "ts-primary")
            if step.converged:
                on = disabled_button("Next iteration")
            again = board.button("again", "Start over", lambda: show(0))
            board.show(tag("div", on, again, style="ts-buttons"))

        show(0)
        return box("column", board, icons, tiles(tasks))

    return build


def one_careless() -> Demo:
    """A further worker, whose noise is on a slider."""
    noise = slider("Worker F's noise", "", "Her typical error.", (0.2, 10), 0.1, "°C")
    return with_slider("careless", noise, crowds.CARELESS, lambda x: _charts([*crowds.NOISES, x]))


def all_careless(start: int = len(crowds.NOISES)) -> Demo:
    """Workers turn careless one by one, the worst first."""
    size = len(crowds.NOISES)
    count = Input(
        "whole", "Careless workers", "", "The best turns careless last.", limits=(0, size)
    )

    def draw(n: int) -> list[Chart]:
        return _charts([*crowds.NOISES[: size - n], *[crowds.CARELESS] * n])

    return with_slider("everyone", count, start, draw)


def sharpness() -> Demo:
    """The weight (1/d)ᵖ in a race with CRH, with the power p on a slider."""

    def draw(power: float) -> list[Chart]:
        maes = crowds.race(lambda distance, count: (count / distance) ** power)
        return [methods_chart(maes, in_degrees=True)]

    power = slider("Sharpness", "p", "At zero, everyone is trusted alike.", (0, 1.2), 0.05)
    return with_slider("sharpness", power, 0.25, draw)


def _charts(noises: list[float]) -> list[Chart]:
    table = crowds.small_crowd(noises, _MANY_ROOMS)
    aggregation = aggregate(table)
    maes = {METHODS[name]: aggregation.maes[name] for name in ("mean", "crh")}
    maes["Ideal weights"] = crowds.ideal_mae(table, noises)
    return [weights_chart(aggregation, table.workers), methods_chart(maes, in_degrees=True)]
