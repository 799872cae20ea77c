"""What the paper's workers would do in the class's place, with the numbers of the lessons' game."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.display.formatting import degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import (
    BEST_NOISE,
    COSTS,
    GAME,
    WORST_NOISE,
    expected_net,
    noise_at,
)
from theseus_core.model.mechanism.contract import Contract, break_even
from theseus_core.model.mechanism.equilibrium import solve
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, expected_penalty
from theseus_core.model.simulation.batch import between, gaussian, stream
from theseus_core.model.simulation.fast_discovery import estimation_errors

SENSORS = between(GAME.best_noise, np.linspace(0, 1, 3001))
"""A fine grid over the range of noises at full effort."""

_SIMULATED_WORKERS, _MAX_SIMULATED_ROUNDS = 30_000, 3000


class RoundSummary(NamedTuple):
    """A round in five numbers. Each is None if there is nobody to take it from.

    `effort` and `turnout` are shares, `error` is CRH's MAE, and `spend` is the total pay.
    `variance` is a volunteer's expected squared error, which decides her peer's penalty.
    """

    effort: float | None
    turnout: float | None
    error: float | None
    spend: float
    variance: float | None


def best_noise(contract: Contract, sensor: ArrayLike) -> Floats:
    """The noise that pays a worker best, whatever the others do."""
    return best_response(contract.a, COSTS[0], sensor, WORST_NOISE)


def best_effort(contract: Contract, sensor: ArrayLike) -> Floats:
    """The effort that gives that noise."""
    return (WORST_NOISE - best_noise(contract, sensor)) / np.subtract(WORST_NOISE, sensor)


def best_profit(contract: Contract, sensor: ArrayLike, variance: float) -> Floats:
    """The profit that she expects at her best effort, among peers with this variance."""
    return expected_net(contract, best_noise(contract, sensor), variance)


@lru_cache(maxsize=64)
def threshold(contract: Contract, variance: float | None) -> float | None:
    """The noisiest sensor with which joining pays among such peers, or None if it never pays."""
    if variance is None:
        return None
    joining = SENSORS[best_profit(contract, SENSORS, variance) >= 0]
    return float(joining[-1]) if len(joining) else None


def who_gains(contract: Contract, variance: float | None) -> str:
    """For whom joining pays on average among such peers, in words."""
    noisiest = threshold(contract, variance)
    if noisiest is None:
        return "nobody"
    if noisiest == SENSORS[-1]:
        return "everybody"
    return f"a noise up to {degrees(noisiest, 3)}"


def expected_spend(contract: Contract, volunteers: int, variance: float) -> float:
    """The expected total pay of volunteers whose noise has this mean square."""
    return volunteers * (contract.b - float(expected_penalty(contract.a, variance**0.5, variance)))


def everybody_in(contract: Contract, players: int) -> tuple[float, float]:
    """The bonus at which even the worst sensor joins, and the expected spend of such a round."""
    variance = float(np.trapezoid(best_noise(contract, SENSORS) ** 2) / (len(SENSORS) - 1))
    bonus = float(break_even(contract.a, *COSTS, best_noise(contract, SENSORS[-1]), variance))
    return bonus, expected_spend(Contract(contract.a, bonus), players, variance)


@lru_cache(maxsize=64)
def expected_error(noises: tuple[float, ...]) -> float:
    """CRH's MAE for workers with these noises, averaged over many simulated rounds."""
    return _mean_error(np.tile(noises, (_rounds_to_simulate(len(noises)), 1)), stream(0))


@lru_cache(maxsize=64)
def predicted(contract: Contract, private: bool, players: int) -> RoundSummary:
    """A round of the paper's workers. With `private`, sensors differ and workers may stay out.

    Only the error is simulated, over the rounds that take place.
    """
    size, rng = max(players, 2), stream(0)
    sensors = rng.uniform(*GAME.best_noise, (_rounds_to_simulate(size), size))
    if private:
        crowd, spend = solve(GAME.replace(workers=size, trials=1), contract)
        variance, noisiest = crowd.peer_variance, threshold(contract, crowd.peer_variance)
        if variance is None or noisiest is None:
            return RoundSummary(None, 0.0, None, 0.0, None)
        effort = float(best_effort(contract, SENSORS[noisiest >= SENSORS]).mean())
        turnout = float(Prior.of(GAME).F(noisiest))
    else:
        sensors, noisiest, turnout = np.full_like(sensors, BEST_NOISE), BEST_NOISE, 1.0
        effort = float(best_effort(contract, BEST_NOISE))
        variance = float(noise_at(effort)) ** 2
        spend = expected_spend(contract, size, variance)
    if players < 2:
        return RoundSummary(effort, turnout, None, 0.0, variance)
    noises = best_noise(contract, sensors) * (sensors <= noisiest)
    noises = noises[np.count_nonzero(noises, axis=1) >= 2]
    error = _mean_error(noises, rng) if len(noises) else None
    return RoundSummary(effort, turnout, error, spend, variance)


def _rounds_to_simulate(workers: int) -> int:
    return min(_SIMULATED_WORKERS // workers, _MAX_SIMULATED_ROUNDS)


def _mean_error(noises: Floats, rng: np.random.Generator) -> float:
    """`noises` is rounds × workers, with 0 for a worker who stays out."""
    unit = gaussian(rng, *noises.shape, GAME.tasks)
    return float(np.abs(estimation_errors(unit, noises[:, None], "crh")).mean())
