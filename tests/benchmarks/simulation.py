"""The simulation against a plain NumPy loop, and against itself at ten times the size."""

import os
import statistics
import time
import tracemalloc

import numpy as np

from tests.helpers import clear_cache, plain_crh
from theseus_core import Scenario, design, simulate
from theseus_core.model.simulation.fast_discovery import TOLERANCE

TURNS, THREADS = 7, ("2", "1")
CHANGES = [{"theta": 0.95}, {"alpha": 320}, {"beta": 0.2}, {"delta_t": 0.25}]
CHANGES += [{"cost_base": (1, 2)}, {"budget": 300}]


def plain_loop(s):
    rng, delta, maes = np.random.default_rng(0), design(s).thresholds[0], ([], [], [])
    for _ in range(s.trials):
        best, worst = rng.uniform(*s.best_noise, s.workers), rng.uniform(*s.worst_noise, s.workers)
        truths = rng.uniform(*s.truth_range, s.tasks)
        for found, noise in zip(
            maes, (best[best <= delta], rng.uniform(best, worst), worst), strict=True
        ):
            if len(noise) > 1:
                readings = truths + noise[:, None] * rng.standard_normal((len(noise), s.tasks))
                found.append(np.abs(plain_crh(readings, TOLERANCE) - truths).mean())
    return [np.mean(found) for found in maes]


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def cold(scenario):
    clear_cache()
    return seconds(simulate, scenario)


def peak_megabytes(scenario):
    tracemalloc.start()
    cold(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def one_turn(s):
    """Time the loop and the fast path one after the other, since the machine's speed varies."""
    plain, gains = seconds(plain_loop, s), []
    for threads in THREADS:
        os.environ["THESEUS_THREADS"] = threads
        gains.append(plain / statistics.median(cold(s) for _ in range(3)))
        gains.append(plain / statistics.median(seconds(simulate, s.replace(**c)) for c in CHANGES))
    del os.environ["THESEUS_THREADS"]
    return plain, *gains


def main():
    s = Scenario()
    plain, *gains = np.median([one_turn(s) for _ in range(TURNS)], axis=0)
    print(f"  plain loop: {plain:.1f} s")
    for threads, fresh, kept in zip(THREADS, gains[::2], gains[1::2], strict=True):
        print(
            f"  {threads} thread(s): empty cache {fresh:.0f}× faster, baselines cached {kept:.0f}×"
        )
    base, memory = statistics.median(cold(s) for _ in range(7)), peak_megabytes(s)
    for name in ("workers", "tasks", "trials"):
        large = s.replace(**{name: 10 * getattr(s, name)})
        took = statistics.median(cold(large) for _ in range(3))
        print(
            f"  10× the {name}: {took / base:.1f}× the time, "
            f"{peak_megabytes(large) / memory:.1f}× the peak of {memory:.0f} MB"
        )
