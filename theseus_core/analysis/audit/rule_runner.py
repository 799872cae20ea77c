"""Calls a user's payment rule on many rounds, and turns any fault of it into a clear message."""

import math
import traceback
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from inspect import signature
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.discovery.readings import LARGEST
from theseus_core.rivals import crh_distance, crh_share, flat_pay, mean_distance

Rule: TypeAlias = Callable[[Floats, np.random.Generator], ArrayLike]
Advance: TypeAlias = Callable[[int], None]
"""It is called with each number of rounds that have been paid."""

_PAY_STACKS = (flat_pay, mean_distance, crh_distance, crh_share)
"""These rivals draw no random numbers, so one call for all rounds pays the same, and sooner."""


class RuleError(InputError):
    """A fault in a user's rule."""

    def _render_traceback_(self) -> list[str]:
        """A notebook shows the sentence and the line of the rule, not the audit's own calls."""
        cause = self.__cause__
        frames = traceback.extract_tb(cause.__traceback__)[1:2] if cause else []
        return [str(self), *(f"In {f.name}, line {f.lineno}: {f.line}" for f in frames)]


def rule_name(rule: Rule) -> str:
    """Its name with the numbers that it runs with, such as "flat_pay (wage = 4.67)"."""
    name = str(getattr(getattr(rule, "func", rule), "__name__", "<"))
    name = "your rule" if name.startswith("<") else name
    with suppress(TypeError, ValueError, OverflowError):  # Some callables have no signature.
        settings = [
            f"{key} = {number(float(each.default))}"
            for key, each in signature(rule, follow_wrapped=False).parameters.items()
            if isinstance(each.default, int | float | np.integer | np.floating)
            and not isinstance(each.default, bool)
            and math.isfinite(each.default)
        ]
        name += f" ({', '.join(settings)})" if settings else ""
    return name


class RuleRunner:
    """Calls a rule. In a given round it gets the same random numbers, whatever the readings."""

    def __init__(self, rule: Rule, rounds: int, rng: np.random.Generator, advance: Advance) -> None:
        _check_arguments(rule)
        self._advance = advance
        self._rule, self._rng = rule, np.random.Generator(np.random.PCG64(0))
        self._takes_stacks = getattr(rule, "func", rule) in _PAY_STACKS
        fresh, starts = self._rng.bit_generator.state, rng.bytes(16 * rounds)
        self._states = [
            {**fresh, "state": fresh["state"] | {"state": int.from_bytes(starts[i : i + 16])}}
            for i in range(0, len(starts), 16)
        ]

    def payments(self, readings: Floats, situation: str) -> Floats:
        """The pay as rounds × workers. `situation` follows the word "when" in an error message.

        The workers' rows are rotated from round to round, so that a rule which favours one row
        does not favour the player.
        """
        rounds, workers = np.arange(len(readings))[:, None], np.arange(readings.shape[1])
        rotated = readings[rounds, (workers - rounds) % len(workers)]  # a copy, safe to change
        pay = np.empty(readings.shape[:2])
        with np.errstate(all="ignore"):
            if self._takes_stacks:
                pay[:] = self._call(rotated, 0, situation)
                self._advance(len(pay))
            else:
                for i, table in enumerate(rotated):
                    pay[i] = self._call(table, i, situation)
                    self._advance(1)
        if not (np.abs(pay) <= LARGEST).all():
            raise RuleError(
                f"The rule gave NaN, or a payment beyond ±{LARGEST:g}, when {situation}: it must "
                "name a finite payment for that case too."
            )
        return pay[rounds, (workers + rounds) % len(workers)]

    def check_axes(self, readings: Floats, situation: str) -> None:
        """Refuse a rule that averages along the wrong axis.

        With as many tasks as workers, its result has the right shape, but moves with the tasks.
        """
        if readings.shape[1] != readings.shape[2]:
            return
        pay = self.payments(readings[:1], situation)[0]
        moved = self.payments(np.roll(readings[:1], 1, axis=2), situation)[0]
        if np.abs(moved - np.roll(pay, 1)).max() < 1e-9 * np.ptp(pay) and len(set(pay)) > 3:
            raise RuleError(
                "The rule returned a number for each task, not for each worker: a worker is a "
                "row, so average her tasks with axis=1."
            )

    def _call(self, table: Floats, number: int, situation: str) -> Any:
        self._rng.bit_generator.state = self._states[number]
        try:
            given = self._rule(table, self._rng)
        except Exception as error:
            reason = f" {quoted(error, 160)}" if str(error) else ""
            raise RuleError(
                f"The rule raised {type(error).__name__}{reason} when {situation}."
            ) from error
        pay = _as_numbers(given)
        if pay is None or pay.shape != table.shape[:-1]:
            got = quoted(given) if pay is None or not pay.ndim else f"the shape {pay.shape}"
            raise RuleError(
                f"The rule must return one number for each of the {table.shape[-2]} workers, but "
                f"returned {got} when {situation}."
            )
        return pay


def _check_arguments(rule: Rule) -> None:
    try:
        with suppress(ValueError):  # some built-in functions have no signature
            signature(rule).bind("readings", "rng")
    except TypeError:
        raise RuleError(
            "A rule is a function of two arguments, readings and rng. Give any others a default, "
            "or set them with functools.partial."
        ) from None


def _as_numbers(given: Any) -> Floats | None:
    with suppress(TypeError, ValueError, OverflowError):
        pay = np.asarray(given)
        if pay.dtype.kind in "biuf":
            return pay
        if pay.dtype.kind == "O" and not isinstance(given, Mapping | Set):
            return np.array([float(each) for each in given])
    return None
