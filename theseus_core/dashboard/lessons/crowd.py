"""Lesson 2, Truth discovery: small crowds with known noises, step by step and in a race."""

from collections.abc import Sequence
from dataclasses import replace

import ipywidgets
import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.axes import open_axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data.aggregation import METHODS, aggregate
from theseus_core.analysis.data.data_charts import methods_chart, tasks_chart, weights_chart
from theseus_core.dashboard.crowd_icons import person
from theseus_core.dashboard.widgets.board import Board, joined, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import degrees, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Weight, discover, iterate
from theseus_core.model.discovery.readings import Readings
from theseus_core.tables.table import Table

from .demo_layout import Demo, disabled_button, slider, slider_demo, tiles, with_slider
from .illustrations import frame, icon, label, speech, strip

_READINGS = np.array([[20.0, 18.0], [21.0, 17.0], [28.0, 12.0]])
"""Three workers' readings of two rooms. The picture shows the first room."""

_WORKERS = ((55, "blue"), (150, "green"), (245, "orange"))

_FEW_ROOMS, _MANY_ROOMS = 8, 400
_SHARPNESS = slider("Sharpness", "p", "At zero, everyone is trusted alike.", (0, 1.2), 0.05)

NOISES = (0.3, 0.5, 0.8, 1.2, 2.0)
CARELESS = 5.0
RACE_ROUNDS, RACE_WORKERS, RACE_TASKS = 100, 20, 30


def picture() -> ipywidgets.Box:
    """Three frames. A worker's size grows with her weight."""
    found, reports = discover(_READINGS), _READINGS[:, 0]
    speaking = (
        icon(x, "plain", colour) + speech(x, 66, degrees(report), colour)
        for (x, colour), report in zip(_WORKERS, reports, strict=True)
    )
    return strip(
        frame("One room, three reports.", "Nobody knows which to believe.", *speaking),
        frame(
            "Trust all alike,",
            "and one wild report drags the result away.",
            _weighed(np.full(3, 1 / 3), float(reports.mean())),
        ),
        frame(
            "Trust those who agree,",
            "and the wild report hardly counts.",
            _weighed(found.weights, float(found.estimates[0])),
        ),
    )


def _weighed(weights: Floats, estimate: float) -> Markup:
    icons = (
        icon(x, "plain", colour, 0.8 + 3.6 * weight)
        for (x, colour), weight in zip(_WORKERS, weights, strict=True)
    )
    return joined(icons) + label(150, 28, f"result: {degrees(estimate, 3)}", size=22)


def stepper() -> Demo:
    """CRH, one iteration for each press of a button."""

    def build() -> ipywidgets.Box:
        table = small_crowd(NOISES, _FEW_ROOMS)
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
            tasks.show(
                replace(plot, title="How near are the estimates?", sentence=sentence, layout=layout)
            )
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
    return with_slider("careless", noise, CARELESS, lambda x: _charts([*NOISES, x]))


def all_careless(start: int = len(NOISES)) -> Demo:
    """Workers turn careless one by one, the worst first."""
    size = len(NOISES)
    count = Input(
        "whole", "Careless workers", "", "The best turns careless last.", limits=(0, size)
    )

    def draw(n: int) -> list[Chart]:
        return _charts([*NOISES[: size - n], *[CARELESS] * n])

    return with_slider("everyone", count, start, draw)


@slider_demo("sharpness", _SHARPNESS, 0.25)
def sharpness(power: float) -> list[Chart]:
    """The weight (1/d)ᵖ in a race with CRH, with the power p on a slider."""
    maes = race_errors(lambda distance, count: (count / distance) ** power)
    return [methods_chart(maes, in_degrees=True)]


def _charts(noises: list[float]) -> list[Chart]:
    table = small_crowd(noises, _MANY_ROOMS)
    aggregation = aggregate(table)
    maes = {METHODS[name]: aggregation.maes[name] for name in ("mean", "crh")}
    maes["Ideal weights"] = ideal_mae(table, noises)
    return [
        weights_chart(aggregation.discovery.weights, table.workers),
        methods_chart(maes, in_degrees=True),
    ]


def small_crowd(noises: Sequence[float], tasks: int) -> Table:
    """Temperatures read with these noises. Adding a worker leaves the others' readings alone."""
    rng = np.random.default_rng(3)
    truths = rng.uniform(19, 22, tasks)
    matrix = truths + np.array(noises)[:, None] * rng.standard_normal((len(noises), tasks))
    workers = [f"Worker {chr(ord('A') + i)}" for i in range(len(noises))]
    return Table(Readings.of(matrix), workers, [f"Room {i + 1}" for i in range(tasks)], truths, [])


def ideal_mae(table: Table, noises: Sequence[float]) -> float:
    """The error with the best possible weights, 1/δ², for which every δ must be known."""
    matrix = table.readings.value.reshape(len(noises), -1)
    estimates = np.average(matrix, axis=0, weights=np.array(noises) ** -2.0)
    return float(np.abs(estimates - table.truths).mean())


def race_errors(weight: Weight) -> dict[str, float]:
    """The MAE of a weight function, of CRH and of the mean, on the same mixed crowds."""
    rng, shape = np.random.default_rng(0), (RACE_ROUNDS, RACE_WORKERS)
    errors = rng.uniform(1, CARELESS, (*shape, 1)) * rng.standard_normal((*shape, RACE_TASKS))
    methods: dict[str, str | Weight] = {"Yours": weight, "CRH": "crh", "Mean": "mean"}
    return {
        name: float(np.mean([np.abs(discover(crowd, method).estimates) for crowd in errors]))
        for name, method in methods.items()
    }
