"""The result of the second stage: the role of each row and column."""

from dataclasses import dataclass, field

import numpy as np

from theseus_core.model.common.arrays import Ints
from theseus_core.tables.questions import Question
from theseus_core.tables.table import Note

from .body import Body, Column


@dataclass
class Layout:
    """A reading's worker and task are named by these columns of its row, or else by its heading.

    So `tasks` is empty in the wide form, and `workers` in the transposed one. With neither, or
    with no `workers` in the long form, rows go by their numbers. `excluded` has the rows that hold
    no readings, with the reason.
    """

    body: Body
    form: str
    workers: list[Column]
    tasks: list[Column]
    readings: list[Column]
    truths: list[Column] = field(default_factory=list)
    truth_rows: list[int] = field(default_factory=list)
    excluded: dict[int, str] = field(default_factory=dict)
    confirmed_rows: set[int] = field(default_factory=set)
    """Excluded rows that the user has left out herself, or is asked about."""
    questions: list[Question] = field(default_factory=list)
    assumed: list[Question] = field(default_factory=list)
    """Questions whose first answer is in force, and must be added to the hints."""
    refusal: Question | None = None
    """A question that must be answered before the table can be built."""
    worker_pattern: str = ""
    """In the transposed form, a pattern of the headings whose braces mark the worker's name."""

    @property
    def filled_readings(self) -> list[Column]:
        """The columns of readings that have a cell, or all of them if none has."""
        return [column for column in self.readings if column.filled] or self.readings

    def rows(self) -> Ints:
        """The rows that hold readings or truths."""
        rows = self.body.rows[~np.isin(self.body.rows, list(self.excluded))]
        return np.sort(np.r_[rows, self.truth_rows]).astype(np.intc) if self.truth_rows else rows

    def cells(self, rows: Ints, columns: list[Column]) -> Ints:
        """The positions in the grid of the filled cells of these rows and columns."""
        grid = self.body.grid
        down, across = np.zeros(grid.row[-1] + 1, bool), np.zeros(self.body.width, bool)
        down[rows] = across[[column.index for column in columns]] = True
        return np.flatnonzero(down[grid.row] & across[grid.column]).astype(np.intc)

    def roles(self) -> dict[int, str]:
        """Each column's role: "worker", "task", "reading", "truth" or "out"."""
        used = {"reading": self.readings, "truth": self.truths}
        used |= {"worker": self.workers, "task": self.tasks}
        found = {column.index: role for role, columns in used.items() for column in columns}
        return dict.fromkeys(self.body.columns, "out") | found

    def notes(self) -> list[Note]:
        """How the file was opened, and which columns are left out."""
        bare = ", with no heading row" * (not self.body.header.rows)
        notes = [Note(f"Read as {self.body.grid.source}{bare}.")]
        columns = self.body.columns
        if unused := [columns[c].name for c, role in self.roles().items() if role == "out"]:
            notes.append(Note("Columns left out", unused))
        return notes
