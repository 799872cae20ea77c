"""Run a student's answer, and give her feedback without a traceback."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.palette import BLUE, GREEN, ORANGE
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import quoted

_VERDICTS = {
    True: ("✓ Right.", GREEN),
    False: ("✗ Not yet.", ORANGE),
    None: ("Your turn.", BLUE),
}

_OWN_CASES = " The check tries cases of its own, not the lab's."
_AXES = " In a table of readings, axis=0 runs over the workers and axis=1 over the tasks."

_EXACT, _NEARLY = 1e-6, 0.01
"""The relative errors of a right answer, and of one that was probably rounded or simulated."""


class Hint(Exception):
    """The answer is wrong, and this sentence helps."""


class NotAttempted(Exception):
    """The three dots are still there."""


@dataclass(frozen=True, repr=False)
class Feedback:
    """`passed` is None for an exercise that has not been attempted."""

    passed: bool | None
    message: str

    def __bool__(self) -> bool:
        return bool(self.passed)

    def __repr__(self) -> str:
        return f"{_VERDICTS[self.passed][0]} {self.message}"

    def _repr_html_(self) -> str:
        verdict, colour = _VERDICTS[self.passed]
        style = f"padding:8px 12px;border-left:4px solid {colour};background:{colour}1a"
        return f'<div style="{style}"><b>{verdict}</b> {escape(self.message)}</div>'


def call_answer(function: Any, shape: tuple[int, ...], *arguments: Any) -> Floats:
    """What her function makes of copies of the arguments: finite numbers of this shape."""
    if not callable(function):
        raise Hint("Hand the check your function itself: its name, with no brackets after it.")
    advice = _OWN_CASES + _AXES * (np.ndim(arguments[0]) == 2)
    try:
        given = function(*deepcopy(arguments))
    except Exception as error:
        power = " In Python a power is written **, not ^." * bool(re.search(r"\^|xor", str(error)))
        raise Hint(f"{raised(error)}.{power or advice}") from None
    result = _as_numbers(given)
    if result.squeeze().shape != shape:
        raise Hint(
            f"Your function returned {_amount(result.shape)}, and should return "
            f"{_amount(shape)}.{advice}"
        )
    if not np.isfinite(result).all():
        raise Hint(
            "Your function returned NaN or infinity. Does it divide by zero? Add a floor to a "
            "divisor that can shrink to nothing."
        )
    return result.squeeze()


def _as_numbers(given: Any) -> Floats:
    if given is ...:
        raise NotAttempted
    if given is None:
        raise Hint("Your function gave nothing back. Is a return missing?")
    if isinstance(given, str):
        raise Hint(f"Your function must return numbers, not the text {quoted(given)}.")
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Hint(f"Your function must return numbers, not {quoted(given)}.") from None


def raised(error: Exception) -> str:
    """The start of a sentence about an error in her function."""
    return f"Your function raised {type(error).__name__}: {quoted(error, 160)}"


def as_number(answer: Any) -> float:
    """Her answer, if it is one number. An array or a list of just one number will do."""
    if isinstance(answer, np.ndarray | list | tuple) and np.array(answer, object).size == 1:
        answer = np.array(answer, object).item()
    if isinstance(answer, bool) or not isinstance(answer, Real) or not abs(answer) < 1e300:  # type: ignore[operator]
        raise Hint(f"The answer is a single number, with no quotes or comma: not {quoted(answer)}.")
    return float(answer)


def compare_answer(
    function: Any,
    cases: Sequence[tuple[Any, ...]],
    right: Callable[..., ArrayLike],
    slips: Mapping[str, Callable[..., ArrayLike]],
    hint: str,
    tolerance: float = 0.0,
) -> None:
    """Raise a hint unless her function agrees with `right` on the arguments of every case.

    `slips` maps a hint to the wrong function that earns it, if hers agrees with that on every
    case. `tolerance` is an absolute error to allow, where a numerical answer is a right one.
    """
    given = _joined([call_answer(function, np.shape(right(*case)), *case) for case in cases])

    def agrees(other: Callable[..., ArrayLike], share: float = _EXACT) -> bool:
        expected = _joined([other(*case) for case in cases])
        return bool(np.allclose(given, expected, rtol=share, atol=tolerance + 1e-9))

    if agrees(right):
        return
    if made := [text for text, slip in slips.items() if agrees(slip)]:
        raise Hint(made[0])
    if agrees(right, _NEARLY):
        raise Hint(f"That is close, but not exact. Does it round, or simulate? {hint}")
    raise Hint(hint)


def _joined(results: Sequence[ArrayLike]) -> Floats:
    return np.concatenate([np.ravel(result) for result in results])


def _amount(shape: tuple[int, ...]) -> str:
    return f"{' × '.join(map(str, shape))} numbers" if shape else "a single number"
