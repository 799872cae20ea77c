"""Measurements for checking the theorems without using their formulas."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.display.words import measured
from theseus_core.model.common.arrays import Flags, Floats
from theseus_core.model.mechanism.contract import TOLERANCE, middle_contract, terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.equilibrium import equilibrium_variance
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, expected_penalty, expected_utility
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.accumulator import Accumulator, cached, rounds_key
from theseus_core.model.simulation.batch import PROBE_STREAM, Block, Offer, stream, theseus_batch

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


def share_of(events: Flags) -> Estimate:
    """A share, with Wilson's interval."""
    n, share = len(events), float(events.mean())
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
    lots = 1 + stream(s.seed, PROBE_STREAM, index).random(batch.noise.shape)
    her = np.arange(len(lots)), np.argmax(batch.joined * lots, axis=1)  # any one volunteer
    utility = np.where(volunteers >= 2, pay[her] - batch.cost[her], np.nan)
    totals = (volunteers, pay.sum(axis=1), batch.noise.sum(axis=1), batch.best[:, 0])
    return np.column_stack([batch.mae(s.method), *totals, batch.noise[her], utility])


def best_deviation(design: Design) -> tuple[float, str]:
    """The largest gain, which may be negative, and that move in words. Rounding counts as 0.

    This tests Theorems 1 and 6 by an exact expectation over readings and peers. Sampled payments
    would drown a small gain in the readings' noise, and make the verdict hang on M and the seed.
    """
    return max(_deviations(design, _peer_variance(design)))


def _peer_variance(design: Design) -> float:
    """The variance of peers who play as the theorem says, however rarely one joins.

    Theorem 1 names everyone's strategy, so it is A(Δₜ), even when a weak penalty would not hold
    them to that. Theorem 6 leaves the workers between its thresholds to the equilibrium.
    """
    s = design.scenario
    sure_to_join = float(Prior.of(s).A(design.thresholds[0]))
    if s.information == "complete":
        return sure_to_join
    full = middle_contract(s.replace(penalty_scale=max(s.penalty_scale, 1)), design.thresholds)
    return design.equilibrium.peer_variance or equilibrium_variance(s, full) or sure_to_join


def _deviations(design: Design, v: float) -> Iterator[tuple[float, str]]:
    """Utility is linear in the costs and concave in the noise, so the extremes gain most."""
    s, low, high = design.scenario, design.thresholds[0], max(design.thresholds)
    (bottom, top), worst = s.best_noise, s.worst_noise[1]
    for c1, c2 in product(s.cost_slope, s.cost_base):
        a, b = map(float, terms(s, *design.thresholds, c1, c2))
        keen, late = (float(best_response(a, c1, best, worst)) for best in (bottom, high))
        noises = (bottom, low, keen, late)
        at_bottom, at_low, at_keen, at_late = expected_utility(a, b, c1, c2, noises, v).tolist()
        moves = {
            "the ablest worker stays out": -at_bottom,
            f"a worker with best noise {measured(low, s, 3)} stays out": -at_low,
        }
        if keen > bottom * (1 + TOLERANCE):
            moves[f"the ablest worker slacks to {measured(keen, s, 3)}"] = at_keen - at_bottom
        if high < top:
            moves[f"a worker with best noise just over {measured(high, s, 3)} joins"] = at_late
        rounding = TOLERANCE * (abs(b) + a * (late**2 + v) + c1 * late + c2)
        yield from ((0.0 if abs(gain) <= rounding else gain, move) for move, gain in moves.items())
