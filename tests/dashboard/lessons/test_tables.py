"""What the lessons' charts save: their real values, of which the plot may show only a part."""

import csv

import numpy as np
from pytest import approx

from theseus_core.dashboard.lessons import contract, costs, game, rules, stress, threshold
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.model.scenario.links import from_query

from .helpers import press, widgets


def saved(view, index=0, **wanted):
    """The columns of a chart's CSV, in the rows that have the `wanted` cells."""
    chart = list(widgets(view, Panel))[index].chart
    rows = csv.DictReader(chart.to_csv().splitlines())
    rows = [row for row in rows if row.items() >= wanted.items()]

    def column(name):
        cells = [row[name] for row in rows]
        return np.array(cells, float) if cells[0].lstrip("-")[0].isdigit() else cells

    return {name: column(name) for name in rows[0] if name != "theseus_version"}


def test_lesson_1_saves_every_round_and_no_answer_before_its_time():
    view = game(luck=True)()
    press(view, "1000")
    readings, luck = saved(view), saved(view, 1)
    assert luck["round"].tolist() == list(range(1, 1002))
    assert luck["average_so_far"][-1] == approx(luck["profit"].mean())
    gap = readings["your_reading"] - readings["peer_reading"]
    assert luck["profit"][-1] == approx(28 / 3 - np.mean(gap**2) - 4)
    assert set(saved(game()(), 1)["kind"]) == {"one round", "your average"}


def test_lesson_3_saves_the_gains_and_the_beliefs():
    totals, slopes = (saved(contract.penalty()(), index) for index in (0, 1))
    noise = totals["noise"]
    assert totals["gain"] == approx(noise - 0.5 - 0.25 * (noise**2 - 0.25))
    assert slopes["penalty_per_degree"] == approx(noise / 2)
    beliefs = saved(contract.beliefs(story=True)())
    true = np.argmin(np.abs(beliefs["believed_noise"] - 1.3384))
    assert beliefs["real_noise"][true] == approx(beliefs["believed_noise"][true])


def test_lessons_4_and_5_save_links_to_their_scenarios():
    bounds, band = saved(threshold.cautious()()), saved(costs.one_worker()(), who="lowest costs")
    assert from_query(bounds["link"][0])[0].alpha == 50
    assert all(bounds["true_chance"] <= bounds["paper_bound"])
    assert np.interp(1.9, band["best_noise"], band["profit"]) == approx(0, abs=1e-9)
    budgets = saved(costs.gap()())
    assert from_query(budgets["link"][0])[0].delta_h == 1.85
    assert (budgets["delta_h"][0], budgets["budget_needed"][0]) == approx((1.55, 1234), abs=0.5)


def test_lesson_6_saves_each_case():
    colluding = saved(stress.collusion()(), case="colluding")
    assert colluding["profit"] == approx(28 / 3 - 32 / 3 * (1 - colluding["share_of_colluders"]))
    plain = saved(stress.clipping(3)(), case="pay may be negative")
    assert (plain["effort_percent"][0], plain["profit"][0]) == approx((0, -18), rel=0.03)
    double = saved(stress.idle_and_shade()())
    assert double["profit_if_shading"][0] - double["profit_if_honest"][-1] == approx(4 - 5.25 / 2)


def test_lesson_7_saves_each_rule_and_every_round():
    view = rules.steadier()()
    efforts, pay = (saved(view, index, rule="Random peer (Theseus)") for index in (0, 1))
    noise = 5 - 4 * efforts["effort"]
    assert efforts["profit"] == approx(2 - noise**2 + noise, abs=0.05)
    assert pay["share"] @ (pay["pay_from"] + pay["pay_to"]) / 2 == approx(6, rel=0.02)
    turnout = saved(rules.learning(story=True)())
    assert turnout["volunteers"][-1] == approx(40 * 1.5 / 3.5) == turnout["equilibrium"][0]
    assert from_query(turnout["link"][0])[0].delta_t == 2
