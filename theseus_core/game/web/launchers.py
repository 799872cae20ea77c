"""Start and end a game inside the dashboard's server, on its own port or on a path of that server.

Only the server's owner can do so. The game's modules are imported only when a game starts, so
that other servers do not pay for them.
"""

import re
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urljoin

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application, authenticated

from theseus_core.model.common.errors import InputError
from theseus_core.server.jupyter_login import is_owner
from theseus_core.server.room import operating_system, ports

from .refusals import NoPageHandler, content_security_policy, refuse

if TYPE_CHECKING:
    from theseus_core.game.play.session import GameSession

ALL_ADDRESSES = "0.0.0.0"

_NO_GAME = Application(default_handler_class=NoPageHandler, log_function=lambda _: None)
_LAST_PAGE = "theseus/ended-game"
_NO_ENDED_GAME = "No ended game is here. Press Live game on the dashboard to go on with one."
_PAGE_URL = re.compile(r"https?://[\w.:\[\]-]+/[\w.~%@/+=:!$&()*,-]*", re.ASCII)
"""An address with no query and no password, so that it cannot hold a token."""


class GameLauncher(Router):
    """Runs at most one game, which is kept in `folder`. `place` tells the dialog what to say.

    The game is an application of its own, so its handlers have none of Jupyter's settings or keys.
    It is served to the local network as `theseus live` does, apart from the dashboard.
    """

    SUPPORTED_METHODS = ()
    """Jupyter looks here for a route's methods. A router has none of its own."""

    def __init__(self, folder: Path, address: str | None = None, place: str = "network") -> None:
        self.folder, self.place, self._address = folder.resolve(), place, address or ALL_ADDRESSES
        self.game: Application | None = None
        self.last_page = ""
        """The page with the download, from the end of a game until the next start."""
        self._cleanup, self._host_link, self._last_page_url = ExitStack(), "", ""

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        """Pass the request to the game, or refuse it if none is running."""
        return (self.game or _NO_GAME).find_handler(request)

    def start(self, dashboard_url: str, last_page_url: str) -> str:
        """Start the game, unless it is running, and return the link to the host's page."""
        from theseus_core.game.play.database import GameDatabase
        from theseus_core.game.play.session import GameSession

        if not self.game:
            operating_system.raise_file_limit()
            with ExitStack() as cleanup:
                database = cleanup.enter_context(closing(GameDatabase(self.folder)))
                session = GameSession(database, on_binder=self.place == "binder")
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
        from .game_server import application, listen

        http, listener = listen(self, session, self._address, None)
        cleanup.callback(http.stop)
        origins = partial(ports.origins, listener.getsockname())
        game = application(session, origins, end_game=self.end)
        return game, f"http://{ports.own_origin(listener)}/"


class PathLauncher(GameLauncher):
    """Serves the game under `path` of a Jupyter server, to browsers that have no account there."""

    def __init__(
        self, folder: Path, place: str, path: str, on_activity: Callable[[], None]
    ) -> None:
        super().__init__(folder, place=place)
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
        return application(session, lambda: [url], end_game=self.end, **shared), url


def launch_routes(base_url: str, launcher: GameLauncher) -> list[Any]:
    """The routes of these handlers, for a server whose addresses start with `base_url`."""
    handlers = {"theseus/api/game": LaunchHandler, _LAST_PAGE: EndedGameHandler}
    return [
        (re.escape(base_url + path), handlers[path], {"launcher": launcher}) for path in handlers
    ]


class _OwnersHandler(JupyterHandler):
    def initialize(self, launcher: GameLauncher) -> None:
        self._launcher = launcher


class LaunchHandler(_OwnersHandler, APIHandler):
    """On a hub, whoever may run code in this server counts as its owner."""

    @authenticated
    @authorized("execute", "kernels")  # type: ignore[untyped-decorator]
    def get(self) -> None:
        """Say where a game would be served and kept, and whether one is running or has ended."""
        launcher = self._launcher
        if is_owner(self):
            ended = self.base_url + _LAST_PAGE if launcher.last_page else None
            where = {"place": launcher.place, "folder": str(launcher.folder)}
            self.finish(where | {"running": bool(launcher.game), "ended": ended})
        else:
            self.finish({"place": "room"})

    @authenticated
    @authorized("execute", "kernels")  # type: ignore[untyped-decorator]
    def post(self) -> None:
        """Start the game for the dashboard at `?dashboard=`, and answer with the host's link."""
        dashboard_url = self.get_argument("dashboard", "")
        if not is_owner(self):
            refuse(self, 403, "Only the lecturer who opened this room can start a game.")
        elif not _PAGE_URL.fullmatch(dashboard_url):
            refuse(self, 400, "The dashboard's address must be a plain one, with no query.")
        else:
            try:
                last_page_url = urljoin(dashboard_url, self.base_url + _LAST_PAGE)
                self.finish({"host": self._launcher.start(dashboard_url, last_page_url)})
            except InputError as error:
                refuse(self, 409, f"The game has not started. {error}")


class EndedGameHandler(_OwnersHandler):
    """An ended game has no routes of its own, so its download would not survive a reload."""

    @authenticated
    @authorized("execute", "kernels")  # type: ignore[untyped-decorator]
    def get(self) -> None:
        """Send the page."""
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", content_security_policy())
        if is_owner(self) and self._launcher.last_page:
            self.finish(self._launcher.last_page)
        else:
            refuse(self, 404, _NO_ENDED_GAME)
