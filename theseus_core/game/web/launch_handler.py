"""The dashboard's "Start a game", and the page of an ended game. Both are only for the owner."""

import re
from typing import Any
from urllib.parse import urljoin

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from tornado.web import authenticated

from theseus_core.model.common.errors import InputError
from theseus_core.server.jupyter_login import is_owner

from .launchers import GameLauncher
from .refusals import content_security_policy, refuse

_LAST_PAGE = "theseus/ended-game"
_PAGE_URL = re.compile(r"https?://[\w.:\[\]-]+/[\w.~%@/+=:!$&()*,-]*", re.ASCII)
"""An address with no query and no password, so that it cannot hold a token."""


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
            self._refuse(403, "Only the lecturer who opened this room can start a game.")
        elif not _PAGE_URL.fullmatch(dashboard_url):
            self._refuse(400, "The dashboard's address must be a plain one, with no query.")
        else:
            try:
                last_page_url = urljoin(dashboard_url, self.base_url + _LAST_PAGE)
                self.finish({"host": self._launcher.start(dashboard_url, last_page_url)})
            except InputError as error:
                self._refuse(409, f"The game has not started. {error}")

    def _refuse(self, status: int, words: str) -> None:
        self.set_status(status)
        self.finish({"refusal": words})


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
            self.set_status(404)
            refuse(
                self, "No ended game is here. Press Live game on the dashboard to go on with one."
            )
