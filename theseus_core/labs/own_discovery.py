"""The check of Lab 3's truth discovery: a race on crowds whose readings have glitches."""

from collections.abc import Callable
from typing import Any

import numpy as np

from theseus_core.display.formatting import degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover

from .feedback import Hint, call_answer

Method = Callable[[Floats], Floats]

_CROWDS, _PROBES = 100, 10
_CLEAR_LEAD = 0.01
"""Her error must be under each rival's by this share, so that a tie or a fluke does not pass."""

_GLITCH, _MOST_DRAG = 20, 0.5
"""A method resists glitches if one of the first size moves an estimate by less than the second."""

_FLOOR = (
    "Add a floor such as 0.5 to each squared gap that you divide by, or one worker can take all "
    "the weight."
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
        return call_answer(function, readings.shape[1:], readings)

    def error(method: Method) -> float:
        return float(np.mean([np.abs(method(readings) - truths) for truths, readings in crowds]))

    hers, crh = error(own), error(lambda x: discover(x).estimates)
    median = error(lambda x: np.median(x, axis=0))
    scores = (
        f"Your error is {degrees(hers, 3)}; CRH has {degrees(crh, 3)}, and the median "
        f"{degrees(median, 3)}."
    )
    # Shuffling hides who took each reading, which hurts only a method that learns who is able.
    shuffled = error(lambda x: own(rng.permuted(x, axis=0)))
    if hers < (1 - _CLEAR_LEAD) * min(crh, median, shuffled):
        return scores
    if not _resists_glitches(own, [readings for _, readings in crowds[:_PROBES]]):
        raise Hint(
            f"{scores} One wild reading still drags your estimate away. A glitch is one reading, "
            f"not one worker: weigh each reading by its own gap too. {_FLOOR}"
        )
    raise Hint(
        f"{scores} With each task's readings shuffled among the workers, yours has "
        f"{degrees(shuffled, 3)}. To learn who is able, give less weight to a worker whose usual "
        f"gap is large. {_FLOOR}"
    )


def _resists_glitches(method: Method, tables: list[Floats]) -> bool:
    """Whether a wild reading typically leaves its task's estimate near where it was."""
    moves = []
    for table in tables:
        spoiled, tasks = table.copy(), np.arange(len(table))
        spoiled[tasks, tasks] += _GLITCH  # one glitch for each worker, on a task of her own
        moves.append((method(spoiled) - method(table))[tasks].mean())
    return bool(np.median(moves) < _MOST_DRAG)


EXERCISES: dict[str, Callable[[Any], str]] = {"my_discovery": _my_discovery}
