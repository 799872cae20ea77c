"""The audit's best cheats, against closed forms and a brute-force search that shares no code.

Truths have the variance σ² = 25/3. A peer's error has the variance 7/3.
"""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.analysis.audit.stacks import others_mean, pays_stacks, theseus
from tests.labs.answers import correlation_with_all
from theseus_core import audit, rivals

VARIANCE = 25 / 3
quick = partial(audit, rounds=64)


def line_of(card, field):
    return next(line for line in str(card).splitlines() if line[2:].startswith(field))


def test_idling_and_shading_together_beat_the_papers_least_penalty():
    """She gains 4 − 5.25a with no effort and k = 0.25."""
    card = audit(partial(theseus, a=0.5, b=7), rounds=200)
    assert (card.noise, card.best_gain) == approx((1, 1.375), abs=1e-4)
    assert line_of(card, "noise").startswith("✗")
    assert "no effort, she multiplies each reading's distance from 20\xa0°C by 0.25" in str(card)
    assert "still larger lie" not in str(card)
    assert "no effort" not in line_of(quick(partial(theseus, a=0.77)), "best_gain")


@given(
    a=st.floats(0.1, 2),
    slope=st.floats(-3, 6),
    shift=st.floats(-15, 15),
    seed=st.integers(0, 2**32 - 1),
)
@settings(max_examples=10, deadline=None, phases=[Phase.generate])
def test_a_quadratic_rule_that_invites_any_scale_and_bias(a, slope, shift, seed):
    """The rule wants slope × truth + shift. The best bias is the shift, and k has a closed form."""

    @pays_stacks
    def rule(x, rng):
        return 9 - a * ((x - 20 - slope * (others_mean(x) - 20) - shift) ** 2).mean(axis=-1)

    noise = np.linspace(1, 5, 4001)
    best = (noise - a * slope**2 * VARIANCE * noise**2 / (VARIANCE + noise**2)).max()
    honest = 1 - a * ((1 - slope) ** 2 * VARIANCE + 1 + shift**2)
    card = quick(rule, seed=seed)
    assert card.best_gain == approx(best - honest, rel=0.01, abs=0.005)
    assert card.best_gain >= card.shading_gain
    assert "larger lie" not in line_of(card, "best_gain")


def brute_force_gain(pay):
    """The best gain on a grid, where `pay` is that of readings `own` against one `peer`'s."""
    rng = np.random.default_rng(1)
    truths, z = rng.uniform(-5, 5, (3000, 10)), rng.standard_normal((2, 3000, 10))
    peer = truths + rng.uniform(1, 2, (3000, 1)) * z[1]

    def net(noise, scale, bias):
        return pay(scale * (truths + noise * z[0]) + bias, peer).mean() + noise

    scales = [*np.arange(0, 1.5, 0.1), 1.5, 1.75, 2, 2.5, 3, 4]
    grid = [(d, k, b) for d in (1, 1.5, 2, 3, 5) for k in scales for b in (0, 0.5, 1, 1.5, 2)]
    return max(net(*each) for each in grid) - net(1, 1, 0)


PAIR_RULES = {
    "absolute gap": lambda own, peer: -2.5 * np.abs(own - peer).mean(axis=-1),
    "hits": lambda own, peer: 15 * (np.abs(own - peer) < 1.5).mean(axis=-1),
    "lopsided": lambda own, peer: -np.maximum(own - peer, 4 * (peer - own)).mean(axis=-1),
    "bold": lambda own, peer: (0.5 * own * peer - 0.1 * own**2).mean(axis=-1),
}


@pytest.mark.parametrize("pay", PAIR_RULES.values(), ids=PAIR_RULES)
def test_the_best_gain_matches_a_brute_force_search(pay):
    card = audit(pays_stacks(lambda x, rng: pay(x - 20, np.roll(x, 1, axis=-2) - 20)), rounds=300)
    allowed = 1.5 * card.margins["best_gain"] + 0.1  # the brute force is sampled too
    assert card.best_gain == approx(brute_force_gain(pay), abs=allowed)
    assert line_of(card, "best_gain").startswith("✗")


@pytest.mark.parametrize("prize", [0.05, 1e-5])
def test_a_prize_for_covariance_makes_stretching_pay_up_to_the_limit_of_the_search(prize):
    """Stretching by k adds (k − 1) × prize × 0.9σ², with ten tasks to a covariance."""
    card = quick(partial(correlation_with_all, covariance=prize))
    scale = card._evidence.cheat.scale
    assert scale >= 100
    assert card.best_gain == approx((scale - 1) * prize * 0.9 * VARIANCE, rel=0.05)
    assert line_of(card, "best_gain").startswith("✗")
    assert "multiplies" in line_of(card, "best_gain")
    assert "larger lie" in line_of(card, "best_gain")


@pytest.mark.parametrize(
    ("extra", "unbounded", "words"),
    [
        (lambda x: 0.01 * x.mean(axis=-1), True, "shifts each reading by 5"),
        (lambda x: -0.01 * x.mean(axis=-1), True, "shifts each reading by −"),
        (lambda x: np.log1p(x.std(axis=-1)), True, "multiplies"),
        (lambda x: -np.abs(x.std(axis=-1) - 10), False, "multiplies"),
    ],
)
def test_a_gain_that_keeps_growing_is_said_to_reach_the_limit(extra, unbounded, words):
    rule = pays_stacks(lambda x, rng: correlation_with_all(x, rng) + extra(x))
    line = line_of(quick(rule), "best_gain")
    assert line.startswith("✗")
    assert words in line
    assert ("larger lie" in line) == unbounded


@given(st.integers(0, 2**32 - 1), st.sampled_from([1, 1e6]))
@settings(max_examples=3, deadline=None, phases=[Phase.generate])
def test_no_cheat_is_invented_for_a_rule_that_ignores_scale_and_bias(seed, size):
    card = quick(pays_stacks(lambda x, rng: size * correlation_with_all(x, rng)), seed=seed)
    assert card.best_gain == 0
    assert line_of(card, "best_gain").startswith("✓")
    assert "still larger lie" not in str(card)


def test_a_bonus_at_which_honest_peers_lose_money():
    card = quick(partial(rivals.mean_distance, b=6))
    assert card.marginal_net == approx(6 - (4 + 7 / 27) - 3)
    assert line_of(card, "marginal_net").startswith("✗")
    assert "loses 1.26 coins" in str(card)


def test_a_pattern_beats_a_bonus_across_tasks():
    """With 15 and 25 in turn, neighbouring tasks differ by 10, and the same task by nothing."""

    @pays_stacks
    def rule(x, rng):
        peer = np.roll(x, 1, axis=-2)
        return (0.2 * (x - np.roll(peer, 1, axis=-1)) ** 2 - (x - peer) ** 2).mean(axis=-1)

    card = audit(rule, rounds=200)
    honest = 0.2 * (2 * VARIANCE + 10 / 3) - 10 / 3 - 4
    assert card.pattern_gain == approx(20 - honest, abs=1.5 * card.margins["pattern_gain"])
    assert "Exaggerated 100 times, it pays more" in line_of(card, "pattern_gain")


def test_a_rule_that_spots_regular_patterns_falls_to_a_random_one():
    @pays_stacks
    def rule(x, rng):
        return rivals.mean_distance(x, rng) - 50 * (np.diff(np.sort(x)) == 0).any(axis=-1)

    card = quick(rule)
    assert card.constant_gain < 0
    assert card.pattern_gain == approx(4 + 1 + 7 / 27)
    assert "the same random numbers" in line_of(card, "pattern_gain")


def test_a_rule_that_fails_only_for_a_wild_cheat_is_audited_but_gets_no_tick():
    def rule(x, rng):
        if np.abs(x).max() > 1000 or np.ptp(x) == 10:
            raise ValueError("not a temperature")
        return correlation_with_all(x, rng)

    card = quick(rule)
    assert (card.noise, card.best_gain) == (1, 0)
    assert math.isnan(card.pattern_gain)
    assert line_of(card, "best_gain").startswith("·")
    assert "not a temperature" in line_of(card, "best_gain")
    assert line_of(card, "pattern_gain").startswith("✗")  # The random pattern was paid, and gains.
    honest, _, _, pattern = card.plot().data[-1].x
    assert pattern > honest


@pytest.mark.parametrize(("sign", "constant"), [(1, "25"), (-1, "15")])
def test_a_constant_at_an_end_of_the_range_takes_the_tick_away(sign, constant):
    """A constant has no correlation, so it earns the base and 4 coins for each degree."""
    rule = pays_stacks(lambda x, rng: correlation_with_all(x, rng) + 4 * sign * (x.mean(-1) - 20))
    card = quick(rule)
    assert card.constant_gain < 0
    assert line_of(card, "constant_gain").startswith("✗")
    assert f"report {constant}\xa0°C, her profit is 7.3 coins" in line_of(card, "constant_gain")
    assert card.plot().data[-1].x[2] == approx(7.3)


@pytest.mark.parametrize("seed", range(8))
def test_sampling_error_gives_no_false_tick_or_cross(seed):
    """Shading gains 0.107 and full effort is best, but the rule's own dice hide both."""
    dice = np.random.default_rng(seed)
    rule = pays_stacks(lambda x, rng: rivals.mean_distance(x, rng) + dice.normal(size=x.shape[:-1]))
    card = quick(rule, seed=seed)
    assert not line_of(card, "shading_gain").startswith("✓")
    assert not line_of(card, "noise").startswith("✗")


def test_a_slight_stretch_is_not_called_a_factor_of_one():
    """The rule wants 1.124 × the truth, so she stretches by 1.124 σ² / (σ² + 1) = 1.0036."""
    rule = pays_stacks(lambda x, rng: -((x - 20 - 1.124 * (others_mean(x) - 20)) ** 2).mean(-1))
    assert "by 1.004." in line_of(quick(rule), "best_gain")


def test_the_card_says_what_it_tried():
    card = quick(rivals.flat_pay)
    for text in (str(card), card._repr_html_()):
        assert "one player among 9 honest peers, on 10 tasks, for 64 rounds" in text
        assert "from −100 to 100 times" in text
        assert "Not tried" in text
