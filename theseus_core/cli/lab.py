"""The command `theseus lab`, which opens copies of the notebooks in JupyterLab."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from theseus_core.model.common.errors import InputError

from . import notebooks
from .serving_options import add_serving_options

COPIES = "theseus-notebooks"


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
    add_serving_options(parser, "the first free from 8888")


def main(options: argparse.Namespace) -> None:
    """Copy the notebooks to a folder, and open them in JupyterLab."""
    if options.room:
        raise InputError("JupyterLab runs any code, so it is never served to a --room.")
    if not find_spec("jupyterlab"):
        raise InputError('JupyterLab is not installed: add it with pip install "jupyterlab>=4.4".')
    from .jupyterlab_server import free_port, open_lab

    port = free_port(options.port)
    notebooks.main(options)
    open_lab(options.folder, port, not options.no_browser)
