"""The command `theseus lab`, which opens copies of the notebooks in JupyterLab."""

import argparse
import signal
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from theseus_core.model.common.errors import InputError
from theseus_core.server.notebook_files import INDEX
from theseus_core.server.room.ports import bind

from . import notebooks

COPIES = "theseus-notebooks"
USUAL_PORT = "the first free from 8888"

_HOST, _PORTS = "127.0.0.1", range(8888, 8938)


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        default=COPIES,
        metavar="DIR",
        help=f"where your copies are kept (default: {COPIES})",
    )


def main(options: argparse.Namespace) -> None:
    """Copy the notebooks to a folder, and open them in JupyterLab."""
    if options.room:
        raise InputError("JupyterLab runs any code, so it is never served to a --room.")
    if not find_spec("jupyterlab"):
        raise InputError('JupyterLab is not installed: add it with pip install "jupyterlab>=4.4".')
    (probe,) = bind(_HOST, options.port, _PORTS)
    with probe:
        port = probe.getsockname()[1]
    notebooks.main(options)
    _open_lab(options.folder, port, not options.no_browser)


def _open_lab(folder: Path, port: int, browse: bool) -> None:
    """Serve on loopback, with a token, until Ctrl-C or SIGTERM. Then stop every kernel."""
    from jupyterlab.labapp import LabApp
    from traitlets.config import Config

    with warnings.catch_warnings(record=True):  # Importing Voila turns all warnings on.
        from theseus_core.server.voila_server import PAGE_SETTINGS
    fixed = [  # As arguments, these override the user's own Jupyter settings.
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ServerApp.ip={_HOST}",
        f"--ServerApp.port={port}",
        "--ServerApp.port_retries=0",
        f"--ServerApp.open_browser={browse}",
        f"--LabApp.open_browser={browse}",
        f"--LabApp.default_url=/lab/tree/{INDEX}",
    ]
    quiet = {"page_config_hook": _without_announcements}
    usual = Config(
        ServerApp={"allow_root": True, "log_level": "ERROR", "tornado_settings": quiet},
        LabApp={
            "log_level": "ERROR",
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
        KernelManager={"transport_encryption": "auto"},
        KernelSpecManager={"kernel_dirs": []},  # Use this Python, whatever kernels the user has.
        VoilaConfiguration=PAGE_SETTINGS,
    )
    server = LabApp.initialize_server(fixed, config=usual)  # type: ignore[no-untyped-call]
    server.log.addFilter(lambda record: "To access the server" not in record.getMessage())
    # Jupyter's own Ctrl-C handler asks for confirmation, or leaves kernels running.
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
    server.io_loop.add_callback(
        print, f"JupyterLab is running at {server.public_url}\nPress Ctrl-C to stop.", flush=True
    )
    server.start()
    print("JupyterLab has stopped, and so have its kernels.")


def _without_announcements(_: object, page: dict[str, Any]) -> dict[str, Any]:
    """Switch off the question about Jupyter's news, which a student would otherwise see first."""
    off = [*page.get("disabledExtensions", ()), "@jupyterlab/apputils-extension:announcements"]
    return page | {"disabledExtensions": off}
