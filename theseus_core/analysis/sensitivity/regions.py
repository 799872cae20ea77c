"""The map of two inputs: where the design fails, beside a sweep of both."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import FAILURES, evaluate
from .factors import FACTORS, Factor, changes_for, together, two_factors
from .two_input_sweeps import TwoInputSweep, refine_two_input_sweep

_LATTICE = {"printed": (41, 25), "exact": (13, 9)}
_POINTS_A_STEP = {"printed": 10**6, "exact": 8}
"""The exact rules sample crowds for each point."""

_BOUNDARY_STEPS = {"printed": 12, "exact": 5}
"""Two neighbours that differ are joined in this many steps, to find the boundary between them."""

_CORNERS = ((0, 0), (0, 1), (1, 1), (1, 0))


@dataclass(frozen=True)
class RegionMap:
    """`outlines` has the x and y of closed loops, parted by NaN, for each of `FAILURES` found."""

    across: Factor
    up: Factor
    x: Floats
    y: Floats
    outlines: dict[int, Floats]
    current: tuple[float, float]
    progress: float


@dataclass(frozen=True)
class OutcomeMap:
    """All that the map shows."""

    sweep: TwoInputSweep
    region: RegionMap
    progress: float


def refine_map(scenario: Scenario, across: str, up: str, outcome: str) -> Iterator[OutcomeMap]:
    """The failing regions first, and then the outcome, which may have to be simulated."""
    sweeps = refine_two_input_sweep(scenario, (across, up), outcome, for_a_map=True)
    sweep = next(sweeps)
    for region in refine_regions(sweep):
        yield OutcomeMap(sweep, region, float(min(sweep.progress, region.progress)))
    for sweep in sweeps:
        yield OutcomeMap(sweep, region, sweep.progress)


def refine_for_budget(sweep: TwoInputSweep, budget: float) -> Iterator[OutcomeMap]:
    """The map of a finished sweep under another budget, which changes only the hatching."""
    scenario = sweep.scenario.replace(budget=budget)
    (x, y), factors = sweep.values, (FACTORS[sweep.input[0]], FACTORS[sweep.input[1]])
    failures = evaluate(scenario, factors, (x.repeat(len(y)), np.tile(y, len(x))))[0]
    sweep = replace(sweep, scenario=scenario, failures=failures.reshape(len(x), len(y)))
    for region in refine_regions(sweep):
        yield OutcomeMap(sweep, region, region.progress)


def map_key(design: Design, across: str, up: str, outcome: str) -> Hashable:
    """All that a map's colours depend on: neither the budget, nor the place on its own axes."""
    idle = ("budget",) if outcome == "mae" else ("budget", "seed")
    ignored = ((FACTORS[key], 0) for key in (across, up, *idle))
    others = vars(design.scenario) | changes_for(design.scenario, *ignored)
    spans = (tuple(f.grid(design, 2)) for f in together(FACTORS[across], FACTORS[up]))
    return across, up, outcome, *others.values(), *spans


def refine_regions(sweep: TwoInputSweep) -> Iterator[RegionMap]:
    """A lattice over the sweep's area, then each boundary between two points, by finer steps."""
    scenario, design = sweep.scenario, design_of(sweep.scenario)
    across, up = factors = two_factors(design, sweep.input)
    x, y = (
        factor.spaced(values.min(), values.max(), count)
        for factor, values, count in zip(
            factors, sweep.values, _LATTICE[scenario.rules], strict=True
        )
    )
    region = RegionMap(across, up, x, y, {}, (across.value(design), up.value(design)), 0.0)

    def classify(at: Floats, found: Ints, meanwhile: RegionMap) -> Iterator[RegionMap]:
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

    def outlined(progress: float) -> RegionMap:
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
