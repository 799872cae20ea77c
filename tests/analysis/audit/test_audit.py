"""Expected values are closed forms of the lessons' game, or those of a separate plain simulation.

Truths have the variance σ² = 25/3, and an honest peer's error v = 7/3.
"""

import dataclasses
import pickle
from fractions import Fraction
from functools import partial, update_wrapper

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from tests.analysis.audit.stacks import correlation, pays_stacks, theseus
from theseus_core import InputError, Scenario, audit, rivals

FIELDS = ["noise", "shading_gain", "constant_gain", "pay_std", "spend"]
NEW_FIELDS = ["best_gain", "pattern_gain", "marginal_net"]
SHADING = 1 / (25 / 3 + 1)
PEERS = np.linspace(1, 2, 2001)
quick = partial(audit, rounds=64)


def assert_within_margins(card, **expected):
    for name, value in expected.items():
        assert getattr(card, name) == approx(value, abs=1.6 * card.margins[name] + 1e-9), name


def test_theseus():
    """Given the peer's δ, the mean squared gap is (1 + δ²) χ²₁₀ / 10."""
    card, variance = audit(theseus, rounds=1000), 1 + PEERS**2
    risk = np.sqrt(np.mean(variance**2) / 5 + variance.var())
    assert risk == approx(1.78, rel=0.01)
    assert_within_margins(
        card, noise=1, shading_gain=SHADING, constant_gain=28 / 3 - 2, pay_std=risk, spend=140 / 3
    )
    assert_within_margins(card, best_gain=SHADING, pattern_gain=28 / 3 - 2, marginal_net=0)
    shown = [f.name for f in dataclasses.fields(card) if f.repr]
    assert shown == list(card.margins) == FIELDS + NEW_FIELDS
    assert all(card.margins[name] < 0.04 * getattr(card, name) for name in FIELDS)


def test_flat_pay_is_exact():
    card = quick(rivals.flat_pay)
    assert [getattr(card, name) for name in FIELDS] == approx([5, 0, 4, 0, 140 / 3], abs=1e-12)
    assert "no effort" in str(card)
    assert "swings by about 0 coins" in str(card)


def test_the_crh_rules_on_a_few_rounds():
    distance = quick(rivals.crh_distance)
    assert distance.constant_gain == approx(4 + 0.949, abs=0.02)
    assert distance._evidence.rounds == 64
    share = audit(partial(rivals.crh_share, pot=30))
    assert (share.noise, share.spend) == approx((5, 30))
    assert share.constant_gain == approx(3 - (30 * 0.1261 - 4), abs=0.05)
    assert share._evidence.curve[5].value == approx(30 * 0.0231, abs=0.06)


def test_under_correlation_only_a_shared_pattern_pays():
    card = audit(correlation, rounds=300)
    assert (card.noise, card.shading_gain) == (1, 0)
    assert card.constant_gain == approx(4 - 20 * 0.834, rel=0.02)
    assert (card.best_gain, card.pattern_gain) == approx((0, 4 + 20 * (1 - 0.834)), rel=0.02)
    assert "".join(line[0] for line in str(card).splitlines()[1:7]) == "✓✓✓✓✗✓"


@given(st.floats(0.02, 3), st.floats(-50, 50), st.integers(0, 2**32 - 1))
@settings(max_examples=8)
def test_a_quadratic_rule_comes_out_exact_whatever_the_seed(a, b, seed):
    """The others' mean errs by v/9. She picks 1/2a, and shading gains aδ⁴/(σ² + δ²)."""
    card = quick(partial(rivals.mean_distance, a=a, b=b), seed=seed)
    assert card.noise == approx(np.clip(1 / (2 * a), 1, 5), abs=1e-5)
    assert card.shading_gain == approx(a * SHADING, rel=1e-5)
    assert card.constant_gain == approx(4 + a * (1 + 7 / 27))
    assert card.spend == approx(10 * (b - a * 70 / 27), abs=1e-7)


def test_an_inner_optimum_of_a_rule_that_is_not_quadratic():
    @pays_stacks
    def rule(readings, rng):
        return 9 - 1.5 * np.abs(readings - np.roll(readings, 1, axis=-2)).mean(axis=-1)

    def loss(noise):
        return 1.5 * np.sqrt(2 / np.pi) * np.hypot(noise, PEERS).mean() - noise

    card = audit(rule, rounds=800)
    assert_within_margins(card, noise=optimize.minimize_scalar(loss, bounds=(1, 5)).x)
    assert 2 < card.noise < 2.5
    assert card.margins["noise"] < 0.4


def test_a_rule_that_jumps():
    @pays_stacks
    def rule(readings, rng):
        return 20 * (np.abs(readings - np.roll(readings, 1, axis=-2)) < 1).mean(axis=-1)

    hits = (2 * stats.norm.cdf(1 / np.hypot(1, PEERS)) - 1).mean()
    assert_within_margins(audit(rule, rounds=400), noise=1, constant_gain=20 - (20 * hits - 4))


def test_margins_cover_the_truth_of_a_noisy_rule():
    @pays_stacks
    def rule(readings, rng):
        return rivals.theseus(readings, rng, a=0.25) + rng.normal(0, 1, readings.shape[:-1])

    risk = np.sqrt(1 + (1.7692 / 4) ** 2)
    truth = dict(zip(FIELDS, [2, SHADING / 4, 4 + 10 / 12, risk, 280 / 3 - 35 / 3], strict=True))
    cards = [quick(rule, seed=seed) for seed in range(12)]
    for name, value in truth.items():
        assert sum(abs(getattr(c, name) - value) <= c.margins[name] + 1e-9 for c in cards) >= 10, (
            name
        )


def test_the_rules_own_random_numbers_are_common_to_all_strategies():
    card = quick(lambda readings, rng: rng.normal(0, 1000, len(readings)))
    assert (card.noise, card.shading_gain, card.margins["shading_gain"]) == (5, 0, 0)
    assert card.pay_std == approx(1000, rel=0.15)
    assert "Too close to call" in str(card)


def test_it_repeats_and_survives_a_rule_that_spoils_its_input():
    kept = np.empty(10)

    def spoiling(readings, rng):
        kept[:] = rivals.theseus(readings, rng)
        readings[:] = 0
        return kept

    card = quick(rivals.theseus)
    assert card == quick(spoiling) == pickle.loads(pickle.dumps(card))
    assert card != quick(rivals.theseus, seed=1)


def test_how_a_rule_is_written_does_not_change_its_audit():
    def short(readings, rng):
        return -np.abs(readings - readings[::-1]).mean(axis=1)

    def long(readings, rng):
        gaps = []
        for worker in range(10):
            gaps.append(readings[worker] - readings[9 - worker])
        return -np.abs(gaps).mean(axis=1)

    assert audit(short).table() == audit(long).table()


def test_a_favoured_row_is_not_the_players():
    card = audit(lambda readings, rng: [100] + [0] * 9, rounds=200)
    assert (card.spend, card.pay_std) == approx((100, 30), rel=0.01)


@pytest.mark.parametrize("pay", [[1] * 10, (True,) * 10, [Fraction(1)] * 10, np.ones(10, "f4")])
def test_any_kind_of_number_will_do(pay):
    assert quick(lambda readings, rng: pay).spend == 10


def test_a_rule_under_which_she_would_stay_out_says_so():
    assert "would not volunteer" in str(quick(partial(rivals.mean_distance, b=0)))


def fails_on_one_constant(readings, rng):
    spread = readings.std(axis=1)
    return 1 / spread if spread.any() else spread


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (3, "A rule is a function"),
        (lambda readings: 1, "two arguments"),
        (
            lambda readings, rng: 1 / 0,
            "ZeroDivisionError “division by zero” when all report honest",
        ),
        (lambda readings, rng: None, "returned “None”"),
        (lambda readings, rng: 5.0, "10 workers, but returned “5.0”"),
        (lambda readings, rng: readings, "shape (10, 10)"),
        (lambda readings, rng: [1, 2], "shape (2,)"),
        (lambda readings, rng: ["1"] * 10, "one number for each"),
        (lambda readings, rng: dict(enumerate(readings[:, 0])), "one number for each"),
        (lambda readings, rng: set(range(10)), "one number for each"),
        (lambda readings, rng: [None] * 10, "one number for each"),
        (lambda readings, rng: [1j] * 10, "one number for each"),
        (lambda readings, rng: [[1], [1, 2]], "one number for each"),
        (lambda readings, rng: [np.inf] * 10, "a payment beyond"),
        (lambda readings, rng: [1e200] * 10, "a payment beyond"),
        (lambda readings, rng: -readings.var(axis=0), "for each task, not for each worker"),
        (lambda readings, rng: np.corrcoef(readings)[0], "when all report the constant 20"),
        (lambda x, rng: [1 / float(row.std()) for row in x], "when all report the constant 20"),
        (fails_on_one_constant, "when one worker reports the constant 20"),
    ],
)
def test_a_faulty_rule_gets_one_sentence(rule, words):
    with pytest.raises(InputError) as refusal:
        quick(rule)
    sentence = str(refusal.value)
    assert words in sentence
    assert sentence.endswith(".")
    assert "\n" not in sentence


@pytest.mark.parametrize("options", [{"rounds": 3}, {"rounds": "many"}, {"seed": -1}])
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        audit(rivals.flat_pay, **options)


def test_the_card_and_its_plot_show_the_same_numbers():
    rule = partial(rivals.mean_distance, a=0.25)
    card = quick(rule)
    for text in (str(card), card._repr_html_()):
        assert "Report card: mean_distance" in text
        assert "75% effort" in text
        assert "distance from 20\xa0°C by 0.893" in text
        assert all(name in text for name in FIELDS + NEW_FIELDS)
    curve, star, ways = card.plot().data
    x, honest = np.array(curve.x), 28 / 3 - (1 + 7 / 27) / 4 - 4
    assert curve.y == approx(28 / 3 - (x**2 + 7 / 27) / 4 - (5 - x))
    assert star.x == approx([2])
    assert ways.x == approx([honest, 28 / 3 - (25 / 4 + 7 / 27) / 4, 28 / 3, 28 / 3])


def test_a_notebook_shows_the_sentence_and_her_line_alone():
    def clumsy(readings, rng):
        return readings.mean(axis=2)

    with pytest.raises(InputError) as refusal:
        audit(clumsy)
    sentence, line = refusal.value._render_traceback_()
    assert sentence.startswith("The rule raised AxisError")
    assert line.startswith("In clumsy, line")
    assert line.endswith("return readings.mean(axis=2)")


def test_the_card_gives_the_numbers_that_the_rule_ran_with():
    rule = update_wrapper(partial(rivals.mean_distance, a=np.float32(2)), rivals.mean_distance)
    card = audit(rule, rounds=64)
    assert str(card).startswith("Report card: mean_distance (a = 2, b = 9.33)\n")


def test_swapped_arguments_are_refused():
    with pytest.raises(InputError, match="must be a Scenario"):
        audit(Scenario(), rivals.flat_pay)
