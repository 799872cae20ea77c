"""The special functions and the root finder of the package. No other module imports SciPy.

Pyodide has no SciPy, so in a browser the same names come from `without_scipy.py`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import without_scipy
from .arrays import Floats

try:
    from scipy import optimize, special
    from scipy.optimize import elementwise
except ModuleNotFoundError:
    HAS_SCIPY = False
else:
    HAS_SCIPY = True

_source: Any = special if HAS_SCIPY else without_scipy
betainc: Callable[..., Floats] = _source.betainc
betaincinv: Callable[..., Floats] = _source.betaincinv
gammaincinv: Callable[..., Floats] = _source.gammaincinv


def find_root(f: Callable[..., Any], low: Any, high: Any, *args: Any) -> Any:
    """The x at which f(x, *args) = 0, between positive ends at which f has opposite signs.

    With arrays among the arguments, it solves an equation for each element.
    """
    tolerance = without_scipy.ROOT_TOLERANCE
    if not HAS_SCIPY:
        return without_scipy.find_root(f, low, high, *args)
    if any(map(np.ndim, (low, high, *args))):  # brentq is far quicker, but takes one equation only
        return elementwise.find_root(f, (low, high), args=args, tolerances={"xrtol": tolerance}).x
    return optimize.brentq(f, low, high, args, tolerance * low, np.float64(tolerance), maxiter=500)


def t_quantile(freedom: int) -> float:
    """The half-width of a 95% interval of Student's t, from t²/(t² + ν) ~ Beta(½, ν/2)."""
    share = betaincinv(0.5, freedom / 2, 0.95)
    return float(np.sqrt(freedom * share / (1 - share)))


def spline_weights(knots: Floats, x: Floats) -> Floats:
    """The matrix that takes values at `knots` to their not-a-knot cubic spline at `x`."""

    def basis(at: Floats) -> Floats:
        return np.hstack([np.vander(at, 4), np.maximum(at[:, None] - knots[2:-2], 0) ** 3])

    return basis(x) @ np.linalg.inv(basis(knots))
