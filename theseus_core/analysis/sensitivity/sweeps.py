"""`sweep`: an outcome as one input moves, or two."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, overload

import numpy as np

from theseus_core.analysis.design.behaviour import effort, penalty_is_for_effort
from theseus_core.display.refinement import last, throttled
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, checks_arguments, quoted
from theseus_core.model.common.result_base import Result
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario, as_scenario

from .factors import FACTORS, Factor, checked_values, factor_named, with_factors
from .outcomes import Measurement, Outcome, cached_design, outcome_named, with_enough_trials
from .two_input_sweeps import TwoInputSweep, refine_two_input_sweep

_COARSE_POINTS = 21
_HALVINGS, _EXTRA_HALVINGS_AT_A_BREAK = 3, 6
_BEND = 0.02
"""The curve bends where a point is this share of its height away from its neighbours' line."""


@dataclass(frozen=True)
class Sweep(Result):
    """`results[i]` ± `margins[i]` (95%) is the outcome when the input is `values[i]`.

    A result is NaN where there is none, such as an MAE without rounds. `current` is where the
    input stands in the scenario. `adaptive` is False if the caller chose the values.
    """

    scenario: Scenario = field(repr=False)
    input: str
    outcome: str
    values: Floats
    results: Floats
    margins: Floats
    current: float
    progress: float = 1.0
    designs: tuple[Design | None, ...] = field(default=(), repr=False)
    adaptive: bool = field(default=False, repr=False)

    @property
    def called_off(self) -> Floats:
        """The share of rounds that are called off at each value."""
        return np.array(
            [design.equilibrium.called_off if design else 0.0 for design in self.designs]
        )


@overload
def sweep(
    scenario: Scenario, input: str, outcome: str, values: Iterable[float] | None = None
) -> Sweep: ...


@overload
def sweep(
    scenario: Scenario,
    input: tuple[str, str] | list[str],
    outcome: str,
    values: Sequence[Iterable[float] | None] | None = None,
) -> TwoInputSweep: ...


@checks_arguments
def sweep(
    scenario: Scenario, input: Sequence[str], outcome: str, values: Any = None
) -> Sweep | TwoInputSweep:
    """Move one numeric input or two, and measure an outcome.

    Args:
        scenario: The inputs that stay as they are.
        input: A field such as "workers", one end of a pair such as "cost_base_low", or two such.
        outcome: "lower", "upper", "volunteers", "called_off", "a", "b", "budget_needed", "spend",
            "utility" or "mae".
        values: The input's values, or a list for each of two. By default they cover its slider.

    Returns:
        A sweep with `values`, `results` and their 95% `margins`. With two inputs, `results` has a
        row for each value of the first.

    >>> sweep(Scenario(), "workers", "lower", [120, 150]).results.round(4).tolist()
    [0.1741, 0.1594]
    >>> sweep(Scenario(), ("workers", "theta"), "lower", ([120, 150], [0.9])).results.shape
    (2, 1)
    """
    scenario = as_scenario(scenario)
    keys = _keys(input, outcome)
    if isinstance(values, Mapping) and set(values) <= set(keys):
        values = values.get(keys[0]) if len(keys) == 1 else [values.get(key) for key in keys]
    if len(keys) == 1:
        return last(refine_sweep(scenario, keys[0], outcome, values))
    return last(refine_two_input_sweep(scenario, keys, outcome, values))


def _keys(input: Any, outcome: object) -> list[str]:
    """The names of the inputs. An argument in another's place is refused."""
    if not isinstance(outcome, str) or outcome in FACTORS:
        raise InputError(
            f"{quoted(outcome)} is no outcome, or is out of place: write sweep(scenario, input, "
            "outcome, values), with two inputs in one pair."
        )
    if isinstance(input, Mapping):
        raise InputError("input takes names alone: write sweep(scenario, input, outcome, values).")
    several = isinstance(input, tuple | list) or getattr(input, "ndim", 0) == 1
    return [str(key) for key in input] if several else [str(input)]


def refine_sweep(
    scenario: Scenario,
    key: str,
    outcome: str,
    values: Iterable[float] | None = None,
    stop_early: bool = False,
) -> Iterator[Sweep]:
    """The sweep of one input, as it fills in.

    `stop_early` is as for an `Accumulator`. It also raises too few trials, unless they are swept.
    """
    if stop_early and key != "trials":
        scenario = with_enough_trials(scenario)
    design = design_of(scenario)
    factor = factor_named(design, key)
    now, result = factor.value(design), partial(Sweep, scenario, key, outcome)
    scenarios: list[Scenario | None]
    if values is None:
        grid = AdaptiveGrid(design, factor, outcome_named(outcome))
        for _ in throttled(grid.steps(), at_once=False):
            span, nothing = factor.grid(design, 2), np.full(2, np.nan)
            yield result(span[[0, -1]], nothing, nothing, now, 0.0, (None, None))
        x = np.array(sorted(grid.designs))
        scenarios = [each.scenario if (each := grid.designs[value]) else None for value in x]
    else:
        x = checked_values(factor, values)
        scenarios = [scenario.replace(**factor.changes(scenario, value)) for value in x.tolist()]
    measurement = Measurement(scenarios, outcome, stop_early)
    for progress in measurement.steps():
        designs = tuple(measurement.designs.get(i) for i in range(len(x)))
        yield result(x, *measurement.results(), now, progress, designs, adaptive=values is None)


class AdaptiveGrid:
    """The default values of a sweep: a coarse grid, with more points where they are needed.

    `designs` holds the design at each value so far, or None where there is no valid scenario.
    """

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
