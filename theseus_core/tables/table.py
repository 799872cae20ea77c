"""The result of reading a file: named readings, with notes on what was left out or decided."""

from collections.abc import Sequence
from dataclasses import dataclass

from theseus_core.display.formatting import counted
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.readings import Readings

from .questions import Question


@dataclass(frozen=True)
class Table:
    """Readings with their names. `truths` has NaN for a task without one.

    Each of the `questions` was given its first answer, for want of the user's.
    """

    readings: Readings
    workers: list[str]
    tasks: list[str]
    truths: Floats
    notes: list[str]
    questions: Sequence[Question] = ()
    warnings: Sequence[str] = ()
    description: str = ""
    """Which columns were read, and which numbers were left out."""
    wild: Sequence[int] = ()
    """The positions of the readings that lie very far from the others of their task."""
    unit: str = ""
    """The unit in the cells of the readings, if they have just one."""

    @property
    def summary(self) -> str:
        """The counts of workers, tasks, readings and gaps."""
        workers, tasks, count = len(self.workers), len(self.tasks), len(self.readings.value)
        parts = {"worker": workers, "task": tasks, "reading": count, "gap": workers * tasks - count}
        return ", ".join(counted(n, noun) for noun, n in parts.items())
