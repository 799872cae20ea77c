"""A Jupyter server extension that makes pages load and answer sooner, on Binder and a hub.

Installing the package enables it, through `theseus.json` beside this file. An administrator
switches it off with `jupyter server extension disable theseus_core.server.jupyter_extension`.
"""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from jupyter_server.serverapp import ServerApp
from tornado.web import Finish

from .assets import WEBSOCKET_COMPRESSION, asset_routes, with_asset_urls
from .page_load import EXECUTOR_TIMEOUTS, PageLoad

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "jupyter/voila/templates/theseus"),
    autoescape=True,
)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    routes = asset_routes(server.base_url)
    server.web_app.add_handlers(".*$", routes)  # type: ignore[no-untyped-call]
    _configure_voila(server)
    _send_without_delay(server)
    if server.websocket_compression_options is None:
        server.web_app.settings["websocket_compression_options"] = WEBSOCKET_COMPRESSION


def _send_without_delay(server: ServerApp) -> None:
    """Set TCP_NODELAY on kernels' websockets, or TCP holds many an answer back for 40 ms."""
    settings = server.web_app.settings
    configured: Any = settings["kernel_websocket_connection_class"]

    class PromptConnection(configured):  # type: ignore[misc]
        def connect(self) -> Any:
            if self.websocket_handler.ws_connection:  # It is None if the page has left already.
                self.websocket_handler.set_nodelay(True)
            return super().connect()

    settings["kernel_websocket_connection_class"] = PromptConnection


def _configure_voila(server: ServerApp) -> None:
    """Add our hooks to Voila's configuration, after the administrator's hooks if there are any.

    Jupyter loads extensions in alphabetical order, so Voila reads its configuration after this.
    """
    configuration = server.config.VoilaConfiguration
    earlier = dict(configuration)

    def page_config_hook(page_config: dict[str, Any], **context: Any) -> dict[str, Any]:
        if callable(hook := earlier.get("page_config_hook")):
            page_config = hook(page_config, **context)
        return with_asset_urls(page_config, **context)

    def prelaunch_hook(handler: Any, notebook: Any, cwd: str) -> Any:
        if callable(hook := earlier.get("prelaunch_hook")):
            notebook = hook(handler, notebook=notebook, cwd=cwd) or notebook
        if notebook.metadata.get("voila", {}).get("template") == "theseus":
            _begin_load(handler)
        return notebook

    configuration.update(page_config_hook=page_config_hook, prelaunch_hook=prelaunch_hook)
    for name, seconds in EXECUTOR_TIMEOUTS.items():
        server.config.VoilaExecutor.setdefault(name, seconds)


def _begin_load(handler: Any) -> None:
    """Answer at once with the opening text, which then asks for the page itself.

    mybinder.org holds a response back until it is complete, and Voila's takes many seconds.
    """
    if handler.get_query_argument("attempt", None) is None:
        template = _TEMPLATES.get_template("first_page.html")
        raise Finish(template.render(base_url=handler.base_url, introduce=True))
    PageLoad(handler, stop_if_left=True)
