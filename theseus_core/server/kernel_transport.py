"""Connect to kernels by Unix sockets where the system has them, and otherwise by TCP.

With TCP, Jupyter picks a kernel's ports a second or more before the kernel binds them. If another
program takes one meanwhile, the kernel dies, and its page waits for minutes.
"""

import socket
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

from traitlets.config import Config


def transport_config() -> Config:
    """Voila's settings for Unix sockets, or none if they do not work here."""
    # A socket's path has about 100 bytes at most, and a Mac's temporary folder takes half of them.
    for folder in (tempfile.gettempdir(), "/tmp"):
        if _can_hold_sockets(folder):
            return Config(Voila={"connection_dir_root": folder}, KernelManager={"transport": "ipc"})
    return Config()


def _can_hold_sockets(folder: str) -> bool:
    """Try a path like those that Voila and Jupyter will use."""
    if not hasattr(socket, "AF_UNIX"):
        return False
    with (
        suppress(OSError),
        tempfile.TemporaryDirectory(prefix="voila_", dir=folder) as inner,
        socket.socket(socket.AF_UNIX) as probe,
    ):
        probe.bind(str(Path(inner) / f"kernel-{uuid.uuid4()}-ipc-10"))
        return True
    return False
