"""The lessons' game in numbers: cost 5 − δ, a = 1, b = 28/3, and joining pays up to a noise of 2."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import ROOT, plain_crh
from theseus_core import InputError
from theseus_core.game.common.game_state import player_name
from theseus_core.game.games.paper import theory
from theseus_core.game.games.polls.poll_game import lesson_questions
from theseus_core.model.mechanism.contract import Contract

from .offline_game import STAY, typed

THESEUS = Contract(1, 28 / 3)


def test_pay_is_equation_14_against_another_player_and_estimates_are_crhs(new_game):
    t = new_game(6).stage(2)
    result = t.play(0, 25, 50, 75, 100, None)
    players = result["players"]
    assert [own["cost"] for own in players.values()] == [0, 1, 2, 3, 4]
    for who, own in players.items():
        gaps = np.subtract(own["readings"], players[str(own["peer"])]["readings"])
        assert own["peer"] != int(who)
        assert own["pay"] == approx(28 / 3 - np.mean(gaps**2), abs=0.00501)
    estimates = plain_crh(np.array([own["readings"] for own in players.values()]))
    assert result["estimates"] == approx(estimates)
    assert result["class"] == approx(
        {
            "effort": 0.5,
            "turnout": 1,
            "error": np.abs(estimates - result["truths"]).mean(),
            "spend": sum(own["pay"] for own in players.values()),
            "variance": (25 + 16 + 9 + 4 + 1) / 5,
        }
    )


@pytest.mark.parametrize(("effort", "noise"), [(0, 5), (50, 3), (100, 1)])
def test_readings_have_the_noise_that_the_effort_buys(new_game, effort, noise):
    result = new_game(300).stage(1).play(*[effort] * 300)
    errors = [np.subtract(own["readings"], result["truths"]) for own in result["players"].values()]
    assert np.std(errors) == approx(noise, rel=0.04)
    assert {own["pay"] for own in result["players"].values()} == {3}
    assert 15 <= min(result["truths"]) < max(result["truths"]) <= 25


def test_the_theory_is_the_papers():
    flat, equal = (theory.predicted(each, False, 10) for each in (Contract(0, 3), THESEUS))
    assert (flat.effort, flat.turnout, flat.spend) == (0, 1, 30)
    assert (equal.effort, equal.spend) == approx((1, 10 * (28 / 3 - 2)))
    rng = np.random.default_rng(5)
    plain = np.mean([np.abs(plain_crh(rng.standard_normal((10, 10)))) for _ in range(1000)])
    assert (equal.error, flat.error) == approx((plain, 5 * plain), rel=0.03)
    private = theory.predicted(THESEUS, True, 30)
    assert (private.turnout, private.variance, private.spend) == approx(
        (1 / 3, 7 / 3, 46.7), rel=2e-3
    )
    assert theory.predicted(Contract(0.25, 5), False, 10).effort == approx(0.75)  # δ = c₁/2a = 2
    assert theory.predicted(Contract(1, 5), True, 10).turnout == 0


def test_the_theory_of_stage_3_is_that_of_the_model_notes():
    chosen = theory.predicted(Contract(1, 12), True, 20)
    assert (chosen.turnout, chosen.spend, chosen.error) == approx((0.5, 55, 0.44), rel=0.03)
    assert theory.everybody_in(Contract(1, 12), 20) == approx((24, 200))
    assert theory.expected_error(tuple(np.linspace(1, 4, 20))) == approx(0.42, rel=0.03)


def test_joining_means_full_effort_unless_full_effort_does_not_pay(new_game):
    for a, effort in ((1, 1), (0.5, 1), (0.4, 0.25)):
        answers = new_game(1).stage(3, a=a).answer(25).state.current.answers
        assert answers[1]["effort"] == effort


def test_a_class_of_honest_robots_does_what_the_theory_says(new_game):
    t = new_game(honest=100).stage(3)
    results = [t.play() | {"next": t.take("again")} for _ in range(12)]
    for key in ("effort", "turnout", "error", "spend"):
        seen, expected = (np.mean([r[side][key] for r in results]) for side in ("class", "theory"))
        assert seen == approx(expected, rel=0.15), key
    first, second = ([a["ability"] for a in each.answers.values()] for each in t.state.rounds[:2])
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.3


def test_lazy_peers_drive_the_able_out_and_a_larger_bonus_brings_them_back(new_game):
    t = new_game(honest=90, lazy=10).unravelling()
    assert t.play()["class"]["turnout"] > 0.3
    assert t.take("again").play()["class"]["turnout"] == 0.1
    assert theory.best_profit(THESEUS, 2, 25) == approx(THESEUS.b - (4 + 25 + 3))
    t.session.adjust({"b": 32})
    t.take("again").play()
    answers = [t.state.rounds[-1].answers[p.id] for p in t.state.robots() if p.robot == "honest"]
    assert all(("effort" in answer) == (answer["ability"] <= 2) for answer in answers)


def test_colluders_get_the_whole_bonus_for_nothing(new_game):
    t = new_game(2, colluding=3).stage(4)
    result = t.play(typed(20), typed(20))
    assert {(own["pay"], own["cost"]) for own in result["players"].values()} == {(9.33, 0)}
    assert result["estimates"] == [20] * 10


@pytest.mark.parametrize("answers", [(), (STAY, STAY, STAY), (100, STAY)])
def test_a_round_with_fewer_than_two_costs_and_pays_nothing(new_game, answers):
    t = new_game(3).stage(3)
    assert "players" not in t.play(*answers)
    assert [score.coins for score in t.state.scores(1).values()] == [0] * len(answers)


@pytest.mark.parametrize("sent", [STAY, typed(20), {"do": ["measure"]}, {}])
def test_a_choice_of_another_stage_is_refused(new_game, sent):
    with pytest.raises(InputError, match="not one of the choices"):
        new_game(1).stage(2).answer(sent)


def test_the_dots_pay_on_shared_pictures_and_find_the_truth_without_it(new_game):
    t = new_game(3).take("dots", "open")
    t.answer({"guess": 50}, {"guess": 70}).take("next").take("next")
    result = t.play({"guess": 90}, None, None)
    assert {who: (own["peer"], own["pay"]) for who, own in result["players"].items()} == {
        "1": (2, 10 - 0.005 * 400),
        "2": (1, 10 - 0.005 * 400),
    }
    assert result["estimates"] == approx([60, None, 90])
    truths = result["truths"]
    assert result["errors"]["mean"] == approx((abs(60 - truths[0]) + abs(90 - truths[2])) / 2)


def test_every_prediction_of_every_lesson_is_a_poll():
    lessons = ROOT / "notebooks/lessons"
    polls = lesson_questions()
    assert len(polls) == sum(
        path.read_text().count('"predict(') for path in lessons.glob("*.ipynb")
    )
    assert all(0 <= terms["right"] < len(terms["choices"]) for terms in polls.values())
    cheat = polls["6-break-it/cheat"]
    assert "shad" in cheat["choices"][cheat["right"]]
    assert cheat["setting"]


def test_no_two_players_share_a_name():
    assert len({player_name(number) for number in range(20_000)}) == 20_000
