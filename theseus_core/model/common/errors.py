"""The errors that are raised for bad input, and helpers that raise them."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause, fit to show to a user."""


class InputTypeError(InputError, TypeError):
    """Bad input for which Python itself would raise a TypeError. It can be caught as either."""


def quoted(value: object, most: int = 40) -> str:
    """Format a user's value for a message: in quotes, on one line, and cut if it is long."""
    text = " ".join(str(value).split())
    return f"“{text if len(text) <= most else text[:most] + '…'}”"


def checks_arguments(function: F) -> F:
    """The same function. A missing, unknown or surplus argument raises an `InputTypeError`."""

    @wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except TypeError:
            try:
                signature(function).bind(*arguments, **options)
            except TypeError as misfit:
                raise InputTypeError(f"Call {_usage(function)}: {misfit}.") from None
            raise

    return cast(F, checked)


def _usage(function: Callable[..., Any]) -> str:
    """Such as "sweep(scenario, input, outcome, values=…)"."""
    parts = [
        "**" * (p.kind is p.VAR_KEYWORD) + p.name + "=…" * (p.default is not p.empty)
        for p in signature(function).parameters.values()
        if p.name != "self"
    ]
    name = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]
    return f"{name}({', '.join(parts)})"
