"""A sentence is a claim: it is true in every state that shows it."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from tests.helpers import QUARTER, sampled_crowd, scenarios, trace
from theseus_core import Scenario, design, simulate, sweep
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart
from theseus_core.analysis.design.utility_charts import joining_chart
from theseus_core.analysis.paper.objective_charts import probability_chart, ratio_chart
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.tradeoff import answer, refine_tradeoff, tradeoff_chart
from theseus_core.display.refinement import last
from theseus_core.model.simulation.single_round import choose, draw_crowd


def tradeoff(**fields):
    curve = last(refine_tradeoff(s := Scenario(trials=1500, **fields)))
    return tradeoff_chart(curve, answer(curve, design(s)))


@pytest.mark.slow
@settings(max_examples=200)
@given(scenarios(trials=20))
def test_what_is_said_of_the_workers_is_what_a_sampled_crowd_does(scenario):
    designed, result = design(scenario), simulate(scenario)
    charts = (
        joining_chart(designed),
        accuracy_chart(designed, result),
        budget_chart(designed, result),
    )
    text, crowd = " ".join(chart.sentence for chart in charts), sampled_crowd(designed)
    at_best, at_worst = (
        np.isclose(crowd.noise, x, rtol=1e-6)[crowd.joins] for x in (crowd.best, crowd.worst)
    )
    if "hardest" in text:
        assert designed.equilibrium.expected_volunteers > 0
    if "and try their hardest" in text:
        assert at_best.all()
    if "Nobody tries" in text or "and nobody tries" in text:
        assert at_worst.all()
    if "obody joins" in text:
        assert crowd.joins.mean() < 1e-3
    if "All join" in text:
        assert crowd.joins.all()
    if said := re.search(r"([\d.]+) of [\d,]+(?: join| on)", text):
        assert float(said[1]) / scenario.workers == approx(crowd.joins.mean(), rel=0.06, abs=0.02)
    if said := re.search(r"off by ([\d.]+)\s°C, against ([\d.]+)\s", text):
        means = [np.nanmean(result.theseus.mae), result.max_std.mae.mean()]
        assert [float(said[1]), float(said[2])] == approx(means, rel=0.06)
    if result.theseus.called_off:
        assert "alled off" in charts[1].sentence


@pytest.mark.parametrize("fields", [{"penalty_scale": 0}, {"penalty_scale": 0.3}, {"delta_t": 0.1}])
def test_no_effort_is_praised_where_nobody_tries_or_joins(fields):
    assert "hardest" not in joining_chart(design(Scenario(**fields))).sentence
    assert feasible_chart(design(Scenario(**fields))).sentence.startswith("Were the") == (
        "penalty_scale" in fields
    )
    assert tradeoff(**fields).sentence.startswith("No error") == ("penalty_scale" in fields)


def test_a_threshold_whose_rounds_are_called_off_is_never_recommended():
    chart = tradeoff(workers=30)
    share = (float(re.search(r"with Δ = ([\d.]*\d)", chart.sentence)[1]) - 0.1) / 3.9
    assert (1 - share) ** 30 + 30 * share * (1 - share) ** 29 <= 0.1
    s = Scenario(delta_t=0.13, trials=300)
    assert "rounds are called off" in sweep_chart(sweep(s, "tasks", "mae", [5, 30])).sentence


def test_a_worst_case_below_the_average_round_is_no_comfort():
    designed = design(Scenario(workers=20, penalty_scale=0.1, cost_base=(0, 0)))
    assert designed.budget.required < designed.budget.expected_spend
    assert "no bound" in budget_chart(designed, None).sentence


def test_the_surprises_are_explained_where_they_appear():
    designed, result = design(Scenario()), simulate(Scenario())
    assert sweep_chart(sweep(Scenario(), "workers", "volunteers")).sentence.endswith(
        " workers and then falls, because a larger crowd makes the automatic Δ stricter."
    )
    assert "even the worst case" in budget_chart(designed, result).sentence
    assert "against 0.52\xa0°C when nobody tries" in accuracy_chart(designed, result).sentence
    assert "of 10,000, in the long run 5.6%" in accuracy_chart(designed, result).sentence


def test_the_error_probability_and_its_bound():
    """Five volunteers of mean noise 0.175, a little more where there are at least two."""
    result = simulate(QUARTER)
    chart = probability_chart(design(QUARTER), result)
    for name, rounds in (("(Theseus)", result.theseus), ("(Max Std)", result.max_std)):
        drawn = trace(chart, name)
        assert drawn["y"] == approx([np.mean(rounds.counted >= t) for t in drawn["x"]])
    held = (5 - 5 * (1 - 5 / 130) ** 129) / (1 - 0.037849)
    bound = trace(chart, "Lemma 1")
    assert bound["y"] == approx(
        np.minimum(np.sqrt(2 / np.pi) * held * 0.175 / np.array(bound["x"]), 1), rel=0.015
    )
    assert min(bound["y"]) < 0.25


def test_app_and_opt_on_one_crowd():
    crowd = draw_crowd(QUARTER, 0)
    chart = ratio_chart(design(QUARTER), choose(design(QUARTER), crowd))
    able = crowd.best[crowd.best <= 0.25]
    assert trace(chart, "noise")["x"] == approx([able.sum(), crowd.best.min()])
    [cap] = chart.layout["shapes"]
    assert cap["x0"] == approx(300 * crowd.best.min())
    assert cap["x0"] < chart.layout["xaxis"]["range"][1]
    assert f"is {able.sum() / able.min():.2g} times" in chart.sentence
