"""The shape of a sweep's curve: where it rises and falls, and where it has a pole."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from theseus_core.analysis.design.behaviour import penalty_is_for_effort
from theseus_core.model.common.arrays import Flags, Floats
from theseus_core.model.mechanism.design import Design

from .factors import FACTORS
from .outcomes import OUTCOMES
from .sweeps import Sweep

_NOTICEABLE = 0.02
"""A turn counts if the curve then moves by this share of its height, and beyond the margins."""

_SOLVER_ERROR = 1e-4
"""A smaller relative move may come from integrating over the costs."""

_JUMP = 2
"""A ratio between neighbouring points that counts as a jump."""


@dataclass(frozen=True)
class Leg:
    """A stretch over which the curve rises or falls, between two indices of the sweep."""

    start: int
    end: int
    rises: bool


@dataclass(frozen=True)
class Pole:
    """The indices of the points on either side of a pole. The curve is high at `steep`."""

    steep: int
    other: int


def legs(sweep: Sweep, usable: Flags) -> list[Leg]:
    """The curve's rises and falls among the `usable` points, in order; none if it is flat."""
    at = np.flatnonzero(usable)
    y, margin = sweep.results[at], np.nan_to_num(sweep.margins[at])
    least = max(
        _NOTICEABLE * np.ptp(y), _SOLVER_ERROR * np.abs(y).max(), OUTCOMES[sweep.outcome].least_move
    )
    turns = _turning_points(y, np.maximum(np.add.outer(margin, margin), least))
    return [Leg(at[i], at[j], y[j] > y[i]) for i, j in pairwise(turns)]


def _turning_points(y: Floats, least: Floats) -> list[int]:
    """A move from point i to point j counts if it is larger than `least[i, j]`."""
    turns: list[int] = []
    for i in range(1, len(y)):
        if not turns:
            lowest, highest = int(np.argmin(y[: i + 1])), int(np.argmax(y[: i + 1]))
            if y[highest] - y[lowest] > least[lowest, highest]:
                turns = sorted([lowest, highest])
        elif (y[i] - y[turns[-1]]) * (y[turns[-1]] - y[turns[-2]]) > 0:
            turns[-1] = i
        elif abs(y[i] - y[turns[-1]]) > least[i, turns[-1]]:
            turns.append(i)
    return turns


def poles(sweep: Sweep) -> list[Pole]:
    """Where the offer grows without limit. Only an adaptive grid comes near enough to tell."""
    if not sweep.adaptive or not OUTCOMES[sweep.outcome].unit.startswith("coins"):
        return []
    y, count = sweep.results, len(sweep.values)
    jump = _JUMP if FACTORS[sweep.input].whole else 1
    found = []
    for steep, side in product(range(count), (-1, 1)):
        other, inner = steep + side, min(max(steep - side, 0), count - 1)
        if 0 <= other < count and y[steep] > jump * abs(y[other]) and y[steep] >= y[inner]:
            near, far = sweep.designs[steep], sweep.designs[other]
            if near and far and _gap_closes(near, far):
                found.append(Pole(steep, other))
    return found


def _gap_closes(near: Design, far: Design) -> bool:
    """Whether the room between Conditions (23) and (24) shrinks to nothing between two designs.

    The penalty rate is inversely proportional to that room. Past the pole it falls back to that
    of (22), or, if the range has become empty, to that of another automatic gap.
    """
    if penalty_is_for_effort(near):
        return False
    if near.range.empty != far.range.empty:
        automatic = near.scenario.delta_l is None and near.scenario.delta_h is None
        if automatic:
            return far.range.empty
        if far.scenario.delta_h is None:  # the automatic Δₕ jumps here
            return False
    return penalty_is_for_effort(far) and near.contract.a > _JUMP * far.contract.a
