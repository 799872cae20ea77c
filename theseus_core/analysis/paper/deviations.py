"""Theorems 1 and 6: what a worker gains by leaving the strategy that they name.

This is an expectation over readings and peers, worked out exactly. Sampled payments would drown a
small gain in the readings' noise, and make the verdict hang on M and the seed.
"""

import math
from collections.abc import Iterator
from itertools import product

from theseus_core.display.formatting import degrees
from theseus_core.model.mechanism.contract import terms
from theseus_core.model.mechanism.design import Design, design_within
from theseus_core.model.mechanism.equilibrium import resulting_variance
from theseus_core.model.mechanism.utility import best_response, expected_utility


def best_deviation(design: Design) -> tuple[float, str]:
    """The largest gain, which may be negative, and that move in words. Rounding counts as 0."""
    gain, size, move = max(_deviations(design, _peer_variance(design)))
    return (0.0 if abs(gain) <= 1e-9 * size else gain), move


def _peer_variance(design: Design) -> float:
    """The variance of the workers who join, computed anew as a check on the equilibrium.

    Theorem 1 names everyone's strategy, so peers play that one even when a weak penalty would not
    hold them to it. Theorem 6 leaves the workers between its thresholds to the equilibrium.
    """
    s = design.scenario
    if s.penalty_scale < 1 and (
        s.information == "complete" or not design.equilibrium.peer_variance
    ):
        design = design_within(s.replace(penalty_scale=1), design.range)
    believed = design.equilibrium.peer_variance
    real = resulting_variance(design.scenario, design.contract, believed) if believed else math.nan
    return s.best_noise[0] ** 2 if math.isnan(real) else real


def _deviations(design: Design, v: float) -> Iterator[tuple[float, float, str]]:
    """Utility is linear in the costs and concave in the noise, so the extremes gain most."""
    s, (low, high) = design.scenario, design.thresholds
    (bottom, top), worst = s.best_noise, s.worst_noise[1]
    for c1, c2 in product(s.cost_slope, s.cost_base):
        a, b = map(float, terms(s, low, high, c1, c2))
        keen, late = (float(best_response(a, c1, best, worst)) for best in (bottom, max(low, high)))
        noises = (bottom, low, keen, late)
        at_bottom, at_low, at_keen, at_late = expected_utility(a, b, c1, c2, noises, v).tolist()
        size = abs(b) + c2
        yield -at_bottom, size, "the ablest worker stays out"
        yield -at_low, size, f"a worker with best noise {degrees(low, 3)} stays out"
        if keen > bottom * (1 + 1e-9):
            yield at_keen - at_bottom, size, f"the ablest worker slacks to {degrees(keen, 3)}"
        if max(low, high) < top:
            yield (
                at_late,
                size,
                f"a worker with best noise just over {degrees(max(low, high), 3)} joins",
            )
