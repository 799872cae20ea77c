"""Listen on a free port, list the addresses that lead to it, and stop on Ctrl-C."""

import asyncio
import errno
import os
import signal
import socket
import threading
import time
import webbrowser
from collections.abc import Awaitable, Callable, Sequence
from functools import lru_cache
from typing import Any

from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.netutil import bind_sockets

from theseus_core.model.common.errors import InputError, quoted

from .network_interfaces import local_addresses

EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
"""The addresses that mean "all of this machine's", each with its loopback address."""

_REFRESH_SECONDS = 2.0
_BACKLOG = 4096
"""The queue of new connections is long, because a whole class connects at once."""


def bind(address: str, port: int | None, usual: Sequence[int]) -> list[socket.socket]:
    """Listen on `port`. If it is None, take the first free port of `usual`, or else any port.

    A port that the system reserves is skipped too. Windows reserves blocks of 100 for Hyper-V.
    """
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    for candidate in [*usual, 0] if port is None else [port]:
        try:
            _check_overlapping_addresses(address, candidate)
            return bind_sockets(candidate, address, backlog=_BACKLOG)
        except UnicodeError:
            raise InputError(f"Cannot listen on {quoted(address)}: that is no address.") from None
        except OSError as error:
            failure = error
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                break
    if failure.errno == errno.EADDRINUSE:
        raise InputError(f"Port {candidate} is already in use: choose another with --port.")
    raise InputError(f"Cannot listen on {quoted(address)}, port {candidate}: {failure.strerror}.")


def _check_overlapping_addresses(address: str, port: int) -> None:
    """Raise EADDRINUSE if another server has this port on an address that overlaps ours.

    macOS and Windows let one server bind 0.0.0.0 and another 127.0.0.1, and the second then gets
    the first one's local visitors. They only refuse the very same address, so that is what we try.
    """
    family, everywhere = _family(address), "::" if ":" in address else "0.0.0.0"
    specific = address != everywhere
    for other in [everywhere] if specific else [EVERYWHERE[address], *local_addresses(family)]:
        with socket.socket(family) as probe:
            # Tornado sets this too, so that connections which are still closing do not count.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
            try:
                probe.bind((other, port))
            except OSError as error:
                if error.errno == errno.EADDRINUSE:
                    raise


def own_origin(listener: socket.socket) -> str:
    """The host and port at which this machine's own browser reaches the server."""
    host, port = listener.getsockname()[:2]
    return _origin(EVERYWHERE.get(host, host), port)


def origins(address: Sequence[Any]) -> list[str]:
    """The hosts and port at which other devices may reach a socket's address, the likeliest first.

    The list is never empty. It follows a change of network within a few seconds.
    """
    host, port = address[:2]
    family, period = _family(host), time.monotonic() // _REFRESH_SECONDS
    found = _recent_addresses(family, period) if host in EVERYWHERE else []
    return [_origin(each, port) for each in found or [EVERYWHERE.get(host, host)]]


@lru_cache(maxsize=1)
def _recent_addresses(family: socket.AddressFamily, _period: float) -> list[str]:
    return local_addresses(family)


def _family(address: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def is_loopback(origin: str) -> bool:
    """Whether no other device can reach this address."""
    return origin.startswith(("127.", "[::1]", "localhost:", "localhost/"))


def browse(url: str) -> None:
    """Open a page without waiting for the browser."""
    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def on_interrupt(finish: Callable[[], Awaitable[None] | None]) -> None:
    """Make the current event loop call `finish` on Ctrl-C, or on any other request to stop."""
    loop, wake = IOLoop.current(), asyncio.get_event_loop().call_soon_threadsafe
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: wake(loop.add_callback, finish))
    # On Windows a signal does not wake the event loop, so this timer wakes it.
    PeriodicCallback(lambda: None, 250).start()


def _origin(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
