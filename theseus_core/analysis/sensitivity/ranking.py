"""Every input, ranked by how far a small change of it moves an outcome."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from theseus_core.display.formatting import percent
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import evaluate_each, has_array_formula
from .factors import factors_of, with_factors
from .measurement import Measurement, with_enough_trials
from .outcomes import outcome_named

NUDGE = 0.05
_SHARE_OF_TRIALS = 0.2
"""Differences on common random numbers, with control variates, need few rounds."""

_MOVE_NO_OUTCOME = ("budget", "truth_range")


@dataclass(frozen=True)
class Effect:
    """How far an outcome moves, ± a margin, when an input goes down and up by `step`.

    `input` is its key, and `values` are where it goes.
    """

    input: str
    values: tuple[float, float]
    step: str
    changes: tuple[float, float]
    margins: tuple[float, float]

    @property
    def size(self) -> float:
        """The larger move."""
        return max((abs(change) for change in self.changes if not math.isnan(change)), default=0.0)


@dataclass(frozen=True)
class Ranking:
    """Effects on an outcome that now stands at `base`, the largest first."""

    outcome: str
    base: float
    effects: list[Effect]
    called_off: float
    progress: float


def refine_ranking(scenario: Scenario, outcome: str) -> Iterator[Ranking]:
    """Nudge each input of the model both ways. A count moves by at least one.

    No share of zero is a move, so an input that stands at zero moves by `NUDGE` itself.
    """
    outcome_named(outcome)
    scenario = with_enough_trials(scenario, _SHARE_OF_TRIALS)
    design = design_of(scenario)
    idle = _MOVE_NO_OUTCOME + ("tasks",) * (outcome != "mae")
    scenarios: list[Scenario | None] = [scenario]
    nudges = []
    for key, factor in factors_of(design, model_only=True).items():
        now = factor.value(design)
        step = max(round(NUDGE * now), 1) if factor.whole else NUDGE * (abs(now) or 1)
        said = percent(NUDGE) if math.isclose(step, NUDGE * abs(now)) else f"{step:,}"
        nudged = now - step, now + step
        nudges.append((key, nudged, said))
        scenarios += [
            scenario if factor.field in idle else with_factors(scenario, (factor, x))
            for x in nudged
        ]
    distinct = list(dict.fromkeys(scenarios))
    place = {each: i for i, each in enumerate(distinct)}
    pairs = np.reshape([place[each] for each in scenarios[1:]], (-1, 2)).tolist()
    at_once = {i: s for i, s in enumerate(distinct) if s and has_array_formula(s, (), outcome)}
    known = evaluate_each(list(at_once.values()), outcome) if at_once else np.empty(0)
    others = [None if i in at_once else s for i, s in enumerate(distinct)]
    measurement = Measurement(others, outcome, adjusted=True)
    for progress in measurement.steps():
        values = measurement.results()[0]
        values[list(at_once)] = known
        changes = values - values[0]
        changes[np.abs(changes) <= 1e-9 * abs(values[0])] = 0
        effects = [
            Effect(
                *nudge,
                (float(changes[down]), float(changes[up])),
                (measurement.margin_between(down, 0), measurement.margin_between(up, 0)),
            )
            for nudge, (down, up) in zip(nudges, pairs, strict=True)
        ]
        effects.sort(key=lambda effect: -effect.size)
        off = design.equilibrium.called_off
        yield Ranking(outcome, float(values[0]), effects, off, progress)
