"""Builds the static site and serves it, for the tests and the benchmarks."""

import os
import subprocess
import sys

from tests.helpers import ROOT

from .servers import running


def build_site(*arguments, cwd, program=(sys.executable, "-m", "theseus_core"), **environment):
    """Run `theseus site`. What it downloads is kept in `.venv`."""
    environment = os.environ | {"XDG_CACHE_HOME": str(ROOT / ".venv/places")} | environment
    command = [*program, "site", *arguments]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def file_server(folder):
    """Python's own file server, which sends no special header and compresses nothing."""
    command = [sys.executable, "-u", "-m", "http.server", "0", "--bind", "127.0.0.1"]
    return running(command, r"http://127\.0\.0\.1:\d+/", folder)
