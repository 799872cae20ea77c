"""Theorems 1 and 6: what a worker gains by leaving the strategy that they name.

This is an expectation over readings and peers, worked out exactly. Sampled payments would drown a
small gain in the readings' noise, and make the verdict hang on M and the seed.
"""

from collections.abc import Iterator
from itertools import product

from theseus_core.display.formatting import degrees
from theseus_core.model.mechanism.contract import TOLERANCE, middle_contract, terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.equilibrium import equilibrium_variance
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, expected_utility


def best_deviation(design: Design) -> tuple[float, str]:
    """The largest gain, which may be negative, and that move in words. Rounding counts as 0."""
    return max(_deviations(design, _peer_variance(design)))


def _peer_variance(design: Design) -> float:
    """The variance of peers who play as the theorem says, however rarely one joins.

    Theorem 1 names everyone's strategy, so it is A(Δₜ), even when a weak penalty would not hold
    them to that. Theorem 6 leaves the workers between its thresholds to the equilibrium.
    """
    s = design.scenario
    sure_to_join = float(Prior.of(s).A(design.thresholds[0]))
    if s.information == "complete":
        return sure_to_join
    full = middle_contract(s.replace(penalty_scale=max(s.penalty_scale, 1)), design.thresholds)
    return design.equilibrium.peer_variance or equilibrium_variance(s, full) or sure_to_join


def _deviations(design: Design, v: float) -> Iterator[tuple[float, str]]:
    """Utility is linear in the costs and concave in the noise, so the extremes gain most."""
    s, low, high = design.scenario, design.thresholds[0], max(design.thresholds)
    (bottom, top), worst = s.best_noise, s.worst_noise[1]
    for c1, c2 in product(s.cost_slope, s.cost_base):
        a, b = map(float, terms(s, *design.thresholds, c1, c2))
        keen, late = (float(best_response(a, c1, best, worst)) for best in (bottom, high))
        noises = (bottom, low, keen, late)
        at_bottom, at_low, at_keen, at_late = expected_utility(a, b, c1, c2, noises, v).tolist()
        moves = {
            "the ablest worker stays out": -at_bottom,
            f"a worker with best noise {degrees(low, 3)} stays out": -at_low,
        }
        if keen > bottom * (1 + TOLERANCE):
            moves[f"the ablest worker slacks to {degrees(keen, 3)}"] = at_keen - at_bottom
        if high < top:
            moves[f"a worker with best noise just over {degrees(high, 3)} joins"] = at_late
        rounding = TOLERANCE * (abs(b) + a * (late**2 + v) + c1 * late + c2)
        yield from ((0.0 if abs(gain) <= rounding else gain, move) for move, gain in moves.items())
