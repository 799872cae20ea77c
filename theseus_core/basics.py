"""What every layer shares: array types, the one error for bad input, and numbers as text."""

import math
from collections import deque
from collections.abc import Iterable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Pair: TypeAlias = tuple[float, float]
T = TypeVar("T")


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause, fit to show to a user."""


def last(steps: Iterable[T]) -> T:
    """Run a refining computation to its end, keeping only its final result."""
    return deque(steps, maxlen=1)[0]


def number(value: float, digits: int = 3) -> str:
    """A number for a reader: `digits` significant digits, and whole thousands kept whole.

    >>> number(0.168469), number(1234.5), number(-0.00042), number(2e-9)
    ('0.168', '1,234', '−0.00042', '2e−09')
    """
    if not math.isfinite(value):
        return "none"
    whole = 10 ** (digits - 1) <= abs(value) < 1e9
    return (f"{value:,.0f}" if whole else f"{value + 0.0:.{digits}g}").replace("-", "−")


def percent(share: float) -> str:
    """A share as a percentage that never rounds to "never" or "always" unless it is.

    >>> percent(0.037849), percent(0), percent(1e-7), percent(0.99999)
    ('3.8%', '0%', 'under 0.1%', 'over 99.9%')
    """
    if 0 < share < 0.0005:
        return "under 0.1%"
    if 0.9995 <= share < 1:
        return "over 99.9%"
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 task", "1,200 tasks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(value: object, most: int = 40) -> str:
    """A user's value inside a message: in quotes, on one line, and cut if it is long."""
    text = " ".join(str(value).split())
    return f"“{text if len(text) <= most else text[:most] + '…'}”"


def round_up(value: float, digits: int = 3) -> float:
    """The least number with `digits` significant digits that is at least `value` (> 0)."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    rounded = float(f"{value:.{digits}g}")
    return rounded if rounded >= value else float(f"{rounded + step:.{digits}g}")


def round_down(value: float, digits: int = 3) -> float:
    """The greatest number with `digits` significant digits that is at most `value` (> 0)."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    rounded = float(f"{value:.{digits}g}")
    return rounded if rounded <= value else float(f"{rounded - step:.{digits}g}")
