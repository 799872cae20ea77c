"""The published list of the headings and row labels that have a meaning. docs/your-data.md has it.

A label must fit as a whole, in any case and with any punctuation.
"""

import re

_WORKERS = (
    "worker|participant|student|respondent|user|player|rater|judge|marker|grader|reviewer|"
    "annotator|observer|sensor|device"
)
_TASKS = "task|item|question|image|picture|stimulus|thing|room|hit"
_QUANTITIES = "value|answer|reading|count|number|score|size|length|height|weight|temperature|price"
_KEY = "( ?(id|name|code))?"
_ROLES = {
    "name": "((your|full|first|last|given|family|sur|nick) ?)?name|initials",
    "worker": rf"({_WORKERS}){_KEY}|\w+ ({_WORKERS}) id",
    "task": f"({_TASKS}){_KEY}",
    "value": "value|reading|measurement|answer|response|guess|estimate|rating|label",
    "truth": f"(ground )?truths?|true( ({_QUANTITIES})s?)?",
    "maybe truth": f"actual( ({_QUANTITIES})s?)?|correct answer|gold|answer key",
    "summary": "((class|grand|overall) )?(totals?|sum|mean|average|avg|median)",
    "email": "e ?mail( address)?",
    "index": "index|unnamed 0|row ?names",
    "id": r"(\w+ ){0,2}id|#|no|nr|subject|(id|student|roll) (no|number)",
    "personal": "(your |what is your )?age|how old are you|confidence|how (confident|sure) .*",
    "score": r"(total )?(score|points)|grade( \d+)*|points .+",
    "time": "timestamp",
}
_LABEL = re.compile("|".join(f"(?P<role{i}>{words})" for i, words in enumerate(_ROLES.values())))
_ROLE_OF_GROUP = {f"role{i}": role for i, role in enumerate(_ROLES)}
_WORDS = re.compile(r"[A-Z]{2,}(?=[A-Z][a-z])|[A-Z]?[a-z]+|[A-Z]+|\d+|[^\W_]+|#")
_RATER = re.compile(rf"({_WORKERS}) (\d+|[a-z])( .*)?")
_LONGEST = 80

NO_TASKS = ("name", "worker", "summary", "email", "index", "id", "personal", "score", "time")
"""A column of numbers with one of these roles holds no readings."""

TRUTHS = ("truth", "maybe truth")

_STATISTICS = ("sd", "stdev", "min", "max", "error")
"""These may be initials or names, so they count only just below a row of truths or a summary."""


def words(label: str) -> str:
    """A label's words in lower case.

    >>> words("WorkerId"), words("E-mail_address"), words("HITId")
    ('worker id', 'e mail address', 'hit id')
    """
    return " ".join(_WORDS.findall(label[:_LONGEST])).lower()


def role(label: str) -> str:
    """The role that a label has by the list, or "" if it is not on it.

    >>> role("Class average"), role("GT"), role("Picture 1")
    ('summary', '', '')
    """
    found = _LABEL.fullmatch(words(label)) or _LABEL.fullmatch(label.lower())
    return _ROLE_OF_GROUP[str(found.lastgroup)] if found else ""


def row_role(label: str) -> str:
    """The same for a row's label, which may also be a "statistic"."""
    if label.lower() in _STATISTICS:
        return "statistic"
    return "maybe truth" if label.lower() == "answer" else role(label)


def names_a_rater(heading: str) -> bool:
    """Whether a heading is like "Rater 1" or "sensor_B"."""
    return bool(_RATER.fullmatch(words(heading)))
