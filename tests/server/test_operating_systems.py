"""The behaviour of Windows and macOS, imitated on this system."""

import errno
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.browser.servers import theseus
from tests.game.clients import Phone, links, live
from tests.helpers import ROOT
from theseus_core import InputError
from theseus_core.server.room import operating_system, ports

# Windows has wrong file types in its registry, a Ctrl-C that does not wake the event loop, and a
# `select` that takes 512 sockets. Its default event loop leaves Tornado to select on a thread.
LIKE_WINDOWS = """
import _thread, asyncio, mimetypes, select, selectors, signal, sys, threading
def limited(*given, real=select.select):
    if max(map(len, given[:3])) > 512:
        raise ValueError("too many file descriptors in select()")
    return real(*given)
select.select = limited
selectors.SelectSelector._select = lambda self, *given: select.select(*given)
selectors.DefaultSelector = selectors.SelectSelector
if "live" in sys.argv:
    asyncio.ProactorEventLoop = asyncio.SelectorEventLoop
for ending in (".js", ".css"):
    mimetypes.add_type("text/plain", ending)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
press = lambda: (signal.sigwait([signal.SIGUSR1]), _thread.interrupt_main())
threading.Thread(target=press, daemon=True).start()
from theseus_core.cli import main
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows another process's limits")
@pytest.mark.slow
def test_the_limit_on_open_files_is_raised_as_far_as_allowed():
    limited = ["sh", "-c", 'ulimit -Sn 256; ulimit -Hn 3000; exec "$0" -m theseus_core "$@"']
    with theseus(program=[*limited, sys.executable]) as server:
        assert psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_NOFILE) == (3000, 3000)


def hold_connections(stack, url, count):
    """Open connections that the server has accepted and keeps watching, as a browser's are."""
    for _ in range(count):
        connection = socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=60)
        stack.enter_context(connection).sendall(b"GET / HTTP/1.1\r\n")


@pytest.mark.slow
def test_a_room_as_on_windows():
    operating_system.raise_file_limit()
    program = [sys.executable, "-c", LIKE_WINDOWS]
    with theseus("--room", "127.0.0.1", program=program) as server, ExitStack() as stack:
        hold_connections(stack, server.url, 600)
        script = requests.get(server.url + "voila/static/voila.js", timeout=60)
        assert script.headers["Content-Type"].startswith("text/javascript")
        limit = int(re.search(r"Up to (\d+) pages", server.log.read_text())[1])
        assert 12 * limit < 512  # A visitor holds 12 sockets.
        server.process.send_signal(signal.SIGUSR1)
        assert server.process.wait(60) == 0
        assert "Theseus has stopped" in server.log.read_text()


@pytest.mark.slow
def test_a_phone_joins_a_game_as_on_windows_beside_the_sockets_of_350_others(tmp_path):
    operating_system.raise_file_limit()
    program = [sys.executable, "-c", LIKE_WINDOWS]
    with live(tmp_path, program=program) as server, ExitStack() as stack:
        hold_connections(stack, server.url, 700)
        assert "Amber Otter" in Phone(links(server)[0]).reads("top")
        assert "Traceback" not in server.log.read_text()


def test_select_in_groups_finds_every_ready_socket_and_times_out(monkeypatch):
    monkeypatch.setattr(operating_system, "_SELECT_LIMIT", 3)

    def select_three(*given):
        assert max(map(len, given[:3])) <= 3
        return select.select(*given)

    with ExitStack() as stack:
        pairs = [list(map(stack.enter_context, socket.socketpair())) for _ in range(8)]
        near = [pair[0] for pair in pairs]
        in_groups = operating_system._select_in_groups
        assert in_groups(select_three, near, [], [], 0.01) == ([], [], [])
        for number in (0, 3, 7):
            pairs[number][1].send(b"x")
        assert in_groups(select_three, near, near[:5], []) == select.select(near, near[:5], [])


@pytest.fixture
def port_table(monkeypatch):
    """Imitate macOS, which refuses only the very same address and port. Nothing really listens.

    The table gives the error for each pair of address and port that is taken or reserved.
    """
    table = {}

    class Socket(socket.socket):
        def bind(self, place):
            if code := table.get(place):
                raise OSError(code, os.strerror(code))
            self.place = (place[0], place[1] or 50_000)

        def getsockname(self):
            return self.place

        def listen(self, backlog):
            table[self.place] = errno.EADDRINUSE

    monkeypatch.setattr(socket, "socket", Socket)
    monkeypatch.setattr(ports, "local_addresses", lambda family: ["192.168.1.23"])
    return table


def bound_port(address, port=None):
    (listener,) = ports.bind(address, port, range(8866, 8886))
    with listener:
        return listener.getsockname()[1]


@pytest.mark.parametrize("specific", ["127.0.0.1", "192.168.1.23"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_second_server_on_an_overlapping_address_takes_the_next_port(port_table, specific, order):
    first, second = [specific, "0.0.0.0"][::order]
    assert (bound_port(first), bound_port(second)) == (8866, 8867)
    with pytest.raises(InputError, match="Port 8866 is already in use"):
        bound_port(second, 8866)


@pytest.mark.parametrize(("last_reserved", "expected"), [(8869, 8870), (8899, 50_000)])
def test_reserved_ports_are_skipped(port_table, last_reserved, expected):
    port_table.update({("127.0.0.1", n): errno.EACCES for n in range(8800, last_reserved + 1)})
    assert bound_port("127.0.0.1") == expected
    with pytest.raises(InputError, match="port 8866: Permission denied"):
        bound_port("127.0.0.1", 8866)


def test_the_run_script_needs_no_pth_file(tmp_path):
    """Python skips hidden .pth files, as in a Mac's iCloud folder. With -S it skips them all."""
    clone = tmp_path / "my clone"
    for folder in (".venv/bin", "theseus_core"):
        (clone / folder).mkdir(parents=True)
    recipe = ("pyproject.toml", "constraints.txt", "theseus_core/version.py")
    for name in (*recipe, ".venv/installed-base", "theseus_core/__init__.py"):
        (clone / name).touch()
    command = clone / ".venv/bin/theseus"
    find = "import theseus_core; print(theseus_core.__file__)"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -S -c "{find}"')
    command.chmod(0o755)
    script, environment = shutil.copy(ROOT / "run", clone), {"PATH": os.environ["PATH"]}
    found = subprocess.check_output([script], cwd=tmp_path, env=environment, text=True)
    assert found.strip() == str(clone / "theseus_core/__init__.py")
