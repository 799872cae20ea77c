"""What a sensitivity study can measure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from theseus_core.display.formatting import number, percent, told_apart
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.utility import best_response, expected_utility


def _ablest_utility(design: Design) -> Any:
    """The gain of a worker with the least noise and mid-range costs; 0 if she stays out."""
    s, contract, variance = design.scenario, design.contract, design.equilibrium.peer_variance
    if variance is None:
        return 0.0
    c1, c2 = middle_costs(s)
    noise = best_response(contract.a, c1, s.best_noise[0], sum(s.worst_noise) / 2)
    return np.maximum(expected_utility(contract.a, contract.b, c1, c2, noise, variance), 0.0)


@dataclass(frozen=True)
class Outcome:
    """`label` is for a menu and `noun` for a sentence. The simulated MAE has no `formula`.

    A formula also works elementwise on a design of arrays. `missing` says why a value is absent.
    """

    label: str
    noun: str
    formula: Callable[[Design], float | None] | None
    unit: str = ""
    missing: str = "it has no value"
    is_share: bool = False

    @property
    def axis_title(self) -> str:
        """The label with the unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def least_move(self) -> float:
        """A share is printed to 0.1%, so no smaller move of it is put into words."""
        return 0.001 * self.is_share

    def text(self, value: float) -> str:
        """A value with its unit."""
        return percent(value) if self.is_share else self._with_unit(number(value))

    def pair(self, first: float, second: float) -> tuple[str, str]:
        """Two values with enough digits to differ, and the unit after the second."""
        if self.is_share:
            return percent(first), percent(second)
        start, end = told_apart(first, second)
        return start, self._with_unit(end)

    def _with_unit(self, text: str) -> str:
        return f"{text}\N{NO-BREAK SPACE}{self.unit}" if self.unit else text


# fmt: off
OUTCOMES = {
    "lower": Outcome("Lower end of Δ", "the strictest usable Δ", lambda p: p.range.lower, "°C"),
    "upper": Outcome(
        "Upper end of Δ", "the loosest usable Δ", lambda p: p.range.upper, "°C",
        missing="no Δ assures the cap on noise"),
    "volunteers": Outcome(
        "Volunteers", "the number of volunteers", lambda p: p.equilibrium.expected_volunteers),
    "called_off": Outcome(
        "Rounds called off", "the share called off", lambda p: p.equilibrium.called_off,
        is_share=True),
    "a": Outcome("Penalty rate a", "the penalty rate", lambda p: p.contract.a, "coins/°C²"),
    "b": Outcome("Bonus b", "the bonus", lambda p: p.contract.b, "coins"),
    "budget_needed": Outcome(
        "Budget needed", "the budget needed", lambda p: p.budget.required, "coins"),
    "spend": Outcome(
        "Cost of a round", "the cost of a round", lambda p: p.budget.expected_spend, "coins"),
    "utility": Outcome(
        "Ablest worker's gain", "the ablest worker's gain", _ablest_utility, "coins"),
    "mae": Outcome("Average error", "the error", None, "°C", missing="no round takes place"),
}
# fmt: on


def outcome_named(key: str) -> Outcome:
    """An outcome by its key, or an InputError that lists them."""
    if not isinstance(key, str) or key not in OUTCOMES:
        raise InputError(f"{quoted(key)} is no outcome: choose from {', '.join(OUTCOMES)}.")
    return OUTCOMES[key]
