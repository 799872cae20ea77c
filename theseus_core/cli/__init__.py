"""The `theseus` command, with a module for each of its commands."""

import argparse
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from theseus_core.game import FOLDER_NAME
from theseus_core.model.common.errors import InputError
from theseus_core.version import __version__

_COMMANDS = ("run", "reproduce", "aggregate", "notebooks", "lab", "live", "site")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]} (see {self.prog} --help).")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input exits 2 with one sentence on standard error."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # A pipe on Windows would refuse Δ.
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        try:
            options = _parser(arguments).parse_args(arguments)
            options.command(options)
        finally:
            print(end="", flush=True)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Otherwise Python's last flush fails too.
        if isinstance(error, BrokenPipeError):  # The reader has stopped, as `head` does.
            return 141
        print(f"Stopped: {error.strerror or error}.", file=sys.stderr)
        return 1
    return 0


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    """If a command comes first, the others are not imported, which saves their memory."""
    parser = _Parser(prog="theseus", description="Without a command, serve the dashboard.")
    parser.add_argument("--version", action="version", version=__version__)
    _add_serving_options(parser, "the first free from 8866")
    parser.add_argument(
        "--room",
        nargs="?",
        const="0.0.0.0",
        metavar="ADDRESS",
        help="serve other machines too, behind a code (default address: all)",
    )
    parser.add_argument(
        "--max-visitors", type=int, metavar="N", help="open pages (default: what memory allows)"
    )
    parser.set_defaults(command=_serve, port=None, no_browser=False)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    for name in set(arguments[:1]).intersection(_COMMANDS) or _COMMANDS:
        module = import_module(f".{name}", __name__)
        about = module.main.__doc__
        command = commands.add_parser(name, help=about, description=about)
        module.add_options(command)
        if name in ("run", "reproduce", "aggregate"):
            command.add_argument("--json", action="store_true", help="print JSON, not a report")
        if name in ("lab", "live"):
            _add_serving_options(command, module.USUAL_PORT)
        command.set_defaults(command=module.main)
    return parser


def _add_serving_options(parser: argparse.ArgumentParser, usual_port: str) -> None:
    """Add --port and --no-browser. They have no default, so they may also precede a command."""
    add = partial(parser.add_argument, default=argparse.SUPPRESS)
    add("--port", type=int, metavar="N", help=f"default: {usual_port}")
    add("--no-browser", action="store_true", help="do not open a browser")


def _serve(options: argparse.Namespace) -> None:
    from theseus_core.game.web.launchers import GameLauncher, launch_routes
    from theseus_core.server.voila_server import serve

    game = launch_routes("/", GameLauncher(Path(FOLDER_NAME), options.room))
    serve(options.port, not options.no_browser, options.room, options.max_visitors, game)
