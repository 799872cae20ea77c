"""Start and end a game inside the dashboard's server, on its own port or on a path of that server.

The game's modules are imported only when a game starts, so that other servers do not pay for them.
"""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urljoin

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application

from theseus_core.server.room import operating_system, ports

from .refusals import NoGameHandler

if TYPE_CHECKING:
    from theseus_core.game.play.classroom import Classroom
    from theseus_core.game.play.session import GameSession

ALL_ADDRESSES = "0.0.0.0"


class GameLauncher:
    """Runs at most one game, which is kept in `folder`. `place` tells the dialog what to say."""

    def __init__(self, folder: Path, place: str) -> None:
        self.folder, self.place = folder.resolve(), place
        self.classroom: Classroom | None = None
        self.last_page = ""
        """The page with the download, from the end of a game until the next start."""
        self._cleanup, self._url, self._last_page_url = ExitStack(), "", ""

    def start(self, dashboard_url: str, last_page_url: str) -> str:
        """Start the game, unless it is running, and return the link to the host's page."""
        from theseus_core.game.play.database import GameDatabase
        from theseus_core.game.play.session import GameSession

        if not self.classroom:
            operating_system.raise_file_limit()
            with ExitStack() as cleanup:
                database = GameDatabase(self.folder)
                cleanup.callback(database.close)
                # Binder's rules warn against entering personal information.
                session = GameSession(database, allows_names=self.place != "binder")
                session.remember(dashboard_url=dashboard_url)
                self.classroom, self._url = self._serve(session, dashboard_url, cleanup)
                cleanup.callback(self.classroom.close)
                self._cleanup = cleanup.pop_all()
            self.last_page, self._last_page_url = "", last_page_url
        return f"{self._url}host?key={self.classroom.session.state.settings.host_key}"

    def end(self, last_page: str) -> str:
        """Close the game's routes and its database, and return the address of `last_page`."""
        self.classroom, self.last_page = None, last_page
        self._cleanup.close()
        return self._last_page_url

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple["Classroom", str]:
        """Open the routes, add their closing to `cleanup`, and return the host's address too."""
        raise NotImplementedError


class PortLauncher(GameLauncher):
    """Serves the game to the local network as `theseus live` does, apart from the dashboard."""

    def __init__(self, folder: Path, address: str | None = None) -> None:
        super().__init__(folder, "network")
        self._address = address or ALL_ADDRESSES
        self._ended: HTTPServer | None = None

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple["Classroom", str]:
        from .game_server import bind_game, listen

        sockets = bind_game(session, self._address, None)
        classroom, http = listen(session, sockets, end_game=self.end)
        self._close_old_connections()  # A browser would reuse them, and reach the ended game.
        cleanup.callback(self._stop, http)
        return classroom, f"http://{ports.own_origin(sockets[0])}/"

    def _stop(self, http: HTTPServer) -> None:
        http.stop()
        self._ended = http
        # The open pages are first told that the game has ended.
        asyncio.get_running_loop().call_later(2, self._close_old_connections)

    def _close_old_connections(self) -> None:
        if self._ended:
            # The event loop holds a task only weakly, so keep a reference until it is done.
            self._closing = asyncio.ensure_future(self._ended.close_all_connections())
            self._ended = None


class PathLauncher(GameLauncher, Router):
    """Serves the game under `path` of a Jupyter server, to browsers that have no account there.

    The game is an application of its own, so its handlers have none of Jupyter's settings or keys.
    """

    SUPPORTED_METHODS = ()
    """Jupyter looks here for a route's methods. A router has none of its own."""

    def __init__(
        self, folder: Path, place: str, path: str, on_activity: Callable[[], None]
    ) -> None:
        super().__init__(folder, place)
        self._path, self._on_activity = path, on_activity
        self._no_game = Application(
            default_handler_class=NoGameHandler, log_function=lambda _: None
        )
        self._game = self._no_game

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        """Pass the request to the game, or refuse it if none is running."""
        # Behind a hub's proxy a visitor can state any IP address, so all share one rate limit.
        request.remote_ip = None
        return self._game.find_handler(request)

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple["Classroom", str]:
        from theseus_core.game.play.classroom import Classroom

        from .game_server import application

        url = urljoin(dashboard_url, self._path)
        classroom = Classroom(session, lambda: [url])
        self._game = application(
            classroom,
            end_game=self.end,
            on_activity=self._on_activity,
            on_binder=self.place == "binder",
            shared_url=url,
        )
        cleanup.callback(setattr, self, "_game", self._no_game)
        return classroom, url
