import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from tests.helpers import QUARTER, scenarios
from theseus_core import InputError, Scenario, design
from theseus_core.analysis.sensitivity.factors import FACTORS, with_factors
from theseus_core.analysis.sensitivity.ranking import Effect, Ranking, ranking_chart, refine_ranking
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY


def bars(*arguments):
    return {effect.input: effect for effect in last(refine_ranking(*arguments)).shown}


@pytest.mark.parametrize(("span", "down", "up"), [("wide", 0.5, 2), ("small", 0.95, 1.05)])
def test_the_ranking_of_a(span, down, up):
    """a = scale × (c̲₁ + c̄₁)/2 / 2δ̲, and depends on nothing else."""
    found = bars(QUARTER, "a", span)
    assert set(found) == {"best_noise_low", "penalty_scale", "cost_slope_high", "cost_slope_low"}
    ends = {key: (effect.low, effect.high) for key, effect in found.items()}
    assert ends["best_noise_low"] == approx((0.375 / up, 0.375 / down))
    assert ends["cost_slope_high"] == approx([2.5 * (0.05 + 0.1 * x) for x in (down, up)])


def test_the_crowd_is_judged_along_the_whole_span_and_not_at_its_ends():
    """In the story the volunteers peak near S = 40, so both ends lie below the present value."""
    workers = bars(STORY, "volunteers")["workers"]
    assert (workers.values[0], workers.values[-1]) == (20, 80)
    assert workers.high == approx(17.461, abs=0.2)
    assert workers.high > max(workers.results[[0, -1]]) + 3
    layout = design(STORY).plot("ranking").layout
    assert "Workers S" in layout.yaxis.ticktext
    assert "from half to double" in layout.title.subtitle.text.replace("<br>", " ")


def test_an_input_stops_at_its_limit_and_a_count_moves_by_at_least_one():
    assert bars(STORY, "lower")["theta"].values[-1] == 0.9999
    assert bars(Scenario(workers=10), "lower", "small")["workers"].values.tolist() == [9, 10, 11]


@settings(max_examples=10)
@given(scenarios())
def test_each_bar_spans_what_design_gives_at_its_values(scenario):
    s = scenario.replace(rules="printed")
    for key, effect in bars(s, "spend").items():
        spends = [
            design(with_factors(s, (FACTORS[key], x))).budget.expected_spend for x in effect.values
        ]
        assert (effect.low, effect.high) == approx((min(spends), max(spends)), 1e-4, 1e-3)


def test_the_ranking_of_the_error_is_not_noise():
    """With known costs, they do not decide who joins."""
    found = bars(QUARTER.replace(trials=2000), "mae")
    assert not [key for key in found if key.startswith("cost")]
    assert found["best_noise_low"].size > 2 * found["best_noise_low"].margin > 0


def test_an_error_of_a_few_rounds_makes_no_bar():
    """At Δ = 0.125, 80% of rounds lack two volunteers."""
    threshold = bars(QUARTER.replace(trials=2000), "mae")["delta_t"]
    assert np.isnan(threshold.results[0])
    assert np.isfinite(threshold.results[-4:]).all()


@pytest.mark.parametrize(
    ("sizes", "margin", "words"),
    [
        ((0.3, 0.25), 0.01, "from 3 to 3.3\xa0°C as this one input moves from half to double."),
        ((0.3, 0.25), 0.03, " Tasks M may matter as much."),
        ((0.3, 0.3), 0, " Tasks M may matter as much."),
        ((0.1, 0.05), 0.16, "the luck of the simulated rounds. More trials would tell."),
        ((0, 0), 0, "from 3\xa0°C as any one input moves from half to double."),
        ((), 0, "most rounds are called off."),
    ],
)
def test_a_winner_is_named_only_as_far_as_the_margins_allow(sizes, margin, words):
    effects = [
        Effect(name, np.empty(0), np.empty(0), 3, 3 + size, margin)
        for name, size in zip(("workers", "tasks"), sizes, strict=False)
    ]
    assert ranking_chart(Ranking(Scenario(), "mae", "wide", 3, effects, 1)).sentence.endswith(words)


def test_a_span_that_is_not_offered_is_refused():
    with pytest.raises(InputError, match=r"span .* one of wide, small"):
        design(STORY).plot("ranking", span=0.2)
