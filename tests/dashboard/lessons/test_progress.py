"""A page adds to the stored progress, and never replaces it."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theseus_core.dashboard.lessons import QuizQuestion, game, predict, quiz, start
from theseus_core.dashboard.widgets.board import Board
from theseus_core.dashboard.widgets.controls import Controls

from .helpers import (
    choose,
    displayed_answer,
    hides_the_rest,
    move,
    press,
    restore_progress,
    saved_progress,
    widgets,
    words,
)

SHOWN = {"choice": 1, "shown": True}
FINISHED = {
    "answers": {"p": SHOWN, "q": SHOWN},
    "quiz": {"x": [0, 1]},
    "score": {"points": 0.5, "of": 1},
    "done": True,
}


def ask(key, show=lambda: Board("demo")):
    return predict("Which?", "ABC", 1, "A reason.", show, key=key)


def closing():
    return quiz(QuizQuestion("Which?", "ABC", 1, "A hint.", "A reason.", "x"))


def open_page(stored):
    header, views = start("lesson", has_quiz=True), [ask("p"), ask("q"), closing()]
    restore_progress(header, stored)
    return header, views


def test_an_older_page_takes_over_what_was_stored_since():
    header, (first, _, end) = open_page({})
    choose(first, 2)
    assert header.state["replaces"] == {}
    restore_progress(header, FINISHED)
    assert saved_progress(header) == FINISHED
    assert displayed_answer(first) == ("B", True)
    assert "Your score: 0.5 of 1" in words(end)


def test_an_older_page_adds_what_does_not_contradict_the_storage():
    header, (first, second, _) = open_page({})
    choose(second, 0)
    restore_progress(header, {"answers": {"p": SHOWN}})
    assert saved_progress(header)["answers"] == {"p": SHOWN, "q": {"choice": 0, "shown": False}}
    assert displayed_answer(first) == ("B", True)


def test_starting_again_empties_the_page_and_keeps_the_attempt():
    header, (first, _, end) = open_page(FINISHED)
    restore_progress(header, {"earlier": [FINISHED]})
    assert (displayed_answer(first), hides_the_rest(first)) == ((None, False), True)
    assert "Your score" not in words(end)
    choose(first, 0)
    saved = saved_progress(header)
    assert (saved["earlier"], saved["done"], saved["score"]) == ([FINISHED], False, None)


@pytest.mark.parametrize("has_quiz", [True, False])
def test_a_page_changes_nothing_at_any_point_of_its_loading(has_quiz):
    """In JupyterLab the stored progress arrives first, and the cells run one by one."""
    stored = FINISHED if has_quiz else {"answers": {"p": SHOWN}, "done": False}
    header, sent = start("lesson", has_quiz), []
    header.observe(lambda _: sent.append(saved_progress(header)), "state")
    restore_progress(header, stored)
    ask("p"), ask("q"), closing()
    assert sent == [stored]


@pytest.mark.parametrize(
    ("stored", "hidden"),
    [
        ({}, [True, True]),
        ({"done": True}, [False, False]),
        ({"quiz": {"x": [0]}}, [False, False]),
        ({"answers": {"q": {"choice": 0, "shown": False}}}, [False, True]),
    ],
)
def test_a_prediction_that_was_added_since_hides_nothing_that_she_had_reached(stored, hidden):
    _, views = open_page(stored)
    assert [hides_the_rest(view) for view in views[:2]] == hidden
    assert displayed_answer(views[0]) == (None, False)


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 2), st.integers(0, 2)), max_size=14))
def test_no_presses_in_two_pages_take_anything_from_the_storage(presses):
    """The storage acts as `progress.js` does."""
    storage, pages = {}, [open_page({}), open_page({})]
    for page, part, choice in presses:
        (header, views), before = pages[page], storage
        for action in (str(choice), f"x-{choice}") if choice else ("reveal", "0", "x-0"):
            press(views[part], action)
        if header.state["replaces"] != storage:
            restore_progress(header, storage)
        storage = saved_progress(header)
        for key, answer in before.get("answers", {}).items():
            assert storage["answers"][key] in (answer, answer | {"shown": True})
        for key, tries in before.get("quiz", {}).items():
            assert storage["quiz"][key][: len(tries)] == tries
        if before.get("done"):
            assert (storage["done"], storage["score"]) == (True, before["score"])


def open_contest(stored):
    header, view = start("lesson"), ask("flat", game(flat=True))
    restore_progress(header, stored)
    choose(view, 0)
    return header, view


def play(view, effort, rounds):
    move(next(widgets(view, Controls)), "effort", effort)
    for _ in range(rounds):
        press(view, "scored")


def totals(view):
    return re.findall(r"(?:Your total|Earlier best): (\S+)", words(view))


def test_a_contest_survives_a_reload_and_can_be_played_again():
    """Flat pay is 3 coins a round. Full effort costs 4, and none costs nothing."""
    header, view = open_contest({})
    play(view, 100, 4)
    header, view = open_contest(saved_progress(header))
    assert (totals(view), "Play round 5" in words(view)) == (["−4"], True)
    play(view, 0, 7)
    assert (totals(view), displayed_answer(view)) == (["14"], ("A", True))
    header, view = open_contest(saved_progress(header))
    assert totals(view) == ["14"]
    press(view, "again")
    assert (totals(view), "Expected" in words(view)) == (["0", "14"], False)
    play(view, 100, 3)
    header, view = open_contest(saved_progress(header))
    assert "Finish the contest" in words(view)
    press(view, "again")
    play(view, 100, 7)
    assert (totals(view), "New contest" in words(view)) == (["−10", "14"], True)
