"""Formulas with a scenario's numbers put in, rounded so that a reader can check them."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from markupsafe import Markup

from theseus_core.dashboard.widgets.board import card, joined, mathml, tag
from theseus_core.display.formatting import number

_DIGITS = range(4, 14)


def typeset(template: str, *numbers: str) -> Markup:
    """Put numbers in the places #0, #1, … of a formula. The formula is converted only once."""
    html = str(mathml(r"\displaystyle " + re.sub(r"#(\d)", r"\\text{@\1}", template)))
    return Markup(re.sub(r"<mtext>@(\d)</mtext>", r"<mn>{\1}</mn>", html)).format(*numbers)


def worked(template: str, compute: Callable[..., Any], *values: float, digits: int = 4) -> Markup:
    """A formula and its result. The values get as many digits as it takes to give that result."""
    result = number(float(compute(*values)), digits)
    for shown in _DIGITS:
        texts = [number(value, shown) for value in values]
        rounded = (float(text.replace(",", "").replace("−", "-")) for text in texts)
        if number(float(compute(*rounded)), digits) == result:
            break
    return joined([typeset(template, *texts), typeset("{} = #0", result)])


def digits_apart(*values: float) -> int:
    """The fewest digits with which different values also look different."""
    return max(_DIGITS, key=lambda digits: len({number(value, digits) for value in values}))


def relation(wanted: str, met: bool) -> Markup:
    """The sign that is true: the wanted one, or else its opposite."""
    sign = wanted if met else {"≥": "<", "≤": ">", "<": "≥", "=": "≠"}[wanted]
    return tag("b", sign, style="ts-relation ts-ok" if met else "ts-relation ts-bad")


def statement(
    title: str, met: bool | None, tex: str, numbers: Sequence[str], note: str = ""
) -> Markup:
    """A formula of the paper, the same with numbers, and whether it is met if it is a condition."""
    verdict = {True: ": met", False: ": not met", None: ""}[met]
    lines = tag("div", typeset(tex)), tag("div", *numbers, style="ts-numbers"), note
    return card(title + verdict, joined(lines), met)
