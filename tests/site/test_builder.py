"""What `theseus site` refuses before it downloads anything, and its pins."""

import re
import subprocess

import pytest

from tests.helpers import ROOT
from theseus_core.cli import main
from theseus_core.site import builder


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    """The message of a build on a machine with no Node.js and an empty cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("theseus_core.site.runtime.user_cache_path", lambda *_, **__: tmp_path)
    monkeypatch.setenv("PATH", "")

    def run(*arguments):
        assert main(["site", "out", *arguments]) == 2
        return capsys.readouterr().err

    return run


def test_a_missing_program_is_named(refusal, tmp_path):
    assert "npm, which is missing. Install Node.js." in refusal()
    assert not list(tmp_path.iterdir())


def test_a_file_that_no_build_wrote_is_not_replaced(refusal, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/index.html").write_text("my page")
    assert "index.html was not written by an earlier build" in refusal()
    assert (tmp_path / "out/index.html").read_text() == "my page"


@pytest.mark.parametrize("name", ["dashboard.ipynb", "lessons/8-mine.ipynb"])
def test_her_own_notebook_is_not_passed_over_in_silence(refusal, tmp_path, name):
    assert main(["notebooks", "theseus-notebooks"]) == 0
    assert "Node.js" in refusal()
    (tmp_path / "theseus-notebooks" / name).write_text("{}")
    assert "add --notebooks theseus-notebooks" in refusal()


def test_bad_options_are_named(refusal):
    assert "nowhere has no dashboard.ipynb" in refusal("--notebooks", "nowhere")
    assert "must be OWNER/NAME" in refusal("--repository", "course")


@pytest.mark.parametrize(
    ("origin", "repository"),
    [
        ("https://github.com/owner/my.course.git", "owner/my.course"),
        ("git@github.com:owner/course", "owner/course"),
        ("https://name:secret@github.com/owner/course/", "owner/course"),
        ("https://example.org/owner/course", None),
    ],
)
def test_the_repository_is_the_origin_of_the_clone(tmp_path, origin, repository):
    for name in ("binder", "notebooks"):
        (tmp_path / name).mkdir()
    for command in (["init", "--quiet"], ["remote", "add", "origin", origin]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    expected = f"https://mybinder.org/v2/gh/{repository}/HEAD" if repository else ""
    assert builder._binder_address(None, tmp_path / "notebooks") == expected


def test_every_wheel_is_pinned_by_version_and_hash():
    lines = (ROOT / "theseus_core/site/wheels.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert any(pin.startswith("numpy==") for pin in pins)
    assert all(re.fullmatch(r"[\w-]+==[\d.]+ --hash=sha256:[0-9a-f]{64}", pin) for pin in pins)
