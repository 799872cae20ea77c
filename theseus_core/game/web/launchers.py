"""Start and end a game inside the dashboard's server, on its own port or on a path of that server.

The game's modules are imported only when a game starts, so that other servers do not pay for them.
"""

from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urljoin

from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application

from theseus_core.server.room import operating_system, ports

from .refusals import NoPageHandler

if TYPE_CHECKING:
    from theseus_core.game.play.session import GameSession

ALL_ADDRESSES = "0.0.0.0"


class GameLauncher(Router):
    """Runs at most one game, which is kept in `folder`. `place` tells the dialog what to say.

    The game is an application of its own, so its handlers have none of Jupyter's settings or keys.
    """

    SUPPORTED_METHODS = ()
    """Jupyter looks here for a route's methods. A router has none of its own."""

    def __init__(self, folder: Path, place: str) -> None:
        self.folder, self.place = folder.resolve(), place
        self.game: Application | None = None
        self.last_page = ""
        """The page with the download, from the end of a game until the next start."""
        self._cleanup, self._host_link, self._last_page_url = ExitStack(), "", ""
        self._no_game = Application(
            default_handler_class=NoPageHandler, log_function=lambda _: None
        )

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        """Pass the request to the game, or refuse it if none is running."""
        return (self.game or self._no_game).find_handler(request)

    def start(self, dashboard_url: str, last_page_url: str) -> str:
        """Start the game, unless it is running, and return the link to the host's page."""
        from theseus_core.game.play.database import GameDatabase
        from theseus_core.game.play.session import GameSession

        if not self.game:
            operating_system.raise_file_limit()
            with ExitStack() as cleanup:
                database = cleanup.enter_context(closing(GameDatabase(self.folder)))
                # Binder's rules warn against entering personal information.
                session = GameSession(database, allows_names=self.place != "binder")
                session.remember(dashboard_url=dashboard_url)
                self.game, url = self._serve(session, dashboard_url, cleanup)
                cleanup.callback(self.game.settings["classroom"].close)
                self._cleanup = cleanup.pop_all()
            self._host_link = f"{url}host?key={session.state.settings.host_key}"
            self.last_page, self._last_page_url = "", last_page_url
        return self._host_link

    def end(self, last_page: str) -> str:
        """Close the game's routes and its database, and return the address of `last_page`."""
        self.game, self.last_page = None, last_page
        self._cleanup.close()
        return self._last_page_url

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple[Application, str]:
        """The game's application and the host's address. `cleanup` closes what this opens."""
        raise NotImplementedError


class PortLauncher(GameLauncher):
    """Serves the game to the local network as `theseus live` does, apart from the dashboard."""

    def __init__(self, folder: Path, address: str | None = None) -> None:
        super().__init__(folder, "network")
        self._address = address or ALL_ADDRESSES

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple[Application, str]:
        from .game_server import application, bind_game, listen

        sockets = bind_game(session, self._address, None)
        cleanup.callback(listen(self, sockets).stop)
        origins = partial(ports.origins, sockets[0].getsockname())
        game = application(session, origins, end_game=self.end)
        return game, f"http://{ports.own_origin(sockets[0])}/"


class PathLauncher(GameLauncher):
    """Serves the game under `path` of a Jupyter server, to browsers that have no account there."""

    def __init__(
        self, folder: Path, place: str, path: str, on_activity: Callable[[], None]
    ) -> None:
        super().__init__(folder, place)
        self._path, self._on_activity = path, on_activity

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        """Behind a hub's proxy a visitor can state any IP address, so all share one rate limit."""
        request.remote_ip = None
        return super().find_handler(request)

    def _serve(
        self, session: "GameSession", dashboard_url: str, cleanup: ExitStack
    ) -> tuple[Application, str]:
        from .game_server import application

        url = urljoin(dashboard_url, self._path)
        shared = {"shared_url": url, "on_activity": self._on_activity}
        on_binder = self.place == "binder"
        game = application(session, lambda: [url], end_game=self.end, on_binder=on_binder, **shared)
        return game, url
