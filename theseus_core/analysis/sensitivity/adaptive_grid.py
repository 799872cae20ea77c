"""The default values of a sweep: a coarse grid, with more points where they are needed."""

from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise

import numpy as np

from theseus_core.analysis.design.behaviour import effort, penalty_is_for_effort
from theseus_core.model.mechanism.design import Design

from .factors import Factor, with_factors
from .measurement import cached_design
from .outcomes import Outcome

_COARSE_POINTS = 21
_HALVINGS, _EXTRA_HALVINGS_AT_A_BREAK = 3, 6
_BEND = 0.02
"""The curve bends where a point is this share of its height away from its neighbours' line."""


class AdaptiveGrid:
    """`designs` holds the design at each value so far, or None where there is no valid scenario."""

    def __init__(self, design: Design, factor: Factor, outcome: Outcome) -> None:
        self._design, self._factor, self._formula = design, factor, outcome.formula
        self.designs: dict[float, Design | None] = {}

    def steps(self) -> Iterator[float]:
        """Add the points one at a time. The scenario's own value comes last, and moves no other."""
        yield from self._add(self._factor.grid(self._design, _COARSE_POINTS).tolist())
        for _ in range(_EXTRA_HALVINGS_AT_A_BREAK):
            yield from self._halve(self._changes_of(self._branch))
        for _ in range(_HALVINGS):
            yield from self._halve(self._bends() + self._changes_of(_regime))
        yield from self._add([self._factor.value(self._design)])

    def _add(self, values: list[float]) -> Iterator[float]:
        for value in values:
            if value not in self.designs:
                scenario = with_factors(self._design.scenario, (self._factor, value))
                self.designs[value] = cached_design(scenario) if scenario else None
                yield 0.0

    def _halve(self, intervals: list[tuple[float, float]]) -> Iterator[float]:
        middles = (float(self._factor.between(*ends)) for ends in intervals)
        return self._add([float(round(x) if self._factor.whole else f"{x:.7g}") for x in middles])

    def _branch(self, design: Design) -> Hashable:
        """The cases between which the penalty rate can have a pole."""
        incomplete = design.scenario.information == "incomplete"
        return _penalty_regime(design) if self._formula and incomplete else "valid"

    def _changes_of(self, regime: Callable[[Design], Hashable]) -> list[tuple[float, float]]:
        """The intervals over which the regime changes, or in which valid scenarios end."""
        cases = [(x, design and regime(design)) for x, design in sorted(self.designs.items())]
        return [(left, right) for (left, was), (right, now) in pairwise(cases) if was != now]

    def _bends(self) -> list[tuple[float, float]]:
        if not self._formula:
            return []
        designs = sorted(self.designs.items())
        curve = [(x, y) for x, each in designs if each and (y := self._formula(each)) is not None]
        if len(curve) < 3:
            return []
        x, y = np.array(curve).T
        shown = np.log(x) if self._factor.log and x[0] > 0 else x
        chord = y[:-2] + (y[2:] - y[:-2]) * (shown[1:-1] - shown[:-2]) / (shown[2:] - shown[:-2])
        least = max(_BEND * np.ptp(y), 1e-6 * np.abs(y).max())
        bent = np.flatnonzero(np.abs(y[1:-1] - chord) > least)
        return [(x[i + side], x[i + side + 1]) for i in bent for side in (0, 1)]


def _regime(design: Design) -> Hashable:
    """Which case of each formula applies. Outcomes are smooth while this stays the same."""
    upper, top = design.range.upper, design.scenario.best_noise[1]
    return _penalty_regime(design), upper is None, upper == top, effort(design)


def _penalty_regime(design: Design) -> Hashable:
    low, high = design.thresholds
    return design.range.empty, low < high, penalty_is_for_effort(design)
