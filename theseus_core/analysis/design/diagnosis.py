"""The verdict on a design in plain words, for the page, the command and `print` alike."""

from theseus_core.display.formatting import degrees, number, percent, told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import (
    Design,
    flaws,
    least_cost,
    threshold_names,
)
from theseus_core.model.mechanism.feasible import ENOUGH, chance_of_enough
from theseus_core.model.mechanism.prior import Prior

from .behaviour import Effort, effort, everybody_joins


def verdict(design: Design) -> tuple[str, str]:
    """A headline, and the sentences that follow it."""
    if found := problems(design):
        return "A flawed design.", " ".join(found.values())
    praise = "Able workers join and try their hardest, within budget."
    return "A sound design.", caveat(design) or praise


def problems(design: Design) -> dict[str, str]:
    """A sentence for each flaw, by its name."""
    return {name: _SENTENCES[name](design) for name in flaws(design)}


def caveat(design: Design) -> str:
    """A remark on a sound design that lets in workers above Δₕ, as the printed rules can."""
    noisiest, cut = design.equilibrium.noisiest or 0, design.thresholds[1]
    if not design.sound or noisiest <= cut * (1 + 1e-7):
        return ""
    joins, limit = told_apart(noisiest, cut)
    return f"Yet workers as noisy as {joins} °C join, though Δₕ should stop at {limit} °C."


def _empty(design: Design) -> str:
    return (
        "The range of Δ is empty: no Δ assures both turnout and the cap on noise. "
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
    cut = " The bonus was cut along with the penalty." if s.penalty_scale < 1 else ""
    return f"Nobody volunteers: every worker expects to lose by joining.{cut}"


def _below(design: Design) -> str:
    s = design.scenario
    assured = chance_of_enough(s.workers, Prior.of(s).F(design.thresholds[0]), ENOUGH[s.rules])
    return (
        f"{INPUTS[threshold_names(s)[0]].symbol} is too strict: it assures enough volunteers in "
        f"only {percent(float(assured))} of rounds, and the goal θ is {percent(s.theta)}."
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
    elif design.scenario.information == "incomplete":
        effect = "able workers may slack"
    return f"{cause}, so {effect} (Condition {design.conditions[0].equation})."


def _called_off(design: Design) -> str:
    share = percent(design.equilibrium.called_off)
    return f"Too few join: {share} of rounds lack two volunteers, and are called off."


def _negative_costs(design: Design) -> str:
    return (
        f"Some workers' costs are negative, down to {number(least_cost(design))} coins, because "
        "c₂ is too low beside c₁. So the budget check may count some pay as negative."
    )


def _budget(design: Design) -> str:
    s = design.scenario
    required, budget = told_apart(design.budget.required, s.budget)
    return (
        f"The budget is short: paying all {s.workers:,} workers could take {required} coins, and "
        f"B is {budget}."
    )


_SENTENCES = {
    "empty": _empty,
    "crossed": _crossed,
    "unsolvable": _unsolvable,
    "nobody": _nobody,
    "below": _below,
    "above": _above,
    "penalty": _penalty,
    "called_off": _called_off,
    "negative_costs": _negative_costs,
    "budget": _budget,
}
