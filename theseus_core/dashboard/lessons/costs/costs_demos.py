"""The story's crowd under one contract for all: a worker's cost, the gap, and the exact rules."""

from dataclasses import replace

from theseus_core.analysis.charts.chart import Chart
from theseus_core.dashboard.lessons.demo_layout import Demo, slider, with_slider
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import design

from .costs_charts import BETWEEN, UNKNOWN_COSTS, gap_chart, one_worker_chart, promise_chart

_UPPER_THRESHOLDS = (1.55, 1.95)
"""The track of Δₕ. It stays above Δₗ, and the budget rises all the way as Δₕ falls along it."""


def one_worker() -> Demo:
    """A worker between the thresholds, whose base cost is on a slider."""
    plan, (low, high) = design(UNKNOWN_COSTS), UNKNOWN_COSTS.cost_base
    meaning = "Her cost is this, less a coin for each °C of noise."
    base = slider("Her base cost", "c₂", meaning, (low, high), 0.05, "coins")
    return with_slider(
        "base-cost", base, (low + high) / 2, lambda c2: [one_worker_chart(plan, BETWEEN, c2)]
    )


def gap() -> Demo:
    """The budget that is needed, as Δₕ comes down towards Δₗ."""
    meaning = "Anyone noisier should stay out."
    upper = slider("Upper threshold", "Δₕ", meaning, _UPPER_THRESHOLDS, 0.01, "°C")

    def draw(delta_h: float) -> list[Chart]:
        return [gap_chart(design(UNKNOWN_COSTS.replace(delta_h=delta_h)), _UPPER_THRESHOLDS)]

    return with_slider("gap", upper, 1.85, draw)


def proof() -> Demo:
    """Whether everyone above Δₕ stays out, by the paper's conditions and by the exact ones."""
    rules = replace(INPUTS["rules"], meaning="The contract as printed in the paper, or corrected.")
    return with_slider(
        "proof", rules, "printed", lambda x: [promise_chart(design(UNKNOWN_COSTS.replace(rules=x)))]
    )
