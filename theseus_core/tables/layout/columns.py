"""The role of each column, and the plain rules that give it where the user has stated none."""

import re
from dataclasses import dataclass, field

from theseus_core.model.common.arrays import Ints
from theseus_core.model.common.errors import InputError
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.hints import column_spec, letter
from theseus_core.tables.questions import Question

from .body import Body
from .labels import NO_TASKS, TRUTHS, words
from .stated import Stated

_MOST_KEYS = 50
"""Only so many columns are tried as the names of the workers or the tasks."""


@dataclass
class Layout:
    """The columns of each role, and the `rows` of readings, all counted from 0.

    In the "wide" `form` the headings name the tasks, in the "transposed" form they name the
    workers, and in the "long" form columns name both. Rows without such a column go by number.
    """

    body: Body
    form: str
    workers: list[int]
    tasks: list[int]
    readings: list[int]
    truths: list[int]
    rows: Ints
    truth_rows: list[int] = field(default_factory=list)
    pattern: str = ""
    """A pattern of the headings whose braces mark the worker's name."""
    questions: list[Question] = field(default_factory=list)
    """The first answer of each is in force."""
    refusal: Question | None = None
    """A question that must be answered before the table can be built."""

    def roles(self) -> dict[int, str]:
        """The role of each column that has one: "worker", "task", "reading" or "truth"."""
        used = {"reading": self.readings, "truth": self.truths}
        used |= {"worker": self.workers, "task": self.tasks}
        return {column: role for role, columns in used.items() for column in columns}

    def unused_numbers(self) -> list[int]:
        """The columns that have no role, although they hold a number."""
        roles, numbers = self.roles(), self.body.counts[Kind.NUMBER]
        return [column for column in self.body.columns if column not in roles and numbers[column]]

    def statement(self) -> dict[str, str]:
        """The hints `readings`, `worker` and `task` that state this layout."""
        worker = "+".join(map(letter, self.workers)) or "rows"
        task = "+".join(map(letter, self.tasks)) or "rows"
        return {
            "readings": column_spec(self.readings),
            "worker": self.pattern or ("headings" if self.form == "transposed" else worker),
            "task": "headings" if self.form == "wide" else task,
        }


class Columns:
    """The columns to which the user has given no role, sorted by what they hold.

    `aside` has those that get no role whatever they hold, each with the reason.
    """

    def __init__(self, body: Body, stated: Stated) -> None:
        self.body, self.stated = body, stated
        said = (stated.workers, stated.tasks, stated.readings, stated.truths, stated.use)
        taken = {column for columns in said for column in columns or ()}
        free = [column for column in body.columns if column not in taken]
        self.aside = dict.fromkeys(_second_table(body, free), "they are a second table")
        self.aside |= dict.fromkeys(body.grid.hidden_columns, "the workbook hides them")
        self.free = [column for column in free if column not in self.aside]
        numeric = [column for column in self.free if body.numeric[column]]
        truths = [column for column in numeric if body.roles[column] in TRUTHS]
        self.truths = truths if stated.truths is None else stated.truths
        self.numbers = [c for c in numeric if body.roles[c] not in (*NO_TASKS, *TRUTHS)]
        keys = sorted({*self.free} - {*self.numbers, *self.truths})[:_MOST_KEYS]
        self.texts = [column for column in keys if body.holds(column, Kind.TEXT)]
        self.times = [column for column in keys if body.holds(column, Kind.TIME)]

    def headed(self, *roles: str) -> list[int]:
        """The columns whose headings have one of these roles."""
        return [column for column in self.free if self.body.roles[column] in roles][:_MOST_KEYS]

    def names(self) -> list[int]:
        """The columns that name the rows: a name, else an address, else other text, else an ID."""
        body = self.body
        named = self.headed("name")
        parts = [
            c for c in named if re.match("first|last|given|family|sur", words(body.headings[c]))
        ]
        first_number = min(self.stated.readings or self.numbers, default=0)
        texts = [c for c in self.texts if body.roles[c] != "task"]
        headed = [
            *named,
            *self.headed("worker"),
            *(c for c in texts if "name" in words(body.headings[c]).split()),
            *self.headed("email"),
        ]
        others = [c for c in texts if c < first_number and not body.repeats([c])]
        ids = self.headed("id", "index")
        choices = [parts] * bool(parts) + [[c] for c in (*headed, *others, *ids)]
        full = (c for c in choices if 2 * body.filled[c].max() > len(body.rows) or c[0] in headed)
        varying = next((c for c in full if body.distinct(c) > 1 or len(body.rows) == 1), None)
        return varying or headed[:1]

    def layout(self, form: str) -> Layout:
        """The layout in which the table has this form. A long one may lack its tasks."""
        stated, workers, tasks = self.stated, self.stated.workers, self.stated.tasks
        if workers is None and form != "transposed":
            workers = self.names() if form == "wide" or self.headed("name", "worker") else None
        if tasks is None and form == "transposed":
            tasks = self.headed("task")[:1] or self.times[:1] or self.names()
        elif tasks is None and form == "long" and workers is not None:
            tasks = self.headed("task") or self.times[:1]
        workers, tasks = workers or [], tasks or []
        readings = self._readings(form, {*workers, *tasks, *self.truths})
        truths = [] if stated.pattern else self.truths
        rows = self.body.rows
        return Layout(self.body, form, workers, tasks, readings, truths, rows, [], stated.pattern)

    def plain_form(self) -> str:
        """The form is long if headings say which columns are the worker, the task and the value."""
        body, stated, long = self.body, self.stated, self.layout("long")
        has_workers = stated.workers is not None or bool(self.headed("name", "worker"))
        if stated.tasks:
            one_row_each = body.distinct(stated.tasks) == len(body.rows)
            return "transposed" if one_row_each and not has_workers else "long"
        if not (has_workers and long.workers and long.tasks and len(long.readings) == 1):
            return "wide"
        first = long.tasks[0]
        if body.roles[first] == "task":
            fits = not body.numeric[first] or body.repeats(long.workers)
        else:  # Sensors that all report at the same times.
            fits = first in self.times and body.repeats(long.workers) and body.repeats([first])
        return "long" if fits else "wide"

    def _readings(self, form: str, taken: set[int]) -> list[int]:
        stated, roles = self.stated, self.body.roles
        found = [column for column in self.numbers if column not in taken]
        if form == "long":
            values = [column for column in found if roles[column] == "value"]
            scores = [column for column in self.headed("score") if self.body.numeric[column]]
            found = values if len(values) == 1 else found or scores
        chosen = {*(found if stated.readings is None else stated.readings), *stated.use} - taken
        readings = sorted(column for column in chosen if stated.use.get(column, True))
        if stated.readings is not None and not readings:
            raise InputError("Each column of the readings has another role, or is left out.")
        return readings


def _second_table(body: Body, free: list[int]) -> list[int]:
    """The columns of a shorter table that stands to the right, beyond an empty column."""
    for before, column in zip(body.columns, body.columns[1:], strict=False):
        if column > before + 1 and not body.headings[column - 1] and not body.numeric[column]:
            after_numbers = body.numeric[:column].any()
            if after_numbers and body.filled[column:].max() < body.filled[:column].max():
                return [c for c in free if c >= column]
            break
    return []
