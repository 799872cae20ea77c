"""The command `theseus notebooks`, which copies the notebooks to a folder."""

import argparse
from pathlib import Path

from theseus_core.server.notebook_files import copy_notebooks

from .streams import writing


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, metavar="DIR")


def main(options: argparse.Namespace) -> None:
    """Copy the notebooks to a folder, never over a changed file."""
    with writing(options.folder):
        changed = copy_notebooks(options.folder)
    print(f"{options.folder} has the notebooks of this release.")
    for name in changed:
        print(f"Kept your changed {name}; move it away to get a fresh one.")
