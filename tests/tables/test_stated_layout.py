"""`--readings`, `--worker` and `--task` together state any layout in one step."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theseus_core import InputError
from theseus_core.cli import main

from .test_tables import cells, read

SAMPLES = Path(__file__).parent / "samples"
MISLEADING = ["worker", "task", "value", "truth", "Total", "ID", "Age", "rows", "time", "Q1", "Q2"]


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    st.sampled_from(["wide", "transposed", "long"]),
    st.permutations(MISLEADING),
    st.permutations(range(6)),
    st.integers(0, 99),
)
def test_a_stated_layout_holds_whatever_the_headings_and_their_order(form, headings, order, seed):
    rng = np.random.default_rng(seed)
    values = rng.uniform(1, 99, (7, 3)).round(3)
    at = ["ABCDEF"[order.index(i)] for i in range(6)]
    if form == "long":
        rows = [[f"w{w}", f"t{t}", value] for (w, t), value in np.ndenumerate(values)]
        stated = {"worker": at[0], "task": at[1], "readings": at[2]}
        expected = {(w, t): value for w, t, value in rows}
    else:
        rows = [[f"n{i}", *row] for i, row in enumerate(values)]
        names = [headings[order.index(i)] for i in (1, 2, 3)]
        expected = {(f"n{i}", names[j]): value for (i, j), value in np.ndenumerate(values)}
        stated = {"worker": at[0], "task": "headings", "readings": ",".join(at[1:4])}
    if form == "transposed":
        stated |= {"worker": "headings", "task": at[0]}
        expected = {(w, t): value for (t, w), value in expected.items()}
    rows = [[*row, *rng.integers(1, 4, 6 - len(row))] for row in rows]
    lines = [headings[:6], *([row[i] for i in order] for row in rows)]
    text = "\n".join(",".join(map(str, line)) for line in lines)
    assert cells(read(text, truth_column="none", **stated)) == expected


def aggregate(capsys, path, *options):
    code = main(["aggregate", str(path), "--json", "--method", "mean", *options])
    output = capsys.readouterr().out
    return None if code else json.loads(output)


def test_the_offered_options_read_each_sample_the_same_again(capsys):
    names = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
    results = {name: first for name in names if (first := aggregate(capsys, SAMPLES / name))}
    assert len(results) > len(names) / 3  # The others need an answer first.
    for name, first in results.items():
        options = shlex.split(first["notes"][1].partition(": ")[2])
        again = aggregate(capsys, SAMPLES / name, *options)
        for part in ("estimates", "weights", "mae"):
            assert again.get(part) == first.get(part), name


TRIALS = "id,set,item,x,y\nAl,1,a,1,5\nAl,2,a,2,6\nBo,1,a,3,7\nBo,2,a,4,8\n"


@pytest.mark.parametrize("task", ["B+C", "B,C", "set:item", "set + item"])
def test_several_columns_name_a_task_in_any_spelling(task):
    table = read(TRIALS, readings="x,y", worker="id", task=task)
    assert cells(table)["Bo", "2 a: x"] == 4
    assert len(table.tasks) == 4


def test_rows_may_be_the_workers_or_the_tasks():
    assert cells(read(TRIALS, readings="x,y", worker="rows", task="headings"))["row 3", "y"] == 6
    assert cells(read(TRIALS, readings="x,y", worker="Headings", task="row"))["y", "row 3"] == 6
    assert cells(read(TRIALS, readings="x", worker="rows", task="set"))["row 4", "1"] == 3


def test_a_column_headed_rows_can_still_be_named():
    assert read("who,rows,x\nAl,a,1\nBo,a,2\n", worker="who", task='"rows"').tasks == ["a"]


@pytest.mark.parametrize(
    ("hints", "words"),
    [
        ({"worker": "headings", "task": "headings"}, "No table has its workers and tasks there"),
        ({"worker": "A", "task": "rows"}, "Only in a transposed one is each row a task"),
        ({"worker": "headings", "form": "wide"}, "No wide table has"),
        ({"worker": "A,Z"}, "No column is named by “Z”"),
        ({"task": "itme"}, "No column is named by “itme”"),
    ],
)
def test_an_impossible_layout_names_its_cause(hints, words):
    with pytest.raises(InputError, match=words):
        read(TRIALS, readings="x", **hints)


def test_odd_cells_in_stated_columns_give_questions_and_a_table():
    text = (
        "id,item,x\nAl,,0\nAl,a,1\nAl,a,3\nAl,b,7 - agree\nAl,b,5\n"
        "Bo,,0\nBo,a,4\nBo,a,8\nBo,b,no idea\n"
    )
    with pytest.raises(InputError):
        read(text, worker="id", task="item")
    table = read(text, worker="id", task="item", readings="x")
    assert cells(table) == {("Al", "a"): 2, ("Al", "b"): 6, ("Bo", "a"): 6}
    assumed = [set(question.answers[0].changes) for question in table.questions]
    assert assumed == [{"drop_unnamed"}, {"extract_numbers", "skip_text"}, {"repeats"}]
    assert "Numbers left out: rows 2, 7." in table.description


def test_a_stated_column_of_names_that_is_empty_is_refused_with_a_sentence():
    with pytest.raises(InputError, match="No readings were found"):
        read("id,item,x\nAl,,4 kg\nBo,,5 kg\n", readings="x", worker="id", task="item")


def test_the_offered_options_keep_the_others_and_come_with_a_refusal(capsys, tmp_path):
    (path := tmp_path / "log.csv").write_text("id,x,y\na,85,2\nb,3,-127\nc,5,err\nd,7,8\n")
    assert main(["aggregate", str(path), "--form", "wide"]) == 2
    assert capsys.readouterr().err.endswith("--readings B:C --worker A --task headings\n")
    given = ["--gap", "-127", "--gap", "85", "--skip-text", "--filter", "id!=d", "--form", "wide"]
    first = aggregate(capsys, path, *given)
    again = aggregate(capsys, path, *shlex.split(first["notes"][1].partition(": ")[2]))
    assert first["estimates"] == again["estimates"] == {"x": 4, "y": 2}


@pytest.mark.parametrize("gap", ["-127 850", "850 -127", "-127,850", "-127, 850", "850;-127"])
def test_several_codes_for_a_gap_come_in_any_order_and_spelling(gap):
    table = read("Name,Q1,Q2\nAl,850,2\nBo,3,-127\n", gap=gap)
    assert sorted(table.readings.value) == [2, 3]


def test_a_repeat_names_its_rows_and_the_first_answer_may_count():
    text = "worker,task,value,note\nAl,a,1,x\nAl,b,2,x\nBo,a,3,x\nBo,b,4,x\nAl,a,5,y\n"
    (question,) = read(text, worker="A", task="B").questions
    assert "same worker and task come again, as in rows 2, 6" in question.sentence
    table = read(text, worker="A", task="B", repeats="first")
    assert cells(table)["Al", "a"] == 1
    assert table.description.endswith("1 repeated answer.")


JUDGED = {
    "{judge?}_*": "who,judge1_style,judge1_speed,judge2_style,judge2_speed\n",
    "*: {*}": "who,style: judge1,speed: judge1,style: judge2,speed: judge2\n",
    "{JUDGE*}": ",judge1,,judge2,\nwho,style,speed,style,speed\n",
}


@pytest.mark.parametrize("pattern", JUDGED)
def test_braces_split_a_heading_into_the_worker_and_part_of_the_task(pattern):
    text = JUDGED[pattern] + "Al,1,2,3,4\nBo,5,6,7,9\n"
    table = read(text, readings="B:E", worker=pattern, task="A")
    assert table.workers == ["judge1", "judge2"]
    assert table.tasks == ["Al: style", "Al: speed", "Bo: style", "Bo: speed"]
    assert (cells(table)["judge2", "Al: speed"], cells(table)["judge1", "Bo: style"]) == (4, 5)
    assert pattern in table.description


def test_a_pattern_alone_also_names_the_readings():
    table = read("who,age,x_a,y_a,x_b,y_b\nAl,30,1,2,3,4\nBo,41,5,6,7,9\n", worker="?_{?}")
    assert (table.workers, cells(table)["b", "Bo: y"]) == (["a", "b"], 9)


@pytest.mark.parametrize(
    ("hints", "words"),
    [
        ({"worker": "{?}_x"}, "heading of columns D “x”, E “y” does not fit"),
        ({"worker": "{?"}, "one pair of braces"),
        ({"worker": "{?}", "task": "headings"}, "No table has its workers and tasks there"),
    ],
)
def test_a_bad_pattern_names_its_cause(hints, words):
    with pytest.raises(InputError, match=words):
        read(TRIALS, readings="x,y", **hints)


def test_one_column_may_be_part_of_both_names():
    table = read(TRIALS, readings="x", worker="set+id", task="set+item")
    assert (table.tasks, table.questions) == (["1 a", "2 a"], [])
    assert (len(table.workers), cells(table)["Bo 2", "2 a"]) == (4, 4)


def test_stated_names_keep_the_places_of_their_parts():
    text = "left,right,r1,r2\na b,c,1,2\na,b c,3,4\nd,,5,6\n,d,7,8\n"
    table = read(text, readings="C:D", worker="headings", task="A+B")
    assert (len(table.tasks), len(table.readings.value)) == (4, 8)


def test_truths_that_conflict_are_left_out_of_a_stated_layout_with_a_question():
    text = "worker,task,value,truth\nAl,a,1,2\nBo,a,3,9\n"
    table = read(text, readings="C", worker="A", task="B")
    assert np.isnan(table.truths).all()
    assert "two different truths" in table.questions[0].sentence


def test_a_spec_adds_columns_or_leaves_them_out():
    text = "Name,Age,Q1,Q2,Q3\nAl,20,1,10,5\nBo,30,3,20,9\n"
    assert read(text, use={"B": True, "Q2:Q3": False}).tasks == ["Age", "Q1"]


def test_columns_that_repeat_one_task_are_averaged():
    table = read(TRIALS, readings="x,y", worker="id", task="set", repeats="columns")
    assert cells(table) == {("Al", "1"): 3, ("Al", "2"): 4, ("Bo", "1"): 5, ("Bo", "2"): 6}
    with pytest.raises(InputError, match="other columns must name"):
        read(TRIALS, readings="x,y", task="headings", repeats="columns")


def test_rows_that_share_only_their_first_cells_with_the_headings_are_no_headings():
    head = "170516,2,subjects,Period,Subject,uc,profit"
    rows = [f"170516,2,subjects,{p},{s},{7 * p + s * s},{p * s}" for p in (1, 2) for s in (1, 2, 3)]
    text = "\n".join([head, *rows[:3], head, *rows[3:]])
    table = read(text, readings="F", worker="E", task="D", header_row=1)
    assert sorted(table.readings.value) == [8, 11, 15, 16, 18, 23]
