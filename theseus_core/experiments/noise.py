"""Random numbers for batches of rounds: keyed streams and fast Gaussian noise."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics import Floats

_READINGS_PER_BATCH = 2**19
"""2 MB of float32, which stays in the processor's cache through CRH's iterations."""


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
        each = (busy or workers) * (tasks + 4)
        rounds = 2 ** round(math.log2(_READINGS_PER_BATCH / each))
        return Block(int(min(max(rounds, 1), 2048)), workers, tasks)


def stream(seed: int, *key: int) -> np.random.Generator:
    """An independent generator for each key, whichever thread asks and in whatever order."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def gaussian(rng: np.random.Generator, rows: int, columns: int) -> Floats:
    """Standard normal float32 by Box-Muller, which vectorises where the ziggurat does not.

    Row i is the same however many rows follow. The tails reach 6.7 deviations.
    """
    half = (columns + 1) // 2
    bits = rng.bit_generator.random_raw(rows * half).view(np.int32).reshape(rows, 2, half)
    out = np.empty((rows, 2, half), dtype=np.float32)
    for first in range(0, rows, chunk := max(2**14 // half, 1)):
        part = slice(first, first + chunk)
        radius, angle = bits[part, 0].astype(np.float32), bits[part, 1].astype(np.float32)
        radius += 0.5
        np.abs(radius, out=radius)
        radius *= 2.0**-31
        np.log(radius, out=radius)
        radius *= -2
        np.sqrt(radius, out=radius)
        angle *= math.pi * 2.0**-31
        np.multiply(np.cos(angle), radius, out=out[part, 0])
        np.multiply(np.sin(angle, out=angle), radius, out=out[part, 1])
    return out.reshape(rows, 2 * half)[:, :columns]


def between(span: tuple[float, float], uniform: Floats) -> Floats:
    """Uniform numbers on [0, 1), moved to `span`."""
    return span[0] + (span[1] - span[0]) * uniform
