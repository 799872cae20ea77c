"""A least-recently-used cache of simulated rounds, keyed by only the inputs they depend on."""

from collections.abc import Callable, Hashable
from threading import Lock

from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import Scenario

from .accumulator import Accumulator

_MAX_NUMBERS, _ENTRY_OVERHEAD, _MIN_ENTRIES = 1_500_000, 4000, 3
"""The cache holds 12 MB of numbers, but it always keeps the latest entries, however large."""

_CROWD = (
    "workers",
    "tasks",
    "best_noise",
    "worst_noise",
    "prior_shape",
    "method",
    "trials",
    "seed",
)
_OFFER = ("information", "rules", "cost_slope", "cost_base", "penalty_scale")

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


def clear_cache() -> None:
    """Empty the cache, so that the next simulation starts from nothing."""
    with _lock:
        _entries.clear()
