"""The commands of `theseus`: their output, and their messages for bad input."""

import asyncio
import csv
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from tests.benchmarks.visitors import OnTheWire
from tests.browser import servers
from tests.helpers import ROOT
from theseus_core import Scenario, __version__, simulate
from theseus_core.cli import main


@pytest.fixture
def theseus(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        out, err = capsys.readouterr()
        if code:
            assert not out
            assert len(err.splitlines()) == 1
            return err
        return json.loads(out, parse_constant=pytest.fail) if "--json" in arguments else out

    return run


def test_run_gives_the_reference_values(theseus, tmp_path):
    (tmp_path / "s.json").write_text('{"delta_t": 0.25}', encoding="utf-16")
    out = theseus("run", "s.json", "--json")
    expected = {"lower": 0.168469, "upper": 0.304271, "empty": False, "alpha_needed": 195.115}
    assert out["range"] == approx(expected, rel=1e-5)
    assert out["thresholds"] == {"delta_t": 0.25}
    assert out["contract"] == approx({"a": 0.375, "b": 1.266875})
    assert out["budget"] == approx(
        {"required": 163.719, "expected_spend": 6.173, "ok": True}, rel=1e-4
    )
    assert out["equilibrium"]["called_off"] == approx(0.037849, rel=1e-4)
    again = simulate(Scenario.from_json(json.dumps(out["scenario"])))
    assert out["mae"]["theseus"]["mean"] == again.theseus.mean == approx(0.0645, rel=0.01)


def test_the_output_of_run_names_its_versions_and_runs_again_to_the_same_result(theseus, tmp_path):
    (tmp_path / "s.json").write_text('{"information": "incomplete", "trials": 300, "seed": 7}')
    first = theseus("run", "s.json", "--json")
    assert first["versions"] == {"theseus": __version__, "numpy": np.__version__}
    (tmp_path / "out.json").write_text(json.dumps(first, ensure_ascii=False), encoding="utf-8")
    assert theseus("run", "out.json", "--json") == first


def test_a_hopeless_scenario_is_a_result(theseus, tmp_path):
    (tmp_path / "s.json").write_text('{"alpha": 5, "budget": 1, "penalty_scale": 0.3, "trials": 9}')
    out = theseus("run", "s.json", "--json")
    assert (out["range"]["upper"], out["budget"]["ok"]) == (None, False)
    assert out["mae"]["theseus"] == {"mean": None, "std": None, "rounds": 0}
    assert "opens at α ≈ 195" in theseus("run", "s.json")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "missing.json"], "Cannot read missing.json"),
        (["run", "bad"], "not valid JSON"),
        (["reproduce", "--trials", "0"], "trials"),
        (["reproduce", "--out", "bad"], "Cannot write to bad"),
        (["aggregate", "bad"], "about 40"),
        (["aggregate", "bad", "--method", "vote"], "vote"),
        (["aggregate", "bad", "--skip-text", "--header-row", "-3"], "heading"),
        (["aggregate", "bad", "--encoding", "hex"], "encoding"),
        (["aggregate", "."], "Cannot read"),
        (["--port", "70000"], "--port"),
        (["--max-visitors", "0"], "--max-visitors"),
        (["notebooks", "bad"], "Cannot write to bad"),
        (["dance"], "dance"),
    ],
)
def test_bad_input_exits_2_with_one_line(theseus, tmp_path, arguments, words):
    (tmp_path / "bad").write_text("name,a\nAl,1\nBo,about 40\n")
    assert words in theseus(*arguments, code=2)


@pytest.mark.parametrize("arguments", [["run"], ["--help"], ["--no-browser", "--port", "0"]])
@pytest.mark.slow
def test_a_reader_that_has_gone_is_no_error(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    command, buffered = [sys.executable, "-m", "theseus_core", *arguments], {"PYTHONUNBUFFERED": ""}
    with os.fdopen(writer) as pipe:
        done = subprocess.run(
            command, stdout=pipe, stderr=subprocess.PIPE, env=os.environ | buffered, timeout=120
        )
    assert (done.returncode, done.stderr) == (141, b"")


def test_notebooks_are_copied_and_renewed_but_never_over_a_change(theseus, tmp_path, monkeypatch):
    assert "has the notebooks" in theseus("notebooks", "mine")
    mine, release = tmp_path / "mine", tmp_path / "release"
    assert (mine / "dashboard.ipynb").read_bytes() == (
        ROOT / "notebooks/dashboard.ipynb"
    ).read_bytes()
    (mine / "lessons/1-be-a-worker.ipynb").write_text("my notes")
    (release / "lessons").mkdir(parents=True)
    for name in ("dashboard.ipynb", "lessons/1-be-a-worker.ipynb"):
        (release / name).write_text("newer")
    monkeypatch.setattr("theseus_core.server.notebook_files.FOLDER", release)
    assert "Kept your changed lessons/1-be-a-worker.ipynb" in theseus("notebooks", "mine")
    assert (mine / "dashboard.ipynb").read_text() == "newer"
    assert (mine / "lessons/1-be-a-worker.ipynb").read_text() == "my notes"


@pytest.mark.slow
def test_a_client_with_the_older_framing_is_served():
    async def visit(url):
        visitor = OnTheWire()
        await visitor.arrive(url)
        await visitor.move(150)
        await visitor.sees(150)
        await visitor.leave()

    with servers.theseus() as server:
        asyncio.run(asyncio.wait_for(visit(server.url), 60))
        assert servers.eventually(lambda: not server.kernels())


def test_reproduce_writes_a_page_and_a_sheet(theseus, tmp_path):
    points = theseus("reproduce", "--trials", 300, "--out", "out", "--json")
    rows = list(csv.DictReader((tmp_path / "out/figures.csv").read_text().splitlines()))
    assert [{key: str(value) for key, value in point.items()} for point in points] == rows
    assert list(points[2].values()) == [
        "I",
        120,
        30,
        "max_std",
        approx(0.54, rel=0.03),
        approx(0.074, rel=0.15),
        300,
    ]
    assert "α = 5 leaves the range empty" in (tmp_path / "out/figures.html").read_text("utf-8")


@pytest.mark.parametrize("terminal", [True, False])
def test_reproduce_shows_its_progress_only_in_a_terminal(capsys, tmp_path, monkeypatch, terminal):
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    assert main(["reproduce", "--trials", "1", "--out", str(tmp_path)]) == 0
    assert ("100%" in capsys.readouterr().err) == terminal


@pytest.mark.parametrize(
    ("method", "mae"), [("mean", 6.143), ("crh", 6.666), ("median", 7.902), ("catd", 9.299)]
)
def test_aggregate_on_real_readings(theseus, pm25, method, mae):
    arguments = (
        "aggregate",
        pm25 / "readings.csv",
        "--truth",
        pm25 / "truth.csv",
        "--method",
        method,
    )
    out = theseus(*arguments, "--json")
    assert out["mae"] == approx(mae, abs=5e-4)
    assert (len(out["estimates"]), len(out["weights"]), out["converged"]) == (33, 36, True)
    assert "MAE: Mean 6.143, CRH 6.666" in theseus(*arguments)


def test_run_gives_the_verdict_once_and_names_negative_costs(tmp_path, capsys):
    path = tmp_path / "scenario.json"
    path.write_text('{"best_noise": [2, 4], "cost_slope": [2, 3], "trials": 5}')
    main(["run", str(path)])
    text = capsys.readouterr().out
    assert text.count("A flawed design. Some workers' costs are negative") == 1
    assert "To make it sound: Set B = " in text
    main(["run", str(path), "--json"])
    report = json.loads(capsys.readouterr().out)
    assert report["sound"] is False
    assert report["warnings"][0] in text
