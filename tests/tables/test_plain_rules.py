"""The rules for a file whose layout is not stated, as docs/your-data.md gives them."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theseus_core import InputError
from theseus_core.analysis.data.aggregation import aggregate
from theseus_core.tables.hints import Hints

from .asking import answered, attempt
from .test_tables import CLEAN, LONG, WIDE, cells, read, xlsx

ROOMS = ["Kitchen", "Hall", "Lab", "Attic", "Cellar", "Duration", "Gym", "Number", "Size", "Time"]
PEOPLE = [
    "GT",
    "SD",
    "Max",
    "Min",
    "Key",
    *(f"Student {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXY"),
]
SCALES = {
    "whole degrees": (20, 4, 2, 0),
    "ages": (21, 1, 1, 0),
    "marks": (3, 1, 0.8, 0),
    "around zero": (0, 5, 2, 1),
    "shares": (0.5, 0.1, 0.05, 3),
    "years": (2000, 10, 5, 0),
    "millions": (5e6, 1e6, 5e5, 0),
}
"""The truths' mean and spread, the usual noise, and the decimals that are kept."""


@pytest.mark.parametrize("scale", SCALES)
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**32),
    size=st.tuples(st.integers(8, 30), st.integers(1, 10)),
    keys=st.sampled_from([("Timestamp", "Name"), ("Name",), ("Timestamp",), ("Who are you?",), ()]),
    saved_as=st.sampled_from([",", "\t", ";", "xlsx"]),
)
def test_a_clean_form_is_read_whole_and_without_a_warning(scale, seed, size, keys, saved_as):
    (mean, spread, noise, decimals), rng = SCALES[scale], np.random.default_rng(seed)
    noises = noise * rng.uniform(0.25, 2, (size[0], 1))
    values = rng.normal(mean, spread, size[1]) + noises * rng.standard_normal(size)
    values[-1] = values[:-1].mean(axis=0)  # The best student looks just like a row of means.
    values = values.round(decimals)
    names, rooms = (
        rng.permutation(PEOPLE)[: size[0]].tolist(),
        rng.permutation(ROOMS)[: size[1]].tolist(),
    )
    rows = [[*keys, *rooms]]
    for i, (name, row) in enumerate(zip(names, values.tolist(), strict=True)):
        stamp = f"2026/03/04 10:{i:02}:{i * i % 60:02}"
        written = [f"{x:.{decimals}f}".replace(".", "," if saved_as == ";" else ".") for x in row]
        labels = [stamp if key == "Timestamp" else name for key in keys]
        rows.append(labels + (row if saved_as == "xlsx" else written))
    if saved_as == "xlsx":
        table = read(xlsx(rows))
    else:
        csv.writer(out := io.StringIO(), delimiter=saved_as).writerows(rows)
        table = read(out.getvalue())

    assert table.readings.value.reshape(size).tolist() == values.tolist()
    assert table.tasks == rooms
    assert table.workers == (
        names if {*keys} - {"Timestamp"} else [f"row {i + 2}" for i in range(size[0])]
    )
    assert np.isnan(table.truths).all()
    assert (table.questions, aggregate(table).warnings) == ([], [])


@pytest.mark.parametrize("heading", ["ID", "Student number", "Age", "Total points", "Avg", "#"])
def test_a_listed_heading_is_left_out_with_a_question(heading):
    text = f"Name,{heading},x\nAl,20,1\nBo,30,3\n"
    assert read(text).tasks == answered(text).tasks == ["x"]
    assert answered(text, 1).tasks == [heading, "x"]


@pytest.mark.parametrize("label", ["Total", "class average", "MEAN", "avg"])
def test_a_listed_row_is_left_out_with_a_question(label):
    text = WIDE + f"{label},7,8\n"
    assert cells(read(text)) == cells(answered(text)) == CLEAN
    assert cells(answered(text, 1))[label, "t2"] == 8


def test_a_label_that_only_may_mean_the_truths_is_asked_about():
    assert answered(WIDE + "Gold,2,12\n").truths.tolist() == [2, 12]
    assert answered(WIDE + "Gold,2,12\n", 1).workers[-1] == "Gold"
    assert answered(LONG + "Gold,t1,2\nGold,t2,12\n").truths.tolist() == [2, 12]
    assert answered("Name,Silver,Gold\nAl,1,5\nBo,2,5\n", 1).tasks == ["Silver", "Gold"]


@pytest.mark.parametrize(
    "text",
    [
        "task,Zoë,Bo,Cy\nt1,1.5,2.25,-4\nt2,10,,13\n",
        WIDE.replace("t2\n", "t2\nunit,cm,kg\n"),
    ],
    ids=["transposed", "two header rows"],
)
def test_a_file_that_does_not_fit_is_read_by_the_first_answer(text):
    assert attempt(text)[0] is None
    assert cells(answered(text)) == CLEAN


def test_a_file_without_headings_loses_no_row():
    assert cells(read(LONG.partition("\n")[2], worker="A", task="B")) == CLEAN
    assert answered("1\t10\n2\t20\n").readings.value.tolist() == [1, 10, 2, 20]
    assert answered("1\t10\n2\t20\n", 1).tasks == ["1", "10"]


def test_a_matrix_of_bare_numbers_is_read_although_its_first_column_repeats():
    table = read("20,1,2,3,4,5\n20,2,3,4,5,6\n21,3,4,5,6,7\n", header_row=0)
    assert (table.summary, table.questions) == ("3 workers, 6 tasks, 18 readings, 0 gaps", [])


@pytest.mark.parametrize("corner", ["Name", ""])
def test_headings_may_be_numbers(corner):
    table = read(f"{corner},2024,2025\nAl,1,2\nBo,3,4\n")
    assert (table.tasks, table.workers, table.questions) == (["2024", "2025"], ["Al", "Bo"], [])


def test_headings_that_are_one_short_keep_their_columns():
    table = read(WIDE.replace("worker,", "").replace("2.25,", "2.25,NA"))
    assert cells(table) == CLEAN
    assert "one short" in table.warnings[0]


@pytest.mark.parametrize("stated", [{}, {"readings": "B:C", "worker": "A", "task": "headings"}])
def test_two_people_with_one_name_stay_two_named_people(stated):
    text = WIDE + "Bo,9,11\n"
    people = ["Zoë", "Bo (row 3)", "Bo (row 5)", "Cy"]
    assert read(text, **stated).workers == answered(text, **stated).workers == people
    assert cells(answered(text, 1, **stated)) == CLEAN | {("Bo", "t1"): 9, ("Bo", "t2"): 11}


def test_the_rows_of_a_worker_who_answers_in_blocks_are_joined():
    table = read(WIDE + "Bo,,11\n")
    assert (cells(table), table.questions) == (CLEAN | {("Bo", "t2"): 11}, [])


def test_in_the_long_form_the_last_of_two_answers_counts():
    text = LONG + "Bo,t1,9\n"
    assert cells(read(text)) == cells(answered(text)) == CLEAN | {("Bo", "t1"): 9}
    assert "rows 4, 7" in read(text).questions[0].sentence


def test_a_form_s_timestamps_name_neither_tasks_nor_workers():
    rows = [
        f"2026/03/04 10:0{i // 2},{name},{i}" for i, name in enumerate(["Al", "Bo", "Al", "Cy"])
    ]
    table = read("\n".join(["Timestamp,Name,Guess", *rows]))
    assert (table.tasks, table.workers) == (["Guess"], ["Al (row 2)", "Al (row 4)", "Bo", "Cy"])


@pytest.mark.parametrize("spelling", ["ANA", "Ana.", "Ａｎａ", "Ána"])
def test_similar_names_are_one_unless_that_would_drop_an_answer(spelling):
    text = f"worker,task,value\nAna,a,1\n{spelling},b,9\nBo,a,2\nBo,b,8\n"
    assert read(text).workers == answered(text).workers == ["Ana", "Bo"]
    assert (
        answered(text, 1).workers
        == read(text.replace("b,9", "a,9")).workers
        == ["Ana", spelling, "Bo"]
    )


@pytest.mark.parametrize("wild", [-999, -20, 60, 2100, 1e9])
def test_one_wild_answer_is_kept_and_named_by_its_cell(wild):
    rows = [f"w{i},{20 + i % 3},{wild if i == 4 else 18 + i % 4},{22 - i % 2}" for i in range(12)]
    text = "\n".join(["Name,x,y,z", *rows])
    table, (question,) = attempt(text)
    assert f"cell C6 (“{wild}”)" in question.sentence
    assert wild in table.readings.value
    assert aggregate(table).warnings == aggregate(answered(text)).warnings == []
    assert len(answered(text, 1).readings.value) == 35


def test_a_wild_number_that_is_a_good_reading_elsewhere_is_not_offered_as_a_gap():
    rows = [f"w{i},{94 + i % 3},{95 if i == 4 else 1 + i % 3}" for i in range(12)]
    _, (question,) = attempt("\n".join(["Name,likely,unlikely", *rows]))
    assert "cell C6" in question.sentence
    assert [each.changes for each in question.answers] == [{"gap": "none"}]


@pytest.mark.parametrize("wild", [2, 42])
def test_a_wild_answer_is_named_on_either_side(wild):
    rows = [f"w{i},{wild if i == 4 else 21 + i % 5 / 2}" for i in range(12)]
    _, (question,) = attempt("\n".join(["Name,x", *rows]))
    assert f"cell B6 (“{wild}”)" in question.sentence


@pytest.mark.parametrize("typo", ["2O.5", "2l.5", "1e.5", "20..5"])
def test_no_number_is_taken_out_of_a_cell_with_other_digits(typo):
    text = WIDE + f"Di,{typo},about 7\n"
    table, (question,) = attempt(text, Hints(extract_numbers=True, readings="B:C"))
    assert f"cell B5 (“{typo}”)" in question.sentence
    assert cells(table) == CLEAN | {("Di", "t2"): 7}


@pytest.mark.parametrize("row", ["Di,1,5,12", "Di,1,5,"])
def test_a_row_with_too_many_cells_is_named_and_never_shifted(row):
    refused, (question,) = attempt(f"{WIDE}{row}\n")
    table, warned = attempt(f"{WIDE}{row}\n", Hints(readings="B:C"))
    assert "too many cells in row 5" in question.sentence
    assert (refused, warned) == (None, [question])
    assert cells(table) == cells(answered(f"{WIDE}{row}\n")) == CLEAN


def test_only_a_listed_word_after_true_marks_the_truths():
    table = read("Name,Jaws,True Grit\nAl,7,8\nTrue Nguyen,6,5\nTrue value,7,7\n")
    assert (table.workers, table.tasks) == (["Al", "True Nguyen"], ["Jaws", "True Grit"])
    assert (table.truths.tolist(), table.questions) == ([7, 7], [])


@pytest.mark.parametrize("first", [("19.5", "19.9"), ("19", "21")])
def test_numbers_under_a_blank_first_heading_are_names_only_if_they_count_up(first):
    text = ",x,y\n{},5,7\n{},6,8\n"
    assert read(text.format(1, 2)).workers == ["1", "2"]
    assert attempt(text.format(*first))[0] is None
    assert answered(text.format(*first)).tasks == ["column A", "x", "y"]


@pytest.mark.parametrize(
    "headings", ["rownames,mark,panelist,product", ",mark,panelist,product", "n,mark,rater,product"]
)
def test_the_columns_of_a_long_file_with_some_to_spare_are_listed_and_not_guessed(headings):
    rows = [f"{i + 1},{50 + i * i},{'abc'[i % 3]},{'xy'[i // 3]}" for i in range(6)]
    table, (question,) = attempt("\n".join([headings, *rows]))
    assert table is None
    assert "B “mark”, C “" in question.sentence
    assert "--readings COLUMN --worker COLUMN --task COLUMN" in question.sentence
    assert [each.changes["task"] for each in question.answers] == ["headings"]


def test_the_long_form_alone_does_not_choose_among_unlisted_headings():
    text = "a,b,c,x\np,r,t,1\np,s,u,2\nq,r,u,3\nq,s,t,4\n"
    with pytest.raises(InputError, match="--task COLUMN"):
        read(text, form="long")


LABELS = ["Al", "Bo", "Cy", "Di", "Max", "Total", "Mean", "SD", "truth", "Name", "expert", ""]
REMARKS = ["", "ok", "Name", "expert", "Preview", '"so', 'so"', "Total"]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from(LABELS), st.sampled_from(REMARKS), st.booleans()),
        min_size=2,
        max_size=10,
    ),
    st.sampled_from(["Name,x,y,expert", "expert,x,y,Status", "item,rater 1,rater 2,Name"]),
    st.sampled_from([None, "B:C"]),
    st.sampled_from(",;\t"),
)
def test_no_number_is_dropped_in_silence(rows, head, spec, delimiter):
    numbers = np.arange(100, 100 + 2 * len(rows)).reshape(-1, 2).tolist()
    lines = [
        "\n" * blank + f"{label},{x},{y},{remark}"
        for (label, remark, blank), (x, y) in zip(rows, numbers, strict=True)
    ]
    try:
        table = read("\n".join([head, *lines]).replace(",", delimiter), readings=spec)
    except InputError:
        return
    if {*np.ravel(numbers)} - {*table.readings.value, *table.truths}:
        assert table.questions


@pytest.mark.parametrize("label", ["Mittelwert", "Moyenne"])
def test_a_last_row_that_stands_apart_is_asked_about_whatever_its_label(label):
    text = f"Name,a,b\nAl,1,10\nBo,2,12\nCy,6,14\n,,\n{label},3,12\n"
    assert (len(answered(text).workers), len(answered(text, 1).workers)) == (4, 3)
    assert not attempt(text.replace("Bo,", ",,\nBo,"))[1]


def test_markers_an_id_number_and_an_actual_weight_are_on_the_list():
    assert len(answered("Essay,Marker 1,Marker 2\nE1,5,6\nE2,7,8\nE3,4,4\n").workers) == 2
    assert len(answered("Name,ID number,a\nAl,2600715,1\nBo,2600749,2\n").tasks) == 1
    assert len(answered("Name,a,b\nAl,1,10\nBo,2,12\nActual weight,2,11\n").workers) == 2


def test_a_workbook_of_several_sheets_offers_the_others():
    book = xlsx(
        [["Fact", "Count"], ["Year", 2026], ["Jars", 2]], [["Name", "a"], ["Al", 1], ["Bo", 2]]
    )
    assert list(answered(book).workers) == ["Year", "Jars"]
    assert list(answered(book, 1).workers) == ["Al", "Bo"]
