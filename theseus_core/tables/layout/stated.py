"""Turn the user's statements about a layout into columns, and check that they fit together."""

import re

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import NONE, Hints

from .body import Body
from .selection import select

_MOST_STARS = 4
FORMS = {
    "long": ({"columns", "rows"}, {"columns"}),
    "wide": ({"columns", "rows"}, {"headings"}),
    "transposed": ({"headings"}, {"columns", "rows"}),
}
"""Where each form may have its workers, and its tasks."""


class Stated:
    """The columns that the hints name. None is left to the plain rules.

    `workers`, `tasks` and `truths` are empty if the user says that no column has them.
    `pattern` marks a worker's name in each heading, and `use` adds or removes columns of readings.
    """

    def __init__(self, body: Body, hints: Hints) -> None:
        self.pattern = hints.worker if hints.worker and re.search("[{}]", hints.worker) else ""
        worker = "headings" if self.pattern else hints.worker
        self.form = _form(_place(worker), _place(hints.task), hints.form)
        self.workers, self.tasks = _columns(body, worker), _columns(body, hints.task)
        self.truths = _columns(body, hints.truth_column)
        self.use = {c: used for spec, used in hints.use.items() for c in select(body, spec)}
        self.readings = select(body, hints.readings) if hints.readings else None
        if self.pattern and not self.readings:
            self.readings = sorted(split_headings(body, self.pattern).keys() & body.columns)


def split_headings(body: Body, pattern: str) -> dict[int, tuple[str, str]]:
    """For each column that fits a pattern, the name in its braces and the rest of the heading.

    The name may also stand in a row above the headings, over the first of its columns.
    """
    if not re.fullmatch(r"[^{}]*\{[^{}]+\}[^{}]*", pattern) or pattern.count("*") > _MOST_STARS:
        raise InputError(
            f"The pattern {quoted(pattern)} needs one pair of braces, and at most {_MOST_STARS} *."
        )
    special = {"*": ".*", "?": ".", "{": "(", "}": ")"}
    regex = re.compile("".join(special.get(c) or re.escape(c) for c in pattern), re.IGNORECASE)
    above = body.grid.line(body.header - 1) if body.header else []
    found, group = {}, None
    for column, heading in enumerate(body.headings):
        if above and above[column]:
            group = regex.fullmatch(above[column])
        if match := regex.fullmatch(heading):
            rest = heading[: match.start(1)] + heading[match.end(1) :]
            found[column] = match[1], rest.strip(" _-:.,")
        elif group:
            found[column] = group[1], heading
    return found


def _place(where: str | None) -> str | None:
    """Whether a name is in the "headings", in the "rows" themselves, or in "columns"."""
    if not where:
        return None
    word = where.strip().lower().removesuffix("s")
    return {"heading": "headings", "row": "rows", NONE: "rows"}.get(word, "columns")


def _columns(body: Body, where: str | None) -> list[int] | None:
    if not where:
        return None
    return select(body, where) if _place(where) == "columns" else []


def _form(worker: str | None, task: str | None, given: str | None) -> str | None:
    """The form that follows from where the workers and the tasks are, if only one does."""
    possible = [
        form
        for form, (workers, tasks) in FORMS.items()
        if given in (None, form) and worker in (None, *workers) and task in (None, *tasks)
    ]
    if not possible:
        raise InputError(
            f"No {f'{given} ' * bool(given)}table has its workers and tasks there. The headings "
            "name the tasks of a wide table, the workers of a transposed one, and neither in a "
            "long one. Only in a transposed one is each row a task."
        )
    return None if possible[1:] else possible[0]
