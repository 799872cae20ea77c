"""Listen on a free port, list the addresses at which a phone may reach it, and stop on Ctrl-C."""

import asyncio
import errno
import ipaddress
import os
import re
import signal
import socket
import subprocess
import threading
import time
import webbrowser
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import psutil
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.netutil import bind_sockets

from theseus_core.model.common.errors import InputError, quoted

EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
"""The addresses that mean "all of this machine's", each with its loopback address."""

_REFRESH_SECONDS = 2.0
_BACKLOG = 4096
"""The queue of new connections is long, because a whole class connects at once."""

# Interfaces are recognised by their names.
_VPN = re.compile(r"^(u?tun|tap|wg|zt|ppp|ipsec|c?scotun|gpd)|vpn|tailscale|wireguard", re.I)
_VIRTUAL = re.compile(r"^(docker|br-|bridge|veth|virbr|vmnet|vmware|vbox|virtualbox)", re.I)
_WIRELESS = re.compile(r"^(wl|wi-?fi)", re.I)

_LINUX_ROUTES = Path("/proc/net/route")
_DEFAULT_ROUTE = re.compile(
    r"^(\S+)\t00000000\t(?:\S+\t){5}00000000\t"  # Linux: the interface comes first.
    r"|^default +\S+ +\S+ +(?:\d+ +\d+ +)?(\S+)"  # macOS: the interface comes last.
    r"|^ *0\.0\.0\.0 +0\.0\.0\.0 .* (\S+) +\d+ *$",  # Windows: its address precedes the metric.
    re.MULTILINE,
)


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


def warn_if_unreachable(origin: str) -> None:
    """Say so in the terminal if no other device can reach this address."""
    if is_loopback(origin):
        print("No other device can reach that address: start on a network, and name no address.")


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


def local_addresses(family: socket.AddressFamily = socket.AF_INET) -> list[str]:
    """This machine's addresses other than loopback, with the one most likely to work first.

    That is one with a default route, unless it is a VPN's, which phones cannot reach. Nothing
    is sent to find out.
    """
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = tuple(
        (name, entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == family and "%" not in entry.address
        if not ipaddress.ip_address(entry.address).is_loopback
    )
    return list(_ranked(found))


@lru_cache(maxsize=1)
def _ranked(interfaces: tuple[tuple[str, str], ...]) -> tuple[str, ...]:
    """Sort pairs of name and address. The routing table is read again only when they change."""
    routed = {"".join(groups) for groups in _DEFAULT_ROUTE.findall(_routing_table())}

    def drawbacks(interface: tuple[str, str]) -> tuple[bool, ...]:
        name, address = interface[0], ipaddress.ip_address(interface[1])
        return (
            bool(_VPN.search(name)),
            routed.isdisjoint(interface),
            bool(_VIRTUAL.search(name)),
            address.is_link_local,
            not _WIRELESS.search(name),
            not address.is_private,
        )

    return tuple(address for _, address in sorted(interfaces, key=drawbacks))


def _routing_table() -> str:
    """The system's routing table as text, which is empty if it cannot be read."""
    with suppress(OSError):
        return _LINUX_ROUTES.read_text(encoding="utf-8", errors="replace")
    with suppress(OSError, subprocess.TimeoutExpired):
        command = ["netstat", "-rn"]  # With -n it looks up no names.
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=3)
        return done.stdout
    return ""
