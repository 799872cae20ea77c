"""Serve the scripts of Voila and plotly compressed, at addresses that browsers cache for a year."""

import asyncio
import gzip
import mimetypes
import os
import re
from collections.abc import Sequence
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado.web import HTTPError, authenticated
from voila.paths import collect_static_paths
from voila.utils import get_voila_labextensions_path

from theseus_core.analysis.charts.plotly_js import plotly_script_for_our_pages

# Each address contains its library's version. An extension's file names contain a hash instead.
_VOILA = f"theseus/voila-{version('voila')}"
_EXTENSIONS = "theseus/extensions"
_PLOTLY = f"theseus/plotly-{version('plotly')}.js"
_CACHE_FOR_A_YEAR = "private, max-age=31536000, immutable"

WEBSOCKET_COMPRESSION = {"compression_level": 6}
"""The widgets' own scripts come from the kernel, so its messages are compressed too."""


def asset_routes(base_url: str) -> list[Any]:
    """The routes of the assets, for a server whose addresses start with `base_url`."""
    folders = {
        _VOILA: collect_static_paths(["voila", "nbconvert"], "theseus"),
        _EXTENSIONS: get_voila_labextensions_path([]),
    }
    routes = [
        (f"{re.escape(base_url + url)}/(.*)", AssetHandler, {"folders": roots})
        for url, roots in folders.items()
    ]
    return [*routes, (f"{re.escape(base_url)}({_PLOTLY})", AssetHandler, {"folders": []})]


def with_asset_urls(
    page_config: dict[str, Any], *, base_url: str, voila_configuration: Any, **_: Any
) -> dict[str, Any]:
    """Voila's `page_config_hook`, which tells our template where the assets are.

    Other templates ignore the added key. Without it, ours uses Voila's own routes, and the kernel
    sends plotly.js.
    """
    urls = {"fullStaticUrl": _VOILA, "fullLabextensionsUrl": _EXTENSIONS, "plotlyUrl": _PLOTLY}
    if voila_configuration.extra_labextensions_path:  # Only Voila's route knows those folders.
        del urls["fullLabextensionsUrl"]
    return page_config | {"theseusAssets": {key: base_url + url for key, url in urls.items()}}


class AssetHandler(JupyterHandler):
    """Serves plotly.js, or a file from the first of `folders` that has it."""

    def initialize(self, folders: Sequence[str]) -> None:
        """Tornado calls this for each request."""
        self._folders = [os.path.join(os.path.abspath(folder), "") for folder in folders]

    @authenticated
    async def get(self, name: str) -> None:
        """Send the file, compressed if the browser accepts that."""
        path = _PLOTLY if name == _PLOTLY else self._find(name)
        content = await asyncio.to_thread(_compressed, path)
        self.set_header("Content-Type", mimetypes.guess_type(path)[0] or "application/octet-stream")
        self.set_header("Cache-Control", _CACHE_FOR_A_YEAR)
        self.set_header("Vary", "Accept-Encoding")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.finish(content)
        else:
            self.finish(gzip.decompress(content))

    def compute_etag(self) -> None:
        """Send no ETag, since a browser never asks for the same address again."""

    def _find(self, name: str) -> str:
        """The path of the file. A name that leads outside the folders is not found."""
        for folder in self._folders:
            path = os.path.normpath(folder + name)
            if path.startswith(folder) and os.path.isfile(path):
                return path
        raise HTTPError(404)


@lru_cache(maxsize=512)
def _compressed(path: str) -> bytes:
    content = plotly_script_for_our_pages() if path == _PLOTLY else Path(path).read_bytes()
    return gzip.compress(content)
