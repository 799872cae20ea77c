"""The game's addresses, and a server for them. For `theseus live`, it runs until Ctrl-C."""

import asyncio
import logging
import socket
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.routing import Router
from tornado.web import Application

from theseus_core.analysis.charts.plotly_js import plotly_script_for_our_pages
from theseus_core.game.play.classroom import Classroom
from theseus_core.game.play.database import GameDatabase
from theseus_core.game.play.session import GameSession
from theseus_core.server.room import operating_system, ports

from . import host_handlers as host
from . import player_handlers as player
from .base_handlers import GameHandler
from .refusals import NoPageHandler

_PORTS = range(8900, 8920)
_WIDGETS = Path(__file__).parents[2] / "dashboard/widgets"


def serve(address: str, port: int | None, folder: Path, open_browser: bool) -> None:
    """Serve the game that is stored in `folder`, or a new one."""
    operating_system.raise_file_limit()
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    with closing(GameDatabase(folder)) as database:
        session = GameSession(database)
        session.remember(dashboard_url=None)
        asyncio.run(_run(session, address, port, open_browser))
    print(f"\nThe game has stopped. It is kept in {folder}, and goes on when you start it again.")


def listen(
    routes: Router, session: GameSession, address: str, port: int | None
) -> tuple[HTTPServer, socket.socket]:
    """Serve on `port`. If it is None, prefer the game's last port, where phones look for it."""
    last = session.state.settings.port
    sockets = ports.bind(address, port, [last, *_PORTS] if last else _PORTS)
    session.remember(port=sockets[0].getsockname()[1])
    http = HTTPServer(routes, idle_connection_timeout=120, body_timeout=30)
    http.add_sockets(sockets)
    return http, sockets[0]


async def _run(session: GameSession, address: str, port: int | None, open_browser: bool) -> None:
    game = application(session, lambda: ports.origins(listener.getsockname()))
    http, listener = listen(game, session, address, port)
    origin, stop = ports.origins(listener.getsockname())[0], asyncio.Event()
    ports.on_interrupt(stop.set)

    host_link = f"http://{ports.own_origin(listener)}/host?key={session.state.settings.host_key}"
    address, folder = listener.getsockname()[0], session.database.path.parent
    where = "all addresses of this machine" if address in ports.EVERYWHERE else address
    going_on = "goes on from" if session.state.players else "is saved in"
    print(f"The game listens on {where}, and {going_on} {folder}.")
    print(f"Students open http://{origin}/?token={session.keys.link}")
    print(f"  or {origin} with the code {session.keys.spaced_code}.")
    ports.warn_if_unreachable(origin)
    print(f"Host, keep this one to yourself: {host_link}")
    print("Press Ctrl-C to stop.", flush=True)
    if open_browser:
        ports.browse(host_link)

    await stop.wait()
    http.stop()
    await http.close_all_connections()
    await asyncio.sleep(0.05)  # lets the handlers of waiting pages finish


def application(
    session: GameSession, origins: Callable[[], list[str]], **settings: Any
) -> Application:
    """Every address is relative, and any prefix is accepted, so a proxy may strip it or not.

    A game that the dashboard starts has the setting `end_game`. Inside a Jupyter server it also has
    `shared_url` and `on_activity`.
    """
    routes: list[Any] = [
        (r".*/state", player.PhoneStateHandler),
        (r".*/answer", player.AnswerHandler),
        (r".*/student-id", player.StudentIdHandler),
        (r".*/host", host.WallHandler),
        (r".*/host-state", host.WallStateHandler),
        (r".*/command", host.CommandHandler),
        (r".*/figure", host.FigureHandler),
        (r".*/(live|wall|plots|dashboard-plots|plotly|figure|phone)\.js", ScriptHandler),
        (r".*/([\w-]+\.(?:csv|zip))", host.DownloadHandler),
        *([(r".*/end", host.EndHandler)] if "end_game" in settings else []),
        (r"(?:.*/)?[^./]*", player.JoinHandler),
    ]
    return Application(
        routes,
        classroom=Classroom(session, origins),
        default_handler_class=NoPageHandler,
        log_function=lambda _: None,
        **settings,
    )


class ScriptHandler(GameHandler):
    """The pages' scripts. None is inline, so that a content security policy can forbid that."""

    def get(self, name: str) -> None:
        """Send one script. The dashboard's are no modules, so they are joined into one."""
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        if name == "plotly":
            self.require_host()
            self.set_header("Cache-Control", "private, max-age=86400")
            self.finish(plotly_script_for_our_pages())
        elif name == "dashboard-plots":
            shared = ((_WIDGETS / file).read_bytes() for file in ("dom.js", "plot.js"))
            self.finish(b"".join(shared) + b"export { enlarged, legendEntry };")
        else:
            self.finish(Path(__file__).with_name(f"{name}.js").read_bytes())
