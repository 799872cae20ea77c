"""Run one long call on a background thread, for work that cannot be cut into short steps.

Python in a browser has no threads. There the call shows its progress, and changes wait for its end.
"""

import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from .jobs import ON_SITE, Job, Steps

_THREAD = ThreadPoolExecutor(1, thread_name_prefix="theseus-background-call")

_BLOCK_SECONDS, _REPORT_SECONDS = 0.25, 0.2

R = TypeVar("R")
Report = Callable[[float], None]


class BackgroundCall:
    """Runs one call at a time. A new call cancels the old, when that next reports its progress."""

    def __init__(self) -> None:
        self._job, self._generation = Job(), 0

    def run(
        self, work: Callable[[Report], R], show: Report, finish: Callable[[Future[R]], None]
    ) -> None:
        """Start `work`, pass its progress to `show`, and pass its outcome to `finish`.

        `work` must not touch a widget. If it is brief, `finish` is called before this returns.
        """
        if ON_SITE:
            finish(_without_a_thread(work, show))
            return
        self._job.pause()
        generation = self._generation = self._generation + 1
        done = 0.0

        def report(share: float) -> None:
            nonlocal done
            if generation != self._generation:
                raise CancelledError
            done = share

        def steps() -> Steps:
            while not wait([future], 0.005).done:
                show(done)
                yield _REPORT_SECONDS
            finish(future)

        future = _THREAD.submit(work, report)
        if wait([future], _BLOCK_SECONDS).done:
            finish(future)
        else:
            show(done)
            self._job.run(generation, steps)


def _without_a_thread(work: Callable[[Report], R], show: Report) -> Future[R]:
    future, due = Future[R](), time.monotonic() + _BLOCK_SECONDS

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            show(share)
            due = time.monotonic() + _REPORT_SECONDS

    try:
        future.set_result(work(report))
    except Exception as error:
        future.set_exception(error)
    return future
