"""Conditions (16) to (18) beside (22) to (25), and what not knowing the costs adds to the spend."""

from collections.abc import Sequence

from markupsafe import Markup

from theseus_core.dashboard.widgets.board import tag
from theseus_core.display.formatting import amount, number
from theseus_core.display.words import money
from theseus_core.model.mechanism.contract import Condition, break_even, middle_costs
from theseus_core.model.mechanism.design import Design, design_within
from theseus_core.model.mechanism.prior import Prior

from .formulas import digits_apart, relation, statement, typeset, worked

_BUDGET = r"\sum\limits_{s=1}^S b_s \leq B + \sum\limits_{s=1}^S 2 a_s \underline{\delta}^2"
_FORMULAS = {
    16: r"a_s \geq \frac{c_{s,1}}{2 \underline{\delta}}",
    17: r"b_s = a_s (\Delta_t^2 + A(\Delta_t)) - c_{s,1} \Delta_t + c_{s,2}",
    22: r"a_s \geq \frac{\overline{c}_1}{2 \underline{\delta}}",
    23: r"b_s \leq a_s (\Delta_h^2 + A(\Delta_h)) - \overline{c}_1 \Delta_h + \underline{c}_2",
    24: r"b_s \geq a_s (\Delta_l^2 + A(\Delta_h)) - \underline{c}_1 \Delta_l + \overline{c}_2",
}


def side_by_side(known: Sequence[str], unknown: Sequence[str]) -> Markup:
    """A column for each kind of information."""
    left = tag("div", tag("h3", "Complete information: known costs, one threshold Δₜ"), *known)
    right = tag(
        "div", tag("h3", "Incomplete information: only ranges of costs, Δₗ and Δₕ"), *unknown
    )
    return tag("div", left, right, style="ts-columns")


def contract_slide(known: Design, unknown: Design) -> Markup:
    """The conditions on a and b, and how the two are chosen."""
    left, right = ([_condition(d, c) for c in d.conditions[:-1]] for d in (known, unknown))
    notes = (
        "Each worker gets her own contract; this one has mid-range costs. δ̲ is the least noise of "
        "all, and A(Δ) the mean squared best noise of the workers up to Δ. We take the least a "
        "that the conditions allow, times the penalty scale, and then the least b.",
        _what_sets_a(unknown),
    )
    return side_by_side([*left, *(tag("p", note) for note in notes)], right)


def _condition(design: Design, c: Condition) -> Markup:
    s, (low, high), tex = design.scenario, design.thresholds, _FORMULAS[c.equation]
    cheapest, dearest = (s.cost_slope[1], s.cost_base[0]), (s.cost_slope[0], s.cost_base[1])
    c1, c2 = {22: cheapest, 23: cheapest, 24: dearest}.get(c.equation, middle_costs(s))
    delta = high if c.equation == 23 else low
    title, peers_up_to = f"({c.equation}) {c.purpose}", high
    if c.equation == 23 and s.rules == "exact":
        tex, peers_up_to = tex.replace(r"A(\Delta_h)", r"A(\Delta_l)"), low
        title += ", corrected with A(Δₗ)"
    digits = 4 if c.met else digits_apart(c.value, c.bound)
    if c.name == "a":
        template, values = r"\frac{#0}{2 \cdot #1}", [c1, s.best_noise[0]]
        bound = worked(template, lambda c1, least: c1 / (2 * least), *values, digits=digits)
    else:
        values = [design.contract.a, c1, c2, delta, float(Prior.of(s).A(peers_up_to))]
        bound = worked(r"#0 (#3^2 + #4) - #1 \cdot #3 + #2", break_even, *values, digits=digits)
    # A value that misses its bound only by rounding must not look as if it broke it.
    value = (max if c.relation == "≥" else min)(c.value, c.bound) if c.met else c.value
    numbers = [typeset("#0", number(value, digits)), relation(c.relation, c.met), bound]
    return statement(title, c.met, tex, numbers)


def _what_sets_a(unknown: Design) -> str:
    """The paper names only (22) as a bound on a, but (23) and (24) imply another."""
    unscaled = design_within(unknown.scenario.replace(penalty_scale=1), unknown.range)
    effort, keeps_out, *_ = unscaled.conditions
    if not keeps_out.met:
        return "At these Δₗ and Δₕ, the a of (22) leaves no b between (24) and (23)."
    if effort.value > effort.bound:
        return f"Together (23) and (24) need a ≥ {number(effort.value, 4)}, more than (22) asks."
    return "Here the a of (22) leaves room for b between (24) and (23)."


def budget_slide(known: Design, unknown: Design) -> Markup:
    """The two budget conditions, and the spend that they bound."""
    before, after = (round(d.budget.expected_spend, 2) for d in (known, unknown))
    change = money(amount(abs(after - before)), known.scenario)
    effect = f"adds {change} to" if after >= before else f"takes {change} off"
    headline = tag("b", f"Not knowing the costs {effect} an average round. ")
    why = (
        "One contract must serve every cost, so its bonus is set for the dearest worker. "
        "The spend also follows the number of volunteers, which the thresholds set."
    )
    worst = (
        "Both conditions are a worst case: all S workers join, each with the least noise δ̲. "
        "Each sum is taken as S times the term of a worker with mid-range costs."
    )
    columns = side_by_side(_budget(known), _budget(unknown))
    conclusion = tag("p", headline, why, style="ts-conclusion")
    return tag("div", tag("p", worst), columns, conclusion, style="ts-spacious")


def _budget(design: Design) -> list[str]:
    s, c, a, b = design.scenario, design.conditions[-1], design.contract.a, design.contract.b
    values = s.budget, s.workers, a, s.best_noise[0]
    digits = 4 if c.met else digits_apart(s.workers * b, _allowance(*values))
    numbers = [
        worked(r"#0 \cdot #1", lambda workers, b: workers * b, s.workers, b, digits=digits),
        relation("≤", c.met),
        worked(r"#0 + #1 \cdot 2 \cdot #2 \cdot #3^2", _allowance, *values, digits=digits),
    ]
    note = f"It takes B ≥ {money(c.bound, s, 4)}."
    spend = (
        f"An average round has {number(design.equilibrium.expected_volunteers)} volunteers, and "
        f"costs {money(amount(design.budget.expected_spend), s)}."
    )
    return [
        statement(f"({c.equation}) {c.purpose}", c.met, _BUDGET, numbers, note),
        tag("p", spend),
    ]


def _allowance(budget: float, workers: float, a: float, least_noise: float) -> float:
    return budget + workers * 2 * a * least_noise**2
