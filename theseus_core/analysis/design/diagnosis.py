"""What is wrong with a design, or that nothing is, in plain words."""

from theseus_core.display.formatting import degrees, number, percent, told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import Design, design_within, threshold_names
from theseus_core.model.mechanism.feasible import ENOUGH, chance_of_enough
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import cost

from .behaviour import (
    OFTEN_CALLED_OFF,
    Effort,
    effort,
    everybody_joins,
    keeps_theta,
    past_the_cut,
    turnout,
)
from .causes import middle_and_gap, with_bonus, with_thresholds
from .requirements import faults

_MUCH_CHEAPER = 0.75
"""A wider gap between the thresholds is suggested if doubling it leaves this share of the cost."""


def problems(design: Design) -> dict[str, str]:
    """A sentence for each fault, by its name."""
    return {name: _SENTENCES[name](design) for name in faults(design)}


def all_is_well(design: Design) -> tuple[str, str]:
    """The verdict on a design that has no `problems`: a headline and a sentence, as plain text."""
    if remark := caveat(design):
        return "The paper's conditions hold.", remark
    return "A sound design.", "Able workers join and try their hardest, within budget."


def caveat(design: Design) -> str:
    """The worst that goes wrong although the contract meets its conditions; often nothing."""
    s, crowd = design.scenario, design.equilibrium
    if crowd.noisiest is None or not all(c.met for c in design.conditions[:-1]):
        return ""
    if design.budget.expected_spend < 0:
        return "Yet volunteers pay the platform: their costs are below zero. Raise c₂."
    if crowd.called_off > OFTEN_CALLED_OFF:
        return f"Yet {percent(crowd.called_off)} of rounds lack two volunteers, and are called off."
    if cost(s.cost_slope[1], s.cost_base[0], crowd.noisiest) < 0:
        return "Yet some volunteers' costs are below zero. Raise c₂."
    if past_the_cut(design):
        noisiest, limit = told_apart(min(crowd.noisiest, s.best_noise[1]), design.thresholds[1])
        return f"Yet workers as noisy as {noisiest} °C join, though Δₕ should stop at {limit} °C."
    return ""


def _empty(design: Design) -> str:
    outcome = "so we keep turnout" if keeps_theta(design) else "and here turnout is missed too"
    return (
        f"The range of Δ is empty: no Δ assures both turnout and the cap on noise, {outcome}. "
        f"It opens at α ≈ {number(design.range.alpha_needed)}."
    )


def _crossed(design: Design) -> str:
    low, high = (degrees(threshold, 3) for threshold in design.thresholds)
    return f"Δₗ = {low} is not below Δₕ = {high}, so no offer can sort workers by them."


def _unsolvable(design: Design) -> str:
    return "No offer brings in all up to Δₗ and surely keeps out all above Δₕ (Condition 23)."


def _nobody(design: Design) -> str:
    s = design.scenario
    if Prior.of(s).F(design.thresholds[0]) <= 1e-12:
        return "Nobody volunteers: no worker can be as precise as Δ asks."
    if s.penalty_scale < 1:
        full = design_within(s.replace(penalty_scale=1), design.range).contract.b
        if with_bonus(design, full).equilibrium.expected_volunteers:
            return "Nobody volunteers, because the bonus was cut along with the penalty."
    return "Nobody volunteers: every worker expects to lose by joining."


def _below(design: Design) -> str:
    s = design.scenario
    assured = float(
        chance_of_enough(s.workers, Prior.of(s).F(design.thresholds[0]), ENOUGH[s.rules])
    )
    really = (
        ""
        if abs(turnout(design) - assured) < 5e-4
        else f" They come in {percent(turnout(design))}."
    )
    return (
        f"{INPUTS[threshold_names(s)[0]].symbol} is too strict: it assures enough volunteers in "
        f"only {percent(assured)} of rounds, and the goal θ is {percent(s.theta)}.{really}"
    )


def _above(design: Design) -> str:
    symbol = INPUTS[threshold_names(design.scenario)[-1]].symbol
    return f"{symbol} is too loose: the volunteers' total noise may break the cap α too often."


def _penalty(design: Design) -> str:
    if design.conditions[0].met:
        return "The penalty is too small to be sure of keeping noisy workers out (Condition 23)."
    cause = "The penalty is too small" if design.contract.a > 0 else "There is no penalty"
    effect = "able workers slack"
    if effort(design) is Effort.IDLE:
        effect = "everybody joins and nobody tries" if everybody_joins(design) else "nobody tries"
    elif effort(design) is Effort.SLACK and design.scenario.information == "incomplete":
        effect = "able workers may slack"
    return f"{cause}, so {effect} (Condition {design.conditions[0].equation})."


def _budget(design: Design) -> str:
    s, (middle, gap) = design.scenario, middle_and_gap(design)
    required, budget = told_apart(design.budget.required, s.budget)
    wider = with_thresholds(design, middle, 2 * gap) if gap > 0 else None
    helps = wider and wider.budget.required < _MUCH_CHEAPER * design.budget.required
    return (
        f"The budget is short: paying all {s.workers:,} workers could take {required} coins, and "
        f"B is {budget}." + (" A wider gap between Δₗ and Δₕ would need less." if helps else "")
    )


def _unbounded(design: Design) -> str:
    return "Base costs are so low that the budget check counts some pay as negative, and is unsafe."


_SENTENCES = {
    "empty": _empty,
    "crossed": _crossed,
    "unsolvable": _unsolvable,
    "nobody": _nobody,
    "below": _below,
    "above": _above,
    "penalty": _penalty,
    "budget": _budget,
    "unbounded": _unbounded,
}
