"""Collect the results of simulated rounds, a few batches at a time, on threads, and cache them.

NumPy releases the GIL, and each batch has its own random stream. The cache drops the least
recently used rounds, and its keys hold only the inputs that those depend on.
"""

import math
import os
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Lock

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import Scenario

_Z_95, _MIN_ROUNDS = 1.96, 200

_MAX_NUMBERS, _ENTRY_OVERHEAD, _MIN_ENTRIES = 1_500_000, 4000, 3
"""The cache holds 12 MB of numbers, but it always keeps the latest entries, however large."""

_CROWD = (
    "workers",
    "tasks",
    "best_noise",
    "worst_noise",
    "prior_shape",
    "shared_noise",
    "method",
    "trials",
    "seed",
)
_OFFER = ("information", "rules", "cost_slope", "cost_base", "penalty_scale")


class Accumulator:
    """Holds a row of numbers for each round. `work(i)` gives the `batch` rows of batch i.

    `stop_early` is for means that are plotted as lines. It stops once each mean's 95% margin is
    1/√trials of that mean: 1% by default, which is thinner than the line. This is checked after
    every batch, in order, so the result never depends on the threads.
    """

    def __init__(
        self, work: Callable[[int], Floats], batch: int, trials: int, stop_early: bool = False
    ) -> None:
        self._work, self._batch, self._trials, self._stop_early = work, batch, trials, stop_early
        self._values: Floats = np.empty((0, 0))
        self._sums: Floats = np.zeros(1)
        self._lock = Lock()
        self.done, self._needed = 0, trials
        _keep_freed_memory()

    @property
    def finished(self) -> bool:
        """Whether enough rounds have been simulated."""
        return self.done >= self._needed

    @property
    def progress(self) -> float:
        """The share of the rounds that have been simulated."""
        return min(self.done / self._needed, 1)

    @property
    def values(self) -> Floats:
        """The rounds so far, a row each. They are read-only, since the cache shares them."""
        view = self._values[: self.done]
        view.flags.writeable = False
        return view

    def advance(self, batches: int = 1) -> None:
        """Simulate `batches` more on each thread. A first step of one batch uses one thread."""
        with self._lock:
            count = batches * thread_count() if self.done or batches > 1 else 1
            starts = range(self.done, self._needed, self._batch)[:count]
            for part in _in_parallel(self._work, [start // self._batch for start in starts]):
                if not self.done:
                    self._values = np.empty((self._trials, part.shape[1]))
                if not self.finished:
                    self._add(part[: self._trials - self.done])

    def _add(self, rounds: Floats) -> None:
        self._values[self.done : self.done + len(rounds)] = rounds
        self.done += len(rounds)
        if self._stop_early:
            powers = [
                ~np.isnan(rounds),
                *(np.nan_to_num(rounds.astype(float)) ** n for n in (1, 2)),
            ]
            count, total, squares = self._sums = self._sums + np.sum(powers, axis=1)
            if count.min() and total.all():
                wanted = np.maximum(
                    self._trials * _Z_95**2 * (count * squares / total**2 - 1), _MIN_ROUNDS
                )
                self._needed = min(math.ceil((wanted * self.done / count).max()), self._trials)


@cache
def _keep_freed_memory() -> None:
    """Let each batch reuse the last one's memory, since fresh pages take a quarter of its time.

    glibc keeps up to twice the largest block that was ever freed. Elsewhere this does nothing.
    """
    np.empty(2**23, dtype=np.uint8)


def advance_all(accumulators: Sequence[Accumulator]) -> Iterator[float]:
    """Advance whichever accumulator is furthest behind, and yield the progress of all, up to 1."""
    while unfinished := [each for each in accumulators if not each.finished]:
        min(unfinished, key=lambda each: each.done).advance()
        if not all(each.finished for each in unfinished):
            yield sum(each.progress for each in accumulators) / len(accumulators)
    yield 1.0


def thread_count() -> int:
    """THESEUS_THREADS, else JupyterHub's and Binder's CPU_LIMIT, else the cores; at most 4."""
    if sys.platform == "emscripten":  # Pyodide cannot start a thread.
        return 1
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    try:
        wanted = int(float(os.environ.get("THESEUS_THREADS") or os.environ["CPU_LIMIT"]))
    except (KeyError, ValueError, OverflowError):
        wanted = cores
    return min(max(wanted, 1), 4)


def _in_parallel(work: Callable[[int], Floats], indices: Sequence[int]) -> list[Floats]:
    """The result of `work` for each index, in order."""
    threads = thread_count()
    if threads == 1 or len(indices) == 1:
        return [work(index) for index in indices]
    return list(_pool(threads, os.getpid()).map(work, indices))


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for each process: threads do not survive a fork."""
    return ThreadPoolExecutor(threads, thread_name_prefix="theseus")


_entries: dict[Hashable, tuple[Accumulator, int]] = {}
_lock = Lock()


def crowd_key(scenario: Scenario) -> Hashable:
    """The inputs that the baselines depend on."""
    return tuple(getattr(scenario, name) for name in _CROWD)


def rounds_key(design: Design) -> Hashable:
    """The inputs of a round under Theseus. θ, α and β matter only through the thresholds."""
    s = design.scenario
    return crowd_key(s), design.thresholds, *(getattr(s, name) for name in _OFFER)


def error_key(design: Design) -> Hashable:
    """The inputs that the error under Theseus depends on.

    With known costs and a full penalty, workers up to Δₜ join at full effort, whatever their costs.
    """
    s = design.scenario
    if s.information == "complete" and s.penalty_scale >= 1:
        return design.thresholds, *(getattr(s, name) for name in _CROWD if name != "worst_noise")
    return rounds_key(design)


def cached(key: Hashable, numbers: int, make: Callable[[], Accumulator]) -> Accumulator:
    """The accumulator for `key`, made if it is new. `numbers` is its size when it is finished."""
    with _lock:
        _entries[key] = (
            _entries.pop(key) if key in _entries else (make(), numbers + _ENTRY_OVERHEAD)
        )
        while len(_entries) > _MIN_ENTRIES and sum(n for _, n in _entries.values()) > _MAX_NUMBERS:
            del _entries[next(iter(_entries))]
        return _entries[key][0]
