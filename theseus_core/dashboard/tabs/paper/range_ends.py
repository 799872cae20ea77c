"""Both ends of the range of Δ, and whether the thresholds lie between them."""

import math

from markupsafe import Markup

from theseus_core.dashboard.widgets.board import tag
from theseus_core.display.formatting import number
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.prior import Prior

from .conditions import side_by_side
from .formulas import digits_apart, relation, statement, typeset, worked

_LOWER, _UPPER = r"\underline{\Delta}", r"\overline{\Delta}"
_ROOT = r"#0 + \sqrt{\; -\frac{2}{#1 \, \ln \, #2}} (#3 \cdot #1 - #4 \cdot #5)"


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
