"""A scenario file and a link of release f99b37c open whole. The stored files are never edited."""

import json
from pathlib import Path

import pytest

from theseus_core import Scenario
from theseus_core.cli import main
from theseus_core.dashboard import Dashboard

FIRST = Path(__file__).parent / "first"
SAVED = json.loads((FIRST / "scenario.json").read_text())


def assert_whole(fields):
    assert {name: fields[name] for name in SAVED if name != "version"} | {"version": 1} == SAVED


def test_the_file_opens_in_python_and_in_the_command(capsys):
    assert_whole(json.loads(Scenario.from_json((FIRST / "scenario.json").read_bytes()).to_json()))
    assert main(["run", str(FIRST / "scenario.json"), "--json"]) == 0
    assert_whole(json.loads(capsys.readouterr().out)["scenario"])


@pytest.mark.slow
def test_the_link_opens_its_scenario_and_its_tab():
    page = Dashboard()
    page._header.handle({"arrived": (FIRST / "link.txt").read_text().strip()}, b"")
    assert_whole(json.loads(page.scenario.to_json()))
    assert page._header.state["tab"] == "sensitivity"
