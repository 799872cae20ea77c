"""Open a page if there is room, connect it to its kernel, and stop that kernel again."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar
from weakref import WeakSet

from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import Finish, authenticated
from voila.handler import VoilaHandler

from .page_load import PageLoad
from .room.login_pages import show_page

RESERVED_SECONDS = 15.0
"""A slot stays reserved after its page closes, so that a reload or a link does not lose it."""

_RETRY_SECONDS = 5
_SHUTDOWN_REQUEST_SECONDS, _SHUTDOWN_SECONDS = 2.0, 30.0
"""How long a reload waits for the old page's shutdown request, and then for its kernel to stop."""


@dataclass(eq=False)
class Slot:
    """One open page. `kernel` is its kernel's id, and `closed_at` the time when it was closed."""

    visitor: str
    kernel: str | None = None
    loading: bool = True
    closed_at: float | None = None


class VisitorLimit:
    """Hands out up to `size` slots, since each page has a kernel of its own.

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


class PageHandler(VoilaHandler):  # type: ignore[misc]
    """Serves a notebook if a slot is free, and stops its kernel if the visitor leaves early."""

    _slot: Slot | None = None
    _disconnected = False

    @authenticated
    async def get(self) -> None:
        """Send the page as it is rendered, or say that the room is full."""
        self._slot = slot = await self._find_slot()
        if self._disconnected and slot:
            slot.loading = False
        elif slot:
            await self._serve(slot)
        else:
            self.set_header("Retry-After", _RETRY_SECONDS)
            limit = self.settings["visitor_limit"].size
            show_page(self, "full", 503, limit=limit, seconds=_RETRY_SECONDS)

    def on_connection_close(self) -> None:
        """Release the slot, because the browser left before the page was complete."""
        self._disconnected = True
        if self._slot:
            self.settings["visitor_limit"].release(self._slot)

    async def _find_slot(self) -> Slot | None:
        """A reload asks for the new page before the old page is closed, so wait for its slot."""
        limit: VisitorLimit = self.settings["visitor_limit"]
        visitor, waited = self.current_user.username, 0.0
        while not (slot := limit.take(visitor)) and (own := limit.of_visitor(visitor)):
            closing = any(each.closed_at for each in own)
            timeout = _SHUTDOWN_SECONDS if closing else _SHUTDOWN_REQUEST_SECONDS
            if self._disconnected or waited > timeout:
                break
            await asyncio.sleep(0.1)
            waited += 0.1
        return slot

    async def _serve(self, slot: Slot) -> None:
        load = PageLoad(self, stop_if_left=False)
        try:
            async for html in self.get_generator():
                self.write(html)
                slot.kernel = load.kernel
                self.flush()
        finally:
            slot.loading = False
            if slot.closed_at:
                await _stop_kernel(self, slot)


class ShutdownHandler(APIHandler):
    """Takes the request that a page sends as it closes. It may come twice, or during the load."""

    @authenticated
    async def post(self, kernel: str) -> None:
        """Release the page's slot, and stop its kernel."""
        slot = self.settings["visitor_limit"].of_kernel(kernel)
        if slot and not slot.closed_at:
            self.settings["visitor_limit"].release(slot)
            if not slot.loading:
                await _stop_kernel(self, slot)
        self.set_status(204)


async def _stop_kernel(handler: JupyterHandler, slot: Slot) -> None:
    if slot.kernel and slot.kernel in handler.kernel_manager:
        await handler.settings["kernel_manager"].shutdown_kernel(slot.kernel, now=True)


class KernelSocketHandler(KernelWebsocketHandler):
    """The websocket between a page and its kernel. It extends Jupyter's handler, and not Voila's.

    Voila's handler loops for ever on a binary message in Jupyter's older format, so one such client
    would hang the server. All that it adds is to hide code, which our pages never run.
    """

    _opened: ClassVar[WeakSet["KernelSocketHandler"]] = WeakSet()

    async def pre_get(self) -> None:
        """A visitor who leaves at this moment stops her kernel, which needs no traceback."""
        try:
            await super().pre_get()  # type: ignore[no-untyped-call]
        except TimeoutError:
            self.set_status(404)
            raise Finish from None

    async def open(self, kernel_id: str) -> None:
        """Set TCP_NODELAY. Without it, TCP holds a message back for 40 ms after a small one."""
        self.set_nodelay(True)
        self._opened.add(self)
        await super().open(kernel_id)  # type: ignore[no-untyped-call]

    @classmethod
    def announce_shutdown(cls) -> None:
        """Tell every page that its kernel is dead. Otherwise it would blame the network."""
        for handler in list(cls._opened):
            with suppress(Exception):  # The socket may be closed, and the method is private.
                handler.connection._send_status_message("dead")
