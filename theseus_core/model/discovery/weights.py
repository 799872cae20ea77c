"""Distances d and weight functions ω for Algorithm 1.

A weight function takes each worker's summed distance and her number of readings, with workers
along the last axis, and returns their weights.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.numerics import gammaincinv

Distance: TypeAlias = Callable[[Floats, Floats], Floats]
Weight: TypeAlias = Callable[[Floats, Ints], Floats]

FLOOR = 1e-12
"""No distance counts as less than this share of the crowd's mean distance at the start."""

MOST_ITERATIONS = 100


def squared(readings: Floats, estimates: Floats) -> Floats:
    """d(x, x*) = (x − x*)²."""
    return (readings - estimates) ** 2


def crh(distance: Floats, count: Ints) -> Floats:
    """Equation (29), from Li et al., SIGMOD 2014: wₛ = log(Σᵣ dᵣ / dₛ).

    Each d is a worker's mean distance, so that answering little earns no weight.
    """
    mean = distance / count
    return np.log(mean.sum(axis=-1, keepdims=True) / mean)


def catd(distance: Floats, count: Ints) -> Floats:
    """CATD, from Li et al., VLDB 2014: wₛ = χ²(0.025; her count) / her summed distance."""
    return np.asarray(2 * gammaincinv(count / 2, 0.025) / distance)


def equal(distance: Floats, count: Ints) -> Floats:
    """The same weight for all, which gives the plain mean."""
    return np.ones_like(distance)


WEIGHTS: dict[str, Weight] = {"crh": crh, "catd": catd, "mean": equal}
