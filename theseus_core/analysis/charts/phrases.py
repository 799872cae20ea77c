"""Phrases that several charts share."""

from theseus_core.display.formatting import number
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import POLICIES

_IN_WORDS = {
    "theseus": "paid to agree",
    "random_std": "effort by chance",
    "max_std": "nobody tries",
}
_PARTS = [
    "half",
    "a third",
    "a quarter",
    "a fifth",
    "a sixth",
    "a seventh",
    "an eighth",
    "a ninth",
    "a tenth",
]

ERROR_AXIS = "average error (°C)"


def policy_name(key: str, flat: bool = False) -> str:
    """A policy in plain words, then the paper's label. `flat` means Theseus with no penalty."""
    if flat and key == "theseus":
        return "flat pay (Theseus, a = 0)"
    return f"{_IN_WORDS[key]} ({POLICIES[key]})"


def multiple(ratio: float) -> str:
    """A ratio as it is said before "what it is".

    >>> multiple(0.124), multiple(0.4), multiple(0.02), multiple(1.02), multiple(3)
    ('an eighth of', '40% of', '2% of', 'about', '3 times')
    """
    if 0.95 < ratio < 1.05:
        return "about"
    if ratio > 1:
        return f"{number(ratio, 2)} times"
    parts = round(1 / ratio)
    if 2 <= parts <= 10 and abs(parts * ratio - 1) < 0.04:
        return f"{_PARTS[parts - 2]} of"
    return f"{number(100 * ratio, 2)}% of"


def volunteers_text(design: Design) -> str:
    """The expected number of volunteers in words, such as "4.5 of 130"."""
    count, workers = design.equilibrium.expected_volunteers, design.scenario.workers
    return f"{'fewer than 0.01' if 0 < count < 0.01 else number(count, 2)} of {workers:,}"


def capital(text: str) -> str:
    """The text as the start of a sentence."""
    return text[0].upper() + text[1:]
