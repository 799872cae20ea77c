import numpy as np
import pytest
from pytest import approx

from tests.helpers import BAND, QUARTER, clear_cache
from theseus_core import InputError, Scenario, design, sweep
from theseus_core.analysis.paper.theorems import refine_checks
from theseus_core.analysis.sensitivity.factors import FACTORS, factors_of, nearest_changes
from theseus_core.analysis.sensitivity.tradeoff import refine_tradeoff
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import refine


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        ("lower", 0.168469),
        ("upper", 0.304271),
        ("volunteers", 5),
        ("called_off", 0.037849),
        ("a", 0.375),
        ("b", 1.266875),
        ("budget_needed", 163.719),
        ("spend", 6.173),
        ("utility", 0.375 * (0.25**2 - 0.1**2) - 0.075 * 0.15),
    ],
)
def test_each_closed_outcome(outcome, expected):
    found = sweep(Scenario(), "delta_t", outcome, [0.25])
    assert (found.results[0], found.margins[0]) == approx((expected, 0), rel=2e-5)


def test_sampled_outcomes_have_bands():
    for scenario, outcome, expected in (
        (QUARTER, "mae", 0.0645),
        (Scenario(rules="exact"), "upper", 1.317),
    ):
        found = sweep(scenario, "workers", outcome, [130])
        assert 0 < found.margins[0] < 0.01 * expected
        assert found.results[0] == approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("factor", "values"), [("delta_t", np.linspace(0.25, 0.251, 6)), ("tasks", range(95, 101))]
)
def test_a_sampled_curve_is_far_smoother_than_its_band(factor, values):
    found = sweep(QUARTER.replace(trials=2000), factor, "mae", values)
    assert np.abs(np.diff(found.results)).max() < found.margins.min() / 5


def test_a_sweep_passes_through_the_current_point_and_leaves_gaps():
    found = sweep(Scenario(), "alpha", "upper")
    assert found.results[found.values == 300] == approx([0.304271], abs=1e-6)
    assert np.isnan(found.results[found.values < 100]).all()


def test_the_cost_spread_keeps_the_middle():
    assert sweep(BAND, "cost_spread", "a", [0, 0.5, 1]).results == approx([0.5, 10.4, 20.4])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("delta_l", "a"), "“delta_l” is no numeric input under complete"),
        (("workers", "joy"), "“joy” is no outcome"),
        (("workers", "a", [1]), "from 2 to 10,000"),
        (("workers", "a", np.linspace(10, 20, 4)), "whole number, not 13.3"),
        (("cost_spread", "a", ["x"]), "must be a number"),
        (("workers", "a", range(10**9)), "1 to 1,000 values"),
    ],
)
def test_a_bad_sweep_names_the_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        sweep(Scenario(), *arguments)


def test_accuracy_against_spend():
    curve = last(refine_tradeoff(QUARTER))
    least = np.nanargmin(curve.mae)
    assert 0.33 < curve.designs[least].thresholds[0] < 0.5
    assert curve.mae[[least, -1]] == approx([0.061, 0.132], rel=0.015)
    assert curve.designs[curve.current].budget.expected_spend == approx(6.173, abs=1e-3)


def test_a_curve_that_stops_early_is_within_1_percent_whatever_the_threads_or_the_moves_before(
    monkeypatch,
):
    def curve(threads, *before):
        clear_cache()
        monkeypatch.setenv("THESEUS_THREADS", str(threads))
        return [last(refine_tradeoff(s)) for s in (*before, QUARTER)][-1]

    fresh, later = curve(1), curve(3, Scenario(cost_base=(2, 3), penalty_scale=2, alpha=400))
    assert np.array_equal([fresh.mae, fresh.margins], [later.mae, later.margins])
    assert 0.005 < min(fresh.margins / fresh.mae) <= max(fresh.margins / fresh.mae) < 0.0101


@pytest.mark.slow
@pytest.mark.parametrize("base", [QUARTER, BAND.replace(penalty_scale=0.9)])
def test_nothing_cached_is_shown_for_an_input_that_it_depends_on(base):
    base = base.replace(trials=60, workers=60, tasks=4)
    changes = [{"method": "median"}, {"rules": "exact"}, {"information": "incomplete"}]
    changes += [
        f.changes(
            base, round(1.08 * f.value(design(base)) + 0.6 * f.whole + 0.01, 0 if f.whole else 9)
        )
        for f in factors_of(design(base)).values()
    ]

    def results(s):
        rounds = last(refine(design(s)))
        columns = (rounds.theseus.mae, rounds.theseus.payments, rounds.max_std.mae)
        checks = [check.measured for check in last(refine_checks(s, keep=True)).checks]
        return np.concatenate([*columns, sweep(s, "budget", "mae", [1]).results]), checks

    for change in changes:
        results(base)
        warm = results(base.replace(**change))
        clear_cache()
        cold = results(base.replace(**change))
        assert (warm[0], warm[1]) == (approx(cold[0], nan_ok=True, rel=1e-6), cold[1]), change


def test_a_share_that_is_next_to_nothing_is_not_magnified():
    sure = Scenario(delta_t=1)  # Under two volunteers in 130 has a chance of 10⁻¹³.
    assert sweep(sure, "workers", "called_off", [130, 140]).plot().layout.yaxis.range[1] >= 0.01
    assert design(sure).plot("ranking", outcome="called_off").layout.xaxis.range[1] >= 0.001


@pytest.mark.parametrize(
    ("goals", "expected"),
    [
        ({"best_noise_high": 9}, {"best_noise": (0.1, 5)}),
        ({"best_noise_high": 0.2}, {"best_noise": (0.1, 0.25)}),
        ({"cost_base_low": 2, "alpha": 50}, {"cost_base": (1.5, 1.5), "alpha": 50}),
        ({"cost_base_low": 2, "cost_base_high": 3}, {"cost_base": (2, 3)}),
        ({"workers": 10_000, "tasks": 1000}, {"workers": 10_000, "tasks": 100}),
    ],
)
def test_factors_go_as_far_as_valid_scenarios_reach(goals, expected):
    settings = [(FACTORS[key], value) for key, value in goals.items()]
    assert nearest_changes(design(Scenario(delta_t=0.25)), *settings) == expected


def test_the_margin_of_three_rounds_holds_the_true_error_in_most_seeds():
    """Four workers of noise 1 give a mean that is off by √(2/π) / 2. With 1.96, 75% would hold it."""
    crowd = {"workers": 4, "best_noise": (1, 1.002), "delta_t": 1.002, "method": "mean"}
    found = [sweep(Scenario(**crowd, trials=3, seed=i), "tasks", "mae", [30]) for i in range(200)]
    held = [abs(x.results[0] - np.sqrt(2 / np.pi) / 2) <= x.margins[0] for x in found]
    assert np.mean(held) > 0.9


@pytest.mark.parametrize(("values", "marked"), [([120, 150], [130]), ([140, 150], [])])
def test_a_line_marks_the_scenario_between_given_values(values, marked):
    shapes = sweep(Scenario(), "workers", "lower", values).plot().layout.shapes
    assert [shape.x0 for shape in shapes] == marked


def test_the_band_of_confidence_has_the_gaps_of_its_curve():
    """All join under flat pay, and the able under a full penalty, but nobody at a scale of 0.2."""
    found = sweep(STORY.replace(trials=50), "penalty_scale", "mae", [0, 0.01, 0.2, 1, 2])
    bands = [each for each in found.plot().data if each.name == "95% confidence"]
    assert [(list(each.x), each.showlegend) for each in bands] == [
        ([0, 0.01], True),
        ([1, 2], False),
    ]
