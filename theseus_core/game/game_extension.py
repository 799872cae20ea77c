"""A Jupyter server extension that lets the server's owner start the live game from the dashboard.

Installing the package enables it, through `server/theseus.json`. An administrator switches it off
with `jupyter server extension disable theseus_core.game.game_extension`.
"""

import os
import re
from datetime import UTC, datetime
from pathlib import Path

from jupyter_server.serverapp import ServerApp

from . import FOLDER_NAME
from .web.launchers import GameLauncher, PathLauncher, launch_routes

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    def note_activity() -> None:
        """Jupyter reports the latest of all settings with this suffix to whoever culls it."""
        server.web_app.settings["theseus_game_last_activity"] = datetime.now(UTC)

    folder, path = Path(server.root_dir) / FOLDER_NAME, f"{server.base_url}play/"
    launcher, routes = GameLauncher(folder), []
    if place := _public_place(server):
        launcher = PathLauncher(folder, place, path, note_activity)
        routes.append((f"{re.escape(path[:-1])}(?:/.*)?", launcher))
    routes += launch_routes(server.base_url, launcher)
    server.web_app.add_handlers(".*$", routes)  # type: ignore[no-untyped-call]


def _public_place(server: ServerApp) -> str | None:
    """The kind of server, or None if phones cannot reach it, as with JupyterLab on a laptop."""
    if "BINDER_LAUNCH_HOST" in os.environ:
        return "binder"
    if "JUPYTERHUB_SERVICE_PREFIX" in os.environ or server.ip not in _LOOPBACK:
        return "hub"
    return None
