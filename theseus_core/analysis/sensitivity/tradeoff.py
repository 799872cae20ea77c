"""Accuracy against spend as Δ moves, and where the gain over Max Std comes from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from theseus_core.analysis.design.behaviour import Effort, effort
from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import design_of, threshold_names
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import baseline_accumulator

from .measurement import Measurement, with_enough_trials

_POINTS = 15


@dataclass(frozen=True)
class Tradeoff:
    """A curve over Δₜ, or over Δₗ with Δₕ in proportion; `current` indexes the scenario's own.

    From `max_std` to `all_at_best` is the gain by effort; from there on, the gain by selection.
    `effort` is that at the scenario's own Δ, and `nobody_tries` holds for the whole curve.
    """

    threshold: str
    delta: Floats
    spend: Floats
    mae: Floats
    margins: Floats
    called_off: Floats
    effort: Effort
    nobody_tries: bool
    upper: float | None
    current: int
    max_std: float
    all_at_best: float
    progress: float

    @property
    def symbol(self) -> str:
        """The threshold that moves, as a sentence names it."""
        return "Δ" if self.threshold == "delta_t" else "Δₗ"


def refine_tradeoff(scenario: Scenario) -> Iterator[Tradeoff]:
    """The curve, as its rounds come in."""
    scenario = with_enough_trials(scenario)
    own = design_of(scenario)
    (low, high), (bottom, top) = own.thresholds, scenario.best_noise
    grid = [float(f"{x:.2g}") for x in np.geomspace(bottom, top, _POINTS + 1)[1:]]
    delta = np.union1d(np.clip(grid, bottom, top), [low])
    if scenario.information == "complete":
        scenarios = [scenario.replace(delta_t=x) for x in delta]
    else:
        delta = delta[(delta * high / low <= top) | (delta == low)]
        highs = np.clip(delta * high / low, bottom, top)
        pairs = zip(delta, highs, strict=True)
        scenarios = [scenario.replace(delta_l=x, delta_h=y) for x, y in pairs]
    everyone = scenario.replace(information="complete", delta_t=top, penalty_scale=1)
    measurement = Measurement([*scenarios, everyone], "mae", stop_early=True)
    baselines = baseline_accumulator(scenario, stop_early=True)
    threshold = threshold_names(scenario)[0]
    current = int(np.searchsorted(delta, low))
    for progress in measurement.steps():
        while baselines.progress < progress:
            baselines.advance()
        mae, margins = measurement.results()
        designs = [measurement.designs.get(i) for i in range(len(delta))]
        spend = np.array([design.budget.expected_spend if design else np.nan for design in designs])
        max_std = float(baselines.values[:, 1].mean()) if progress else np.nan
        off = np.array([design.equilibrium.called_off if design else np.nan for design in designs])
        curve = (delta, spend, mae[:-1], margins[:-1], np.nan_to_num(off), effort(own))
        efforts = {effort(design) for design in designs if design} - {Effort.NOBODY}
        idle = efforts == {Effort.IDLE}
        yield Tradeoff(
            threshold, *curve, idle, own.range.upper, current, max_std, mae[-1], progress
        )
