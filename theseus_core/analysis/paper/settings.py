"""The paper's Figures 2 to 5: the MAE of each policy in Settings I to IV."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from theseus_core.display.refinement import throttled
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import spline_weights
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.feasible import delta_range
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.accumulator import Accumulator, advance_all, thread_count
from theseus_core.model.simulation.batch import (
    THRESHOLD_STREAM,
    Offer,
    baseline_mae,
    baseline_noise,
    theseus_batch,
)
from theseus_core.model.simulation.policies import POLICIES
from theseus_core.model.simulation.random_numbers import Block, between, stream

TABLE_1_ALPHA = 5
_KNOTS = np.linspace(0, 1, 5)


@dataclass(frozen=True)
class Setting:
    """A row of Table 1: the figure that shows it, and the field that varies."""

    figure: int
    information: str
    varies: str
    values: range


SETTINGS = {
    "I": Setting(2, "complete", "workers", range(120, 151, 5)),
    "II": Setting(3, "complete", "tasks", range(10, 41, 5)),
    "III": Setting(4, "incomplete", "workers", range(120, 151, 5)),
    "IV": Setting(5, "incomplete", "tasks", range(10, 41, 5)),
}


@dataclass(frozen=True)
class Point:
    """The mean and deviation of one policy's MAE, over the rounds that took place."""

    setting: str
    workers: int
    tasks: int
    policy: str
    mean: float | None
    std: float | None
    rounds: int
    called_off: float
    seed: int


@dataclass(frozen=True)
class Reproduction:
    """The figures while they refine. `points` reads the latest rounds."""

    progress: float
    _accumulators: list[tuple[str, Scenario, Accumulator, Accumulator]]

    @property
    def points(self) -> list[Point]:
        """Every point of the four figures."""
        points = []
        for setting, s, ours, baselines in self._accumulators:
            both = [*ours.values.T, *baselines.values.T] if ours.done and baselines.done else []
            for policy, mae in zip(POLICIES, both, strict=False):
                held = mae[~np.isnan(mae)]
                mean, std = (float(held.mean()), float(held.std())) if len(held) else (None, None)
                off = 1 - len(held) / len(mae)
                place = setting, s.workers, s.tasks, policy
                points.append(Point(*place, mean, std, len(held), off, s.seed))
        return points


def refine_figures(trials: int, seed: int, stop_early: bool = False) -> Iterator[Reproduction]:
    """All points grow together, at the default α: Table 1's leaves no Δ to draw.

    The points of one figure share their random numbers. `stop_early` is as for an `Accumulator`.
    """
    accumulators, baselines = [], dict[tuple[str, int], Accumulator]()
    shared = partial(baseline_mae, draw=lru_cache(thread_count())(baseline_noise))
    for name, setting in SETTINGS.items():
        base = Scenario(information=setting.information, trials=trials, seed=seed)
        largest = base.replace(**{setting.varies: setting.values[-1]})
        block = Block.fitting(largest.workers, largest.tasks)
        small = Offer.of(design_of(largest)).block(largest)
        for value in setting.values:
            s = base.replace(**{setting.varies: value})
            ours = Accumulator(partial(_theseus_mae, s, small), small.rounds, trials, stop_early)
            theirs = Accumulator(partial(shared, s, block), block.rounds, trials, stop_early)
            accumulators.append(
                (name, s, ours, baselines.setdefault((setting.varies, value), theirs))
            )
    ordered = dict.fromkeys(tally for _, _, *pair in accumulators for tally in pair)
    steps = throttled(advance_all(list(ordered)))
    return (
        Reproduction(share * all(each.done for each in ordered), accumulators) for share in steps
    )


def drawn_offer(scenario: Scenario, uniform: Floats) -> Offer:
    """Thresholds anew for each round, uniform over the range, from 2 × rounds uniforms."""
    feasible, prior = delta_range(scenario), Prior.of(scenario)
    span = (feasible.lower, feasible.upper or feasible.lower)
    if scenario.information == "complete":
        delta = between(span, uniform[0])
        return Offer(delta, delta, prior.A(delta), span[1])
    first, second = np.sort(uniform, axis=0)
    shortfall, noisiest = _equilibria(scenario.workers, span)
    high = between(span, second)
    rows, columns = (spline_weights(_KNOTS, at) for at in (first, (second - first) / (1 - first)))
    variance = (rows @ shortfall * columns).sum(axis=1) * prior.A(high)
    return Offer(between(span, first), high, variance, noisiest)


def _theseus_mae(scenario: Scenario, block: Block, index: int) -> Floats:
    uniform = stream(scenario.seed, THRESHOLD_STREAM, index).random((2, block.rounds))
    batch = theseus_batch(scenario, drawn_offer(scenario, uniform), block, index)
    return batch.mae(scenario.method)[:, None]


@lru_cache(maxsize=8)
def _equilibria(workers: int, span: tuple[float, float]) -> tuple[Floats, float]:
    """The real peer variance over A(Δₕ), at a spline's knots, and a ceiling on volunteers' noise.

    Solving for each round's pair would take minutes. The spline's arguments are the place of
    Δₗ in the range, and that of Δₕ in what is left. Where the two meet, the ratio is 1.
    """
    scenario = Scenario(information="incomplete", workers=workers)
    ratio, noisiest = np.ones((len(_KNOTS), len(_KNOTS))), span[1]
    for i, low in enumerate(between(span, _KNOTS[:-1])):
        for j, high in enumerate(between((low, span[1]), _KNOTS[1:]), start=1):
            crowd = design_of(scenario.replace(delta_l=low, delta_h=high)).equilibrium
            ratio[i, j] = (crowd.peer_variance or 0) / Prior.of(scenario).A(high)
            noisiest = max(noisiest, crowd.noisiest or 0)
    return ratio, 1.05 * noisiest
