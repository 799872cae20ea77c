"""The command `theseus live`, which serves the live game to a class."""

import argparse
import gc
from pathlib import Path

from theseus_core.game import FOLDER_NAME

USUAL_PORT = "the game's last, or the first free from 8900"
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("--address", default="0.0.0.0", metavar="A", help="default: all of them")
    parser.add_argument(
        "--data", type=Path, default=FOLDER_NAME, metavar="DIR", help="default: %(default)s"
    )


def main(options: argparse.Namespace) -> None:
    """Play the game with a room, from their phones."""
    from theseus_core.game.web.game_server import serve

    # By default the garbage collector takes a quarter of the time when all phones ask at once.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    serve(options.address, options.port, options.data, not options.no_browser)
