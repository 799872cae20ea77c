"""`--filter` picks rows by their cells."""

import pytest

from theseus_core import InputError

from .test_tables import cells, read

TRIALS = (
    "worker,task,value,phase,trial,note\n"
    "Al,demo 1,9,Practice,1,\n"
    'Al,a,1,test,2.0,"slow; tired, too"\n'
    "Al,b,2,test,3,n/a\n"
    "Al,check,7,test,10,ok\n"
)


@pytest.mark.parametrize(
    ("conditions", "tasks"),
    [
        ("phase=test", "a,b,check"),
        (" Phase == practice ", "demo 1"),
        ("D<>test", "demo 1"),
        ("task!=demo*,check", "a,b"),
        ("trial=2,10", "a,check"),
        ("trial>2", "b,check"),
        ("trial<=3; phase=test;", "a,b"),
        ("3:4", "a,b"),
        ("note=", "demo 1,b"),
        ("note!=", "a,check"),
        ('note="slow; tired, too",ok', "a,check"),
    ],
)
def test_only_the_rows_that_pass_are_read_and_nothing_is_asked(conditions, tasks):
    table = read(TRIALS, filter=conditions, readings="value", worker="A", task="B")
    assert (",".join(table.tasks), table.questions, table.warnings) == (tasks, [], [])


@pytest.mark.parametrize(
    ("conditions", "words"),
    [
        ("test", "not a condition such as phase=test"),
        ("fase=test", "No column is named by “fase”"),
        ("phase!=practise", "No cell of column D “phase” is “practise”.* “Practice”, “test”"),
        ("trial>two", "need a number"),
        ("t*=1", "several columns"),
        ("trial>10", "No row passes"),
        ("x" * 2001, "over the limit"),
    ],
    ids=range(7),
)
def test_a_bad_filter_names_its_cause(conditions, words):
    with pytest.raises(InputError, match=words):
        read(TRIALS, filter=conditions)


def test_the_filter_comes_before_the_layout_and_the_first_line_names_its_rows():
    text = "Name,Q1,Q2,done\nAl,1,10,yes\nAl,no,no,no\nBo,3,20,yes\nBo,0,0,no\n"
    table = read(text, filter="done=yes")
    assert cells(table) == {("Al", "Q1"): 1, ("Al", "Q2"): 10, ("Bo", "Q1"): 3, ("Bo", "Q2"): 20}
    assert table.description.endswith("Numbers left out: row 5.")
    assert not table.questions


@pytest.mark.parametrize("mark", ["NA", "?", "-"])
def test_a_mark_for_a_gap_among_the_names_gets_a_warning_with_its_filter(mark):
    text = f"worker,task,value\nA,a,1\nA,b,8\nB,a,2\nB,b,6\n{mark},a,4\n"
    (warning,) = read(text).warnings
    assert f"(--filter 'A!={mark}')" in warning
    table = read(text, filter=f"A!={mark}")
    assert (table.workers, table.warnings) == (["A", "B"], [])
