"""Turn the user's statements about a layout into columns, and check that they fit together."""

import re
from dataclasses import dataclass

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import NONE, Hints

from .body import Body
from .selection import select

_MOST_STARS = 4


@dataclass(frozen=True)
class Stated:
    """None is left to the plain rules. `workers` and `tasks` are empty if no column names them.

    `pattern` marks a worker's name in each heading, and `use` adds or removes columns of readings.
    """

    form: str | None
    workers: list[int] | None
    tasks: list[int] | None
    readings: list[int] | None
    truths: list[int] | None
    use: dict[int, bool]
    pattern: str = ""


def read_statements(body: Body, hints: Hints) -> Stated:
    """The columns that the `hints` name."""
    worker, task = _keyword(hints.worker), _keyword(hints.task)
    pattern = hints.worker if hints.worker and re.search("[{}]", hints.worker) else ""
    if pattern and task == "headings":
        raise InputError(
            "With the workers in part of each heading, name the tasks by their columns."
        )
    worker = "headings" if pattern else worker
    workers = _columns(body, hints.worker) if worker == "columns" else [] if worker else None
    tasks = _columns(body, hints.task) if task == "columns" else [] if task else None
    truths = [] if _keyword(hints.truth_column) == "rows" else _columns(body, hints.truth_column)
    use = {column: used for spec, used in hints.use.items() for column in select(body, spec)}

    value = None if _keyword(hints.value) == "rows" else hints.value
    readings = _columns(body, hints.readings or value)
    if hints.readings and value and readings != select(body, value):
        raise InputError("--readings and --value name different columns: give only one of them.")
    if pattern and readings is None:
        parts = split_headings(body, pattern)
        readings = [column for column in body.columns if parts[column]]
    if readings is not None:
        others = {*(workers or ()), *(tasks or ()), *(truths or ())}
        readings = [c for c in sorted({*readings, *use}) if use.get(c, True) and c not in others]
        if not readings:
            raise InputError("Each column of the readings has another role, or is left out.")
    form = _form(worker, task, hints.form or ("long" if value else None))
    return Stated(form, workers, tasks, readings, truths, use, pattern)


def split_headings(body: Body, pattern: str) -> list[tuple[str, str] | None]:
    """For each column, the name that the braces of a pattern mark and the rest of the heading.

    The name may also stand in a row above the headings, over the first of its columns.
    """
    if not re.fullmatch(r"[^{}]*\{[^{}]+\}[^{}]*", pattern) or pattern.count("*") > _MOST_STARS:
        raise InputError(
            f"The pattern {quoted(pattern)} needs one pair of braces, and at most {_MOST_STARS} *."
        )
    special = {"*": ".*", "?": ".", "{": "(", "}": ")"}
    regex = re.compile("".join(special.get(c) or re.escape(c) for c in pattern), re.IGNORECASE)
    above = body.grid.line(body.header - 1) if body.header else []
    found: list[tuple[str, str] | None] = []
    group = None
    for column, heading in enumerate(body.headings):
        if above and above[column]:
            group = regex.fullmatch(above[column])
        if match := regex.fullmatch(heading):
            rest = heading[: match.start(1)] + heading[match.end(1) :]
            found.append((match[1], rest.strip(" _-:.,")))
        else:
            found.append((group[1], heading) if group else None)
    return found


def _keyword(where: str | None) -> str | None:
    """Whether a name is in the "headings", in the "rows" themselves, or in "columns"."""
    if not where:
        return None
    word = where.strip().lower().removesuffix("s")
    return {"heading": "headings", "row": "rows", NONE: "rows"}.get(word, "columns")


def _columns(body: Body, spec: str | None) -> list[int] | None:
    return select(body, re.sub(r"[+,] ?headings$", "", spec)) if spec else None


def _form(worker: str | None, task: str | None, given: str | None) -> str | None:
    """The form that follows from where the workers and the tasks are."""
    if worker == task == "headings":
        raise InputError("The headings can name the workers or the tasks, but not both.")
    if task == "rows" and worker not in (None, "headings"):
        raise InputError("If each row is a task, the workers must be in the headings.")
    if worker == "headings" or task == "rows":
        possible = ["transposed"]
    elif task == "headings":
        possible = ["wide"]
    else:
        possible = ["long", *["wide"] * (not task), *["transposed"] * (not worker)]
    if given and given not in possible:
        raise InputError(f"--form {given} does not fit where the workers and the tasks are.")
    return given or (possible[0] if len(possible) == 1 else None)
