"""The server behind `theseus`: Voila, restricted to the dashboard and the lessons."""

import logging
import os
import re
import secrets
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from traitlets.config import Config
from voila.app import Voila

from theseus_core.model.common.errors import InputError
from theseus_core.model.scenario.presets import STORY_QUERY
from theseus_core.model.simulation.accumulator import thread_count

from .assets import WEBSOCKET_COMPRESSION, asset_routes, with_asset_urls
from .jupyter_login import ProjectorHandler, RoomIdentityProvider
from .kernels import SpareKernelManager, transport_config
from .notebook_files import FOLDER, notebook_names
from .page_handlers import KernelSocketHandler, PageHandler, ShutdownHandler, VisitorLimit
from .page_load import EXECUTOR_TIMEOUTS
from .room import operating_system, ports
from .room.access_codes import RateLimiter, room_keys
from .room.login_pages import TEMPLATES

_PORTS = range(8866, 8886)
_CLOSED_ROUTES = re.compile(r"/$|/voila/(files|tree|render|api/contents|api/shutdown)")

PAGE_SETTINGS = {"template": "theseus", "extension_denylist": ["jupyterlab-plotly"]}
"""Voila's settings for our pages. `voila.json` repeats them for Voila inside a Jupyter server."""


def serve(
    port: int | None,
    open_browser: bool,
    room: str | None = None,
    max_visitors: int | None = None,
    extra_routes: Sequence[Any] = (),
) -> None:
    """Serve the pages until Ctrl-C: on 127.0.0.1, or behind a login on the address `room`."""
    if max_visitors is not None and max_visitors < 1:
        raise InputError(f"--max-visitors must be 1 or more, not {max_visitors}.")
    default_limit = operating_system.visitors_that_fit(
        operating_system.total_memory(), operating_system.raise_file_limit()
    )
    operating_system.register_mime_types()
    _set_environment()
    server = _VoilaServer(room, port, max_visitors or default_limit, open_browser, extra_routes)
    server.initialize([])
    server.start()


def _set_environment() -> None:
    """Let Voila find our template, and limit the threads and memory of the kernels."""
    jupyter_path = [str(Path(__file__).parent / "jupyter"), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, jupyter_path))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Kernels run batches on their own threads.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")  # Otherwise glibc holds memory for each thread.
    # One core is left to the browser and this server, or sliders would lag behind a simulation.
    os.environ.setdefault("THESEUS_THREADS", str(max(thread_count() - 1, 1)))


class _VoilaServer(Voila):  # type: ignore[misc]
    def __init__(
        self, room: str | None, port: int | None, visitors: int, browse: bool, routes: Sequence[Any]
    ) -> None:
        super().__init__(config_file_paths=[], config=_config(room=bool(room)))
        self._keys = keys = room_keys() if room else None
        self._sockets, self._browse = ports.bind(room or "127.0.0.1", port, _PORTS), browse
        self._max_visitors, self._extra_routes = visitors, routes
        self._owner_key = secrets.token_hex(16) if keys else None
        self._origins = partial(ports.origins, self._sockets[0].getsockname())
        if keys:
            self.token, self.cookie_secret = keys.token, keys.cookie_secret
            self.identity_provider_class = RoomIdentityProvider

    def init_settings(self) -> dict[str, Any]:
        """Add the visitor limit and the room's keys to Voila's settings."""
        settings = super().init_settings()
        limit = VisitorLimit(self._max_visitors, self.kernel_manager.__contains__)
        keys = {
            "room_keys": self._keys,
            "owner_key": self._owner_key,
            "rate_limiter": RateLimiter(),
        }
        # Jupyter's own error page needs files that Voila does not serve, and raises an error.
        return settings | keys | {"visitor_limit": limit, "jinja2_env": TEMPLATES}

    def init_handlers(self) -> list[Any]:
        """Serve our notebooks by name, and remove Voila's routes to files and folders."""
        routes = [route for route in super().init_handlers() if not _CLOSED_ROUTES.match(route[0])]
        routes = [(r[0], KernelSocketHandler) if r[0].endswith("/channels") else r for r in routes]
        routes = [*asset_routes("/"), *routes, (r"/voila/api/shutdown/(.*)", ShutdownHandler)]
        routes += self._extra_routes
        if self._keys:
            routes.append(("/room", ProjectorHandler, {"origins": self._origins}))
        shared = {"template_paths": self.template_paths, "config": self.config}
        shared["voila_configuration"] = self.voila_configuration
        for url, page in [("", "dashboard.ipynb"), *((page, page) for page in notebook_names())]:
            routes.append((f"/{re.escape(url)}", PageHandler, shared | {"notebook_path": page}))
        return routes

    def listen(self) -> None:
        """Serve on the bound sockets. On a signal, stop every kernel and then return."""
        loop = IOLoop.current()
        http = HTTPServer(self.app)
        http.add_sockets(self._sockets)

        async def finish() -> None:
            try:
                http.stop()
                KernelSocketHandler.announce_shutdown()
                await self.kernel_manager.close()
            finally:
                loop.stop()

        ports.on_interrupt(finish)
        loop.add_callback(self.kernel_manager.start_spare)
        try:
            first_page = self._print_addresses()
            print("Press Ctrl-C to stop.", flush=True)
            if self._browse:
                ports.browse(first_page)
            loop.start()
        finally:
            self.stop()
        print("\nTheseus has stopped, and so have its kernels.")

    def _print_addresses(self) -> str:
        """Say where the pages are, and return the address to open on this machine."""
        keys, origin = self._keys, self._origins()[0]
        own_origin = ports.own_origin(self._sockets[0])
        if not keys:
            print(f"Theseus is running at http://{own_origin}/?{STORY_QUERY}")
            return f"http://{own_origin}/?{STORY_QUERY}"
        projector = f"http://{own_origin}/room?token={keys.link}"
        print(f"Theseus is running at http://{origin}/?token={keys.token}&{STORY_QUERY}")
        print(f"Students open {origin} and type the code {keys.spaced_code}.")
        print(f"For the projector, with a QR code: {projector}")
        print(f"Up to {self._max_visitors} pages can be open; --max-visitors changes that.")
        ports.warn_if_unreachable(origin)
        own_page = f"{projector}&owner={self._owner_key}"
        print(f"Keep this one to yourself, since it can also start a live game: {own_page}")
        return own_page


def _config(room: bool) -> Config:
    for logger in ("tornado.access", "tornado.application", "tornado.general"):
        logging.getLogger(logger).setLevel(logging.ERROR)
    fixed = {"allow_template_override": "NO", "allow_theme_override": "NO"}
    ours = {"page_config_hook": with_asset_urls, "multi_kernel_manager_class": SpareKernelManager}
    config = Config(
        Voila={
            "root_dir": str(FOLDER),
            "log_level": logging.ERROR,
            "tornado_settings": {
                "allow_remote_access": room,
                "websocket_compression_options": WEBSOCKET_COMPRESSION,
            },
        },
        VoilaConfiguration=PAGE_SETTINGS | fixed | ours,
        VoilaExecutor=EXECUTOR_TIMEOUTS,
        KernelManager={"transport_encryption": "auto"},
        KernelSpecManager={"kernel_dirs": []},  # Use this Python, whatever kernels the user has.
        # A phone may close a page without telling us. Its kernel is then culled after ten minutes.
        # A shorter time would also cull the kernel of a page that is slow to load.
        MappingKernelManager={"cull_idle_timeout": 600, "cull_interval": 60},
    )
    config.merge(transport_config())
    return config
