"""Which of the paper's requirements a design misses. One that misses none is sound."""

from itertools import product

from theseus_core.model.mechanism.contract import terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.feasible import DeltaRange, in_range


def outside_range(feasible: DeltaRange, low: float, high: float) -> bool:
    """Whether thresholds miss the range, as all do when it is empty."""
    return not in_range(*feasible.limits, low, high)


def bonus_shortfall(design: Design) -> float:
    """How far some worker's b is below 2aδ̲², or 0.

    The budget condition counts b − 2aδ̲² for a worker who stays out, which is safe only while
    that is not negative.
    """
    s = design.scenario
    contracts = (
        terms(s, *design.thresholds, *costs) for costs in product(s.cost_slope, s.cost_base)
    )
    gaps = [(float(2 * a * s.best_noise[0] ** 2 - b), abs(float(b))) for a, b in contracts]
    return max((gap for gap, size in gaps if gap > 1e-9 * size), default=0.0)


def faults(design: Design) -> list[str]:
    """The names of the requirements that are missed, the most basic first."""
    s, feasible, (low, high) = design.scenario, design.range, design.thresholds
    *contract, _ = design.conditions
    crossed = s.information == "incomplete" and low >= high
    nobody, weak = design.equilibrium.expected_volunteers == 0, s.penalty_scale < 1
    found = {
        "empty": feasible.empty,
        "crossed": crossed,
        "unsolvable": not (crossed or weak or contract[1].met),
        "nobody": nobody,
        "below": not (feasible.empty or nobody) and low < feasible.lower,
        "above": not feasible.empty and high > (feasible.upper or 0),
        "penalty": weak and not nobody and not all(c.met for c in contract[: 1 if crossed else 2]),
        "budget": not design.budget.ok,
        "unbounded": bonus_shortfall(design) > 0,
    }
    return [name for name, present in found.items() if present]
