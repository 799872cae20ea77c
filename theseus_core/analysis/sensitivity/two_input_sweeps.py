"""An outcome over a grid of two inputs, and the ways in which the design fails at each point."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import InputError
from theseus_core.model.common.result_base import Result
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import BUDGET, NO_SCENARIO, evaluate, failure_of, has_array_formula, is_short
from .factors import (
    FACTORS,
    Factor,
    changes_for,
    checked_values,
    together,
    two_factors,
    with_factors,
)
from .outcomes import Measurement, outcome_named, with_enough_trials

_GRID_OF_ARRAYS, _GRID_OF_DESIGNS, _GRID_IF_SAMPLED = (41, 25), (17, 11), (13, 9)
"""The default number of values of each input, by how slow a point is."""

_MOST_POINTS, _MOST_SIMULATED_POINTS = 10_000, 1000

_MAP_SHARE_OF_TRIALS = 0.1
"""Colours show less detail than a curve does, so a map simulates fewer rounds."""


@dataclass(frozen=True)
class TwoInputSweep(Result):
    """`results[i, j]` ± `margins[i, j]` (95%) is the outcome at `values[0][i]`, `values[1][j]`.

    A result is NaN where there is none. `failures[i, j]` is a key of `status_text`, and
    `needed[i, j]` the budget needed.
    """

    input: tuple[str, str]
    outcome: str
    values: tuple[Floats, Floats]
    results: Floats
    margins: Floats
    failures: Ints = field(repr=False)
    needed: Floats = field(repr=False)
    scenario: Scenario = field(repr=False)
    progress: float = 1.0


def refine_two_input_sweep(
    scenario: Scenario,
    keys: Sequence[str],
    outcome: str,
    values: object = None,
    for_a_map: bool = False,
) -> Iterator[TwoInputSweep]:
    """The sweep, as it fills in. A map stops early, and its fine grid needs no added points."""
    design = design_of(scenario)
    factors, simulated = two_factors(design, keys), not outcome_named(outcome).formula
    at_once = has_array_formula(scenario, factors, outcome)
    sampled = simulated or scenario.rules == "exact"
    counts = _GRID_OF_ARRAYS if at_once else _GRID_IF_SAMPLED if sampled else _GRID_OF_DESIGNS
    x, y = (
        factor.grid(design, count) if for_a_map and at_once else _axis(design, factor, given, count)
        for factor, given, count in zip(factors, _pair(values), counts, strict=True)
    )
    most = _MOST_SIMULATED_POINTS if sampled else _MOST_POINTS
    if len(x) * len(y) > most:
        raise InputError(f"This sweep takes at most {most:,} points, not {len(x):,} × {len(y):,}.")

    def result(progress: float, *flat: np.ndarray) -> TwoInputSweep:
        results, margins, failures, needed = (a.reshape(len(x), len(y)).copy() for a in flat)
        grid = (keys[0], keys[1]), outcome, (x, y)
        return TwoInputSweep(*grid, results, margins, failures, needed, scenario, progress)

    if at_once:
        everywhere = x.repeat(len(y)), np.tile(y, len(x))
        results, failures, needed = evaluate(scenario, factors, everywhere, outcome)
        yield result(1.0, results, 0 * results, failures, needed)
        return
    points = product(x.tolist(), y.tolist())
    played = with_enough_trials(scenario, _MAP_SHARE_OF_TRIALS) if for_a_map else scenario
    scenarios = [with_factors(played, *zip(factors, at, strict=True)) for at in points]
    measurement = Measurement(scenarios, outcome, stop_early=for_a_map)
    failures = np.full(len(scenarios), NO_SCENARIO)
    needed = np.full(len(scenarios), np.nan)
    for progress in measurement.steps():
        for i, each in measurement.designs.items():
            if failures[i] == NO_SCENARIO:
                failures[i] = failure_of(each)
                needed[i] = each.budget.required
        yield result(progress, *measurement.results(), failures, needed)


def _pair(values: Any) -> Any:
    values = (None, None) if values is None else values
    several = isinstance(values, tuple | list) or getattr(values, "ndim", 0) == 2
    if not several or len(values) != 2 or all(map(np.isscalar, values)):
        raise InputError("A sweep of two inputs takes two lists of values, one for each.")
    return values


def _axis(design: Design, factor: Factor, given: object, count: int) -> Floats:
    """The caller's values for an input, or else its own and a grid over its slider."""
    if given is None:
        return np.union1d(factor.grid(design, count), [factor.value(design)])
    return checked_values(factor, given)


def refine_map(scenario: Scenario, across: str, up: str, outcome: str) -> Iterator[TwoInputSweep]:
    """The sweep behind the dashboard's map."""
    return refine_two_input_sweep(scenario, (across, up), outcome, for_a_map=True)


def with_budget(sweep: TwoInputSweep, budget: float) -> TwoInputSweep:
    """The sweep under another budget, which changes no result."""
    if "budget" in sweep.input:
        return sweep
    failures = (sweep.failures & ~BUDGET) + BUDGET * is_short(sweep.needed, budget)
    return replace(sweep, scenario=sweep.scenario.replace(budget=budget), failures=failures)


def map_key(design: Design, across: str, up: str, outcome: str) -> Hashable:
    """All that a map's colours depend on. A fine grid is the same wherever its star stands."""
    idle = ["budget"] if outcome == "mae" else ["budget", "seed"]
    if has_array_formula(design.scenario, (FACTORS[across], FACTORS[up]), outcome):
        idle += [across, up]
    ignored = ((FACTORS[key], 0) for key in idle)
    others = vars(design.scenario) | changes_for(design.scenario, *ignored)
    spans = (tuple(f.grid(design, 2)) for f in together(FACTORS[across], FACTORS[up]))
    return across, up, outcome, *others.values(), *spans
