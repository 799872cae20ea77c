"""How the server starts its kernels, and how it connects to them."""

import asyncio
import os
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config

_DELAY_SECONDS = 3.0
"""The next spare starts this long after a page, so that the page has the processor meanwhile."""

_STOP_SECONDS = 15.0

_IMPORTS = "import theseus_core.dashboard.lessons, theseus_core.dashboard.tabs.explore"
_CHDIR = "get_ipython().events.register('pre_execute', lambda: __import__('os').chdir({!r}))"


class SpareKernelManager(AsyncMappingKernelManager):
    """Gives a page the spare kernel if there is one, and otherwise a new kernel.

    A kernel's imports take a third of a page's load time, so one is started in advance.
    The spare runs in the folder of connection files, and changes to the notebooks' when it is used.
    """

    _spare: asyncio.Task[str] | None = None
    _timer: asyncio.TimerHandle | None = None
    _closing = False

    def start_spare(self) -> None:
        """Start a spare, unless there is one."""
        if not (self._spare or self._closing):
            lines = [
                f"--IPKernelApp.exec_lines={x}" for x in (_IMPORTS, _CHDIR.format(self.root_dir))
            ]
            start = super().start_kernel(
                kernel_name="python3", cwd=self.connection_dir, extra_arguments=lines
            )
            self._spare = asyncio.ensure_future(start)

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        """Return the id of a kernel for a page."""
        spare, self._spare = self._spare, None
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_DELAY_SECONDS, self.start_spare)
        if (ready := await _started(spare)) and ready in self:
            return ready
        return await super().start_kernel(**options)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Never cull the spare, which is meant to be idle."""
        if kernel_id != await _started(self._spare):
            await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]

    async def close(self) -> None:
        """Stop all kernels, and start no more.

        A kernel whose page has just closed is already stopping. A second stop of it may fail or
        never end, which must keep neither the other kernels nor the server running.
        """
        self._closing = True
        await _started(self._spare)
        if starting_or_stopping := list(getattr(self, "_pending_kernels", {}).values()):
            await asyncio.wait(starting_or_stopping, timeout=_STOP_SECONDS)
        stop: Any = self.shutdown_kernel
        stops = (asyncio.wait_for(stop(k, now=True), _STOP_SECONDS) for k in self.list_kernel_ids())
        await asyncio.gather(*stops, return_exceptions=True)


async def _started(spare: asyncio.Task[str] | None) -> str | None:
    """Wait for the spare, and return its id. It is None if there is no spare or it failed."""
    outcome = (await asyncio.gather(spare, return_exceptions=True))[0] if spare else None
    return outcome if isinstance(outcome, str) else None


def transport_config() -> Config:
    """Voila's settings for Unix sockets, or none on Windows.

    With TCP, Jupyter picks a kernel's ports a second or more before the kernel binds them. If
    another program takes one meanwhile, the kernel dies, and its page waits for minutes.
    """
    if os.name != "posix":
        return Config()
    # A socket's path has about 100 bytes at most, and a Mac's temporary folder takes half of them.
    return Config(Voila={"connection_dir_root": "/tmp"}, KernelManager={"transport": "ipc"})
