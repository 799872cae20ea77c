"""A limit on the number of open pages, since each page has a kernel of its own."""

import time
from collections.abc import Callable
from dataclasses import dataclass

RESERVED_SECONDS = 15.0
"""A slot stays reserved after its page closes, so that a reload or a link does not lose it."""


@dataclass(eq=False)
class Slot:
    """One open page. `kernel` is its kernel's id, and `closed_at` the time when it was closed."""

    visitor: str
    kernel: str | None = None
    loading: bool = True
    closed_at: float | None = None


class VisitorLimit:
    """Hands out up to `size` slots.

    `is_running` says whether a kernel still exists, since Jupyter culls kernels without telling us.
    """

    def __init__(self, size: int, is_running: Callable[[str], bool]) -> None:
        self.size, self._is_running = size, is_running
        self._slots: list[Slot] = []

    def take(self, visitor: str) -> Slot | None:
        """A slot, or None if all are taken. A visitor may take one that is reserved for her."""
        now = time.monotonic()

        def is_taken(slot: Slot) -> bool:
            reserved = slot.closed_at is not None and now < slot.closed_at + RESERVED_SECONDS
            in_use = slot.loading or self._is_running(slot.kernel or "")
            return in_use or (reserved and slot.visitor != visitor)

        self._slots = [slot for slot in self._slots if is_taken(slot)]
        if len(self._slots) >= self.size:
            return None
        self._slots.append(Slot(visitor))
        return self._slots[-1]

    def release(self, slot: Slot) -> None:
        """Record that the slot's page was closed."""
        slot.closed_at = time.monotonic()

    def of_visitor(self, visitor: str) -> list[Slot]:
        """The slots of this visitor, including those whose pages are closing."""
        return [slot for slot in self._slots if slot.visitor == visitor]

    def of_kernel(self, kernel: str) -> Slot | None:
        """The slot with this kernel."""
        return next((slot for slot in self._slots if slot.kernel == kernel), None)
