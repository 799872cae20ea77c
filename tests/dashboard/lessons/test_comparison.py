"""The rivals of Lesson 7, against their readable originals and a separate plain simulation."""

import re
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import plain_crh
from theseus_core import audit, rivals
from theseus_core.analysis.audit.audit_game import AuditGame, Strategy
from theseus_core.analysis.audit.experiment import SharedRounds
from theseus_core.dashboard.lessons.comparison import NOISES, RIVALS, collusion_scores, standing
from theseus_core.dashboard.lessons.rules import efforts_chart, risk_chart
from theseus_core.model.lesson_game import GAME

BARE = {"": {"wage": 0}, "a": {"a": 1, "b": 0}, "pot": {"pot": 1}, "slope": {"slope": 1, "base": 0}}


@pytest.mark.parametrize("key", rivals.__all__)
def test_each_fast_score_is_what_its_rule_pays(key):
    rng, rival = np.random.default_rng(0), RIVALS[key]
    rounds = SharedRounds(AuditGame(GAME), 20, rng).reports(Strategy(2.5, 0.8))

    def pay(readings):
        return getattr(rivals, key)(readings, rng, **BARE[rival.stake])[0]

    for readings, scores in zip(rounds, rival.score(rounds), strict=True):
        assert np.abs(scores - pay(readings)).min() < 1e-3
    assert pay(np.full((10, 10), 20.0)) == approx(collusion_scores(key)[0])
    assert pay(np.tile([15.0, 25.0], (10, 5))) == approx(collusion_scores(key)[1])


def test_the_rules_against_their_definitions():
    rng = np.random.default_rng(0)
    readings = rng.normal(20, 3, (4, 6))
    gaps, others = ((readings - plain_crh(readings)) ** 2).mean(axis=1), ~np.eye(4, dtype=bool)
    weights = np.log(gaps.sum() / gaps)
    assert rivals.crh_distance(readings, rng, 2, 9) == approx(9 - 2 * gaps)
    assert rivals.crh_share(readings, rng, 7) == approx(7 * weights / weights.sum())
    seen = {round(rivals.correlation(readings, rng, 1, 0)[1], 9) for _ in range(60)}
    assert sorted(seen) == approx(sorted(np.corrcoef(readings)[1, others[1]]))


@pytest.mark.parametrize(
    ("key", "scores"),
    [
        ("theseus", {1: -10 / 3, 2: -19 / 3}),
        ("mean_distance", {1: -1.26, 2: -4.26}),
        ("crh_distance", {1: -0.949, 2: -3.63}),
        ("crh_share", {1: 0.1261, 2: 0.0781, 5: 0.0231}),
        ("correlation", {1: 0.834, 2: 0.723, 5: 0.432}),
    ],
)
def test_reference_scores(key, scores):
    found = standing(key, 1)
    pay = found.nets + 5 - NOISES
    for noise, score in scores.items():
        above_constant = np.interp(noise, NOISES, pay) - (found.constant_gain + found.nets[0])
        assert above_constant + collusion_scores(key)[0] == approx(score, rel=0.02)
    assert np.trapezoid(pay[:21], NOISES[:21]) == approx(14 / 3, abs=1e-3)


def test_what_lesson_7_says_of_the_rivals():
    peer, mean = standing("theseus", 1), standing("mean_distance", 1)
    assert (peer.pay_std, mean.pay_std) == approx((1.78, 0.57), rel=0.025)
    assert peer.nets == approx(mean.nets, abs=1e-6)
    assert (peer.nets[0], peer.shading_gains[0], peer.constant_gain) == approx(
        (2, 3 / 28, 22 / 3), 1e-4
    )
    pots = [standing("crh_share", pot).noise for pot in range(101)]
    assert pots == [5] * 39 + [1] * 62
    assert standing("theseus", 0.5).noise == 1 < 1.1 < standing("crh_distance", 0.5).noise
    assert [standing("correlation", prize).noise == 1 for prize in (10, 11)] == [False, True]
    prize = standing("correlation", 20)
    assert (prize.shading_gains[0], prize.pattern_gain) == approx((0, 4 + 20 * 0.166), abs=0.1)
    assert prize.constant_gain < 0


@given(st.floats(0.1, 2), st.sampled_from(["theseus", "mean_distance"]))
def test_her_best_cheat_joins_idling_and_shading(a, key):
    """With the best shading, the noise δ costs her aσ²δ²/(σ² + δ²), where σ² = 25/3."""
    nets = NOISES - a * 25 / 3 * NOISES**2 / (25 / 3 + NOISES**2)
    found = standing(key, a)
    assert found.best_gain == approx(nets.max() - (1 - a), abs=1e-3)
    lazier = NOISES[nets.argmax()] > np.clip(1 / (2 * a), 1, 5) + 0.1
    if lazier or a > 0.75:
        assert ("she tries less" in efforts_chart([found]).sentence) == lazier


@pytest.mark.parametrize(
    ("key", "stake"),
    [("crh_distance", 0.6), ("crh_share", 45), ("crh_share", 90), ("correlation", 5)],
)
def test_the_audits_wider_search_finds_no_better_cheat(key, stake):
    card = audit(partial(getattr(rivals, key), **{RIVALS[key].stake: stake}))
    allowed = 2.5 * card.margins["best_gain"] + 0.02
    assert standing(key, stake).best_gain == approx(card.best_gain, abs=allowed)


@given(st.floats(0.1, 2), st.integers(0, 100), st.integers(0, 40))
def test_sentences_and_stars_follow_the_curves(a, pot, slope):
    stakes = {"": 0, "a": a, "pot": pot, "slope": slope}
    standings = [standing(key, stakes[rival.stake]) for key, rival in RIVALS.items()]
    chart = efforts_chart(standings)
    *curves, stars = chart.data
    low, high = chart.layout["yaxis"]["range"]
    for curve, y in zip(curves, stars["y"], strict=True):
        assert low < y == max(curve["y"]) < high
    hardest = sum(x == approx(100, abs=1.3) for x in stars["x"])
    assert f"under {hardest} of" in chart.sentence or max(stars["x"]) < 1.3
    assert stars["x"][1] == approx(25 * (5 - np.clip(1 / (2 * a), 1, 5)), abs=0.7)
    assert all(
        x.cheating_effort == x.effort or x.noise < NOISES[(x.nets + x.shading_gains).argmax()]
        for x in standings
    )
    assert all(each.pattern_gain > 0 for each in standings)
    assert all(each.constant_gain > 0 for each in standings[:-1])
    risk = risk_chart(*standings[1:3])
    swings = [float(x) for x in re.findall(r"by ([\d.]+)", risk.sentence)]
    assert swings == approx([1.78 * a, 0.57 * a], rel=0.07)
    assert all(sum(trace["y"]) > 0.99 for trace in risk.data)
