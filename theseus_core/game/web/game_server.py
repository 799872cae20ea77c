"""Serves a game on a port of its own. For `theseus live`, it does so until Ctrl-C."""

import asyncio
import logging
import socket
from contextlib import closing
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer

from theseus_core.game.play.classroom import Classroom
from theseus_core.game.play.database import GameDatabase
from theseus_core.game.play.session import GameSession
from theseus_core.server.room import operating_system, ports
from theseus_core.server.room.login_pages import print_qr_code

from .routes import application

_PORTS = range(8900, 8920)


def serve(address: str, port: int | None, folder: Path, open_browser: bool) -> None:
    """Serve the game that is stored in `folder`, or a new one."""
    operating_system.raise_file_limit()
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    with closing(GameDatabase(folder)) as database:
        session = GameSession(database)
        session.remember(dashboard_url=None)
        asyncio.run(_run(session, bind_game(session, address, port), folder, open_browser))
    print(f"\nThe game has stopped. It is kept in {folder}, and goes on when you start it again.")


def bind_game(session: GameSession, address: str, port: int | None) -> list[socket.socket]:
    """Bind `port`. If it is None, prefer the game's last port, where phones look for it."""
    last = session.state.settings.port
    sockets = ports.bind(address, port, [last, *_PORTS] if last else _PORTS)
    session.remember(port=sockets[0].getsockname()[1])
    return sockets


def listen(
    session: GameSession, sockets: list[socket.socket], **settings: Any
) -> tuple[Classroom, HTTPServer]:
    """Serve the game on the running event loop. `settings` are those of its application."""
    classroom = Classroom(session, ports.origins(sockets[0]))
    routes = application(classroom, **settings)
    http = HTTPServer(routes, idle_connection_timeout=120, body_timeout=30)
    http.add_sockets(sockets)
    return classroom, http


async def _run(
    session: GameSession, sockets: list[socket.socket], folder: Path, open_browser: bool
) -> None:
    classroom, http = listen(session, sockets)
    origins, stop = classroom.origins, asyncio.Event()
    ports.on_interrupt(stop.set)

    host = f"http://{ports.own_origin(sockets[0])}/host?key={session.state.settings.host_key}"
    address = sockets[0].getsockname()[0]
    where = "all addresses of this machine" if address in ports.EVERYWHERE else address
    going_on = "goes on from" if session.state.players else "is saved in"
    print(f"The game listens on {where}, and {going_on} {folder}.")
    print(f"Students open http://{origins[0]}/?token={session.keys.link}")
    print(f"  or {origins[0]} with the code {session.keys.spaced_code}.")
    print_qr_code(origins[0], session.keys)
    print(f"Host, keep this one to yourself: {host}")
    print("Press Ctrl-C to stop.", flush=True)
    if open_browser:
        ports.browse(host)

    await stop.wait()
    http.stop()
    await http.close_all_connections()
    await asyncio.sleep(0.05)  # lets the handlers of waiting pages finish
