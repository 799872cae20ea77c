"""A worker's bonus − penalty = pay, and pay − cost = profit, in numbers that add up as printed."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Self

from markupsafe import Markup

from theseus_core.analysis.design.utility_charts import peer_variance_of
from theseus_core.dashboard.widgets.board import tag
from theseus_core.display.formatting import fixed, number
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.utility import cost, expected_penalty

HEADINGS = ("bonus", "− penalty", "= pay", "− cost", "= profit")


@dataclass(frozen=True)
class PaySlip:
    """The five amounts, in coins. Penalty and cost are the differences of the rounded others."""

    bonus: float
    penalty: float
    pay: float
    cost: float
    profit: float

    @classmethod
    def of(cls, design: Design, bonus: float, penalty: float, spent: float) -> Self:
        """The slip for these parts, rounded as `printed` shows them."""
        exact = bonus, bonus - penalty, bonus - penalty - spent
        bonus, pay, profit = (round(float(x), _decimals(design)) for x in exact)
        return cls(bonus, bonus - pay, pay, pay - profit, profit)

    @classmethod
    def expected(cls, design: Design, noise: float) -> Self:
        """The average slip of a worker with mid-range costs who measures with this noise."""
        penalty = expected_penalty(design.contract.a, noise, peer_variance_of(design))
        spent = cost(*middle_costs(design.scenario), noise)
        return cls.of(design, design.contract.b, float(penalty), float(spent))


def printed(design: Design, amount: float) -> str:
    """An amount of a slip."""
    return fixed(amount, _decimals(design))


def _decimals(design: Design) -> int:
    """Cents, unless a typical penalty is so small that cents would hide it."""
    penalty = 2 * design.contract.a * peer_variance_of(design)
    return 4 if 0 < penalty < 0.5 else 2


def slip_bars(design: Design, noise: float, caption: str, extremes: Iterable[float] = ()) -> Markup:
    """The expected slip as a waterfall chart, on a scale that suits the `extremes` of noise."""
    slip, *others = (PaySlip.expected(design, each) for each in (noise, *extremes))
    ends = [end for each in (slip, *others) for end in (each.bonus, each.pay, each.profit)]
    scale = min(0, *ends), max(1e-9, *ends)
    bonus, _, pay, _, profit = astuple(slip)
    spans = [(0, bonus), (pay, bonus), (0, pay), (profit, pay), (0, profit)]
    kinds = ["gain", "deduction", _kind(pay), "deduction", _kind(profit)]
    rows = (
        tag("div", tag("span", heading), tag("b", printed(design, amount)), _bar(span, scale, kind))
        for heading, amount, span, kind in zip(HEADINGS, astuple(slip), spans, kinds, strict=True)
    )
    return tag("div", tag("h3", caption), *rows, _workings(design, noise), style="ts-slip")


def _workings(design: Design, noise: float) -> Markup:
    """Where the penalty and the cost come from."""
    a, own, peers = design.contract.a, number(noise), number(peer_variance_of(design) ** 0.5)
    slope, base = map(number, middle_costs(design.scenario))
    penalty = f"penalty = rate × (noise² + peers' noise²) = {number(a)} × ({own}² + {peers}²)"
    spent = f"cost = base cost − saving per °C × noise = {base} − {slope} × {own}"
    return tag("p", tag("span", penalty), tag("span", spent))


def _kind(amount: float) -> str:
    return "gain" if amount >= 0 else "loss"


def _bar(span: Pair, scale: Pair, kind: str) -> Markup:
    start, end, zero = ((x - scale[0]) / (scale[1] - scale[0]) for x in (*sorted(span), 0))
    html = (
        '<span class="ts-slip-bar ts-{}" style="--start:{:.2%};--end:{:.2%};--zero:{:.2%}"></span>'
    )
    return Markup(html).format(kind, start, end, zero)
