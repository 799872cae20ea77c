"""What the crowd of a design really does. Sentences are chosen from this, not from the inputs."""

from enum import Enum

from theseus_core.display.formatting import percent
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF, Design
from theseus_core.model.mechanism.utility import best_response, expected_utility

CROSS_LEGEND = f"over {percent(OFTEN_CALLED_OFF)} called off"
"""The name of the crosses with which plots mark errors that leave out so many rounds."""

_ROUNDING = 1e-9


class Effort(Enum):
    """Nobody joins; or all who do try their hardest, some slack, or all idle at their worst."""

    NOBODY = "nobody"
    HARDEST = "hardest"
    SLACK = "slack"
    IDLE = "idle"


def effort(design: Design) -> Effort:
    """How hard volunteers try. Each aims at the noise c₁/2a, and gets as near as she can."""
    s, a = design.scenario, design.contract.a
    if design.equilibrium.expected_volunteers == 0:
        return Effort.NOBODY
    low, high = (middle_costs(s)[0],) * 2 if s.information == "complete" else s.cost_slope
    if high <= 2 * a * s.best_noise[0] * (1 + _ROUNDING):
        return Effort.HARDEST
    return Effort.IDLE if low >= 2 * a * s.worst_noise[1] else Effort.SLACK


def everybody_joins(design: Design) -> bool:
    """Whether even the dearest worker with the narrowest choice of noise expects to gain."""
    s, a, b, v = (
        design.scenario,
        design.contract.a,
        design.contract.b,
        design.equilibrium.peer_variance,
    )
    c1, c2 = middle_costs(s) if s.information == "complete" else (s.cost_slope[0], s.cost_base[1])
    noise = best_response(a, c1, s.best_noise[1], s.worst_noise[0])
    return v is not None and bool(expected_utility(a, b, c1, c2, noise, v) >= -_ROUNDING * abs(b))


def penalty_is_for_effort(design: Design) -> bool:
    """Whether Condition (16) or (22) sets the penalty rate, and not the pair (23) and (24)."""
    least = design.scenario.penalty_scale * design.conditions[0].bound
    return design.contract.a <= least * (1 + _ROUNDING)
