"""The check of Lab 3's truth discovery: a race on crowds whose readings have glitches.

Each hint follows from an experiment on her method, so it names what the method really lacks.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from theseus_core.display.formatting import degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover

from .feedback import Hint, NotFinite, call_answer

Method = Callable[[Floats], Floats]

_CROWDS, _PROBES = 100, 10
_CLEAR_LEAD = 0.01
"""Her error must be under each rival's by this share, so that a tie or a fluke does not pass."""

_LEAST_CHANGE = 0.05
"""A method uses who took a reading if shuffling that moves its estimates by this many °C."""

_GLITCH, _MOST_DRAG = 20, 0.5
"""A method resists glitches if one of the first size moves an estimate by less than the second."""

_COPIED = 0.5
"""An estimate has collapsed if it equals one worker's readings on more than this share of tasks."""

_FLOOR = (
    "A worker who comes near the estimate gets more weight, which pulls it nearer still, until "
    "her gaps are 0 and her weight has no limit. Add a floor such as 0.5 to each squared gap "
    "that you divide by."
)


def glitchy_crowd(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Truths, and ten workers' readings of them, of which one in ten is a glitch."""
    truths, noise = rng.uniform(15, 25, 30), rng.uniform(0.5, 3, (10, 1))
    spread = np.where(rng.random((10, 30)) < 0.1, 15, noise)
    return truths, truths + spread * rng.standard_normal((10, 30))


def _my_discovery(function: Any) -> str:
    rng = np.random.default_rng(2017)
    crowds = [glitchy_crowd(rng) for _ in range(_CROWDS)]

    def own(readings: Floats) -> Floats:
        try:
            return call_answer(function, readings.shape[1:], readings)
        except NotFinite as hint:
            raise Hint(f"{hint} That can happen after some passes. {_FLOOR}") from None

    def error(method: Method) -> float:
        return float(np.mean([np.abs(method(readings) - truths) for truths, readings in crowds]))

    hers, crh = error(own), error(lambda x: discover(x).estimates)
    median = error(lambda x: np.median(x, axis=0))
    scores = (
        f"Your error is {degrees(hers, 3)}; CRH has {degrees(crh, 3)}, and the median "
        f"{degrees(median, 3)}."
    )
    tables = [readings for _, readings in crowds[:_PROBES]]
    # Shuffling hides who took each reading, which hurts only a method that learns who is able.
    shuffled = error(lambda x: own(rng.permuted(x, axis=0)))
    if hers < (1 - _CLEAR_LEAD) * min(crh, median, shuffled):
        return scores
    raise Hint(f"{scores} {_advice(own, tables)}")


def _advice(method: Method, tables: list[Floats]) -> str:
    if _copies_one_worker(method, tables):
        return f"In some crowds yours ends up copying one worker. {_FLOOR}"
    if not _resists_glitches(method, tables):
        return (
            "One wild reading still drags your estimate away. A glitch is one reading, not one "
            "worker: weigh each reading by its own gap too."
        )
    if not _tells_workers_apart(method, tables):
        return (
            "Like the median, yours ignores who is able: it gives much the same estimates if "
            "each task's readings are shuffled among the workers. Use each worker's usual gap too."
        )
    return (
        "Yours resists glitches and tells workers apart, but gains too little by it. "
        "Check that a larger usual gap means less weight. If the weights are very uneven, few "
        "readings count: add a floor such as 0.5 to each squared gap, or make fewer passes."
    )


def _tells_workers_apart(method: Method, tables: list[Floats]) -> bool:
    """Whether the estimates depend on who took which reading."""
    rng = np.random.default_rng(0)
    changes = [np.abs(method(rng.permuted(x, axis=0)) - method(x)).mean() for x in tables]
    return bool(np.mean(changes) > _LEAST_CHANGE)


def _resists_glitches(method: Method, tables: list[Floats]) -> bool:
    """Whether a wild reading typically leaves its task's estimate near where it was."""
    moves = []
    for table in tables:
        spoiled, tasks = table.copy(), np.arange(len(table))
        spoiled[tasks, tasks] += _GLITCH  # one glitch for each worker, on a task of her own
        moves.append((method(spoiled) - method(table))[tasks].mean())
    return bool(np.median(moves) < _MOST_DRAG)


def _copies_one_worker(method: Method, tables: list[Floats]) -> bool:
    return any((np.abs(x - method(x)) < 0.01).mean(axis=1).max() > _COPIED for x in tables)


EXERCISES: dict[str, Callable[[Any], str]] = {"my_discovery": _my_discovery}
