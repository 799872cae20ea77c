"""`check`, which marks the exercises of the labs. People copy those, so the names are kept."""

from typing import Any

import numpy as np

from theseus_core.model.common.errors import InputError, checks_arguments, quoted
from theseus_core.model.scenario import Scenario

from . import campaign, from_scratch, own_rule
from .feedback import Feedback, Hint, NotAttempted

__all__ = ["check"]

_WITHOUT_BRIEF = (
    from_scratch.EXERCISES | {"my_dashboard": campaign.my_dashboard} | own_rule.EXERCISES
)
_NAMES = [*_WITHOUT_BRIEF, *campaign.EXERCISES]


@checks_arguments
def check(exercise: str, answer: Any, *, brief: Scenario | None = None) -> Feedback:
    """Say whether an answer is right, with a hint if not.

    Args:
        exercise: Its name in the lab, such as "mae".
        answer: Her function, number or widget. `...` is an answer not yet given.
        brief: The scenario of Lab 2, if she has changed the one that the lab starts with.

    Returns:
        A `Feedback` with `passed` (None if not attempted) and `message`.

    >>> check("mae", lambda estimates, truths: abs(estimates - truths).mean()).passed
    True
    """
    if not isinstance(exercise, str) or exercise not in _NAMES:
        raise InputError(f"{quoted(exercise)} is no exercise: choose {', '.join(_NAMES)}.")
    brief = getattr(brief, "scenario", brief)
    if not isinstance(brief, Scenario | None):
        raise InputError(f"brief must be a Scenario, not {quoted(brief)}.")
    try:
        with np.errstate(all="ignore"):
            if answer is ...:
                raise NotAttempted
            if exercise in campaign.EXERCISES:
                return Feedback(True, campaign.EXERCISES[exercise](answer, brief or campaign.BRIEF))
            return Feedback(True, _WITHOUT_BRIEF[exercise](answer))
    except NotAttempted:
        return Feedback(None, "Put your answer in place of the three dots, and run the cell again.")
    except (Hint, InputError) as hint:
        return Feedback(False, str(hint))
