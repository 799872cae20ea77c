"""Six payment rules to read, to copy and to `audit`.

Each takes one round's `readings`, workers × tasks, and a random generator, and returns every
worker's payment. The other arguments have defaults that suit the lessons' game.

Axes are counted from the end: axis=-1 runs over the tasks, and axis=-2 over the workers. So the
same code also pays a whole stack of rounds at once, which keeps Lesson 7 quick.
"""

import numpy as np
from numpy.random import Generator

from .model.common.arrays import Floats
from .model.discovery.algorithm import FLOOR, crh, discover
from .model.simulation.fast_discovery import estimation_errors

__all__ = ["correlation", "crh_distance", "crh_share", "flat_pay", "mean_distance", "theseus"]


def flat_pay(readings: Floats, rng: Generator, wage: float = 14 / 3) -> Floats:
    """Every worker gets the same wage, whatever she reports."""
    return np.full(np.shape(readings)[:-1], wage)


def theseus(readings: Floats, rng: Generator, a: float = 1, b: float = 28 / 3) -> Floats:
    """Equation (14): a bonus, minus a penalty on her mean squared gap to a random peer."""
    workers = readings.shape[-2]  # axis=-2 runs over the workers, and axis=-1 over the tasks
    peers = (np.arange(workers) + rng.integers(1, workers, readings.shape[:-1])) % workers
    peer_readings = np.take_along_axis(readings, peers[..., None], axis=-2)
    return b - a * ((readings - peer_readings) ** 2).mean(axis=-1)


def mean_distance(readings: Floats, rng: Generator, a: float = 1, b: float = 28 / 3) -> Floats:
    """A bonus, minus a penalty on her mean squared gap to the mean of all the others."""
    workers = readings.shape[-2]  # axis=-2 runs over the workers, and axis=-1 over the tasks
    others = (readings.sum(axis=-2, keepdims=True) - readings) / (workers - 1)
    return b - a * ((readings - others) ** 2).mean(axis=-1)


def crh_distance(readings: Floats, rng: Generator, a: float = 1, b: float = 28 / 3) -> Floats:
    """A bonus, minus a penalty on her mean squared gap to the CRH estimate, which includes her."""
    estimates, _ = _run_crh(readings)  # for one round: discover(readings).estimates
    return b - a * ((readings - estimates) ** 2).mean(axis=-1)


def crh_share(readings: Floats, rng: Generator, pot: float = 140 / 3) -> Floats:
    """A fixed pot is shared out by the CRH weights. The paper mentions this after Algorithm 2."""
    _, weights = _run_crh(readings)  # for one round: discover(readings).weights
    return pot * weights


def correlation(readings: Floats, rng: Generator, slope: float = 20, base: float = -10) -> Floats:
    """She is paid by the correlation of her readings with a random peer's. A constant has none."""
    workers = readings.shape[-2]  # axis=-2 runs over the workers, and axis=-1 over the tasks
    peers = (np.arange(workers) + rng.integers(1, workers, readings.shape[:-1])) % workers
    centred = readings - readings.mean(axis=-1, keepdims=True)
    unit = centred / np.maximum(np.linalg.norm(centred, axis=-1, keepdims=True), 1e-12)
    peer_unit = np.take_along_axis(unit, peers[..., None], axis=-2)
    return base + slope * (unit * peer_unit).sum(axis=-1)


def _run_crh(readings: Floats) -> tuple[Floats, Floats]:
    """CRH's estimates, and its weights summing to 1, for one round or for a stack of rounds."""
    if np.ndim(readings) <= 2:
        found = discover(readings)
        return found.estimates, found.weights
    means = readings.mean(axis=-2, keepdims=True)
    estimates, disagree = means.copy(), np.ptp(readings, axis=-2).any(axis=-1)
    if disagree.any():
        centred = (readings - means)[disagree]
        everyone = np.ones((len(centred), 1, readings.shape[-2]))
        estimates[disagree] += estimation_errors(centred, everyone, "crh")
    gaps = ((readings - estimates) ** 2).mean(axis=-1)
    weights = crh(np.maximum(gaps, FLOOR), np.ones(gaps.shape[-1], dtype=int))
    return estimates, weights / weights.sum(axis=-1, keepdims=True)
