"""Ends the response for a page whose load cannot finish, and stops its kernel.

Left to itself, Voila never ends the response if the kernel dies while it starts, and keeps the
kernel of a visitor who has left. The page's own half of this is `load.js` in our template.
"""

import asyncio
import re
from typing import Any

from tornado.web import Finish

EXECUTOR_TIMEOUTS = {"iopub_timeout": 300, "startup_timeout": 300}
"""On a busy machine, Voila's default of 4 s drops a cell's output, which leaves a blank page."""

_KERNEL_ID = re.compile(r'data-kernel="([\w-]+)"')
_KERNEL_DIED = '<div class="ts-kernel-died"></div>'
_CHECK_SECONDS = 0.25


class PageLoad:
    """Follows one request to Voila. `kernel` is its kernel's id, once the page has named it.

    With `stop_if_left`, the kernel is stopped as soon as the visitor leaves. Voila then logs a
    traceback, so a server that runs in a lecturer's terminal lets the load finish first.
    """

    def __init__(self, handler: Any, *, stop_if_left: bool) -> None:
        self.kernel: str | None = None
        self._handler, self._stop_if_left, self._finished = handler, stop_if_left, False
        self._write, handler.write = handler.write, self._write_unless_finished
        handler.on_finish = self._note_finish

    def _write_unless_finished(self, html: str) -> None:
        if self._finished:
            raise Finish
        if not self.kernel and (named := _KERNEL_ID.search(html)):
            self.kernel = named[1]
            self._watching = asyncio.ensure_future(self._watch())
        self._write(html)

    def _note_finish(self) -> None:
        self._finished = True

    async def _watch(self) -> None:
        kernels, stream = self._handler.kernel_manager, self._handler.request.connection.stream
        while not (self._stop_if_left and stream.closed()):
            if self._finished:
                return
            if self.kernel not in kernels or not await kernels.is_alive(self.kernel):
                break
            await asyncio.sleep(_CHECK_SECONDS)
        if not self._finished:
            self._handler.finish(_KERNEL_DIED)
        if self.kernel in kernels:
            await kernels.shutdown_kernel(self.kernel, now=True)
