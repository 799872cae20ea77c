"""Numbers as words and text, for every page, chart and message."""

import math


def number(value: float, digits: int = 3) -> str:
    """A number for a reader: `digits` significant digits, and whole thousands kept whole.

    >>> number(0.168469), number(1234.5), number(-0.00042), number(2e-9)
    ('0.168', '1,234', '−0.00042', '2e−09')
    """
    if not math.isfinite(value):
        return "none"
    whole = 10 ** (digits - 1) <= abs(value) < 1e9
    return (f"{value:,.0f}" if whole else f"{value + 0.0:.{digits}g}").replace("-", "−")


def told_apart(first: float, second: float, digits: int = 3) -> tuple[str, str]:
    """Two numbers, with as many digits as it takes for them to differ.

    >>> told_apart(0.52113, 0.52139), told_apart(2, 2)
    (('0.5211', '0.5214'), ('2', '2'))
    """
    options = [(number(first, n), number(second, n)) for n in range(digits, 13)]
    return next((pair for pair in options if pair[0] != pair[1]), options[0])


def percent(share: float) -> str:
    """A share as a percentage that never rounds to "never" or "always" unless it is.

    >>> percent(0.037849), percent(0), percent(1e-7), percent(0.99999)
    ('3.8%', '0%', 'under 0.1%', 'over 99.9%')
    """
    if 0 < share < 0.0005:
        return "under 0.1%"
    if 0.9995 <= share < 1:
        return "over 99.9%"
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def amount(value: float) -> str:
    """A number to two decimals at most, for sums that a reader should be able to add up.

    >>> amount(28 / 3), amount(-1234.5), amount(3.0), amount(-0.001)
    ('9.33', '−1,234.5', '3', '0')
    """
    return fixed(value, 2).rstrip("0").rstrip(".")


def fixed(value: float, decimals: int) -> str:
    """A number with exactly so many decimals, for a column.

    >>> fixed(3, 2), fixed(-1234.5, 2), fixed(-0.001, 2)
    ('3.00', '−1,234.50', '0.00')
    """
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def coins(value: float) -> str:
    """An amount with its unit.

    >>> coins(1.001), coins(2.5)
    ('1 coin', '2.5 coins')
    """
    return f"{amount(value)} coin{'s' * (amount(abs(value)) != '1')}"


def degrees(value: float, digits: int = 2) -> str:
    """A temperature, a noise or an error with its unit, which stays on the same line.

    >>> degrees(0.2314).split()
    ['0.23', '°C']
    """
    return f"{number(value, digits)}\N{NO-BREAK SPACE}°C"


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 task", "1,200 tasks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capital(text: str) -> str:
    """The text as the start of a sentence."""
    return text[0].upper() + text[1:]


def round_up(value: float, digits: int = 3) -> float:
    """The least number with `digits` significant digits that is at least `value` (> 0)."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    rounded = float(f"{value:.{digits}g}")
    return rounded if rounded >= value else float(f"{rounded + step:.{digits}g}")


def round_down(value: float, digits: int = 3) -> float:
    """The greatest number with `digits` significant digits that is at most `value` (> 0)."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    rounded = float(f"{value:.{digits}g}")
    return rounded if rounded <= value else float(f"{rounded - step:.{digits}g}")
