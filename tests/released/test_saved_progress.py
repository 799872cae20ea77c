"""A lesson's progress, as each release stored it, opens whole. The stored files are never edited.

`second/progress.json` is from release 3623132, which had no quizzes. `third/progress.json` is the
storage of a Chromium in which two lessons of release c443614 were played.
"""

import json
from pathlib import Path

import pytest

from tests.dashboard.lessons.helpers import Lesson, choose, displayed_answer, hides_the_rest, words

STORED = {
    (path.parent.name, name): lesson
    for path in sorted(Path(__file__).parent.glob("*/progress.json"))
    for name, lesson in json.loads(path.read_bytes())["lessons"].items()
}


def test_no_stored_lesson_is_missing():
    assert [lesson["done"] for lesson in STORED.values()] == [True, True, True, False, True, False]


@pytest.mark.parametrize(("release", "name"), STORED)
def test_a_lesson_shows_and_keeps_all_that_was_stored(release, name):
    """A question may have been replaced since. Its answer is kept, although it is not shown."""
    stored = STORED[release, name]
    lesson = Lesson(name, stored)
    for field in stored.keys() - {"place"}:
        assert lesson.saved[field] == stored[field]
    for key, (view, choices) in lesson.predictions.items():
        answer = stored["answers"].get(key)
        expected = (choices[answer["choice"]], answer["shown"]) if answer else (None, False)
        assert displayed_answer(view) == expected
        assert not (stored["done"] and hides_the_rest(view))
        choose(view, 0)
    assert lesson.saved["answers"].items() >= stored["answers"].items()


def test_a_finished_lesson_2_shows_its_end_past_a_prediction_that_was_added_since():
    """Release 3623132 asked these three questions, and none about sharpness."""
    answers = {key: {"choice": 2, "shown": True} for key in ("weights", "careless", "everyone")}
    lesson = Lesson("2-truth-discovery", {"answers": answers, "done": True})
    views = {key: view for key, (view, _) in lesson.predictions.items()}
    assert displayed_answer(views["sharpness"]) == (None, False)
    assert displayed_answer(views["everyone"]) == ("No better", True)
    assert not any(map(hides_the_rest, views.values()))


def test_a_finished_quiz_shows_each_verdict_and_its_score():
    shown = words(Lesson("1-be-a-worker", STORED["third", "1-be-a-worker"]).quiz)
    assert "Right: They stay careless." in shown
    assert "Right at the second try: 2 coins." in shown
    assert "No. The answer: Keep up full effort." in shown
    assert shown.endswith("Your score: 1.5 of 3")


def test_an_unfinished_quiz_goes_on_at_the_second_try():
    shown = words(Lesson("5-unknown-costs", STORED["third", "5-unknown-costs"]).quiz)
    assert "Right: Best noise 8, highest costs." in shown
    assert "Not yet. Try again. Can the pay depend" in shown
    assert "Question 3" not in shown
