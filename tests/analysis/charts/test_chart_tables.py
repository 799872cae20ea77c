"""What each chart saves: its real values, and the scenario that they come from."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

from tests.helpers import QUARTER, scenarios
from theseus_core import __version__, design, simulate, sweep
from theseus_core.analysis.design.accuracy_chart import accuracy_chart
from theseus_core.analysis.design.budget_chart import budget_chart
from theseus_core.analysis.design.range_chart import feasible_chart, turnout_chart
from theseus_core.analysis.design.utility_charts import joining_chart, utility_chart
from theseus_core.analysis.paper.objective_charts import probability_chart, ratio_chart
from theseus_core.analysis.paper.paper_figures import refine_figures, setting_chart
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.ranking import ranking_chart, refine_ranking
from theseus_core.analysis.sensitivity.sweep_chart import sweep_chart
from theseus_core.analysis.sensitivity.tradeoff import answer, refine_tradeoff, tradeoff_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.display.refinement import last
from theseus_core.model.scenario.links import from_query
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.single_round import choose, draw_crowd


def saved(chart):
    return pd.read_csv(io.StringIO(chart.to_csv()))


def scenarios_in(table):
    return [from_query(link)[0] for link in table["link"].unique()]


@settings(max_examples=15)
@given(scenarios(trials=20))
def test_every_table_has_rows_and_names_its_scenario_and_version(scenario):
    s = scenario.replace(rules="printed")
    own, result = design(s), simulate(s)
    for chart in (
        *(draw(own) for draw in (feasible_chart, turnout_chart, joining_chart, utility_chart)),
        *(draw(own, result) for draw in (accuracy_chart, budget_chart, probability_chart)),
        ratio_chart(own, choose(own, draw_crowd(s, 0))),
    ):
        table = saved(chart)
        assert scenarios_in(table) == [s]
        assert set(table["theseus_version"]) == {__version__}


def test_a_comparison_holds_both_scenarios():
    pair = QUARTER.replace(trials=50), STORY.replace(trials=50)
    now, pinned = map(design, pair)
    for chart in (
        feasible_chart(now, pinned),
        joining_chart(now, pinned),
        utility_chart(now, None, pinned),
        budget_chart(now, None, pinned),
        accuracy_chart(now, *map(simulate, pair)),
    ):
        table = saved(chart)
        assert list(table["scenario"].unique()) == ["current", "pinned"]
        assert scenarios_in(table) == list(pair)


def test_the_closed_forms_are_saved_with_the_reference_values():
    quarter = design(QUARTER)
    chances = saved(feasible_chart(quarter)).set_index("delta")
    assert chances.loc[0.25, "turnout"] == approx(1 - (1 - 5 / 130) ** 130)
    assert chances.loc[0.25, ["lower", "upper"]].tolist() == approx([0.168469, 0.304271], abs=1e-6)
    workers = saved(joining_chart(quarter))
    noise = workers["best_noise"]
    assert workers["pay"].tolist() == approx((1.266875 - 0.375 * (noise**2 + 0.0325)).tolist())
    assert workers["cost"].tolist() == approx((1.25 - 0.075 * noise).tolist())
    money = saved(budget_chart(quarter, None)).iloc[0]
    assert money[["budget", "budget_needed", "spend"]].tolist() == approx(
        [500, 163.719, 6.173], abs=1e-3
    )


def test_the_histograms_account_for_every_round():
    result = simulate(QUARTER.replace(trials=400))
    table = saved(accuracy_chart(design(result), result))
    assert set(table.groupby("policy")["rounds"].sum()) == {400}
    for row in table.itertuples():
        mae = result.policies[row.policy].mae
        held = (row.mae_from <= mae) & (mae < row.mae_to)
        assert row.rounds == (np.isnan(mae) if row.status == "called off" else held).sum()


def test_an_error_sweep_has_its_margins_and_its_share_called_off():
    curve = sweep(QUARTER.replace(trials=200), "workers", "mae", [130, 260])
    table = saved(sweep_chart(curve))
    assert table["margin"].tolist() == approx(curve.margins)
    assert (table["margin"] > 0).all()
    assert table["called_off"][0] == approx(0.037849, abs=1e-6)


def test_accuracy_against_spend_is_saved_by_its_threshold():
    curve = last(refine_tradeoff(QUARTER.replace(trials=100)))
    table = saved(tradeoff_chart(curve, answer(curve, design(QUARTER), 0.08)))
    assert table.iloc[-1][["point", "mae_at_most"]].tolist() == ["cheapest", 0.08]
    own = table[:-1].set_index("delta_t").loc[0.25, ["spend", "called_off"]]
    assert own.tolist() == approx([6.173, 0.037849], abs=1e-3)


def test_the_ranking_has_every_input_and_its_outcome():
    """a = scale × c₁/2δ̲, which is 0.375."""
    table = saved(ranking_chart(last(refine_ranking(QUARTER, "a"))))
    rows = table.set_index(["input", "value"])["a"]
    assert rows["penalty_scale"][[0.5, 1, 2]].tolist() == approx([0.1875, 0.375, 0.75])
    assert rows["workers"][[65, 260]].tolist() == approx([0.375, 0.375])


@pytest.mark.parametrize("outcome", ["mae", "a"])
def test_a_maps_status_says_where_rounds_are_called_off(outcome):
    scenario = STORY.replace(trials=1000, budget=10_000, theta=0.5)
    table = saved(map_chart(last(refine_map(scenario, "workers", "delta_t", outcome))))
    off = stats.binom.cdf(1, table["workers"], (table["delta_t"] - 0.5) / 3.5)
    assert (table["status"].str.contains("called off") == (off > 0.1)).all()
    assert table["status"].str.match(r"over 10% of rounds are called off").any()


def test_nothing_fails_in_a_table_only_where_the_design_is_sound():
    unknown = STORY.replace(information="incomplete")
    table = pd.DataFrame(
        sweep(unknown, ("cost_base_low", "alpha"), "b", ([0, 5.5], [20, 58, 200])).table()
    )
    for row in table.itertuples():
        sound = design(unknown.replace(cost_base=(row.cost_base_low, 6.5), alpha=row.alpha)).sound
        assert (row.status == "nothing fails") == sound
        assert ("negative" in row.status) == (row.cost_base_low == 0)


def test_a_papers_figure():
    figure = saved(setting_chart("II", last(refine_figures(20, 3)).points))
    assert (len(figure), set(figure["workers"]), set(figure["seed"])) == (7 * 3, {130}, {3})
