"""Measurements from simulated rounds, for checking theorems without using their formulas."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Flags, Floats
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.utility import expected_penalty
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.accumulator import Accumulator
from theseus_core.model.simulation.batch import PROBE_STREAM, Batch, Offer, theseus_batch
from theseus_core.model.simulation.cache import cached, rounds_key
from theseus_core.model.simulation.random_numbers import Block, stream

CONFIDENCE, _Z = 0.999, 3.2905
"""It is high, because the scoreboard has a dozen rows and several claims hold only just."""

_FEWEST_ROUNDS, _MOST_ROUNDS, _FEWEST_SAMPLES = 1000, 20_000, 100
_COLUMNS = ("mae", "volunteers", "spend", "total_noise", "best", "her_noise", "her_utility")


@dataclass(frozen=True)
class Estimate:
    """A measured value with its confidence interval."""

    value: float
    low: float
    high: float


def mean_of(samples: Floats) -> Estimate | None:
    """A mean; None if there are too few samples to trust a normal interval."""
    if len(samples) < _FEWEST_SAMPLES // 10:
        return None
    mean, margin = float(samples.mean()), _Z * float(samples.std(ddof=1)) / math.sqrt(len(samples))
    return Estimate(mean, mean - margin, mean + margin)


def share_of(events: Flags) -> Estimate | None:
    """A share, with Wilson's interval."""
    n = len(events)
    if not n:
        return None
    share = float(events.mean())
    middle = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    margin = _Z * math.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    low, high = (0 if share == 0 else middle - margin), (1 if share == 1 else middle + margin)
    return Estimate(share, low, high)


def error_probability(mae: Floats, thresholds: ArrayLike) -> Floats:
    """Pr(MAE ≥ t), among rounds that took place."""
    return np.asarray(1 - np.searchsorted(np.sort(mae), np.asarray(thresholds)) / len(mae))


def lemma_reach(total_noise: Floats) -> float:
    """√(2/π) E[Σδ]. Lemma 1 bounds Pr(MAE ≥ t) by this over t, so it says nothing below it."""
    return math.sqrt(2 / math.pi) * float(total_noise.mean())


class Evidence:
    """Rounds at the real equilibrium.

    Pay is averaged over the readings and the choice of peer, so that it does not depend on M.
    """

    def __init__(self, design: Design, keep: bool = False) -> None:
        self.design, offer = design, Offer.of(design)
        block = offer.block(design.scenario)
        rounds = min(max(design.scenario.trials, _FEWEST_ROUNDS), _MOST_ROUNDS)
        work = partial(_measure, design.scenario, offer, block)
        make = partial(Accumulator, work, block.rounds, rounds)
        self.accumulator = (
            cached((Evidence, rounds_key(design)), len(_COLUMNS) * rounds, make) if keep else make()
        )

    def __getitem__(self, column: str) -> Floats:
        return self.accumulator.values[:, _COLUMNS.index(column)]

    def worst_off(self) -> Estimate | None:
        """Mean pay minus cost in the worst-off fifth of volunteers, by noise.

        The fifth is picked on even rounds and measured on odd ones, so picking adds no bias.
        """
        paid = ~np.isnan(self["her_utility"])
        noise, utility = self["her_noise"][paid], self["her_utility"][paid]
        if len(noise) < 2 * _FEWEST_SAMPLES:
            return None
        pick, check = (
            np.array_split(utility[half::2][np.argsort(noise[half::2])], 5) for half in (0, 1)
        )
        return mean_of(check[int(np.argmin([fifth.mean() for fifth in pick]))])


def _measure(s: Scenario, offer: Offer, block: Block, index: int) -> Floats:
    """As a method, this would form a reference cycle that holds the rounds in memory."""
    batch = theseus_batch(s, offer, block, index)
    volunteers, squares = batch.joined.sum(axis=1), batch.noise**2
    others = (squares.sum(axis=1) - squares.T) / np.maximum(volunteers - 1, 1)
    pay = batch.b - expected_penalty(batch.a, batch.noise, others.T)
    pay *= batch.joined & (volunteers >= 2)[:, None]
    her = _any_volunteer(batch, stream(s.seed, PROBE_STREAM, index))
    utility = np.where(volunteers >= 2, pay[her] - batch.cost[her], np.nan)
    totals = (volunteers, pay.sum(axis=1), batch.noise.sum(axis=1), batch.best[:, 0])
    return np.column_stack([batch.mae(s.method), *totals, batch.noise[her], utility])


def _any_volunteer(batch: Batch, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The index of one volunteer of each round, at random; of a bystander if there is none."""
    ranks = np.argmax(batch.joined * (1 + rng.random(batch.noise.shape)), axis=1)
    return np.arange(len(ranks)), ranks
