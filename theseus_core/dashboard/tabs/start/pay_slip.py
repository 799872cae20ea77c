"""A worker's bonus − penalty = pay, and pay − cost = profit, in numbers that add up as printed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.utility_charts import pay_and_cost, peer_variance_of
from theseus_core.dashboard.widgets.board import tag
from theseus_core.display.formatting import fixed, number
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design

from .pictures import bar, titled


class PaySlip(NamedTuple):
    """The five amounts, in coins. Penalty and cost are the differences of the rounded others."""

    bonus: float
    penalty: float
    pay: float
    cost: float
    profit: float


def expected_slip(design: Design, noise: float) -> PaySlip:
    """The average slip of a worker with mid-range costs who measures with this noise."""
    pay, spent = pay_and_cost(design, noise)
    bonus, pay, profit = np.round([design.contract.b, pay, pay - spent], _decimals(design)).tolist()
    return PaySlip(bonus, bonus - pay, pay, pay - profit, profit)


def printed(design: Design, amount: float) -> str:
    """An amount of a slip."""
    return fixed(amount, _decimals(design))


def _decimals(design: Design) -> int:
    """Cents, unless a typical penalty is so small that cents would hide it."""
    penalty = 2 * design.contract.a * peer_variance_of(design)
    return 4 if 0 < penalty < 0.5 else 2


def slip_bars(design: Design, noise: float, caption: str, extremes: Iterable[float]) -> Markup:
    """The expected slip as a waterfall chart, on a scale that suits the `extremes` of noise."""
    slip, *others = (expected_slip(design, each) for each in (noise, *extremes))
    ends = [end for each in (slip, *others) for end in (each.bonus, each.pay, each.profit)]
    scale = min(0, *ends), max(0, *ends)
    bonus, _, pay, _, profit = slip
    parts = [
        ("bonus", (0, bonus), "gain"),
        ("− penalty", (pay, bonus), "deduction"),
        ("= pay", (0, pay), "gain" if pay >= 0 else "loss"),
        ("− cost", (profit, pay), "deduction"),
        ("= profit", (0, profit), "gain" if profit >= 0 else "loss"),
    ]
    rows = (
        bar(name, printed(design, amount), scale, span, kind)
        for amount, (name, span, kind) in zip(slip, parts, strict=True)
    )
    return titled(caption, *rows, _workings(design, noise), style="ts-slip")


def _workings(design: Design, noise: float) -> Markup:
    """Where the penalty and the cost come from."""
    a, own, peers = design.contract.a, number(noise), number(peer_variance_of(design) ** 0.5)
    slope, base = map(number, middle_costs(design.scenario))
    penalty = f"penalty = rate × (noise² + peers' noise²) = {number(a)} × ({own}² + {peers}²)"
    spent = f"cost = base cost c₂ − effort cost saved (c₁ × noise) = {base} − {slope} × {own}"
    return tag("p", tag("span", penalty), tag("span", spent))
