"""A sweep's sentence is held against a much finer search, and its cause against a counterfactual."""

import dataclasses
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import BAND, scenarios
from theseus_core import Scenario, design, sweep
from theseus_core.analysis.sensitivity.factors import factors_of, with_factors
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.model.scenario.presets import STORY

UNKNOWN_COSTS = Scenario(information="incomplete")


def sentence_of(*arguments):
    return sweep_chart(sweep(*arguments)).sentence


@pytest.mark.parametrize(
    ("scenario", "name", "pole"),
    [(UNKNOWN_COSTS, "alpha", 195.115), (BAND, "delta_h", 0.2), (BAND, "delta_l", 0.3)],
)
def test_a_pole_is_found_and_said(scenario, name, pole):
    curve = sweep(scenario, name, "a")
    chart = sweep_chart(curve)
    assert curve.values[np.argmax(curve.results)] == approx(pole, rel=1e-3)
    assert curve.results.max() > 2627
    assert re.search(rf"shoots up near \S+ = {pole:.3g},", chart.sentence)


def test_the_spike_of_a_whole_input_is_the_true_greatest_value():
    every = sweep(UNKNOWN_COSTS, "workers", "budget_needed", range(200, 260))
    top = int(np.argmax(every.results))
    expected = f"shoots up near {every.values[top]:.0f} workers"
    assert expected in sentence_of(UNKNOWN_COSTS, "workers", "budget_needed")


def test_a_sweep_reaches_the_last_valid_scenario():
    """With Δ = 2, best noises must reach 2 at least, and there all 40 workers join."""
    curve = sweep(STORY.replace(delta_t=2), "best_noise_high", "volunteers")
    assert np.nanmax(curve.results) == approx(40, rel=1e-3)


def test_values_that_a_caller_passes_stay_as_given_and_are_described_in_rising_order():
    curve = sweep(UNKNOWN_COSTS, "alpha", "lower", [292, 195])
    assert curve.values.tolist() == [292, 195]
    assert "falls from 0.174 to 0.159" in sentence_of(Scenario(), "workers", "lower", [150, 120])


@pytest.mark.parametrize(
    ("scenario", "name", "outcome", "cause"),
    [
        (STORY, "alpha", "volunteers", "a higher cap on noise makes the automatic Δ looser"),
        (STORY, "workers", "volunteers", "a larger crowd makes the automatic Δ stricter"),
        (STORY, "delta_t", "spend", "the bonus rises with Δ"),
    ],
)
def test_the_cause_is_the_one_that_acts(scenario, name, outcome, cause):
    assert sentence_of(scenario, name, outcome).endswith(f"because {cause}.")


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ((STORY, "workers", "volunteers", [40]), "One point cannot tell"),
        ((STORY, "trials", "mae", [1, 10, 100]), "Nothing measurable"),
        ((STORY.replace(trials=50), "seed", "mae", range(30)), "Nothing measurable"),
        ((STORY, "theta", "called_off"), "Nothing measurable"),
    ],
)
def test_no_trend_is_read_into_one_point_into_luck_or_into_a_share_too_small_to_print(
    arguments, start
):
    assert sentence_of(*arguments).startswith(start)


def fine_search(s, factor, formula, coarse):
    """The outcome on an even grid that knows nothing of regimes, with the sweep's own points."""
    x = np.union1d(factor.spaced(coarse[0], coarse[-1], 120), coarse)
    points = [(v, design(each)) for v in x.tolist() if (each := with_factors(s, (factor, v)))]
    return [
        (formula(designed), designed) for _, designed in points if formula(designed) is not None
    ]


@pytest.mark.slow
@settings(max_examples=40)
@given(scenarios(), st.randoms(use_true_random=False))
def test_a_sweeps_sentence_survives_a_finer_search(scenario, random):
    s = scenario.replace(rules="printed")
    factors = factors_of(design(s), model_only=True)
    name = random.choice([*factors, *["workers", "alpha", "theta"] * 4])
    outcome = random.choice(list(OUTCOMES)[:-1])
    curve = sweep(s, name, outcome)
    sentence = sweep_chart(curve).sentence
    found = fine_search(s, factors[name], OUTCOMES[outcome].formula, curve.values)
    if not found:
        assert sentence.startswith("Nothing can be said")
        return
    y, designs = np.array([value for value, _ in found]), [designed for _, designed in found]
    slack = 0.06 * np.ptp(y) + 1e-9 * np.abs(y).max() + 0.001 * (outcome == "called_off")
    assert sentence.startswith("Nothing:") == (len(y) > 1 and np.ptp(y) <= 1e-9 * np.abs(y).max())
    assert y.max() - slack <= np.nanmax(curve.results)
    assert y.min() + slack >= np.nanmin(curve.results)
    if "rises from" in sentence:
        assert (np.maximum.accumulate(y) - y <= slack).all()
    if "falls from" in sentence:
        assert (y - np.minimum.accumulate(y) <= slack).all()
    if "shoots up" in sentence:
        gaps = [abs(p.thresholds[1] / p.thresholds[0] - 1) for p in designs]
        assert min(gaps) < 0.01
    if said := re.search("(peaks|is least).* and then", sentence):
        arch = y if said[1] == "peaks" else -y
        assert arch.max() > max(arch[0], arch[-1])
        for side in (arch[: arch.argmax() + 1], arch[arch.argmax() :][::-1]):
            assert (np.maximum.accumulate(side) - side <= slack).all()
    if said := re.search("automatic Δ (looser|stricter)", sentence):
        steps = np.diff([sum(designed.thresholds) for designed in designs])
        assert (steps > 0 if said[1] == "looser" else steps < 0).any()


def test_a_sentence_that_skips_crossed_points_says_where_its_values_are():
    """Two workers are too often called off, and their error is far above the next point's."""
    sentence = sentence_of(STORY.replace(trials=500), "workers", "mae", [2, 10, 40])
    assert re.search(r"falls from \S+ at 10 workers to \S+\s°C at 40 workers", sentence)


def test_an_error_that_rises_with_the_crowd_is_explained():
    sentence = sentence_of(STORY.replace(trials=2000), "workers", "mae", [4, 100, 159])
    assert "near 100 workers, and then rises, because fewer volunteers are averaged" in sentence


@pytest.mark.parametrize(
    ("results", "margins", "words"),
    [
        ([0.61, 0.63, 0.635, 0.638], [0.046, 0.006, 0.006, 0.006], "Nothing measurable"),
        ([0.72, 0.61, 0.635, 0.638], [0.04, 0.04, 0.006, 0.006], "falls from 0.72 to 0.638"),
    ],
)
def test_a_move_within_the_margins_of_its_own_two_points_is_no_trend(results, margins, words):
    curve = sweep(STORY.replace(trials=10), "tasks", "mae", [1, 2, 3, 4])
    noisy = dataclasses.replace(curve, results=np.array(results), margins=np.array(margins))
    sentence = sweep_chart(noisy).sentence
    assert words in sentence
    assert "rises" not in sentence


def test_a_curve_with_many_turns_is_given_by_its_extremes_and_no_last_direction():
    curve = sweep(STORY, "tasks", "spend", [1, 2, 3, 4, 5])
    wavy = dataclasses.replace(curve, results=np.array([194, 128, 142, 8, 10.5]))
    expected = "goes up and down, between 8 and 194\xa0coins."
    assert sweep_chart(wavy).sentence.endswith(expected)


def test_a_line_that_stops_is_explained_also_when_some_points_are_crossed():
    weak = STORY.replace(penalty_scale=0.5, trials=300)
    sentence = sentence_of(weak, "workers", "mae", [2, 20, 40, 200])
    assert "At ✕" in sentence
    assert sentence.endswith("Where the line is missing, no round takes place.")
