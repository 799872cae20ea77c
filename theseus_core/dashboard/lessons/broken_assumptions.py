"""Simulations of the lessons' game with collusion, bias, heavy tails or a floor on pay.

Every call draws the same random numbers, so results move smoothly with their argument.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import MEAN_TRUTH, VOLUNTEERS, RandomDraws, game_design, play
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.simulation.batch import shared_errors
from theseus_core.model.simulation.fast_discovery import estimation_errors

ROUNDS = 2000
_WILD = 0.05


@dataclass(frozen=True)
class StressOutcome:
    """Means over the rounds: CRH's error, a volunteer's pay, and the share of pay below zero."""

    mae: float
    pay: float
    negative: float


@lru_cache(maxsize=256)
def stressed(colluding: float = 0, bias: float = 0, wildness: float = 1) -> StressOutcome:
    """CRH and Algorithm 2, where the paper's assumptions are broken.

    With the chance `colluding`, a volunteer makes no effort and reports the mid-range constant.
    `bias` is a scenario's `shared_noise`. One reading in twenty is `wildness` times as noisy as
    the rest, and the variance stays.
    """
    rng, contract = np.random.default_rng(0), game_design().contract
    drawn = RandomDraws.draw(ROUNDS, rng)
    peers = reference_workers(np.arange(VOLUNTEERS), VOLUNTEERS, rng.random((ROUNDS, VOLUNTEERS)))
    errors = drawn.readings() - drawn.truths
    if wildness != 1:
        scale = np.where(rng.random(errors.shape) < _WILD, wildness, 1)
        errors = errors * scale / np.sqrt(1 - _WILD + _WILD * wildness**2)
    colludes = rng.random((ROUNDS, VOLUNTEERS, 1)) < colluding
    errors += shared_errors(bias, rng, ROUNDS, errors.shape[-1])
    errors = np.where(colludes, MEAN_TRUTH - drawn.truths, errors)
    pay = payment(contract.a, contract.b, errors, np.take_along_axis(errors, peers[..., None], 1))
    missed = estimation_errors(errors, np.ones((ROUNDS, 1, VOLUNTEERS)), "crh")
    return StressOutcome(float(np.abs(missed).mean()), float(pay.mean()), float((pay < 0).mean()))


def floored_profits(tasks: int, efforts: Floats) -> tuple[Floats, Floats]:
    """The player's mean profit at each effort: as paid, and if pay could not fall below zero."""
    design, rounds = game_design(tasks=tasks), 40_000 // tasks
    games = [play(design, effort, rounds, np.random.default_rng(0)) for effort in efforts]
    floored = [np.maximum(game.pay, 0).mean() - game.cost for game in games]
    return np.array([game.net.mean() for game in games]), np.array(floored)
