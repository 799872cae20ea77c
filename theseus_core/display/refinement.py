"""Helpers for generators that yield better and better results."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_STEP_SECONDS = 0.04


def last(steps: Iterable[T]) -> T:
    """Run a refining computation to its end, keeping only its final result."""
    return deque(steps, maxlen=1)[0]


def throttled(shares: Iterator[float], at_once: bool = True) -> Iterator[float]:
    """Yield at most once every 40 ms, and at the end. With `at_once`, yield the first step too."""
    due = time.monotonic() + _STEP_SECONDS * (not at_once)
    for share in shares:
        if share >= 1 or time.monotonic() >= due:
            yield share
            due = time.monotonic() + _STEP_SECONDS
