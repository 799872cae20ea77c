"""Run batches on threads. NumPy releases the GIL, and each batch has its own random stream."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

T = TypeVar("T")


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


def in_parallel(work: Callable[[int], T], indices: Sequence[int]) -> list[T]:
    """The result of `work` for each index, in order."""
    threads = thread_count()
    if threads == 1 or len(indices) == 1:
        return [work(index) for index in indices]
    return list(_pool(threads, os.getpid()).map(work, indices))


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for each process: threads do not survive a fork."""
    return ThreadPoolExecutor(threads, thread_name_prefix="theseus")
