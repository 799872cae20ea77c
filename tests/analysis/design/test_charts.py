import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from pytest import approx

from tests.helpers import BAND, QUARTER, scenarios, trace
from theseus_core import Scenario, check_theorems, design, simulate, sweep
from theseus_core.analysis.charts.axes import axis, fitted, hold_still
from theseus_core.analysis.charts.chart import csv_text
from theseus_core.analysis.charts.plotly_js import plotly_script
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.diagnosis import problems
from theseus_core.analysis.design.range_chart import feasible_chart
from theseus_core.analysis.design.utility_charts import joining_chart, utility_chart
from theseus_core.analysis.sensitivity.factors import factors_of
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.tradeoff import answer, refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY

NO_NUMBER = re.compile(r"\b(nan|inf|none)\b")


def explore_charts(scenario):
    designed, result = design(scenario), simulate(scenario)
    return (
        feasible_chart(designed),
        budget_chart(designed, result),
        joining_chart(designed),
        utility_chart(designed),
        accuracy_chart(designed, result),
    )


def assert_something_shows(chart):
    figure = chart.figure()
    assert "null" not in json.dumps(figure, allow_nan=False)
    assert not NO_NUMBER.search(chart.sentence)
    seen = 0
    for drawn in figure["data"]:
        inside = True
        for name in "xy":
            spec, values = figure["layout"][f"{name}axis"], np.array(drawn[name])
            low, high = (
                10 ** np.array(spec["range"]) if spec.get("type") == "log" else spec["range"]
            )
            assert low < high
            slack = 1e-9 * (high - low)
            inside &= (values >= low - slack) & (values <= high + slack)
        seen += np.sum(inside)
    assert seen >= 3, chart.title


@pytest.mark.slow
@settings(max_examples=400)
@given(scenarios())
def test_no_position_of_the_sliders_gives_an_error_a_nan_or_a_blank_plot(scenario):
    for chart in explore_charts(scenario):
        assert_something_shows(chart)


@pytest.mark.slow
@settings(max_examples=200)
@given(scenarios(limits=True))
def test_nor_does_anything_that_can_be_typed(scenario):
    for chart in explore_charts(scenario):
        assert_something_shows(chart)
    assert not any(map(NO_NUMBER.search, problems(design(scenario)).values()))


@pytest.mark.slow
@settings(max_examples=25)
@given(scenarios(trials=20))
def test_the_other_tabs_take_any_scenario(scenario):
    s = scenario.replace(workers=min(scenario.workers, 40), rules="printed")
    factors, outcome = list(factors_of(design(s), True)), list(OUTCOMES)[s.seed % len(OUTCOMES)]
    across, up = factors[s.tasks % len(factors)], factors[(s.tasks + 5) % len(factors)]
    curve = last(refine_tradeoff(s))
    for chart in (
        sweep_chart(sweep(s, across, outcome)),
        ranking_chart(last(refine_ranking(s, outcome))),
        map_chart(last(refine_map(s, across, up, outcome))),
        tradeoff_chart(curve, answer(curve, design(s))),
    ):
        assert "null" not in json.dumps(chart.figure()["layout"], allow_nan=False)
        assert not NO_NUMBER.search(chart.sentence)
        go.Figure(chart.figure())
    assert not any(NO_NUMBER.search(check.measured) for check in check_theorems(s).values())


@pytest.mark.parametrize("scenario", [Scenario(), BAND])
def test_charts_are_valid_plotly_figures(scenario):
    for chart in explore_charts(scenario):
        assert len(go.Figure(chart.figure()).data) == len(chart.data)


def test_the_curves_cross_the_goals_at_the_ends_of_the_range():
    chart = feasible_chart(design(Scenario()))
    for name, delta, goal in (
        ("someone joins", 0.168469, 0.9),
        ("the paper's bound", 0.304271, 0.1),
    ):
        assert np.interp(delta, trace(chart, name)["x"], trace(chart, name)["y"]) == approx(
            goal, abs=1e-4
        )
    assert trace(chart, "range by exact rules")["x"] == approx([0.215402, 1.317], rel=0.005)


def test_utility_is_split_into_its_parts():
    chart = utility_chart(design(QUARTER), best=0.2)
    joining, noise = (
        trace(joining_chart(design(QUARTER)), "profit"),
        np.array(trace(chart, "penalty")["x"]),
    )
    assert np.interp(0.25, joining["x"], joining["y"]) == approx(0, abs=1e-9)
    assert trace(chart, "penalty")["y"] == approx(-0.375 * (noise**2 - 0.04))
    assert trace(chart, "cost saved")["y"] == approx(0.075 * (noise - 0.2))
    assert "bonus 1.267 − penalty 0.0272 − cost 1.235 = 0.0047" in chart.sentence


def test_the_lines_are_her_average_pay_her_cost_and_her_profit():
    """The ablest worker of the story, against a peer of the average variance A(Δ)."""
    chart, rng = joining_chart(design(STORY)), np.random.default_rng(0)
    variance = (2.027867**2 + 0.5 * 2.027867 + 0.25) / 3
    gaps = rng.normal(0, 0.5, (20_000, 10)) - rng.normal(0, variance**0.5, (20_000, 10))
    pay = 9.876436 - (gaps**2).mean(axis=1)
    first = {drawn["name"]: drawn["y"][0] for drawn in chart.data}
    assert [first["pay"], first["cost"], first["profit"]] == approx(
        [pay.mean(), 5.5, 2.334], rel=0.005
    )


def test_a_histogram_holds_every_counted_round():
    drawn = trace(accuracy_chart(design(QUARTER), simulate(QUARTER)), "Theseus")
    assert sum(drawn["y"]) == approx(1)
    assert np.dot(drawn["x"], drawn["y"]) == approx(0.0645, rel=0.015)


def test_axes_hold_still_until_the_data_leave_them():
    def held(low, high):
        return hold_still({"xaxis": axis("x", low, high)}, {"xaxis": axis("x", 0, 10)})["xaxis"][
            "range"
        ]

    assert [held(0, 7), held(0, 15), held(0, 5)] == [[0, 10], [0, 15], [0, 5]]


def test_an_axis_is_no_wider_than_the_data_need_whatever_came_before():
    rng, layout = np.random.default_rng(0), {}
    for top in np.exp(np.cumsum(rng.normal(0, 0.4, 500))) + 1e-6:
        layout = hold_still({"yaxis": fitted("y", [top])}, layout)
        assert top <= layout["yaxis"]["range"][1] < 2 * top
    before, after = ({"yaxis": axis("°C", 10, top)} for top in (30, 31))
    assert hold_still(after, before)["yaxis"]["range"] == [10, 31]


def test_an_axis_seldom_moves_while_the_data_grow_steadily():
    layout, tops = {}, set()
    for top in np.geomspace(1, 10, 100):
        layout = hold_still({"yaxis": fitted("y", [top])}, layout)
        tops.add(layout["yaxis"]["range"][1])
    assert len(tops) <= 2 + np.log(10) / np.log(1.4)


def test_an_axis_without_data_is_not_held():
    first, then = ({"yaxis": fitted("y", values)} for values in ([], [0.6]))
    assert hold_still(then, first)["yaxis"]["range"] == approx([0, 0.7])


def test_text_in_a_csv_is_never_a_formula():
    saved = csv_text(["a"], [["=1+1"], ["@x"], ["-x"], [" +x"], ["$x$"], [-1.5], [np.nan]])
    assert saved.splitlines() == ["a", "'=1+1", "'@x", "'-x", "' +x", "$x$", "-1.5", '""']


def test_plotly_is_unwrapped_and_keeps_its_licences():
    script = plotly_script()
    assert b"function(root, factory)" not in script[:1000]
    assert b"Licensed under the MIT license" in script[:200]
    assert b"MapLibre GL JS" in script[-1000:]


def test_a_worker_who_only_breaks_even_is_promised_no_profit():
    """With Δ at the top of the best noises, the noisiest worker stands exactly at Δ."""
    said = design(Scenario(delta_t=4)).plot("joining").layout.title.subtitle.text
    assert said.startswith("Even the noisiest expect no loss.")
