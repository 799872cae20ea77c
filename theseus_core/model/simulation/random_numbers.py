"""Random numbers for batches of rounds: a seeded stream for each purpose, and Gaussian noise."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from theseus_core.model.common.arrays import Floats

from .fast_discovery import FEW_WORKERS

_READINGS_PER_BATCH = 2**19
"""2 MB of float32, which stays in the processor's cache through CRH's iterations."""

_CHUNK = 2**16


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


def between(span: tuple[float, float], uniform: Floats) -> Floats:
    """Uniform numbers on [0, 1), moved to `span`."""
    return span[0] + (span[1] - span[0]) * uniform
