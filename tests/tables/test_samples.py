"""Small invented files of each kind that people bring, through the command.

In `expected.json`, `options` is the user's first try and `stated` is the whole layout. `must` says
whether the first try has to be right without a warning, right, or else may be asked about.
"""

import json
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

from theseus_core.cli import main

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))

CAUSES = {
    "approx.csv": "no plain number in cells D2",
    "canvas.csv": "headings of columns J “1.0”, L “1.0”, N “1.0” repeat",
    "formula_zero.xlsx": "A formula gets its result",
    "logger_counter.csv": "like a logger's",
    "long_extra_column.csv": "“participant” repeat",
    "long_guess_answer.csv": "“user_id” repeat",
    "long_numeric_task.csv": "“Judge” repeat",
    "moodle.csv": "no plain number in cells G2",
    "msforms_german_quiz.xlsx": "a quiz's points",
    "mturk.csv": "“WorkerId” repeat",
    "mturk_lists.csv": "“HITId” names tasks",
    "mturk_over_100kb.csv.zip": "“WorkerId” repeat",
    "otree_app.csv": "“participant.code” repeat",
    "qualtrics.csv": "several rows of headings",
    "qualtrics_blocks.csv": "several rows of headings",
    "raters_in_columns.csv": "are workers",
    "sensors_unsuffixed.csv": "like a logger's",
    "sentinel.csv": "cell B6 (“-666666666”)",
    "side_scores_as_tasks.csv": "“RATER_ID” repeat",
    "stray_quotes.tsv": "A quote opens in line 3",
    "summary_row_unlabelled.csv": "row 7 have no name",
    "surveymonkey.csv": "several rows of headings",
    "thousands_one_european.csv": "may be decimal, or mark thousands",
    "three_measures_one_kept.csv": "“observer” repeat",
    "time_taken_as_worker.csv": "“guesser_id” repeat",
    "toloka.tsv": "“ASSIGNMENT:worker_id” repeat",
    "triples_numeric.tsv": "column A repeat",
    "triples_spaces.txt": "column A repeat",
    "two_products_swapped.csv": "“id” repeat",
}
"""What is said of each file that is not right at the first try."""

ADVICE = {"sentinel.csv": 1, "stray_quotes.tsv": 0, "thousands_one_european.csv": 0}
"""The answer that each of these needs after its layout is stated."""


@pytest.fixture
def run(capsys):
    def aggregate(path, *options):
        code = main(["aggregate", str(path), "--json", "--method", "mean", *options])
        out, err = capsys.readouterr()
        return (None, [err]) if code else (result := json.loads(out), result["warnings"])

    return aggregate


def advice(sentence):
    return [shlex.split(options) for options in re.findall(r"\((--[^()]+)\)", sentence)]


def check(result, name):
    expected = EXPECTED[name]
    order = sorted if name == "time_taken_as_worker.csv" else list  # Its means are in no order.
    assert len(result["weights"]) == expected["workers"]
    assert order(result["estimates"].values()) == approx(order(expected["means"]))
    if "truths" in expected:
        misses = [abs(m - t) for m, t in zip(expected["means"], expected["truths"], strict=True)]
        assert result["mae"] == approx(sum(misses) / len(misses))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_is_read_at_once_or_its_cause_is_named(run, name):
    expected = EXPECTED[name]
    result, warnings = run(SAMPLES / name, *expected.get("options", ()))
    if name in CAUSES:
        assert expected["must"] == "read or ask"
        (warning,) = warnings
        assert CAUSES[name] in warning
    else:
        check(result, name)
        assert not (warnings and expected["must"] == "read quietly")


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_is_read_once_its_layout_is_stated(run, name):
    options = EXPECTED[name]["stated"]
    result, warnings = run(SAMPLES / name, *options)
    if name in ADVICE:
        result, warnings = run(SAMPLES / name, *options, *advice(warnings[0])[ADVICE[name]])
        assert warnings == []
    check(result, name)


@pytest.mark.parametrize(
    ("name", "workers", "means"),
    [
        ("hidden_row.xlsx", 5, [10219 / 5, 10479 / 5, 10919 / 5]),
        ("gforms_age.csv", 4, [20.5, 3.5, 55, 120, 230]),
        ("thousands_one_european.csv", 4, [55, 120, 1902.7 / 4]),
        ("approx.csv", 4, [55, 120]),
    ],
)
def test_the_other_answer_does_what_it_says(run, name, workers, means):
    (warning,) = run(SAMPLES / name)[1]
    result, warnings = run(SAMPLES / name, *advice(warning)[1])
    assert warning not in warnings
    assert len(result["weights"]) == workers
    assert list(result["estimates"].values()) == approx(means)


def test_a_warning_about_the_result_names_its_option_too(run, tmp_path):
    (path := tmp_path / "scales.csv").write_text("name,a,b,c\nAl,1,2,5000\nBo,2,4,9000\n")
    result, (warning,) = run(path)
    assert advice(warning) == [["--standardise"]]
    assert "far larger scale" in result["notes"][-1]
    assert run(path, "--standardise")[1] == []


def test_rows_are_given_by_number(run, tmp_path):
    (path := tmp_path / "rows.csv").write_text(
        "name,a\nAl,1\nBo,4\nTotal,10\nDi,90\nEd,80\nFay,7\n"
    )
    result, _ = run(path, "--keep-row", "4", "--omit-row", "5-6", "--truth-row", "7")
    assert (result["estimates"], result["mae"]) == ({"a": 5}, 2)
    assert "not a list of rows" in run(path, "--omit-row", "6-2")[1][0]
    assert "no row 99" in run(path, "--omit-row", "99")[1][0]


def test_no_option_is_ignored_or_cut_short(run, tmp_path):
    (path := tmp_path / "rows.csv").write_text(
        "name,a,b,c\nAl,19,2,3\nBo,4,20,5\nCy,6,8,7\nDi,9,9,9\nEd,9,9,9\n"
    )
    options = ["--readings", "B", "--readings", "C", "--gap", "19,20", "--omit-row", "5:6"]
    assert run(path, *options)[0]["estimates"] == {"a": 5, "b": 5}
    assert "no sheet “2”: this is a text file" in run(path, "--sheet", "2")[1][0]
