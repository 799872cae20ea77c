"""Every input of the model, with its symbol and limits, stated once."""

import copy
import dataclasses
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.errors import InputError, InputTypeError, checks_arguments, quoted
from theseus_core.model.common.inputs import Input, Kind

from .formats import read_json, write_json
from .preset_values import PRESET_VALUES

MOST_READINGS = 10**10
"""The cap on workers × tasks × trials."""

THRESHOLDS = ("delta_t", "delta_l", "delta_h")
WORDS = ("quantity", "unit", "task_noun", "currency")
"""The story's words, which change no number."""

_NOISE = (0.001, 1000)


def _field(default: object, kind: Kind, label: str, symbol: str = "", **allowed: Any) -> Any:
    return field(default=default, metadata={"input": Input(kind, label, symbol, **allowed)})


class _FrozenScenarioError(InputError, dataclasses.FrozenInstanceError):
    """An assignment to a field. It can be caught as either."""


def _refuses_slips(cls: Any) -> Any:
    """Make the methods that `dataclass` writes raise an `InputError` that says what to do."""
    initialise = cls.__init__

    @wraps(initialise)
    def checked(self: Any, /, *unnamed: Any, **fields: Any) -> None:
        if unnamed:
            raise InputTypeError("A scenario's fields go by name, as in Scenario(workers=40).")
        require_known(fields)
        initialise(self, **fields)

    def refuse(self: Any, name: str, value: object) -> None:
        raise _FrozenScenarioError(f"A scenario is frozen: use scenario.replace({name}=…).")

    cls.__init__, cls.__setattr__ = checked, refuse
    return cls


# fmt: off
@_refuses_slips
@dataclass(frozen=True, kw_only=True)
class Scenario:
    """All inputs of one experiment, checked. Bad values raise `InputError`.

    >>> Scenario(workers=150).replace(tasks=10).tasks
    10
    """

    information: str = _field(
        "complete", "choice", "Information",
        choices=(("complete", "Complete"), ("incomplete", "Incomplete")))
    workers: int = _field(130, "whole", "Workers", "S", limits=(2, 10_000))
    tasks: int = _field(30, "whole", "Tasks", "M", limits=(1, 1000))
    budget: float = _field(500.0, "real", "Budget", "B", limits=(0, 1e12))
    cost_slope: Pair = _field((0.05, 0.10), "range", "Effort cost", "c₁", limits=(0.0001, 1000))
    cost_base: Pair = _field((1.0, 1.5), "range", "Base cost", "c₂", limits=(0, 100_000))
    theta: float = _field(0.9, "real", "Turnout goal", "θ", limits=(0.001, 0.9999))
    alpha: float = _field(300.0, "real", "Noise cap", "α", limits=(1.01, 1e11))
    beta: float = _field(0.1, "real", "Risk allowed", "β", limits=(0.001, 0.999))
    delta_t: float | None = _field(None, "optional", "Threshold", "Δ", limits=_NOISE)
    delta_l: float | None = _field(None, "optional", "Lower cut", "Δₗ", limits=_NOISE)
    delta_h: float | None = _field(None, "optional", "Upper cut", "Δₕ", limits=_NOISE)
    rules: str = _field(
        "printed", "choice", "Rules", choices=(("printed", "Printed"), ("exact", "Exact")))
    best_noise: Pair = _field((0.1, 4.0), "range", "Best noise", "δ̲ₛ", limits=_NOISE)
    worst_noise: Pair = _field((5.0, 10.0), "range", "Worst noise", "δ̄ₛ", limits=_NOISE)
    prior_shape: Pair = _field((1.0, 1.0), "pair", "Prior shape", "p, q", limits=(0.5, 20))
    truth_range: Pair = _field((0.0, 10.0), "range", "True values", "x", limits=(-1e6, 1e6))
    shared_noise: float = _field(0.0, "real", "Shared noise", "σ", limits=(0, _NOISE[1]))
    penalty_scale: float = _field(1.0, "real", "Penalty scale", limits=(0, 1000))
    method: str = _field(
        "crh", "choice", "Method",
        choices=(("crh", "CRH"), ("catd", "CATD"), ("mean", "Mean"), ("median", "Median")))
    trials: int = _field(10_000, "whole", "Trials", limits=(1, 1_000_000))
    seed: int = _field(0, "whole", "Seed", limits=(0, 2**32 - 1))
    quantity: str = _field("temperature", "text", "What is measured", limits=(0, 30))
    unit: str = _field("°C", "text", "Its unit", limits=(0, 12))
    task_noun: str = _field("rooms", "text", "The tasks, in the plural", limits=(0, 24))
    currency: str = _field("coins", "text", "The currency", limits=(0, 12))
    # fmt: on

    def __post_init__(self) -> None:
        self._set_checked({name: getattr(self, name) for name in FIELDS})

    def _set_checked(self, values: dict[str, Any]) -> None:
        """Check and set these fields, and then check that all the fields fit together."""
        for name, value in values.items():
            object.__setattr__(self, name, FIELDS[name].checked(name, value))
        low, high = self.best_noise
        if high < low * 1.001:
            raise InputError(
                f"best_noise needs a top at least 0.1% above its bottom, not {low:g} to {high:g}."
            )
        if high > self.worst_noise[0]:
            raise InputError(
                f"best_noise reaches {high:g}, above the start of worst_noise "
                f"({self.worst_noise[0]:g}): no worker's best may be worse than her worst."
            )
        for name in THRESHOLDS:
            delta = getattr(self, name)
            if delta is not None and not low <= delta <= high:
                raise InputError(
                    f"{name} must lie within best_noise, {low:g} to {high:g}, not at {delta:g}."
                )
        readings = self.workers * self.tasks * self.trials
        if readings > MOST_READINGS:
            raise InputError(
                f"workers × tasks × trials is {readings:,}, over the cap of {MOST_READINGS:,}: "
                f"lower trials to {MOST_READINGS // (self.workers * self.tasks):,} first."
            )

    @checks_arguments
    def replace(self, /, **changes: Any) -> "Scenario":
        """A copy with some fields changed, checked again."""
        require_known(changes)
        changed = copy.copy(self)
        changed._set_checked(changes)
        return changed

    @checks_arguments
    def to_json(self) -> str:
        """The scenario as the text of a versioned JSON file."""
        return write_json(dataclasses.asdict(self))

    @staticmethod
    def from_json(content: str | bytes) -> "Scenario":
        """The scenario in a JSON file's text or bytes. Fields left out take their defaults."""
        return Scenario().replace(**read_json(content))

    @staticmethod
    def preset(name: str) -> "Scenario":
        """A preset, by the name that links use.

        >>> Scenario.preset("air").unit
        'µg/m³'
        """
        names = Input("choice", "preset", choices=tuple((key, key) for key in PRESET_VALUES))
        return Scenario(**PRESET_VALUES[names.checked("", name)])


FIELDS: dict[str, Input] = {f.name: f.metadata["input"] for f in dataclasses.fields(Scenario)}


def require_known(names: Iterable[str]) -> None:
    """Refuse a name that is no field, and suggest the nearest one."""
    for name in names:
        if name not in FIELDS:
            near = [key for key, described in FIELDS.items() if name and described.symbol == name]
            near += difflib.get_close_matches(name.lower(), FIELDS, n=1)
            hint = f"; did you mean {near[0]}?" if near else "."
            raise InputTypeError(f"{quoted(name)} is not a field of a scenario{hint}")


def differences(scenario: Scenario, other: Scenario) -> dict[str, Any]:
    """The fields of `scenario` whose values are not those of `other`."""
    return {n: getattr(scenario, n) for n in FIELDS if getattr(scenario, n) != getattr(other, n)}


def as_scenario(given: object) -> Scenario:
    """The scenario that was given, or that of a result, so that `simulate(design(s))` works."""
    scenario = getattr(given, "scenario", given)
    if isinstance(scenario, Scenario):
        return scenario
    if given is Scenario:
        raise InputError("scenario must be a Scenario, not the class itself: write Scenario().")
    if isinstance(given, Mapping):
        raise InputError("scenario must be a Scenario, not a dict: write Scenario(**fields).")
    raise InputError(
        f"scenario must be a Scenario, such as Scenario(workers=40), not {quoted(given)}."
    )
