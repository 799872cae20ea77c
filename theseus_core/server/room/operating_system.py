"""Read the limits of the operating system, and work around those that a classroom would hit."""

import mimetypes
import select
import socket
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

_KERNEL_BYTES, _RESERVED_BYTES = 250e6, 2e9
"""The most memory that a visitor's kernel takes, and what is left to the system and a browser."""

_FILES_PER_VISITOR, _RESERVED_FILES = 14, 48
_MAX_DEFAULT_VISITORS = 100
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")

_SELECT_LIMIT = 512
"""On Windows, Python's `select` raises an error if it is given more sockets than this."""

_POLL_SECONDS = 0.005

_Ready = tuple[list[Any], list[Any], list[Any]]


def raise_file_limit() -> int | None:
    """Allow as many open files and sockets as a class may need.

    Returns how many the system handles at full speed, or None if it sets no limit.
    """
    allowed = _raise_soft_limit()
    if not _select_is_limited():
        return allowed
    select.select = partial(_select_in_groups, select.select)
    return min(allowed or _SELECT_LIMIT, _SELECT_LIMIT)


def _raise_soft_limit() -> int | None:
    """Raise the limit on open files, and return it. Windows has no such limit.

    macOS starts at 256, and refuses more than 10,240 even where it reports no hard limit.
    """
    if sys.platform == "win32":
        return None
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return None
    for wanted in (10_240, 4096, 2048, 1024):
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, soft), hard))
            return max(allowed, soft)
    return soft


def _select_is_limited() -> bool:
    with socket.socket() as probe:
        try:
            select.select([probe] * (_SELECT_LIMIT + 1), [], [], 0)
        except ValueError:
            return True
    return False


def _select_in_groups(
    original: Callable[..., _Ready],
    readers: Iterable[Any],
    writers: Iterable[Any],
    errors: Iterable[Any],
    timeout: float | None = None,
) -> _Ready:
    """`select` for any number of sockets. Past the limit, it polls them a group at a time.

    Tornado and asyncio both call `select.select` on Windows, and neither survives its error.
    """
    watched = [list(readers), list(writers), list(errors)]
    longest = max(map(len, watched))
    if longest <= _SELECT_LIMIT:
        return original(*watched, timeout)
    started = time.monotonic()
    while True:
        ready: _Ready = ([], [], [])
        for first in range(0, longest, _SELECT_LIMIT):
            group = (sockets[first : first + _SELECT_LIMIT] for sockets in watched)
            for so_far, found in zip(ready, original(*group, 0), strict=True):
                so_far.extend(found)
        if any(ready) or (timeout is not None and time.monotonic() - started >= timeout):
            return ready
        time.sleep(_POLL_SECONDS)


def register_mime_types() -> None:
    """Override Windows' registry, which may list these as plain text that browsers refuse."""
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/javascript", ".mjs")
    mimetypes.add_type("text/css", ".css")
    mimetypes.add_type("application/json", ".json")
    mimetypes.add_type("image/svg+xml", ".svg")


def total_memory() -> int:
    """The memory of this machine in bytes, or the limit of the container that we run in."""
    with suppress(OSError, ValueError):
        return min(int(_CONTAINER_LIMIT.read_text()), psutil.virtual_memory().total)
    return psutil.virtual_memory().total


def visitors_that_fit(memory_bytes: float, open_files: int | None) -> int:
    """The default limit on open pages, from the memory and the limit on open files.

    >>> visitors_that_fit(16e9, None), visitors_that_fit(16e9, 256), visitors_that_fit(1e9, None)
    (56, 14, 2)
    """
    limits = [_MAX_DEFAULT_VISITORS, int((memory_bytes - _RESERVED_BYTES) // _KERNEL_BYTES)]
    if open_files:
        limits.append((open_files - _RESERVED_FILES) // _FILES_PER_VISITOR)
    return max(min(limits), 2)
