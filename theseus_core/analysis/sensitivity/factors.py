"""The factors of a sensitivity study: the scenario's inputs, each as a single number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import titled
from theseus_core.display.formatting import counted, number
from theseus_core.display.sliders import INPUTS, inputs_for, slider_span
from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.scenario import THRESHOLDS, Scenario

_SPREAD = "spread"
_MOST_VALUES = 1000

_HALVINGS = 24
"""The steps of the bisection that finds where valid scenarios end."""


@dataclass(frozen=True)
class Factor:
    """A numeric field; or, by `part`, one end of a pair (0 or 1) or its width (`_SPREAD`)."""

    field: str
    label: str
    part: int | str | None = None
    other_end_moves: bool = False
    """If so, this end of a range is not limited by where the other one stands now."""

    def axis_title(self, scenario: Scenario) -> str:
        """Its label with its unit. A count needs none."""
        return titled(self.label, "" if self.whole else inputs_for(scenario)[self.field].unit)

    @property
    def log(self) -> bool:
        """Whether it moves on a log scale."""
        return INPUTS[self.field].log

    @property
    def whole(self) -> bool:
        """Whether it takes only whole numbers."""
        return INPUTS[self.field].kind == "whole"

    def at(self, value: float) -> str:
        """Where it stands, for a sentence: "42 workers", "α = 300"."""
        described = INPUTS[self.field]
        if self.whole and self.field != "seed":
            return counted(round(value), self.field.removesuffix("s"))
        name = described.symbol if self.part is None else ""
        return f"{name or self.label} = {number(value)}"

    def between(self, first: ArrayLike, second: ArrayLike, share: ArrayLike = 0.5) -> Floats:
        """The value at this share of the way from one to the other, as an axis shows it."""
        start, end, part = np.asarray(first), np.asarray(second), np.asarray(share)
        geometric = self.log & (start > 0) & (end > 0)
        ratio = np.where(geometric, end, 1) / np.where(geometric, start, 1)
        return np.where(geometric, start * ratio**part, start + part * (end - start))

    def value(self, design: Design) -> float:
        """Where it stands; for an automatic Δ, the value in use."""
        if self.field in THRESHOLDS:
            return design.thresholds[self.field == "delta_h"]
        value = getattr(design.scenario, self.field)
        if self.part is None:
            return float(value)
        return float(value[1] - value[0] if self.part == _SPREAD else value[self.part])

    def changes(self, scenario: Scenario, value: Any) -> dict[str, Any]:
        """The change to a scenario that turns it to `value`, which may be an array of them."""
        if self.part is None:
            return {self.field: value}
        low, high = getattr(scenario, self.field)
        if self.part == _SPREAD:
            return {self.field: tuple(np.round((low + high + x) / 2, 12) for x in (-value, value))}
        return {self.field: (value, high) if self.part == 0 else (low, value)}

    def grid(self, design: Design, count: int) -> Floats:
        """Round values over its slider, which is stretched to reach where it stands."""
        low, high = self._span(design.scenario)
        now = self.value(design)
        if now > 0 or not self.log:
            low, high = min(low, now), max(high, now)
        return self.spaced(low, high, count)

    def spaced(self, low: float, high: float, count: int) -> Floats:
        """At most `count` round values from `low` to `high`, evenly spaced on its axis."""
        values = (np.geomspace if self.log and low > 0 else np.linspace)(low, high, count)
        inner = [self.rounded(value) for value in values[1:-1]]
        if self.field == "penalty_scale" and inner:
            # The grid must hold the paper's own scale, 1, which is the least that works.
            inner[int(np.argmin(np.abs(np.subtract(inner, 1))))] = 1
        return np.unique(np.clip([low, *inner, high], low, high)).astype(float)

    def multiples(self, design: Design, times: Floats) -> Floats:
        """Its value so many times, within its field's limits. A count is rounded away from it."""
        s, now, (low, high) = design.scenario, self.value(design), INPUTS[self.field].limits
        if self.field in THRESHOLDS:
            low, high = s.best_noise
        elif INPUTS[self.field].kind == "range":
            start, end = getattr(s, self.field)
            low, high = (low, end) if self.part == 0 else (start, high)
        step = np.round(now * (times - 1), 12)
        return np.unique(
            np.clip(now + (np.sign(step) * np.ceil(abs(step)) if self.whole else step), low, high)
        )

    def rounded(self, value: float) -> float:
        """The nearest whole number for a count, and otherwise three significant digits."""
        return round(value) if self.whole else float(f"{value:.3g}")

    def _span(self, scenario: Scenario) -> Pair:
        described = INPUTS[self.field]
        low, high = slider_span(scenario, self.field)
        if described.kind != "range" or self.other_end_moves:
            return low, high
        ends = getattr(scenario, self.field)
        if self.part == _SPREAD:
            return 0, max(ends[0] + ends[1], 1e-3)
        return (min(low, ends[1]), ends[1]) if self.part == 0 else (ends[0], max(high, ends[0]))


def _all_factors() -> dict[str, Factor]:
    factors = {}
    for name, described in INPUTS.items():
        if described.kind in ("whole", "real", "optional"):
            factors[name] = Factor(name, described.title)
        elif described.kind == "range":
            for part, end in enumerate(("low", "high")):
                factors[f"{name}_{end}"] = Factor(name, f"{described.title}, {end}", part)
        elif described.kind == "pair":
            for part, end in enumerate(described.symbol.split(", ")):
                factors[f"{name}_{end}"] = Factor(name, f"{described.label} {end}", part)
        if name == "cost_base":
            factors["cost_spread"] = Factor(name, "Cost spread of c₂", _SPREAD)
    return factors


FACTORS = _all_factors()


def factors_of(design: Design, model_only: bool = False) -> dict[str, Factor]:
    """The factors that a design uses; with `model_only`, none that moves only the luck."""
    unused = set(THRESHOLDS) - set(named_thresholds(design))
    unused |= {"trials", "seed", "truth_range"} if model_only else set()
    return {key: factor for key, factor in FACTORS.items() if factor.field not in unused}


def factor_named(design: Design, key: str) -> Factor:
    """A factor by its key, or an InputError that lists them."""
    factors = factors_of(design)
    if not isinstance(key, str) or key not in factors:
        raise InputError(
            f"{quoted(key)} is no numeric input under {design.scenario.information} information: "
            f"choose from {', '.join(factors)}."
        )
    return factors[key]


def two_factors(design: Design, keys: Sequence[str]) -> tuple[Factor, Factor]:
    """Two factors that can move independently, by their keys."""
    if len(keys) != 2:
        raise InputError(f"A sweep takes one input or two, not a list of {len(keys)}.")
    first, second = (factor_named(design, key) for key in keys)
    if first == second:
        raise InputError("Choose two different inputs.")
    if first.field == second.field and _SPREAD in (first.part, second.part):
        raise InputError("Choose two different inputs: the cost spread moves both ends of c₂.")
    return together(first, second)


def together(first: Factor, second: Factor) -> tuple[Factor, Factor]:
    """Two factors as the axes of one map. The two ends of a range each span its whole slider."""
    both_ends = first.field == second.field
    return replace(first, other_end_moves=both_ends), replace(second, other_end_moves=both_ends)


def checked_values(factor: Factor, values: object) -> Floats:
    """A caller's values for a factor, each within the limits of its field."""
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"The values of {factor.label} must be a list of numbers.")
    given = list(islice(values, _MOST_VALUES + 1))
    if not 1 <= len(given) <= _MOST_VALUES:
        raise InputError(f"A sweep takes from 1 to {_MOST_VALUES:,} values.")
    for value in given:
        name = "cost_spread" if factor.part == _SPREAD else factor.field
        INPUTS[factor.field].checked(name, value if factor.part is None else (value,) * 2)
    return np.array(given, dtype=float)


def with_factors(scenario: Scenario, *settings: tuple[Factor, float]) -> Scenario | None:
    """The scenario with factors set to these values, or None if that is no valid scenario."""
    try:
        return scenario.replace(**changes_for(scenario, *settings))
    except InputError:
        return None


def nearest_changes(design: Design, *settings: tuple[Factor, float]) -> dict[str, Any]:
    """The changes that set these factors. If that is not valid, each goes as far as it may."""
    scenario = design.scenario
    if with_factors(scenario, *settings):
        return changes_for(scenario, *settings)
    reached: list[tuple[Factor, float]] = []
    for factor, goal in settings:
        valid, tried = factor.value(design), goal
        for _ in range(_HALVINGS):
            if with_factors(scenario, *reached, (factor, tried)):
                valid = tried
            else:
                goal = tried
            tried = factor.rounded((valid + goal) / 2)
        reached.append((factor, valid))
    return changes_for(scenario, *reached)


def changes_for(scenario: Scenario, *settings: tuple[Factor, Any]) -> dict[str, Any]:
    """The fields that set these factors together. Two of them may be the ends of one pair."""
    changes: dict[str, Any] = {}
    for factor, value in settings:
        so_far: Any = SimpleNamespace(**vars(scenario) | changes)
        changes |= factor.changes(so_far, value)
    return changes
