"""Each stage must make its point to a class of students who make mistakes."""

import re

import numpy as np
import pytest
from pytest import approx

from .offline_game import typed

CLASSES = 10


def makes_its_point(t, stage):
    """Stage 3 must show nearly everybody's accuracy, for less than half of everybody's pay."""
    drawn = t.plots()["headline"]
    if stage == 1:
        return "effort only costs you coins" in t.headline()
    if stage == 2:
        return re.match(r"The class made (8\d|9\d|100)% effort; .* earns 20 coins", t.headline())
    if stage == 3 and drawn[0]["type"] == "bar":
        errors, spends = (bars["y"] for bars in drawn)
        return errors[0] <= 1.35 * errors[1] and spends[1] / 100 <= spends[0] < 0.495 * spends[1]
    return t.headline().startswith("Typing") and drawn[0]["y"][0] > drawn[0]["y"][1]


def stages_that_make_their_point(t):
    """Play a whole game. A stage makes its point if the wall shows it after its last round."""
    shown = []
    for stage in (1, 2, 3, 4):
        t.take("paper" if stage == 1 else "stage")
        for step in ("open", "again", "again"):
            t.take(step, "close", "reveal")
        shown.append(bool(makes_its_point(t, stage)))
    flat, paid = t.take("debrief").plots()["headline"][0]["y"][:2]
    return [*shown, paid < flat]


@pytest.mark.slow
@pytest.mark.parametrize("players", [20, 60, 200])
def test_nine_classes_of_ten_see_the_point_of_every_stage(new_game, players):
    games = (new_game(seed=seed, student=players) for seed in range(CLASSES))
    shares = np.mean([stages_that_make_their_point(t) for t in games], axis=0)
    assert shares.min() >= 0.9, shares


def test_the_student_robot_errs_as_described(new_game):
    """One in ten joins whatever her sensor; the others' threshold is 2.5 + 0.3, give or take 0.5."""
    t, answers = new_game(student=200), []
    for _ in range(10):
        answers += t.stage(3).state.current.answers.values()
        t.take("close", "reveal", "menu")
    sensor, joined = np.array([(each["ability"], "effort" in each) for each in answers]).T
    for at, below_threshold in ((1.2, 1), (2.3, 0.84), (2.8, 0.5), (3.3, 0.16), (3.8, 0.03)):
        assert joined[abs(sensor - at) < 0.2].mean() == approx(
            0.1 + 0.9 * below_threshold, abs=0.08
        )


def test_unravelling_is_there_for_the_host_who_chooses_it(new_game):
    t = new_game(student=60).unravelling()
    headlines = [t.take("close", "reveal").headline()]
    headlines += [t.take("again", "close", "reveal").headline() for _ in range(2)]
    assert any("a loss on average, even with the best sensor" in each for each in headlines)
    assert t.take("stage", "open").state.current.terms["stage"] == 3


def test_honest_robots_are_never_warned_of_unravelling(new_game):
    t = new_game(honest=20).stage(3)
    for _ in range(30):
        assert "a loss" not in t.take("close", "reveal").wall()
        t.take("again")


@pytest.mark.parametrize(("players", "trolls"), [(60, 1), (60, 5), (20, 3)])
@pytest.mark.parametrize("wild", [typed(40), 0])
def test_a_few_trolls_do_not_reverse_stage_4(new_game, players, trolls, wild):
    t = new_game(players).stage(4)
    for _ in range(5):
        t.play(*[wild] * trolls, *[typed(20)] * (players - trolls))
        assert t.headline().startswith("Typing 20 °C typically made 9.33 coins; an honest class")
        assert t.plots()["headline"][0]["y"][0] == 9.33
        t.take("again")


def test_a_troll_takes_only_her_own_and_her_victims_pay_off_the_debrief(new_game):
    t = new_game(20).stage(4)
    players = t.play(typed(40), *[typed(20)] * 19)["players"]
    unharmed = sum(who != "1" and own["peer"] != 1 for who, own in players.items())
    assert t.take("debrief").plots()["headline"][1]["y"] == approx([9.33 * unharmed])


def test_a_class_in_which_nobody_typed_learns_what_typing_would_pay(new_game):
    t = new_game(honest=5).stage(4)
    t.play()
    assert t.headline() == "Nobody typed; had all typed one number, each would make 9.33 coins."


def test_a_claim_about_effort_that_nobody_made_is_marked_as_theory(new_game):
    t = new_game(9).stage(2)
    t.play(*[0] * 9)
    assert t.headline().startswith(
        "The class made 0% effort; in theory, 100% effort earns 20 coins"
    )
