"""The result of the second stage: the role of each row and column."""

from dataclasses import dataclass, field

from theseus_core.model.common.arrays import Ints
from theseus_core.tables.cell_ranges import column_spec, letter
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.questions import Question

from .body import Body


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
