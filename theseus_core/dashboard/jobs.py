"""Long work in short steps on the kernel's event loop, so that the next change is heard."""

import asyncio
import time
from collections.abc import Callable, Hashable, Iterator
from typing import Protocol, TypeVar

_PAUSE = 0.004
"""Between steps. With none at all, the kernel does not get round to its messages."""


_FIRST_REST = 0.2
"""After a first result: the browser needs the processor to draw, and a drag goes on anyway."""

Steps = Iterator[float | None]
"""Each step may ask for a rest, in seconds, before the next."""


class Partial(Protocol):
    """A result that is still being refined."""

    @property
    def progress(self) -> float:
        """From 0 to 1."""


P = TypeVar("P", bound=Partial)


def kernel_loop() -> asyncio.AbstractEventLoop | None:
    """The running loop; None in a plain script, where work simply runs to its end."""
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Job:
    """One generator at a time: the latest wins, and a paused one resumes where it stopped."""

    def __init__(self) -> None:
        self._loop = kernel_loop()
        self._key: Hashable = object()
        self._steps: Steps = iter(())
        self._next: asyncio.Handle | None = None

    def run(self, key: Hashable, start: Callable[[], Steps]) -> None:
        """Go on with the work for `key`, starting it if it is new. Steps must not raise."""
        self.pause()
        if key != self._key:
            self._key, self._steps = key, start()
        if self._loop:
            self._next = self._loop.call_soon(self._step, self._loop)
        else:
            for _ in self._steps:
                pass

    def pause(self) -> None:
        """Compute nothing until the next `run`."""
        if self._next:
            self._next.cancel()

    def _step(self, loop: asyncio.AbstractEventLoop) -> None:
        for rest in self._steps:
            self._next = loop.call_later(rest or _PAUSE, self._step, loop)
            return


def painting(results: Iterator[P], paint: Callable[[P], None], every: float = 0.4) -> Steps:
    """Step through `results`, painting the first, the last, and one `every` so many seconds."""
    due = 0.0
    for result in results:
        first = not due
        if result.progress >= 1 or time.monotonic() >= due:
            paint(result)
            due = time.monotonic() + every
        yield _FIRST_REST if first else None
