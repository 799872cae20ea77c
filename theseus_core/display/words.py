"""A scenario's story in text: numbers with its units, and sentences with its words.

The words are users' text, and any of them may be empty. For a plot, see `axes.titled`.
"""

from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.links import to_link

from .formatting import number


def measured(value: float | str, scenario: Scenario, digits: int = 2) -> str:
    """A reading, a noise or an error with the unit, which stays on the same line.

    >>> measured(0.2314, Scenario()).split(), measured("0.20", Scenario(unit=""))
    (['0.23', '°C'], '0.20')
    """
    text = value if isinstance(value, str) else number(value, digits)
    return f"{text}\N{NO-BREAK SPACE}{scenario.unit}".rstrip()


def money(value: float | str, scenario: Scenario, digits: int = 3) -> str:
    """An amount with the currency.

    >>> money(375.06, Scenario()), money(2, Scenario(currency=""))
    ('375 coins', '2')
    """
    text = value if isinstance(value, str) else number(value, digits)
    return f"{text} {scenario.currency}".rstrip()


def source(scenario: Scenario, **place: str) -> dict[str, str]:
    """For a saved table: its units, and the link that opens its scenario at a `place`."""
    link = to_link(scenario, **place)
    return {"unit": scenario.unit, "currency": scenario.currency, "link": link}


def worded(template: str, scenario: Scenario) -> str:
    """Fill in the four words, or one of the phrases below, which also do without them.

    >>> [worded("{one_unit} of noise{in_currency}", Scenario(unit=u)) for u in ("kg", "")]
    ['1 kg of noise, in coins', 'one unit of noise, in coins']
    """
    unit, currency = scenario.unit, scenario.currency
    squared = f"({unit})²" if len(unit) > 2 else f"{unit}²"
    return template.format(
        unit=unit,
        currency=currency,
        task_noun=scenario.task_noun,
        readings=f"{scenario.quantity} readings".lstrip(),
        tasks=scenario.task_noun or "tasks",
        one_unit=f"1 {unit}" if unit else "one unit",
        in_unit=unit and f", in {unit}",
        in_currency=currency and f", in {currency}",
        per_squared_unit=currency and unit and f"{currency}/{squared}",
    )
