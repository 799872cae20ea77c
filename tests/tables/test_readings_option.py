"""`--readings` names the columns in one step, and the first line says what was read."""

import json

import pytest

from theseus_core import InputError
from theseus_core.cli import main

from .test_tables import cells, read

SURVEY = (
    'Name,Age,Tea 1: taste,Tea 2: taste,"Cups, daily",ID,Total,Tea [iced]\n'
    "Al,20,3,8,2,101,11,5\nBo,22,4,6,1,102,10,7\nCy,21,6,9,4,103,15,2\n"
)
HEADINGS = [
    "Name",
    "Age",
    "Tea 1: taste",
    "Tea 2: taste",
    "Cups, daily",
    "ID",
    "Total",
    "Tea [iced]",
]


@pytest.mark.parametrize(
    ("spec", "letters"),
    [
        ("C:D", "CD"),
        (" d : c , h ", "CDH"),
        ("B,F,G", "BFG"),
        ("G:", "GH"),
        ("age,total", "BG"),
        ("Tea *", "CDH"),
        ("tea ?: *,B", "BCD"),
        ("*[iced]", "H"),
        ("Cups, daily", "E"),
        ('"Cups, daily",C', "CE"),
        ("Tea 1: taste:ID", "CDEF"),
        ("C:D,D,Tea 1*", "CD"),
    ],
)
def test_exactly_the_named_columns_are_read_without_a_question(spec, letters):
    table = read(SURVEY, readings=spec)
    assert table.tasks == [HEADINGS[ord(letter) - ord("A")] for letter in letters]
    assert (table.workers, table.questions) == (["Al", "Bo", "Cy"], [])


@pytest.mark.parametrize(
    ("hints", "words"),
    [
        ({"readings": "C,Coffee *"}, r"No column is named by “Coffee \*”: give letters up to H"),
        ({"readings": "C:Z"}, "No column is named by “C:Z”"),
        ({"readings": " , "}, "No column is named"),
        ({"readings": "A", "worker": "A"}, "another role"),
    ],
)
def test_a_bad_choice_names_its_cause(hints, words):
    with pytest.raises(InputError, match=words):
        read(SURVEY, **hints)


def test_a_quoted_letter_is_a_heading_and_other_options_refine_the_choice():
    lettered = "Name,A,B,C\nAl,1,5,9\nBo,2,7,4\n"
    assert read(lettered, readings="B").tasks == ["A"]
    assert read(lettered, readings='"B"').tasks == ["B"]
    assert read(lettered, readings="A:D", worker="A", use={"C": False}).tasks == ["A", "C"]


def test_the_choice_holds_in_every_form_and_among_hundreds_of_columns():
    long = "worker,task,value,rt\nAl,a,1,50\nAl,b,9,60\nBo,a,2,70\nBo,b,8,85\n"
    assert cells(read(long, readings="rt"))["Bo", "b"] == 85
    raters = "item,rater 1,rater 2,rater 3\na,1,2,7\nb,9,8,3\n"
    assert read(raters, readings="B:C", form="transposed").workers == ["rater 1", "rater 2"]
    head = "worker,task," + ",".join(f"Q{i}" for i in range(700))
    rows = [f"{w},{t}," + ",".join(str(i * len(w) % 97) for i in range(700)) for w in ("Al", "Bob") for t in "ab"]  # fmt: skip
    for hints, tasks in (({}, 1400), ({"readings": "Q10:Q609"}, 1200)):
        assert len(read("\n".join([head, *rows]), form="long", **hints).tasks) == tasks


@pytest.fixture
def run(tmp_path, capsys):
    def aggregate(text, *options):
        (path := tmp_path / "file.csv").write_text(text, encoding="utf-8")
        main(["aggregate", str(path), *options])
        return "".join(capsys.readouterr())

    return aggregate


def test_the_first_line_says_what_was_read_and_what_was_left_out(run):
    text = SURVEY + "Di,19,-999,7,1,104,9,3\nMean,,4,7.5,,,,\ntruth,,4,7,,,,\n"
    line = (
        "4 workers, 2 tasks, 7 readings, 1 gap. The workers are in A “Name”, the tasks in the "
        "headings, and the readings in columns C:D (“Tea 1: taste” and “Tea 2: taste”); the truths are in row 7. "
        "Readings run from 3 to 9. Numbers left out: columns B “Age”, "
        "E “Cups, daily”, F “ID”, G “Total” and 1 more; row 6; 1 cell taken as missing."
    )
    assert run(text, "--readings", "C:D", "--gap", "-999").splitlines()[0] == line
    assert json.loads(run(text, "--readings", "C:D", "--gap", "-999", "--json"))["notes"][0] == line
    assert run("worker,task,value\nAl,a,1\nBo,a,2\n").splitlines()[0] == (
        "2 workers, 1 task, 2 readings, 0 gaps. The workers are in A “worker”, the tasks in "
        "B “task”, and the readings in column C “value”. Readings run from 1 to 2. "
        "No numbers were left out."
    )


def test_a_value_is_the_long_form_with_these_readings(run):
    text, names = "a,b,c\n1,1,5\n1,2,6\n2,1,7\n2,2,about 8\n", ["--worker", "A", "--task", "B"]
    short = run(text, "--value", "C", *names)
    assert short.startswith("2 workers, 2 tasks, 4 readings")
    assert short == run(text, "--form", "long", "--readings", "C", *names)


def test_the_first_line_names_no_empty_column_as_a_task(run):
    line = run("Name,Q1,Q2,Q3\nAl,1,,\nBo,2,,\n", "--readings", "B:D").splitlines()[0]
    assert "1 task" in line
    assert "the readings in column B “Q1”." in line


def test_the_first_line_tells_long_headings_apart(run):
    ask = "Please rate how much you like the food of"
    line = run(f"Name,{ask} Peru,{ask} Chad\nAl,1,4\nBo,2,5\n").splitlines()[0]
    assert "food of Peru” and “" in line
    assert "food of Chad”" in line


def test_rounds_of_an_otree_player_stay_tasks_when_they_are_chosen():
    fields = [f"bets.{n}.player.chance" for n in (1, 2, 3)]
    text = f"participant.code,{','.join(fields)}\nab1,10,22,15\ncd2,70,45,61\nef3,35,58,20\n"
    table = read(text, readings="*.chance")
    assert (table.workers, table.tasks) == (["ab1", "cd2", "ef3"], fields)


def test_times_are_not_taken_as_workers_without_a_question(run):
    minutes = (0, 10, 40, 50, 120, 130, 190, 240)
    rows = [
        f"2020-01-05 {m // 60:02}:{m % 60:02}:00,{19 + m / 800},{23 - m / 500}" for m in minutes
    ]
    assert "--worker headings --task A" in run(
        "\n".join(["date,T1,T2", *rows]), "--readings", "B:C"
    )


def test_many_readings_without_a_task_can_be_left_out_in_one_step():
    rows = [f"w{w},{task},{w + i}" for w in range(30) for i, task in enumerate([*"abcd", ""])]
    text = "\n".join(["worker,task,value", *rows])
    with pytest.raises(InputError) as refusal:
        read(text)
    table = read(text, **refusal.value.question.answers[0].changes)
    assert table.tasks == [*"abcd"]
    assert sorted(table.readings.value) == sorted(w + i for w in range(30) for i in range(4))
