"""The paper's conditions on the contract, the budget and Δ, for known and unknown costs."""

import math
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

_LOWER, _UPPER = r"\underline{\Delta}", r"\overline{\Delta}"
_ROOT = r"#0 + \sqrt{\; -\frac{2}{#1 \, \ln \, #2}} (#3 \cdot #1 - #4 \cdot #5)"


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


def range_slide(known: Design, unknown: Design) -> Markup:
    """The ends are the same under both kinds of information."""
    ends = tag("div", _lower_end(known), _upper_end(known), style="ts-columns")
    first = _corollary(1, r"\Delta_t", known, known.thresholds[:1])
    second = _corollary(2, r"\Delta_l < \Delta_h", unknown, unknown.thresholds)
    return tag("div", ends, side_by_side([first], [second]), style="ts-spacious")


def _lower_end(design: Design) -> Markup:
    s, prior, lower = design.scenario, Prior.of(design.scenario), number(design.range.lower, 4)
    shape = "uniform" if prior.p == prior.q == 1 else f"Beta({prior.p:g}, {prior.q:g})"
    note = f"F is the distribution of best noises: {shape} on [{prior.low:g}, {prior.high:g}]."
    if s.rules == "exact":
        title = "Lower end, exact: two join with chance θ"
        tex = r"1 - (1 - q)^{S - 1} (1 + (S - 1) q) = \theta"
        template = r"1 - (1 - #1)^{#0} (1 + #0 \cdot #1)"
        share = float(prior.F(design.range.lower))
        numbers = worked(
            template, lambda n, q: 1 - (1 - q) ** n * (1 + n * q), s.workers - 1, share
        )
        note += f" The lower end is F⁻¹(q) = {lower}."
    else:
        title = "Lower end (Theorems 4, 9): somebody joins with chance θ"
        tex = rf"{_LOWER} = F^{{-1}}(1 - (1 - \theta)^{{1/S}})"
        template, values = r"F^{-1}(1 - (1 - #1)^{1/#0})", (s.workers, s.theta)
        numbers = worked(template, lambda n, p: prior.quantile(1 - (1 - p) ** (1 / n)), *values)
    return statement(title, None, tex, [numbers], note)


def _upper_end(design: Design) -> Markup:
    s, prior, upper = design.scenario, Prior.of(design.scenario), design.range.upper
    end = upper or prior.low
    if s.rules == "exact":
        tex = r"\Pr(\text{APP} / \text{OPT} \geq \alpha) \leq \beta"
        template = r"\Pr(\text{APP} / \text{OPT} \geq #0) \leq #1"
        numbers = typeset(template, number(s.alpha, 6), number(s.beta, 6))
        note = f"Sampled crowds keep this, with a margin of safety, up to Δ = {number(end, 4)}."
        return statement("Upper end, exact: the cap's true chance", None, tex, [numbers], note)

    def left_side(delta: float, n: float, beta: float, r: float, least: float, cap: float) -> float:
        """It is rounded to about a thousandth of Δ, so that a root gives 0."""
        value = delta + math.sqrt(-2 / (n * math.log(beta))) * (r * n - least * cap)
        return round(value, 2 - math.floor(math.log10(end)))

    tex = rf"{_UPPER} + \sqrt{{\; -\frac{{2}}{{S \, \ln \, \beta}}}} "
    tex += rf"(R({_UPPER}) S - \underline{{\delta}} \alpha) = 0"
    numbers = worked(
        _ROOT, left_side, end, s.workers, s.beta, float(prior.R(end)), prior.low, s.alpha
    )
    note = {
        None: "The left side is positive from Δ = δ̲ on, so there is no upper end.",
        prior.high: "The left side is not positive even at δ̄, so that is the upper end.",
    }.get(upper, f"The root is {number(end, 4)}.")
    met = None if upper else False
    note = f"R(Δ) is the mean best noise of the workers up to Δ. {note}"
    return statement("Upper end (Theorems 5, 10): the root of (21)", met, tex, [numbers], note)


def _corollary(which: int, symbols: str, design: Design, deltas: tuple[float, ...]) -> Markup:
    lower, upper = design.range.lower, design.range.upper
    links = {"the lower end": ("≤", lower <= deltas[0], deltas[0])}
    if len(deltas) == 2:
        links["their order"] = ("<", deltas[0] < deltas[1], deltas[1])
    links["the upper end"] = ("≤", deltas[-1] <= (upper or 0), upper or math.nan)
    digits = digits_apart(lower, *deltas, upper or lower)
    numbers = [typeset("#0", number(lower, digits))]
    for sign, met, value in links.values():
        if not math.isnan(value):
            numbers += [relation(sign, met), typeset("#0", number(value, digits))]
    missed = " and ".join(name for name, (_, met, _) in links.items() if not met)
    tex = rf"{_LOWER} \leq {symbols} \leq {_UPPER}"
    return statement(
        f"Corollary {which}", not missed, tex, numbers, missed and f"It fails at {missed}."
    )
