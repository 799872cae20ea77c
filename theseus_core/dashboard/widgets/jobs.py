"""Run long computations in short steps, so that the kernel can still receive the next change.

The steps run on the event loop, because Python in a browser cannot start a thread.
"""

import asyncio
import time
from collections.abc import Callable, Hashable, Iterator
from typing import Protocol, TypeVar

_WORK_SECONDS, _REST_SECONDS = 0.025, 0.002
"""All jobs rest after a step of any, because a message takes several turns of the loop."""

_FIRST_PAUSE_SECONDS = 0.2
"""After the first result the browser needs the processor to draw, and a drag may continue."""

_SHORT_PAUSE_SECONDS = 0.05
"""If that result had nothing to show, the browser has only the page's other plots to draw."""

Steps = Iterator[float]
"""Each step says how many seconds the next must wait."""


class Partial(Protocol):
    """A result that is still being refined."""

    @property
    def progress(self) -> float:
        """From 0 to 1."""


P = TypeVar("P", bound=Partial)


def kernel_loop() -> asyncio.AbstractEventLoop | None:
    """The running event loop. It is None in a plain script, where work simply runs to its end."""
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Job:
    """Runs one generator at a time. A new one replaces the old, and a paused one can resume."""

    _rest_until = 0.0

    def __init__(self) -> None:
        self._loop = kernel_loop()
        self._key: Hashable = object()
        self._steps: Steps = iter(())
        self._generation = 0

    def run(self, key: Hashable, start: Callable[[], Steps]) -> None:
        """Continue the work for `key`, starting it if it is new. Steps must not raise."""
        self.pause()
        if key != self._key:
            self._key, self._steps = key, start()
        if self._loop:
            self._loop.call_soon(self._step, self._loop, self._generation)
        else:
            for _ in self._steps:
                pass

    def pause(self) -> None:
        """Start nothing more until the next `run`."""
        self._generation += 1

    def _step(self, loop: asyncio.AbstractEventLoop, generation: int) -> None:
        if generation != self._generation:
            return
        if (rest := Job._rest_until - time.monotonic()) > 0:
            loop.call_later(rest, self._step, loop, generation)
        elif (seconds := next(self._steps, None)) is not None:
            Job._rest_until = time.monotonic() + _REST_SECONDS
            # A little longer than the rest, so that a job that is already waiting goes first.
            loop.call_later(seconds + 1.1 * _REST_SECONDS, self._step, loop, generation)


def painting(results: Iterator[P], paint: Callable[[P], None], every: float = 0.4) -> Steps:
    """Step through `results`, and paint the first, the last, and one each `every` seconds.

    A result whose progress is 0 has nothing to show, and is skipped.
    """
    due = busy_until = 0.0
    for result in results:
        if result.progress >= 1 or (result.progress and time.monotonic() >= due):
            paint(result)
            due = time.monotonic() + every
        if result.progress >= 1:
            return
        if time.monotonic() >= busy_until:
            pause = _FIRST_PAUSE_SECONDS if result.progress else _SHORT_PAUSE_SECONDS
            yield 0 if busy_until else pause
            busy_until = time.monotonic() + _WORK_SECONDS
