"""The outcomes of a sensitivity study, measured for many scenarios on shared random numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from theseus_core.analysis.charts.axes import titled
from theseus_core.display.formatting import number, percent, told_apart
from theseus_core.display.refinement import throttled
from theseus_core.display.words import worded
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.common.numerics import t_quantile
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design, design_of, design_within
from theseus_core.model.mechanism.feasible import exact_upper
from theseus_core.model.mechanism.utility import best_response, expected_utility
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.accumulator import Accumulator, advance_all, cached, error_key
from theseus_core.model.simulation.batch import Block, Offer, theseus_batch
from theseus_core.model.simulation.control_variates import adjusted_mae

_Z = 1.96
"""Margins are half-widths of 95% confidence intervals."""

_LONG_BATCH = 1024

_SHORTEST_BATCH, _BATCHES = 256, 10
"""A measurement that may stop early splits its trials into this many batches, or fewer."""

_FEWEST_ROUNDS = 100
"""With fewer, the best of a plot's many points would be the luckiest, and its margin too narrow."""

cached_design = lru_cache(maxsize=512)(design_of)
"""A move of the swept input leaves all but one point of its sweep as they were."""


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
        return titled(self.label, self.unit)

    @property
    def least_move(self) -> float:
        """A share is printed to 0.1%, so no smaller move of it is put into words."""
        return 0.001 * self.is_share

    def worded(self, scenario: Scenario) -> "Outcome":
        """The outcome with its unit in the scenario's words, which `OUTCOMES` leaves open."""
        return replace(self, unit=worded(self.unit, scenario))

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
    "lower": Outcome(
        "Lower end of Δ", "the strictest usable Δ", lambda p: p.range.lower, "{unit}"),
    "upper": Outcome(
        "Upper end of Δ", "the loosest usable Δ", lambda p: p.range.upper, "{unit}",
        missing="no Δ assures the cap on noise"),
    "volunteers": Outcome(
        "Volunteers", "the number of volunteers", lambda p: p.equilibrium.expected_volunteers),
    "called_off": Outcome(
        "Rounds called off", "the share called off", lambda p: p.equilibrium.called_off,
        is_share=True),
    "a": Outcome(
        "Penalty rate a", "the penalty rate", lambda p: p.contract.a, "{per_squared_unit}"),
    "b": Outcome("Bonus b", "the bonus", lambda p: p.contract.b, "{currency}"),
    "budget_needed": Outcome(
        "Budget needed", "the budget needed", lambda p: p.budget.required, "{currency}"),
    "spend": Outcome(
        "Cost of a round", "the cost of a round", lambda p: p.budget.expected_spend, "{currency}"),
    "utility": Outcome(
        "Ablest worker's gain", "the ablest worker's gain", _ablest_utility, "{currency}"),
    "mae": Outcome("Average error", "the error", None, "{unit}",
        missing="no round takes place"),
}
# fmt: on


def outcome_named(key: str) -> Outcome:
    """An outcome by its key, or an InputError that lists them."""
    if not isinstance(key, str) or key not in OUTCOMES:
        raise InputError(f"{quoted(key)} is no outcome: choose from {', '.join(OUTCOMES)}.")
    return OUTCOMES[key]


def with_enough_trials(scenario: Scenario, share: float = 1) -> Scenario:
    """The scenario with this share of its trials, but with enough to compare points."""
    return scenario.replace(trials=max(math.ceil(share * scenario.trials), _FEWEST_ROUNDS))


class Measurement:
    """One outcome for each scenario. It is NaN for None, and where there is no value (yet).

    `stop_early` is as for an `Accumulator`. With it or with `adjusted`, the error is estimated
    with control variates.
    """

    def __init__(
        self,
        scenarios: Sequence[Scenario | None],
        outcome: str,
        stop_early: bool = False,
        adjusted: bool = False,
    ) -> None:
        self._scenarios, self._stop_early = scenarios, stop_early
        self._adjusted = adjusted or stop_early
        self._formula = outcome_named(outcome).formula
        self._accumulators: dict[int, Accumulator] = {}
        self._residuals: dict[int, Floats] = {}
        self._values, self._margins = np.full((2, len(scenarios)), np.nan)
        self.designs: dict[int, Design] = {}

    def steps(self) -> Iterator[float]:
        """Do the work in short steps. Progress is 0 until all have a value, and ends with 1."""
        return throttled(self._work(), at_once=not self._formula)

    def results(self) -> tuple[Floats, Floats]:
        """The values so far, and their margins: 0 where nothing is sampled."""
        for i, accumulator in self._accumulators.items():
            if accumulator.done != len(self._residuals.get(i, ())):
                self._values[i], self._residuals[i] = _mean_and_residuals(
                    accumulator.values.ravel()
                )
                self._margins[i] = _margin(self._residuals[i])
        return self._values.copy(), self._margins.copy()

    def margin_between(self, i: int, j: int) -> float:
        """The margin of a difference of `results`, which shared random numbers make small."""
        if not {i, j} <= set(self._residuals):
            return abs(float(self._margins[i] - self._margins[j]))
        first, second = self._residuals[i], self._residuals[j]
        shared = min(len(first), len(second))
        return _margin(first[:shared] - second[:shared])

    def _work(self) -> Iterator[float]:
        for i, scenario in enumerate(self._scenarios):
            if scenario:
                self.designs[i] = cached_design(scenario)
                if self._formula:
                    self._values[i], self._margins[i] = _closed_form(self._formula, self.designs[i])
                yield 0.0
        if not self._formula:
            for i, block in _shared_blocks(self.designs).items():
                self._accumulators[i] = self._errors(self.designs[i], block)
        accumulators = list(dict.fromkeys(self._accumulators.values()))
        for progress in advance_all(accumulators):
            yield progress * all(accumulator.done for accumulator in accumulators)

    def _errors(self, design: Design, block: Block) -> Accumulator:
        trials = design.scenario.trials
        if self._adjusted:
            batches = _BATCHES if self._stop_early else math.ceil(trials / block.rounds)
            most = max(math.ceil(trials / batches), _SHORTEST_BATCH)
            block = replace(block, rounds=min(block.rounds, most))
        work = partial(_mae, design, block, self._adjusted)
        key = (error_key(design), block, self._stop_early, self._adjusted)
        return cached(
            key, trials, lambda: Accumulator(work, block.rounds, trials, self._stop_early)
        )


def _shared_blocks(designs: dict[int, Design]) -> dict[int, Block]:
    """One batch size for all, or two if crowds differ widely: small crowds need long batches."""
    own = {i: Offer.of(design).block(design.scenario) for i, design in designs.items()}
    tasks = max((block.tasks for block in own.values()), default=1)
    rounds = {i: max(block.rounds * block.tasks // tasks, 1) for i, block in own.items()}
    least, long = min(rounds.values(), default=1), [n for n in rounds.values() if n >= _LONG_BATCH]
    apart = bool(long) and max(long) > 4 * least
    return {
        i: Block(min(long) if apart and n in long else least, 0, tasks) for i, n in rounds.items()
    }


def _mean_and_residuals(mae: Floats) -> tuple[float, Floats]:
    """The mean MAE, and each round's scaled residual, which is 0 if it was called off."""
    held = ~np.isnan(mae)
    if not held.any():
        return math.nan, mae
    mean = float(mae[held].mean())
    return mean, np.where(held, mae - mean, 0) / held.mean()


def _margin(residuals: Floats) -> float:
    """By Student's t, which allows for a small number of rounds. One round gives no margin."""
    if (freedom := len(residuals) - 1) < 1:
        return math.nan
    return float(t_quantile(freedom) * residuals.std()) / math.sqrt(freedom)


def _mae(design: Design, block: Block, adjusted: bool, index: int) -> Floats:
    batch = theseus_batch(design.scenario, Offer.of(design), block, index)
    return (adjusted_mae(design, batch) if adjusted else batch.mae(design.scenario.method))[:, None]


def _closed_form(formula: Callable[[Design], float | None], design: Design) -> tuple[float, float]:
    """The exact upper end is sampled, and passes its margin on to whatever follows from it."""
    s, value = design.scenario, formula(design)
    if value is None or s.rules == "printed":
        return math.nan if value is None else value, 0.0
    low, high = (
        formula(design_within(s, replace(design.range, upper=exact_upper(s, z)))) or 0.0
        for z in (-_Z, _Z)
    )
    return value, abs(high - low) / 2
