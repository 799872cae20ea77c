"""The ratio of the volunteers' total noise (APP) to the ablest worker's noise (OPT).

This module has Theorem 5's bound on that ratio, and its true distribution.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import betainc

from .prior import Prior

_SAMPLE_SEED = 2017
"""Fixed, so that a design depends on its inputs alone and moves smoothly with them."""

_ERROR_CHANCE = 0.00135
"""The chance that a sampled end is on the wrong side of the true one: three standard errors."""


def ratio_bound(prior: Prior, workers: int, alpha: float, delta: ArrayLike) -> Floats:
    """From the proof of Theorem 5: Pr(APP/OPT ≥ α) ≤ exp(−2(αδ̲ − S R(Δ))² / SΔ²)."""
    room = np.maximum(alpha * prior.low - workers * prior.R(delta), 0)
    return np.asarray(np.exp(-2 * room**2 / (workers * np.square(delta))))


def alpha_by_bound(prior: Prior, workers: int, beta: float, delta: float) -> Floats:
    """Equation (21), solved for α: α = (S R(Δ) + Δ √(−S ln β / 2)) / δ̲."""
    slack = delta * np.sqrt(-workers * np.log(beta) / 2)
    return np.asarray((workers * prior.R(delta) + slack) / prior.low)


@lru_cache(maxsize=16)
def critical_deltas(prior: Prior, workers: int, alpha: float, fewest: int) -> Floats:
    """For each of many crowds, the Δ at which APP/OPT first reaches α (inf if never); sorted.

    Each worker adds at least 1 to the ratio, so only the best ⌈α⌉ of a crowd matter. A sum over
    many workers varies little, so fewer crowds are sampled when that number is large.
    """
    depth = min(workers, math.ceil(alpha))
    crowds = min(max(2 ** int(math.log2(2**21 / depth)), fewest), 2**17)
    if alpha > workers * prior.high / prior.low:
        return np.full(crowds, np.inf)
    ranks = _best_first(prior, workers, crowds)
    latest = next(ranks)
    missing = (alpha - 1) * latest
    for noise in ranks:
        if not (short := missing > 0).any():
            break
        np.maximum(latest, noise * short, out=latest)
        missing -= noise
    return np.sort(np.where(missing > 0, np.inf, latest)).astype(float)


@lru_cache(maxsize=16)
def safe_rank(crowds: int, beta: float) -> int:
    """The rank, from 0, of a sampled value that is almost surely below the true β-quantile."""
    ranks = range(1, crowds)  # The key is the chance that at most k values are below the quantile.
    return bisect(ranks, _ERROR_CHANCE, key=lambda k: float(betainc(crowds - k, k + 1, 1 - beta)))


def ratio_chance(prior: Prior, workers: int, alpha: float, delta: ArrayLike) -> Floats:
    """The true Pr(APP/OPT ≥ α) when everyone up to Δ joins."""
    critical = critical_deltas(prior, workers, alpha, 2**10)
    return np.asarray(np.searchsorted(critical, np.asarray(delta), side="right") / len(critical))


@lru_cache(maxsize=16)
def alpha_by_sampling(prior: Prior, workers: int, beta: float, delta: float) -> float:
    """The least α at which the true Pr(APP/OPT ≥ α) at this Δ is safely at most β."""
    ranks = _best_first(prior, workers, 2**17)
    best = next(ranks)
    total = np.where(best <= delta, best, 0)
    for noise in ranks:
        if noise.min() > delta:
            break
        total += noise * (noise <= delta)
    return max(float(np.sort(total / best)[-1 - safe_rank(len(best), beta)]), 1.0)


def _best_first(prior: Prior, workers: int, crowds: int) -> Iterator[Floats]:
    """The order statistics of many crowds, best worker first, by Rényi's representation.

    The best worker, who sets OPT and so most of the variance, is stratified over the crowds.
    """
    hazard = (np.log1p(-(np.arange(crowds) + 0.5) / crowds) / workers).astype(np.float32)
    yield prior.draw(-np.expm1(hazard))
    gaps = (row for block in count() for row in _exponentials(block).reshape(-1, crowds))
    for left, gap in zip(range(workers - 1, 0, -1), gaps, strict=False):
        hazard -= gap / left
        yield prior.draw(1 - np.exp(hazard))


@lru_cache(maxsize=2)
def _exponentials(block: int) -> Floats:
    """Exponential random numbers. They are cached, because drawing them is the slowest step."""
    return np.random.default_rng([_SAMPLE_SEED, block]).standard_exponential(2**20, np.float32)
