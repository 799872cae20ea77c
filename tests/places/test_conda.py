"""The README's route with conda."""

import shutil

import pytest

from tests.browser.servers import theseus

from . import environments
from .checks import works_in_chromium


@pytest.mark.skipif(not shutil.which("micromamba"), reason="micromamba is not installed")
def test_the_conda_environment_has_the_locked_versions_and_serves_the_dashboard(visit):
    folder = environments.conda()
    installed, locked = environments.versions(folder), environments.locked(folder / "python")
    shared = installed.keys() & locked.keys()
    assert {"numpy", "voila", "jupyterlab"} <= shared
    assert {name: installed[name] for name in shared} == {name: locked[name] for name in shared}
    with theseus(program=[folder / "theseus"], PYTHONPATH="") as server:
        works_in_chromium(visit(server.url))
