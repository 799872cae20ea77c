"""The closing quiz: its score, its second try, and what is stored of it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theseus_core.dashboard.lessons import QuizQuestion, quiz, start

from .helpers import Lesson, choose, press, restore_progress, saved_progress, words

QUESTIONS = [QuizQuestion(f"Ask {key}?", "ABC", 1, "A hint.", "A reason.", key) for key in "xy"]


def open_quiz(**stored):
    header = start("lesson", has_quiz=True)
    view = quiz(*QUESTIONS)
    restore_progress(header, stored)
    return header, view


@pytest.mark.parametrize(
    ("presses", "points"),
    [
        ("x-1 y-1", 2),
        ("x-0 x-1 y-1", 1.5),
        ("x-0 x-2 x-1 y-1", 1),
        ("x-0 x-0 x-1 y-2 y-1", 1),
        ("x-0 x-2 y-0 y-2", 0),
        ("x-1 y-0", None),
    ],
)
def test_the_score_counts_a_second_try_as_half_and_survives_a_reload(presses, points):
    header, view = open_quiz()
    for action in presses.split():
        press(view, action)
    saved = saved_progress(header)
    assert saved["score"] == (None if points is None else {"points": points, "of": 2})
    assert (f"Your score: {points} of 2" in words(view)) == (points is not None)
    assert words(open_quiz(**saved)[1]) == words(view)


def test_a_wrong_first_try_gets_the_hint_but_not_the_answer():
    _, view = open_quiz()
    press(view, "x-0")
    assert "A hint." in words(view)
    assert "A reason." not in words(view)
    assert "Ask y?" not in words(view)


def test_a_unit_stays_on_the_line_of_its_number():
    start("lesson")
    view = quiz(QuizQuestion("Is it 3 °C?", "AB", 0, "A hint.", "It is 3 °C.", "x"))
    press(view, "x-0")
    assert view.children[0].state["html"].count("3\N{NO-BREAK SPACE}°C") == 2


def test_a_lesson_is_done_only_with_its_quiz():
    lesson = Lesson("5-unknown-costs")
    for view, _ in lesson.predictions.values():
        choose(view, 0)
        press(view, "reveal")
    assert not lesson.saved["done"]
    for action in ("sure-0", "rent-1", "survey-2"):
        press(lesson.quiz, action)
    saved = lesson.saved
    assert (saved["done"], saved["score"]) == (True, {"points": 3, "of": 3})


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 4) | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from("xyz"), inner),
    max_leaves=8,
)


@settings(max_examples=25)
@given(ANYTHING)
def test_any_stored_value_opens(stored):
    header, view = open_quiz(quiz=stored, done=True)
    assert "Ask x?" in words(view)
    assert saved_progress(header)["done"]
