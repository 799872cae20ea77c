"""The description of an input, from which its validation, its slider and its label are made."""

import math
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

from .arrays import Pair
from .errors import InputError, quoted

Kind = Literal["whole", "real", "optional", "range", "pair", "choice", "flag", "text"]


@dataclass(frozen=True)
class Input:
    """One input: its name in words, its meaning, and the values it may take.

    `limits` is what is accepted; `slider` is the part that is useful in class. A "range" is
    two numbers in order, a "pair" any two numbers, and an "optional" a number or None.
    The `limits` of a "text" are those of its length. `next_button` labels a button that adds one.
    """

    kind: Kind
    label: str
    symbol: str = ""
    meaning: str = ""
    group: str = ""
    limits: Pair = (0, 1)
    slider: Pair | None = None
    log: bool = False
    step: float | None = None
    choices: tuple[tuple[str, str], ...] = ()
    next_button: str = ""
    unit: str = ""

    @property
    def title(self) -> str:
        """The name in words with its symbol, such as "Workers S"."""
        return f"{self.label} {self.symbol}".strip()

    def checked(self, name: str, value: object) -> Any:
        """`value` in its canonical type, or an InputError that names the field `name`, if any."""
        subject = f"{name} ({self.title})" if name else self.title
        if self.kind == "flag":
            return bool(value)
        if self.kind == "choice":
            keys = [key for key, _ in self.choices]
            for key in keys:
                if isinstance(value, str) and value.strip().lower() == key.lower():
                    return key
            raise InputError(f"{subject} must be one of {', '.join(keys)}, not {quoted(value)}.")
        if self.kind == "text":
            return self._text(subject, value)
        if self.kind == "optional" and value is None:
            return None
        if self.kind in ("range", "pair"):
            return self._two_numbers(subject, value)
        return self._one_number(subject, value)

    def _text(self, subject: str, value: object) -> str:
        text = " ".join(value.split()) if isinstance(value, str) else None
        if text is None or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
            raise InputError(f"{subject} must be plain text, or empty, not {quoted(value)}.")
        if len(text) > self.limits[1]:
            raise InputError(
                f"{subject} has at most {self.limits[1]} characters, not {len(text):,}."
            )
        return text

    def _two_numbers(self, subject: str, value: Any) -> Pair:
        try:
            first, second = [] if isinstance(value, str | bytes | dict | set) else list(value)
        except (TypeError, ValueError):
            raise InputError(f"{subject} must be two numbers, not {quoted(value)}.") from None
        first, second = self._one_number(subject, first), self._one_number(subject, second)
        if self.kind == "range" and first > second:
            raise InputError(
                f"{subject} must run from low to high, not from {first:g} to {second:g}."
            )
        return first, second

    def _one_number(self, subject: str, value: Any) -> float:
        if isinstance(value, Decimal) or getattr(value, "shape", None) == ():
            value = float(value) if isinstance(value, Decimal) else value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            digits = isinstance(value, str) and value.replace(".", "", 1).isdecimal()
            raise InputError(
                f"{subject} must be a number, not {'the text ' * digits}{quoted(value)}."
            )
        low, high = self.limits
        given: Any = value
        if not low <= given <= high:
            shown = f"{given:,.12g}" if abs(given) < 1e300 else quoted(given, 12)
            raise InputError(f"{subject} must be from {low:,.12g} to {high:,.12g}, not {shown}.")
        if self.kind != "whole":
            return float(given)
        if given != math.floor(given):
            raise InputError(f"{subject} must be a whole number, not {float(given):.12g}.")
        return int(given)
