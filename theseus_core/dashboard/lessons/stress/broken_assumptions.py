"""Simulations of the lessons' game with collusion, bias, heavy tails or a floor on pay.

Every call draws the same random numbers, so results move smoothly with their argument.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import (
    MEAN_TRUTH,
    VOLUNTEERS,
    RandomDraws,
    game_design,
    play,
)
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.simulation.fast_discovery import estimation_errors

ROUNDS = 2000


@dataclass(frozen=True)
class StressOutcome:
    """Means over the rounds: CRH's error, a volunteer's pay, and the share of pay below zero."""

    mae: float
    pay: float
    negative: float


class _HonestRounds:
    """Rounds × volunteers × tasks of honest errors, and each volunteer's reference worker."""

    def __init__(self) -> None:
        self.rng, self.design = np.random.default_rng(0), game_design()
        shape = (ROUNDS, VOLUNTEERS)
        drawn = RandomDraws.draw(ROUNDS, self.rng)
        self.truths = drawn.truths
        self.errors = drawn.readings() - drawn.truths
        self._peers = reference_workers(np.arange(VOLUNTEERS), VOLUNTEERS, self.rng.random(shape))

    def outcome(self, errors: Floats) -> StressOutcome:
        """CRH and Algorithm 2, on these errors."""
        peers = np.take_along_axis(errors, self._peers[..., None], axis=1)
        pay = payment(self.design.contract.a, self.design.contract.b, errors, peers)
        missed = estimation_errors(errors, np.ones((ROUNDS, 1, VOLUNTEERS)), "crh")
        return StressOutcome(
            float(np.abs(missed).mean()), float(pay.mean()), float((pay < 0).mean())
        )


@lru_cache(maxsize=128)
def with_collusion(share: float) -> StressOutcome:
    """Each volunteer, with chance `share`, makes no effort and reports the mid-range constant."""
    crowd = _HonestRounds()
    colludes = crowd.rng.random((ROUNDS, VOLUNTEERS, 1)) < share
    return crowd.outcome(np.where(colludes, MEAN_TRUTH - crowd.truths, crowd.errors))


@lru_cache(maxsize=128)
def with_bias(bias: float) -> StressOutcome:
    """Every sensor reads `bias` too high."""
    crowd = _HonestRounds()
    return crowd.outcome(crowd.errors + bias)


@lru_cache(maxsize=128)
def with_tails(wildness: float) -> StressOutcome:
    """One reading in twenty is `wildness` times as noisy as the rest; the variance stays."""
    crowd, rate = _HonestRounds(), 0.05
    scale = np.where(crowd.rng.random(crowd.errors.shape) < rate, wildness, 1)
    return crowd.outcome(crowd.errors * scale / np.sqrt(1 - rate + rate * wildness**2))


def floored_profits(tasks: int, efforts: Floats) -> tuple[Floats, Floats]:
    """The player's mean profit at each effort: as paid, and if pay could not fall below zero."""
    design, rounds = game_design(tasks=tasks), 40_000 // tasks
    games = [play(design, effort, rounds, np.random.default_rng(0)) for effort in efforts]
    floored = [np.maximum(game.pay, 0).mean() - game.cost for game in games]
    return np.array([game.net.mean() for game in games]), np.array(floored)
