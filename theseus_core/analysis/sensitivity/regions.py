"""The map of two inputs: where the design fails, beside a sweep of both."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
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


@dataclass(frozen=True)
class RegionMap:
    """`cells[j, i]` is the sum of `FAILURES` at `x[i]`, `y[j]`.

    `crossings` says for each failure where its boundary passes between neighbours, as `outline`
    takes it. Two failures may end at different places between the same neighbours.
    """

    across: Factor
    up: Factor
    x: Floats
    y: Floats
    cells: Ints
    crossings: dict[int, tuple[Floats, Floats]]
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
    xs, ys = np.meshgrid(x, y)
    cells, current = np.zeros(xs.shape, dtype=int), (across.value(design), up.value(design))
    middles = across.between(xs[:, :-1], xs[:, 1:]), up.between(ys[:-1], ys[1:])
    region = RegionMap(across, up, x, y, cells, dict.fromkeys(FAILURES, middles), current, 0.0)

    def classify(at: Floats, found: Ints, progress: float) -> Iterator[RegionMap]:
        first, second = (
            np.round(v) if f.whole else v for f, v in zip((across, up), at, strict=True)
        )
        for start in range(0, len(found), count := _POINTS_A_STEP[scenario.rules]):
            part = slice(start, start + count)
            found[part] = evaluate(scenario, factors, (first[part], second[part]))[0]
            yield replace(region, progress=progress)

    columns, rows = (np.isin(*pair) for pair in zip(sweep.values, (x, y), strict=True))
    own = sweep.values[0][columns], sweep.values[1][rows]
    if sweep.progress >= 1 and all(map(np.array_equal, own, (x, y))):  # the sweep has the lattice
        cells[:] = sweep.failures[np.ix_(columns, rows)].T
    else:
        yield from classify(np.array([xs.ravel(), ys.ravel()]), cells.reshape(-1), 0.0)
    horizontal, vertical = cells[:, :-1] != cells[:, 1:], cells[:-1] != cells[1:]

    def starts(values: np.ndarray) -> np.ndarray:
        return np.concatenate([values[:, :-1][horizontal], values[:-1][vertical]])

    near = np.array([starts(xs), starts(ys)])
    far = np.array([np.concatenate([v[:, 1:][horizontal], v[1:][vertical]]) for v in (xs, ys)])
    steps = _BOUNDARY_STEPS[scenario.rules]

    def along(shares: Floats) -> Floats:
        return np.array([f.between(near[k], far[k], shares) for k, f in enumerate(factors)])

    found = np.zeros((steps - 1, near.shape[1]), dtype=int)
    between = along(np.arange(1, steps)[:, None] / steps).reshape(2, -1)
    yield from classify(between, found.reshape(-1), 0.5)

    def crossings(failure: int) -> tuple[Floats, Floats]:
        unchanged = np.cumprod((found ^ starts(cells)) & failure == 0, axis=0).sum(axis=0)
        middle, count = along((unchanged + 0.5) / steps), horizontal.sum()
        across_at, up_at = (each.copy() for each in middles)
        across_at[horizontal], up_at[vertical] = middle[0, :count], middle[1, count:]
        return across_at, up_at

    yield replace(region, crossings={key: crossings(key) for key in FAILURES}, progress=1.0)
