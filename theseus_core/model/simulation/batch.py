"""Simulate a batch of independent rounds at once. Each has a new crowd, readings and payments."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Flags, Floats
from theseus_core.model.discovery.algorithm import Method, Weight
from theseus_core.model.mechanism.contract import terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, cost, expected_utility
from theseus_core.model.scenario import Scenario

from .fast_discovery import FEW_WORKERS, estimation_errors

_READINGS_PER_BATCH = 2**19
"""2 MB of float32, which stays in the processor's cache through CRH's iterations."""

_CHUNK = 2**16

_RANKS, _TRAITS, _NOISE, _BASE_CROWD, _BASE_NOISE, THRESHOLD_STREAM, PROBE_STREAM, _SHARED = range(
    8
)


@dataclass(frozen=True)
class Block:
    """The shape in which a batch draws its random numbers.

    Scenarios that draw in one block, large enough for each, share their random numbers. That
    is what makes a sampled curve smooth along a sweep.
    """

    rounds: int
    workers: int
    tasks: int

    @staticmethod
    def fitting(workers: int, tasks: int, busy: float | None = None) -> "Block":
        """A block of bounded size for rounds in which about `busy` workers take part."""
        readings = _READINGS_PER_BATCH * (2 if busy and busy <= FEW_WORKERS else 1)
        rounds = 2 ** round(math.log2(readings / ((busy or workers) * (tasks + 4))))
        return Block(int(min(max(rounds, 1), 2048)), workers, tasks)


Draw = Callable[[int, Block, int], Floats]


def stream(seed: int, *key: int) -> np.random.Generator:
    """An independent generator for each key, whichever thread asks and in whatever order."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def gaussian(rng: np.random.Generator, *shape: int) -> Floats:
    """Standard normal float32. Row i is the same however many rows follow.

    Sixteen random bits pick one of 65,536 equally likely quantiles, several times faster than
    NumPy's sampler. The variance is exact, the distribution function is within 0.00001 of the
    normal one, and the tails end at 4.3 standard deviations.
    """
    out, table = np.empty(math.prod(shape), dtype=np.float32), _quantiles()
    for start in range(0, len(out), _CHUNK):
        part = out[start : start + _CHUNK]
        bits = rng.bit_generator.random_raw((len(part) + 3) // 4).view(np.uint16)
        table.take(bits[: len(part)], out=part, mode="wrap")
    return out.reshape(shape)


@cache
def _quantiles() -> Floats:
    chances = (np.arange(2**16) + 0.5) / 2**16
    table = np.array(list(map(NormalDist().inv_cdf, chances.tolist())))
    return np.asarray(table / table.std(), dtype=np.float32)


def shared_errors(size: float, rng: np.random.Generator, rounds: int, tasks: int) -> Floats:
    """The error that all workers share on each task, as rounds × 1 × tasks.

    It moves every reading and so every estimate alike, and cancels in every gap between workers.
    """
    if not size:
        return np.zeros((rounds, 1, 1), dtype=np.float32)
    return size * gaussian(rng, tasks, rounds).T[:, None]


def between(span: tuple[float, float], uniform: Floats) -> Floats:
    """Uniform numbers on [0, 1), moved to `span`."""
    return span[0] + (span[1] - span[0]) * uniform


@dataclass(frozen=True)
class Offer:
    """What workers know when they decide. Fields are numbers, or hold one for each round.

    Nobody whose best noise exceeds `noisiest` joins, so the rest of a crowd is never drawn.
    """

    low: ArrayLike
    high: ArrayLike
    peer_variance: ArrayLike
    noisiest: float

    @staticmethod
    def of(design: Design) -> "Offer":
        """The offer of a design, at its real equilibrium."""
        crowd = design.equilibrium
        return Offer(*design.thresholds, crowd.peer_variance or 0.0, crowd.noisiest or 0.0)

    def block(self, scenario: Scenario) -> Block:
        """A block that fits the workers who may join."""
        likely = _likely_candidates(scenario, self.noisiest)
        return Block.fitting(scenario.workers, scenario.tasks, likely)


@dataclass(frozen=True)
class Batch:
    """Rounds under Theseus, as rounds × candidates, with the best worker first.

    `noise` is 0 for a worker who stays out. A worker's errors are her `noise` times her row of
    `unit`, which is standard normal. `peer_draw` is the random number that picks her peer.
    `shared` is added to the errors of all.
    """

    best: Floats
    noise: Floats
    unit: Floats
    a: Floats
    b: Floats
    cost: Floats
    peer_draw: Floats
    shared: Floats

    @property
    def joined(self) -> Flags:
        """Who volunteers."""
        return self.noise > 0

    def mae(self, method: Method) -> Floats:
        """Each round's mean absolute error; NaN if it is called off for want of a peer.

        Work grows with the last rank that joins, so the few large rounds are done apart.
        """
        joined, mae = self.joined, np.full(len(self.noise), np.nan)
        held = joined.sum(axis=1) >= 2
        ranks = joined.shape[1] - joined[:, ::-1].argmax(axis=1)
        short = ranks <= np.sort(ranks * held)[len(ranks) * 4 // 5]
        for rounds in map(np.flatnonzero, (held & short, held & ~short)):
            if len(rounds):
                most = ranks[rounds].max()
                unit, noise = self.unit[rounds, :most], self.noise[rounds, None, :most]
                errors = estimation_errors(unit, noise, method) + self.shared[rounds]
                mae[rounds] = np.abs(errors[:, 0]).mean(axis=1)
        return mae

    def payments(self) -> Floats:
        """Algorithm 2's payment to each candidate: 0 if she stays out or the round is off."""
        volunteers = self.joined.sum(axis=1)
        paid = np.where(volunteers >= 2, volunteers, 0)
        rounds, ranks = np.nonzero(self.joined & (paid > 0)[:, None])
        first = (np.cumsum(paid) - paid)[rounds]
        own = np.arange(len(rounds)) - first
        peers = first + reference_workers(own, paid[rounds], self.peer_draw[rounds, ranks])
        errors = self.unit[rounds, ranks] * self.noise[rounds, ranks, None].astype(np.float32)
        pay, at = np.zeros_like(self.noise), (rounds, ranks)
        pay[at] = payment(self.a[at], self.b[at], errors, errors[peers])
        return pay


def theseus_batch(scenario: Scenario, offer: Offer, block: Block, index: int) -> Batch:
    """Batch number `index`. Arrays are drawn rank by rank, so a larger Δ only adds workers."""
    best = _best_candidates(scenario, offer.noisiest, block.rounds, index)
    ranks = len(best)
    traits = stream(scenario.seed, _TRAITS, index).random((ranks, 4, block.rounds))
    worst = between(scenario.worst_noise, traits[:, 0])
    c1, c2 = between(scenario.cost_slope, traits[:, 1]), between(scenario.cost_base, traits[:, 2])
    a, b = (np.broadcast_to(x, best.shape) for x in terms(scenario, offer.low, offer.high, c1, c2))
    noise = best_response(a, c1, best, worst)
    joins = (best <= offer.noisiest) & (
        expected_utility(a, b, c1, c2, noise, offer.peer_variance) >= 0
    )
    unit = gaussian(stream(scenario.seed, _NOISE, index), ranks, block.rounds, block.tasks)
    unit = unit[..., : scenario.tasks].transpose(1, 0, 2)
    costs, peer_draw = cost(c1, c2, noise), traits[:, 3]
    shared = _shared(scenario, block, index)
    return Batch(best.T, (noise * joins).T, unit, a.T, b.T, costs.T, peer_draw.T, shared)


def baseline_noise(seed: int, block: Block, index: int) -> Floats:
    """The standard noise of a batch, which all scenarios of one block share."""
    return gaussian(stream(seed, _BASE_NOISE, index), block.rounds, block.workers, block.tasks)


def baseline_batch(
    scenario: Scenario, block: Block, index: int, draw: Draw = baseline_noise
) -> tuple[Floats, Floats]:
    """Standard noise, and everyone's δ under Random Std and Max Std, for `estimation_errors`."""
    shape = (3, block.rounds, block.workers)
    uniform = stream(scenario.seed, _BASE_CROWD, index).random(shape, dtype=np.float32)
    uniform = uniform[..., : scenario.workers]
    best, worst = Prior.of(scenario).draw(uniform[0]), between(scenario.worst_noise, uniform[1])
    noise = np.stack([best + (worst - best) * uniform[2], worst], axis=1)
    return draw(scenario.seed, block, index)[:, : scenario.workers, : scenario.tasks], noise


def baseline_mae(
    s: Scenario, block: Block, index: int, draw: Draw = baseline_noise, weight: Weight | None = None
) -> Floats:
    """The MAE of each round of a batch, as rounds × (Random Std, Max Std)."""
    errors = estimation_errors(*baseline_batch(s, block, index, draw), weight or s.method)
    return np.asarray(np.abs(errors + _shared(s, block, index)).mean(axis=-1))


def _shared(s: Scenario, block: Block, index: int) -> Floats:
    return shared_errors(s.shared_noise, stream(s.seed, _SHARED, index), block.rounds, s.tasks)


def _likely_candidates(scenario: Scenario, noisiest: float) -> int:
    expected = scenario.workers * float(Prior.of(scenario).F(noisiest))
    return min(math.ceil(expected + 4 * math.sqrt(expected)) + 3, scenario.workers)


def _best_candidates(scenario: Scenario, noisiest: float, rounds: int, index: int) -> Floats:
    """Each crowd's best noises in order, by Rényi's representation, as far as any may join."""
    ranks = _likely_candidates(scenario, noisiest)
    while True:
        gaps = stream(scenario.seed, _RANKS, index).standard_exponential((ranks, rounds))
        hazard = np.cumsum(gaps / (scenario.workers - np.arange(ranks))[:, None], axis=0)
        best = Prior.of(scenario).draw(-np.expm1(-hazard))
        needed = int(np.count_nonzero(best.min(axis=1) <= noisiest))
        if needed < ranks or ranks == scenario.workers:
            return best[: max(needed, 1)]
        ranks = min(2 * ranks, scenario.workers)
