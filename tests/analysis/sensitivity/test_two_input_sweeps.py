import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import BAND, QUARTER, scenarios, trace
from theseus_core import InputError, Scenario, design, sweep
from theseus_core.analysis.sensitivity.design_arrays import (
    evaluate,
    evaluate_each,
    failure_of,
    has_array_formula,
    status_text,
)
from theseus_core.analysis.sensitivity.factors import factors_of, with_factors
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY


def test_results_have_a_row_for_each_value_of_the_first_input():
    workers, deltas = np.array([260, 130]), np.array([0.25, 0.49, 0.88])
    grid = sweep(Scenario(), ("workers", "delta_t"), "volunteers", (workers, deltas))
    assert grid.results == approx(np.outer(workers, (deltas - 0.1) / 3.9))
    table = grid.table()
    assert list(table) == ["workers", "delta_t", "volunteers", "margin", "status"]
    assert [column[3] for column in table.values()] == [130, 0.25, approx(5), 0, "nothing fails"]
    assert table["status"][4] == "Δ misses a goal"
    heat = grid.plot().data[0]
    assert np.array(heat.z) == approx(np.array(heat.x) * (np.array(heat.y) - 0.1) / 3.9)


def test_widely_varying_results_are_coloured_by_a_log_scale_with_true_labels():
    heat = sweep(QUARTER, ("workers", "tasks"), "volunteers", ([26, 5200], [1, 2])).plot().data[0]
    labels = [float(text) for text in heat.colorbar.ticktext]
    assert np.log10(labels) == approx(heat.colorbar.tickvals)
    assert (heat.z[0], heat.z[-1]) == approx((0, np.log10(200)), abs=1e-9)
    assert [text.split("<br>")[0] for text in heat.hovertext] == ["1", "1", "200", "200"]


def test_outcomes_that_are_solved_or_simulated_point_by_point():
    solved = sweep(BAND, ["delta_l", "delta_h"], "volunteers", ([0.15, 0.2], [0.3]))
    assert solved.results[1, 0] == approx(5.531, abs=1e-3)
    errors = sweep(QUARTER.replace(trials=3000), ("tasks", "budget"), "mae", ([30], [1, 500]))
    assert errors.results == approx(np.full((1, 2), 0.0645), rel=0.02)
    assert (errors.margins > 0).all()
    assert "±" in errors.plot().data[0].hovertext[0]


def test_the_ends_of_one_range_move_together_and_crossed_ends_have_no_result():
    grid = sweep(QUARTER, ("cost_base_low", "cost_base_high"), "b", ([2, 4], [3]))
    assert grid.results[0, 0] == approx(1.266875 + 1.25)
    assert np.isnan(grid.results[1, 0])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((("workers", "workers"), "a"), "two different inputs"),
        ((("cost_spread", "cost_base_low"), "a"), "moves both ends"),
        ((("workers", "alpha", "beta"), "a"), "one input or two"),
        ((("workers", "joy"), "a"), "“joy” is no numeric input"),
        ((("workers", "alpha"), ["a"]), "is no outcome"),
        ((("workers", "alpha"), "a", [10, 20]), "two lists of values"),
        ((("workers", "alpha"), "a", ([10], 20)), "must be a list of numbers"),
        ((("workers", "alpha"), "a", [10, 20, 30]), "two lists of values"),
        ((("workers", "alpha"), "a", ([1], [300])), "from 2 to 10,000"),
        ((("workers", "alpha"), "mae", (range(2, 50), range(2, 50))), "at most 1,000 points"),
        ((("cost_spread", "alpha"), "a", ([-1], None)), "cost_spread .* must be from 0"),
        (("workers", "a", 10), "must be a list of numbers"),
        ((None, "a"), "is no numeric input"),
    ],
)
def test_a_slip_names_its_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        sweep(Scenario(), *arguments)


def is_veiled(chart, x, y):
    xs, ys = (np.array(trace(chart, "flawed")[axis], float).reshape(-1, 5) for axis in "xy")
    return ((xs[:, 0] <= x) & (x <= xs[:, 1]) & (ys[:, 0] <= y) & (y <= ys[:, 2])).any()


@pytest.mark.parametrize("information", ["complete", "incomplete"])
def test_the_veil_covers_exactly_the_flawed_points_and_says_why(information):
    s = STORY.replace(information=information, delta_l=1.4, delta_h=2.7, cost_slope=(0.9, 2))
    workers, alphas = [80, 3, 20, 40], [20, 1000, 200]
    chart = map_chart(sweep(s, ("workers", "alpha"), "b", (workers, alphas)))
    heat = chart.data[0]
    sound = [design(s.replace(workers=x, alpha=y)).sound for x in workers for y in alphas]
    assert 0 < sum(sound) < len(sound)
    for x, y, text, ok in zip(heat["x"], heat["y"], heat["hovertext"], sound, strict=True):
        assert is_veiled(chart, x, y) == ("✗" in text) == (not ok)


@pytest.mark.parametrize("outcome", ["spend", "mae"])
def test_the_point_that_the_sentence_names_is_marked_and_sound(outcome):
    s = STORY.replace(trials=1000)
    chart = map_chart(last(refine_map(s, "workers", "delta_t", outcome)))
    (x,), (y,) = (trace(chart, "best")[axis] for axis in "xy")
    assert f"at {x:.0f} workers and Δ = {y:.3g}." in chart.sentence
    assert design(s.replace(workers=x, delta_t=y)).sound


def test_a_coarse_map_does_not_veil_the_star_of_a_sound_design():
    air = Scenario.preset("air").replace(information="incomplete")
    assert not is_veiled(map_chart(last(refine_map(air, "workers", "alpha", "b"))), 60, 250)


def test_the_veil_follows_the_two_boundaries():
    """The budget needed is 163.7, and (21) holds at Δ = 0.25 from α = 258."""
    chart = map_chart(last(refine_map(QUARTER, "budget", "alpha", "volunteers")))
    assert [is_veiled(chart, x, 1000) for x in (140, 190)] == [True, False]
    assert [is_veiled(chart, 1000, y) for y in (210, 320)] == [True, False]
    assert (trace(chart, "now")["x"], trace(chart, "now")["y"]) == ([500], [300])
    assert chart.sentence.startswith("Each sound design tried gives about 5.")
    header, *rows = (line.split(",") for line in chart.to_csv().splitlines())
    assert header[:5] == ["budget", "alpha", "volunteers", "margin", "status"]
    assert [float(cell) for cell in rows[-1][:4]] == approx([10_000, 5000, 5, 0])


def test_a_budget_of_zero_keeps_its_star_at_the_start_of_a_log_axis():
    broke = QUARTER.replace(budget=0)
    curve = sweep_chart(sweep(broke, "budget", "volunteers"))
    for chart in (map_chart(last(refine_map(broke, "budget", "alpha", "volunteers"))), curve):
        assert trace(chart, "now (0 is off the scale)")["x"] == [1]
        assert len(chart.handles) == 1


def test_a_map_over_the_penalty_scale_tries_the_least_that_works():
    chart = map_chart(last(refine_map(QUARTER, "workers", "penalty_scale", "a")))
    assert chart.sentence.partition(" It is about the same")[0].endswith("Penalty scale = 1.")


def test_the_sentence_names_the_best_point_that_works():
    """The upper end is 0.304 at S = 130 and 0.2553 at S = 150."""
    grid = sweep(Scenario(), ("workers", "delta_t"), "volunteers", ([130, 150], [0.25, 0.295, 0.4]))
    said = grid.plot().layout.title.subtitle.text.replace("<br>", " ")
    assert said.endswith("the highest is 6.5, at 130 workers and Δ = 0.295.")


@pytest.mark.parametrize(
    ("scenario", "inputs", "outcome", "values", "ending"),
    [
        (
            BAND,
            ("delta_l", "delta_h"),
            "a",
            ([0.2], [0.18, 0.3]),
            "is 10.4\xa0coins/°C², at Δₗ = 0.2 and Δₕ = 0.3.",
        ),
        (QUARTER, ("tasks", "workers"), "volunteers", ([1, 2], [104, 130]), "at 1 other point."),
        (Scenario(), ("cost_base_low", "cost_base_high"), "b", ([4], [3]), "a valid scenario."),
    ],
)
def test_crossed_thresholds_idle_inputs_and_invalid_points_are_not_recommended(
    scenario, inputs, outcome, values, ending
):
    said = sweep(scenario, inputs, outcome, values).plot().layout.title.subtitle.text
    assert said.replace("<br>", " ").endswith(ending)


def test_points_that_tie_with_the_best_are_counted():
    """S × (Δ − 0.1) / 3.9 join. A budget of 1 fails, and the others change nothing."""
    grid = sweep(QUARTER, ("budget", "workers"), "volunteers", ([1, 500, 600, 700], [104, 130]))
    said = grid.plot().layout.title.subtitle.text.replace("<br>", " ")
    assert said.endswith(
        "is 5, at B = 500 and 130 workers. It is about the same at 2 other points."
    )


def test_a_weak_penalty_is_veiled_and_never_recommended():
    """Below a scale of 0.55 nobody joins, so a round costs nothing."""
    grid = sweep(QUARTER, ("penalty_scale", "tasks"), "spend", ([0.2, 1], [10, 20]))
    first_failures = [status.split(";")[0] for status in grid.table()["status"]]
    assert first_failures == ["penalty is too weak"] * 2 + ["nothing fails"] * 2
    figure = grid.plot()
    assert "penalty is too weak" in figure.data[0].hovertext[0]
    assert "gives about 6.17" in figure.layout.title.subtitle.text.replace("<br>", " ")


def test_a_map_of_both_ends_of_a_range_keeps_its_area_wherever_the_star_is():
    maps = [
        last(refine_map(Scenario(cost_base=ends), "cost_base_low", "cost_base_high", "b"))
        for ends in ((1, 2), (0.5, 0.6))
    ]
    assert np.array_equal(maps[0].results, maps[1].results, equal_nan=True)
    assert "no value<br>✗ no valid scenario" in map_chart(maps[0]).data[0]["hovertext"]


def test_no_place_is_named_for_a_share_that_is_next_to_nothing_everywhere():
    grid = sweep(
        Scenario(delta_t=1, alpha=5000, budget=5000),
        ("workers", "tasks"),
        "called_off",
        ([100, 120], [1, 2]),
    )
    assert 0 < grid.results.min() < grid.results.max() < 1e-6
    assert "gives about" in grid.plot().layout.title.subtitle.text.replace("<br>", " ")


def test_no_place_is_named_for_an_error_that_is_lowest_by_luck():
    values = ([0.25, 0.251], [30, 31])
    grid = sweep(QUARTER.replace(trials=200), ("delta_t", "tasks"), "mae", values)
    assert np.ptp(grid.results) > 0
    said = grid.plot().layout.title.subtitle.text.replace("<br>", " ")
    value, margin = map(float, re.search(r"gives about (\S+)\s°C ± (\S+)\.", said).groups())
    assert grid.results == approx(np.full((2, 2), value), abs=1.5 * margin)


@pytest.mark.parametrize("inputs", ["tasks", ("tasks", "workers")])
def test_a_single_trial_has_no_margin_and_supports_no_claim(inputs):
    found = sweep(Scenario(trials=1, delta_t=1), inputs, "mae", {"tasks": [1, 5, 30]})
    assert np.isnan(found.margins).all()
    assert "raise trials" in found.plot().layout.title.subtitle.text.replace("<br>", " ")


@pytest.mark.slow
@settings(max_examples=100)
@given(scenarios(), st.randoms(use_true_random=False))
def test_arrays_say_of_many_scenarios_what_design_says_of_each(s, random):
    s = s.replace(rules="printed", information="complete", penalty_scale=max(s.penalty_scale, 1))
    designed, count = design(s), 8
    movable = [f for f in factors_of(designed, True).values() if f.field != "penalty_scale"]
    factors = tuple(random.sample(movable, 2))
    x, y = (np.array(random.choices(f.grid(designed, 15).tolist(), k=count)) for f in factors)
    outcome = random.choice([o for o in OUTCOMES if has_array_formula(s, factors, o)])
    results, failures, _ = evaluate(s, factors, (x, y), outcome)
    for failure, result, *values in zip(failures, results, x, y, strict=True):
        if not (one := with_factors(s, *zip(factors, values, strict=True))):
            assert status_text(failure) == "no valid scenario"
            continue
        one = design(one)
        assert failure == failure_of(one)
        assert (failure == 0) == one.sound
        expected = OUTCOMES[outcome].formula(one)
        assert np.isnan(result) if expected is None else result == approx(expected, 1e-5, 1e-3)


@settings(max_examples=20)
@given(st.lists(scenarios(), min_size=1, max_size=3), st.sampled_from(list(OUTCOMES)[:-1]))
def test_unrelated_scenarios_are_evaluated_together_as_each_is_alone(many, outcome):
    many = [s.replace(rules="printed", information="complete", penalty_scale=1.5) for s in many]
    expected = np.array([OUTCOMES[outcome].formula(design(s)) for s in many], dtype=float)
    assert evaluate_each(many, outcome) == approx(expected, 1e-5, 1e-3, nan_ok=True)


@pytest.mark.parametrize("workers", [2, 400])
def test_a_star_at_the_end_of_a_log_axis_lies_strictly_inside_it(workers):
    chart = map_chart(last(refine_map(Scenario(workers=workers), "workers", "alpha", "a")))
    low, high = (10**end for end in chart.layout["xaxis"]["range"])
    assert low < trace(chart, "now")["x"][0] < high


def test_an_outcome_that_is_zero_throughout_gets_a_plain_axis():
    chart = sweep_chart(sweep(STORY.replace(delta_t=0.5), "workers", "volunteers", [10, 20]))
    assert chart.layout["yaxis"]["range"] == [0, 1]


def test_an_input_with_one_value_has_one_tick_in_the_middle():
    shown = sweep(STORY, ("workers", "alpha"), "upper", ([40], [100, 200])).plot().layout.xaxis
    assert shown.tickvals == (40,)
    assert shown.range[0] < 40 == approx(np.mean(shown.range), rel=1e-12)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_the_veil_fills_the_axis_of_an_input_with_one_value(order):
    """At α = 100 the paper's crowd has no feasible Δ."""
    inputs, values = ("workers", "alpha"), ([130], [100, 1000])
    figure = sweep(Scenario(), inputs[order], "volunteers", values[order]).plot()
    name = "xy"[order][0]
    veiled = [v for v in figure.data[1][name] if v]
    assert (min(veiled), max(veiled)) == figure.layout[f"{name}axis"].range


def test_zeros_do_not_switch_off_the_log_scale_of_the_colours():
    """In the story, S (Δ − 0.5) / 3.5 workers volunteer."""
    grid = sweep(STORY, ("workers", "delta_t"), "volunteers", ([2, 400], [0.5, 4]))
    assert grid.plot().data[0].z == approx(np.log10([2, 2, 2, 400]))


def test_a_map_of_very_few_trials_still_has_margins_that_hold():
    """The plain mean of S workers of noise 1 is off by √(2 / πS)."""
    crowd = Scenario(best_noise=(1, 1.002), delta_t=1.002, method="mean", tasks=5, trials=2)
    found = last(refine_map(crowd, "workers", "budget", "mae"))
    exact = np.sqrt(2 / np.pi / found.values[0])[:, None]
    assert (np.abs(found.results - exact) <= 2 * found.margins).all()
    assert (found.margins < 0.1 * exact).all()


@pytest.mark.parametrize("axis", [{"across": "alpha"}, {"up": "workers"}])
def test_an_axis_that_is_left_out_makes_way_for_the_given_one(axis):
    layout = design(Scenario()).plot("map", **axis).layout
    assert (layout.xaxis.title.text, layout.yaxis.title.text) == ("Noise cap α", "Workers S")
