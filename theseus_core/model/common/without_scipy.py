"""What `numerics.py` takes from SciPy, in NumPy alone. Arguments are numbers or arrays.

A single number stays a Python float where it can, which is many times quicker than an array.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

ROOT_TOLERANCE = 1e-11
"""The relative error of a root."""


def betainc(a: Any, b: Any, x: Any) -> Any:
    """The distribution function of Beta(a, b), Iₓ(a, b)."""
    if np.isscalar(b) and b == 1:
        return np.power(x, a)
    with np.errstate(divide="ignore"):
        if np.isscalar(a) and a == 1:
            return -np.expm1(b * np.log1p(-x))
        return _by_symmetry(_continued_fraction, a, b, x, x > (a + 1) / (a + b + 2))


def betaincinv(a: Any, b: Any, chance: Any) -> Any:
    """The quantile function of Beta(a, b)."""
    if np.isscalar(b) and b == 1:
        return np.power(chance, 1 / a)
    with np.errstate(divide="ignore"):
        if np.isscalar(a) and a == 1:
            return -np.expm1(np.log1p(-chance) / b)
        return _by_symmetry(_lower_quantile, a, b, chance, chance > 0.5)


def gammaincinv(a: Any, chance: float) -> Any:
    """The quantile function of Gamma(a), for a ≥ ½ and a chance from 0.001 to 0.999."""
    shapes, place = np.unique(a, return_inverse=True)
    return np.array([_gamma_quantile(float(shape), chance) for shape in shapes])[place]


def find_root(f: Callable[..., Any], low: Any, high: Any, *args: Any) -> Any:
    """Chandrupatla's method: inverse quadratic interpolation where it is safe, else bisection.

    The root lies between a, the newest point, and b. The point that was dropped last is c.
    """
    a, b, fa, fb = np.broadcast_arrays(low, high, f(low, *args), f(high, *args))
    step: Any = 0.5
    while True:
        best = np.where(abs(fa) < abs(fb), a, b)
        with np.errstate(all="ignore"):
            least = ROOT_TOLERANCE * best / abs(b - a) / 2
        searching = (least < 0.5) & (np.sign(fa) * np.sign(fb) < 0)
        if not searching.any():
            return best[()]
        x = a + (b - a) * np.where(searching, np.minimum(np.maximum(step, least), 1 - least), 0)
        fx = np.asarray(f(x, *args))
        b, fb, c, fc = np.where(np.sign(fx) == np.sign(fa), (b, fb, a, fa), (a, fa, b, fb))
        a, fa = x, fx
        with np.errstate(all="ignore"):
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            curved = fa / (fb - fc) * (fc / (fb - fa) - (c - a) / (b - a) * fb / (fc - fa))
            step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), curved, 0.5)


def _by_symmetry(f: Callable[..., Any], a: Any, b: Any, x: Any, mirrored: Any) -> Any:
    """f(a, b, x), computed as 1 − f(b, a, 1 − x) where `mirrored` is true."""
    if not isinstance(a + b + x, np.ndarray):
        a, b = float(a), float(b)
        return 1 - f(b, a, 1 - float(x)) if mirrored else f(a, b, float(x))
    if isinstance(a + b, np.ndarray):
        a, b = np.where(mirrored, b, a), np.where(mirrored, a, b)
        return abs(mirrored - f(a * 1.0, b * 1.0, abs(mirrored - x)))
    if not mirrored.any():
        return f(a, b, x)
    result = np.empty(x.shape)
    result[~mirrored], result[mirrored] = f(a, b, x[~mirrored]), 1 - f(b, a, 1 - x[mirrored])
    return result


def _logit_density(a: Any, b: Any, x: Any) -> Any:
    """xᵃ (1 − x)ᵇ / B(a, b), which is the derivative of Iₓ(a, b) by the logit of x."""
    lgamma: Any = np.vectorize(math.lgamma) if isinstance(a, np.ndarray) else math.lgamma
    return np.exp(a * np.log(x) + b * np.log1p(-x) + (lgamma(a + b) - lgamma(a) - lgamma(b)))


def _continued_fraction(a: Any, b: Any, x: Any) -> Any:
    """Iₓ(a, b) below about the mean, by DLMF 8.17.22."""
    tail, inverse = 1.0, 1 / (x + 1e-300)
    for odd, even in _terms.__wrapped__(a, b) if isinstance(a, np.ndarray) else _terms(a, b):
        tail = 1 - odd / (inverse + even / tail)
    return _logit_density(a, b, x) / (a * tail)


@lru_cache(maxsize=64)
def _terms(a: Any, b: Any) -> list[tuple[Any, Any]]:
    """The coefficients of that fraction, deepest first. There are enough for 11 digits."""
    return [
        (
            (a + m) * (a + b + m) / ((a + 2 * m) * (a + 2 * m + 1)),
            (m + 1) * (b - m - 1) / ((a + 2 * m + 1) * (a + 2 * m + 2)),
        )
        for m in range(int(6 + 5 * np.max(a + b) ** (1 / 3)), -1, -1)
    ]


def _lower_quantile(a: Any, b: Any, chance: Any) -> Any:
    """Newton's method on log Iₓ(a, b), which is concave in the logit of x, so it converges."""
    odds, wanted = a / b + 0 * chance, np.log(np.maximum(chance, 1e-30))
    while True:
        x = odds / (1 + odds)
        reached = betainc(a, b, x)
        step = (wanted - np.log(reached)) * reached / _logit_density(a, b, x)
        odds = odds * np.exp(np.maximum(step, -1 - 30 / a))  # A longer step could underflow.
        if not np.any(abs(step) > 1e-7):
            return odds / (1 + odds) * (chance > 0)


@lru_cache(maxsize=4096)
def _gamma_quantile(a: float, chance: float) -> float:
    """The root of the series for the distribution function, DLMF 8.7.1."""
    spread = 4 * math.sqrt(a) + 4
    terms = a + np.arange(1, 5 * spread)

    def excess(x: float) -> float:
        first = math.exp(a * math.log(x) - x - math.lgamma(a + 1))
        return float(first * (1 + np.cumprod(x / terms).sum()) - chance)

    return float(find_root(excess, max(a - spread, 1e-7), a + spread))
