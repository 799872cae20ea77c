"""Run long computations in short steps, so that the kernel can still receive the next change.

Results are computed on one background thread. Widgets are updated only on the event loop.
A browser's Python has no threads, so there the steps run on the loop, with rests between them.
In a kernel that would make a slider's answer take over half as long again.
"""

import asyncio
import sys
import time
from collections.abc import Callable, Generator, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import partial
from typing import Any, Protocol, TypeVar

ON_SITE = sys.platform == "emscripten"
"""Whether this code runs in a visitor's browser, as it does on the static site."""

_BACKGROUND = ThreadPoolExecutor(1, thread_name_prefix="theseus-job")

_WORK_SECONDS, _REST_SECONDS = 0.025, 0.003
"""Pyodide treats a rest of up to 2 ms as none."""

_FIRST_PAUSE_SECONDS = 0.2
"""After the first result the browser needs the processor to draw, and a drag may continue."""

_SHORT_PAUSE_SECONDS = 0.05
"""If that result had nothing to show, the browser has only the page's other plots to draw."""

Steps = Iterator[float | Future[Any]]
"""Each step says what the next must wait for: a number of seconds, or work in the background."""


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

    def __init__(self) -> None:
        self._loop = kernel_loop()
        self._key: Hashable = object()
        self._steps: Steps = iter(())
        self._generation = 0
        self._queued: Future[Any] = Future()

    def run(self, key: Hashable, start: Callable[[], Steps]) -> None:
        """Continue the work for `key`, starting it if it is new. Steps must not raise."""
        self.pause()
        if key != self._key:
            self._key, self._steps = key, start()
        if self._loop:
            self._loop.call_soon(self._step, self._loop, self._generation)
        else:
            for awaited in self._steps:
                wait([awaited] if isinstance(awaited, Future) else [])

    def pause(self) -> None:
        """Start nothing more until the next `run`."""
        self._generation += 1
        self._queued.cancel()

    def _step(self, loop: asyncio.AbstractEventLoop, generation: int) -> None:
        awaited = next(self._steps, None) if generation == self._generation else None
        resume = partial(self._step, loop, generation)
        if isinstance(awaited, Future):
            self._queued = awaited
            # ipykernel 7.0 cannot send from the empty context that the other thread would bring.
            context = copy_context()
            awaited.add_done_callback(lambda _: loop.call_soon_threadsafe(resume, context=context))
        elif awaited is not None:
            loop.call_later(awaited, resume)


def painting(results: Iterator[P], paint: Callable[[P], None], every: float = 0.4) -> Steps:
    """Step through `results`, and paint the first, the last, and one each `every` seconds.

    The event loop blocks for the first result, or a steady drag would cancel every one. A result
    whose progress is 0 has nothing to show, and is skipped.
    """
    result = next(results, None) if ON_SITE else _BACKGROUND.submit(next, results, None).result()
    first, due, rest_at = True, 0.0, 0.0
    while result is not None:
        if result.progress >= 1 or (result.progress and time.monotonic() >= due):
            paint(result)
            due = time.monotonic() + every
        if result.progress >= 1:
            return
        if first:
            yield _FIRST_PAUSE_SECONDS if result.progress else _SHORT_PAUSE_SECONDS
        if ON_SITE and time.monotonic() >= rest_at:
            yield _REST_SECONDS
            rest_at = time.monotonic() + _WORK_SECONDS
        result = next(results, None) if ON_SITE else (yield from _next_in_background(results))
        first = False


def _next_in_background(results: Iterator[P]) -> Generator[Future[Any], None, P | None]:
    """The next result, or None. It is submitted again if a pause cancelled it."""
    while True:
        future = _BACKGROUND.submit(next, results, None)
        yield future
        while not future.done():
            yield future
        if not future.cancelled():
            return future.result()
