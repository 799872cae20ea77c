"""An outcome over a grid of two inputs, and the regions of that grid in which the design fails."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.common.errors import InputError
from theseus_core.model.common.result_base import Result
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import FAILURES, NO_SCENARIO, evaluate, failure_of, has_array_formula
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

_LATTICE = {"printed": (41, 25), "exact": (13, 9)}
_POINTS_A_STEP = {"printed": 10**6, "exact": 8}
"""The exact rules sample crowds for each point."""

_BOUNDARY_STEPS = {"printed": 12, "exact": 5}
"""Two neighbours that differ are joined in this many steps, to find the boundary between them."""

_CORNERS = ((0, 0), (0, 1), (1, 1), (1, 0))


@dataclass(frozen=True)
class TwoInputSweep(Result):
    """`results[i, j]` ± `margins[i, j]` (95%) is the outcome at `values[0][i]`, `values[1][j]`.

    A result is NaN where there is none. `failures[i, j]` is a sum of `FAILURES`.
    """

    input: tuple[str, str]
    outcome: str
    values: tuple[Floats, Floats]
    results: Floats
    margins: Floats
    failures: Ints = field(repr=False)
    called_off: Floats = field(repr=False)
    scenario: Scenario = field(repr=False)
    progress: float = 1.0


def refine_two_input_sweep(
    scenario: Scenario,
    keys: Sequence[str],
    outcome: str,
    values: object = None,
    for_a_map: bool = False,
) -> Iterator[TwoInputSweep]:
    """The sweep, as it fills in. A map stops early, and adds no points for its own scenario."""
    design = design_of(scenario)
    factors, simulated = two_factors(design, keys), not outcome_named(outcome).formula
    at_once = has_array_formula(scenario, factors, outcome)
    sampled = simulated or scenario.rules == "exact"
    counts = _GRID_OF_ARRAYS if at_once else _GRID_IF_SAMPLED if sampled else _GRID_OF_DESIGNS
    x, y = (
        factor.grid(design, count) if for_a_map else _axis(design, factor, given, count)
        for factor, given, count in zip(factors, _pair(values), counts, strict=True)
    )
    most = _MOST_SIMULATED_POINTS if sampled else _MOST_POINTS
    if len(x) * len(y) > most:
        raise InputError(f"This sweep takes at most {most:,} points, not {len(x):,} × {len(y):,}.")

    def result(progress: float, *flat: np.ndarray) -> TwoInputSweep:
        results, margins, failures, off = (each.reshape(len(x), len(y)) for each in flat)
        names = keys[0], keys[1]
        return TwoInputSweep(
            names, outcome, (x, y), results, margins, failures, off, scenario, progress
        )

    if at_once:
        failures, results = evaluate(
            scenario, factors, (x.repeat(len(y)), np.tile(y, len(x))), outcome
        )
        yield result(1.0, results, 0 * results, failures, np.zeros(len(results)))
        return
    points = product(x.tolist(), y.tolist())
    played = with_enough_trials(scenario, _MAP_SHARE_OF_TRIALS) if for_a_map else scenario
    scenarios = [with_factors(played, *zip(factors, at, strict=True)) for at in points]
    measurement = Measurement(scenarios, outcome, stop_early=for_a_map)
    failures, off = np.full(len(scenarios), NO_SCENARIO), np.zeros(len(scenarios))
    for progress in measurement.steps():
        for i, each in measurement.designs.items():
            if failures[i] == NO_SCENARIO:
                failures[i], off[i] = failure_of(each), each.equilibrium.called_off
        yield result(progress, *measurement.results(), failures.copy(), off.copy())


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


@dataclass(frozen=True)
class OutcomeMap:
    """All that a map shows. For each of `FAILURES` found, `outlines` has loops parted by NaN."""

    sweep: TwoInputSweep
    across: Factor
    up: Factor
    x: Floats
    y: Floats
    outlines: dict[int, Floats]
    current: tuple[float, float]
    progress: float


def refine_map(scenario: Scenario, across: str, up: str, outcome: str) -> Iterator[OutcomeMap]:
    """The failing regions first, and then the outcome, which may have to be simulated."""
    sweeps = refine_two_input_sweep(scenario, (across, up), outcome, for_a_map=True)
    sweep = next(sweeps)
    for region in refine_regions(sweep):
        yield replace(region, progress=float(min(sweep.progress, region.progress)))
    for sweep in sweeps:
        yield replace(region, sweep=sweep, progress=sweep.progress)


def refine_for_budget(sweep: TwoInputSweep, budget: float) -> Iterator[OutcomeMap]:
    """The map of a finished sweep under another budget, which changes only the hatching."""
    scenario = sweep.scenario.replace(budget=budget)
    (x, y), factors = sweep.values, (FACTORS[sweep.input[0]], FACTORS[sweep.input[1]])
    failures = evaluate(scenario, factors, (x.repeat(len(y)), np.tile(y, len(x))))[0]
    sweep = replace(sweep, scenario=scenario, failures=failures.reshape(len(x), len(y)))
    yield from refine_regions(sweep)


def map_key(design: Design, across: str, up: str, outcome: str) -> Hashable:
    """All that a map's colours depend on: neither the budget, nor the place on its own axes."""
    idle = ("budget",) if outcome == "mae" else ("budget", "seed")
    ignored = ((FACTORS[key], 0) for key in (across, up, *idle))
    others = vars(design.scenario) | changes_for(design.scenario, *ignored)
    spans = (tuple(f.grid(design, 2)) for f in together(FACTORS[across], FACTORS[up]))
    return across, up, outcome, *others.values(), *spans


def refine_regions(sweep: TwoInputSweep) -> Iterator[OutcomeMap]:
    """A lattice over the sweep's area, then each boundary between two points, by finer steps."""
    scenario, design = sweep.scenario, design_of(sweep.scenario)
    across, up = factors = two_factors(design, sweep.input)
    x, y = (
        factor.spaced(values.min(), values.max(), count)
        for factor, values, count in zip(
            factors, sweep.values, _LATTICE[scenario.rules], strict=True
        )
    )
    region = OutcomeMap(sweep, across, up, x, y, {}, (across.value(design), up.value(design)), 0.0)

    def classify(at: Floats, found: Ints, meanwhile: OutcomeMap) -> Iterator[OutcomeMap]:
        pairs = zip(factors, at.reshape(2, -1), strict=True)
        first, second = (np.round(values) if f.whole else values for f, values in pairs)
        for start in range(0, found.size, count := _POINTS_A_STEP[scenario.rules]):
            part = slice(start, start + count)
            found.flat[part] = evaluate(scenario, factors, (first[part], second[part]))[0]
            yield meanwhile

    if sweep.progress >= 1 and all(map(np.array_equal, sweep.values, (x, y))):
        cells = sweep.failures.T
    else:
        cells = np.zeros((len(y), len(x)), dtype=int)
        yield from classify(np.array(np.meshgrid(x, y)), cells, region)
    edges = [(key, *edge) for key in FAILURES for edge in boundary(cells & key > 0)]
    failure, j, i, next_j, next_i = np.array(edges, dtype=int).reshape(-1, 5).T
    xs, ys = (np.array([around(v[0])[0], *v, around(v[-1])[1], np.nan]) for v in (x, y))

    def along(shares: Floats) -> Floats:
        return np.array(
            [across.between(xs[i], xs[next_i], shares), up.between(ys[j], ys[next_j], shares)]
        )

    inner = (next_j > 0) & (next_j <= len(y)) & (next_i > 0) & (next_i <= len(x))
    shares = np.where(inner, 0.5, 1)

    def outlined(progress: float) -> OutcomeMap:
        outlines = {key: along(shares)[:, failure == key] for key in set(failure.tolist())}
        return replace(region, outlines=outlines, progress=progress)

    steps = _BOUNDARY_STEPS[scenario.rules]
    between = along(np.arange(1, steps)[:, None] / steps)[..., inner]
    found = np.zeros(between.shape[1:], dtype=int)
    yield from classify(between, found, outlined(0.5))
    shares[inner] = (np.cumprod(found & failure[inner] > 0, axis=0).sum(axis=0) + 0.5) / steps
    yield outlined(1.0)


def boundary(inside: Flags) -> Iterator[tuple[int, ...]]:
    """Marching squares: each edge from a point inside to one outside, in order around each area.

    An edge is the row and column of both, counted in the lattice with a frame around it. Each
    loop is closed, and followed by an edge of −1. Holes run the other way, so a fill spares them.
    """
    framed, following = np.pad(inside, 1), dict[tuple[int, ...], tuple[int, ...]]()
    count = framed[:-1, :-1] * 1 + framed[:-1, 1:] + framed[1:, :-1] + framed[1:, 1:]
    for j, i in np.argwhere(count % 4).tolist():
        corners = [(j + down, i + right) for down, right in _CORNERS]
        sides = zip(corners, corners[1:] + corners[:1], strict=True)
        crossed = [(a, b) for a, b in sides if framed[a] != framed[b]]
        for (a, b), (c, d) in zip(crossed, crossed[1:] + crossed[:1], strict=True):
            if framed[a]:
                following[a + b] = d + c
    while following:
        yield (edge := next(iter(following)))
        while edge in following:
            yield (edge := following.pop(edge))
        yield (-1,) * 4


def around(value: float) -> Floats:
    """Two numbers just below and above it, which are the ends of an axis with only this value."""
    return value + np.array([-1e-6, 1e-6]) * (abs(value) + 1)
