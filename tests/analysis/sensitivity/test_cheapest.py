"""The cheapest sound design for an error."""

import re
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from theseus_core import InputError, Scenario, cheapest, design, simulate
from theseus_core.analysis.design.diagnosis import verdict
from theseus_core.analysis.sensitivity import outcomes
from theseus_core.analysis.sensitivity.tradeoff import answer, refine_tradeoff, without_budget
from theseus_core.display.refinement import last
from theseus_core.model.scenario import THRESHOLDS, differences
from theseus_core.model.scenario.presets import STORY

UNKNOWN = STORY.replace(information="incomplete")


def new_rounds(found, seed, trials=20_000):
    """The mean error on another seed, and its standard error."""
    rounds = simulate(found.scenario.replace(seed=seed, trials=trials)).theseus
    return rounds.mean, rounds.std / len(rounds.counted) ** 0.5


def least_in_reach(scenario):
    with pytest.raises(InputError, match="the least in reach is") as refusal:
        cheapest(scenario, error=0)
    return float(re.search(r"reach is (\d+\.?\d*)", str(refusal.value))[1])


def test_in_the_story_a_quarter_degree_costs_about_42_coins():
    found = cheapest(STORY, error=0.25)
    assert found.budget.expected_spend == approx(42, rel=0.08)
    assert verdict(found)[0] == "A sound design."
    assert found.thresholds == design(found.scenario).thresholds


@pytest.mark.parametrize(
    "scenario",
    [
        STORY,
        STORY.replace(trials=200),
        STORY.replace(prior_shape=(20, 20), method="median", budget=1e4),
        STORY.replace(budget=260),
        STORY.replace(shared_noise=0.3),
        UNKNOWN,
        UNKNOWN.replace(delta_l=0.55, delta_h=4),
        UNKNOWN.replace(delta_l=2, delta_h=1, rules="exact", method="mean"),
    ],
)
def test_the_answer_is_sound_and_holds_on_new_rounds(scenario):
    least = least_in_reach(scenario)
    for seed, error in enumerate([least, 1.08 * least], 1):
        found = cheapest(scenario, error=error)
        assert found.sound
        assert differences(found.scenario, scenario).keys() <= set(THRESHOLDS)
        mean, noise = new_rounds(found, seed)
        assert mean <= error + 2 * noise
    with pytest.raises(InputError):
        cheapest(scenario, error=0.98 * least)


def test_no_pair_of_thresholds_is_clearly_cheaper():
    found = cheapest(UNKNOWN, error=0.24)
    pairs = combinations(np.geomspace(0.7, 3.3, 12), 2)
    others = [design(UNKNOWN.replace(delta_l=low, delta_h=high)) for low, high in pairs]
    most = 0.88 * found.budget.expected_spend
    cheaper = [other for other in others if other.sound and other.budget.expected_spend < most]
    assert cheaper
    assert min(new_rounds(other, 1, 4000)[0] for other in cheaper) > 0.24


def test_a_loose_error_gets_the_strictest_threshold_at_which_most_rounds_take_place():
    assert cheapest(STORY, error=5).equilibrium.called_off == approx(0.1, abs=0.002)


def test_the_curve_answers_without_simulating_again(monkeypatch):
    curve = last(refine_tradeoff(STORY))
    monkeypatch.setattr(outcomes, "theseus_batch", None)
    for error in (0.235, 0.25, 0.28):
        assert curve.frontier.cheapest(error) == cheapest(STORY, error)


@pytest.mark.parametrize(
    ("scenario", "error", "words"),
    [
        (Scenario(alpha=5, trials=200), 1, "range of Δ is empty"),
        (STORY.replace(budget=10), 1, "budget is short"),
        (STORY, -1, "error .* must be from 0"),
        (STORY, float("nan"), "error .* must be from 0"),
        (STORY, "0.25", "must be a number"),
    ],
)
def test_a_refusal_names_its_cause(scenario, error, words):
    with pytest.raises(InputError, match=words):
        cheapest(scenario, error=error)


@pytest.mark.parametrize("budget", [450, 400])
def test_no_sound_point_of_the_plot_meets_the_error_for_less(budget):
    """With unknown costs, a wide gap between the cuts can need more budget than the curve's."""
    s = Scenario.preset("air").replace(information="incomplete", budget=budget)
    curve = last(refine_tradeoff(without_budget(s)))
    found = answer(curve, design(s), 0.7).design
    assert design(found.scenario.replace(budget=budget)).sound
    for each, top in zip(curve.designs, curve.mae + curve.margins, strict=True):
        if top <= 0.7 and design(each.scenario.replace(budget=budget)).sound:
            assert found.budget.expected_spend <= each.budget.expected_spend


def test_the_cheapest_design_is_drawn_at_its_own_error_and_not_at_a_generous_one():
    (drawn,) = design(STORY).plot("tradeoff", error=5).data[-1].y
    assert 0.25 < drawn < 0.35
