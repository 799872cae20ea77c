"""Start here without a browser: its numbers are the story's, and its sentences are true anywhere."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from markupsafe import Markup
from pytest import approx

from tests.helpers import ROOT, sampled_crowd, scenarios, trace
from theseus_core import design
from theseus_core.dashboard.tabs.start import StartHere
from theseus_core.dashboard.tabs.start.round_steps import CHEATING_LESSON
from theseus_core.dashboard.tabs.start.start_tab import STEPS
from theseus_core.model.scenario.presets import STORY

DELTA, BONUS = 2.027867, 9.876436
PEER_VARIANCE = (DELTA**2 + 0.5 * DELTA + 0.25) / 3


def opened(step, scenario=STORY, value=None):
    tab = StartHere(lambda _: tab.show(design(scenario)))
    tab.step = step
    tab.show(design(scenario))
    if value is not None:
        tab.slider.handle({"changes": {step: value}}, b"")
    return tab


def words(*boards):
    html = " ".join(board.state["html"] for board in boards)
    return Markup(html.replace("<", " <")).striptags()


def numbers(text):
    return [float(x.replace("−", "-").replace(",", "")) for x in re.findall(r"−?[\d,]+\.\d+", text)]


def slip(tab):
    return numbers(words(tab.picture).rpartition("bonus")[2])[:5]


def table_rows(tab):
    rows = re.findall("<tr>(<td>.*?)</tr>", tab.picture.state["html"])
    return np.array([numbers(Markup(row.replace("<", " <")).striptags()) for row in rows])


@pytest.mark.parametrize(("effort", "noise"), [(0, 5), (50, 3.15), (100, 1.3)])
def test_her_effort_sets_her_penalty_and_her_cost(effort, noise):
    tab = opened("effort", value=effort)
    penalty, cost = noise**2 + PEER_VARIANCE, 6 - noise
    expected = [BONUS, penalty, BONUS - penalty, cost, BONUS - penalty - cost]
    assert slip(tab) == approx(expected, abs=0.016)
    assert ("Full effort is best" in words(tab.result)) == (effort == 100)


@pytest.mark.parametrize(
    ("noise", "verdict"),
    [(0.5, "gain 2.33 coins. So you join"), (2.02, "So you join"), (2.03, "stay out"), (4, "out")],
)
def test_she_joins_up_to_the_threshold(noise, verdict):
    assert verdict in words(opened("joining", value=noise).result)


def test_the_bonus_just_covers_the_worker_at_the_threshold():
    penalty, cost = DELTA**2 + PEER_VARIANCE, 6 - DELTA
    assert slip(opened("offer")) == approx([BONUS, penalty, cost, cost, 0], abs=0.011)


def test_the_worked_examples_are_right():
    assert "1 × (1.3² + 1.34²)" in words(opened("joining").picture)
    assert "falls by 0.01 coins, but her penalty rises by 1 × (0.51² − 0.5²) = 0.0101" in words(
        opened("offer").text
    )
    k = (-2 / (40 * np.log(0.1))) ** 0.5  # Equation (21), solved for α
    needed = (0.695787 / k + 40 * (0.5 + 0.695787) / 2) / 0.5
    assert f"Below α = {needed:.1f} no Δ" in words(opened("range").text)


def test_the_first_round_is_a_typical_one_and_another_differs():
    tab = opened("pay")
    first = table_rows(tab)
    assert len(first) == 17
    assert first[:, 3].sum() == approx(109.87, rel=0.05)
    assert (first[:, 0] <= DELTA).all()
    assert numbers(words(opened("estimate").text))[0] == approx(0.231, rel=0.1)
    tab.result.handle({"action": "again"}, b"")
    assert table_rows(tab).tolist() != first.tolist()


def test_the_result_is_the_weighted_average_of_the_drawn_readings():
    chart = opened("estimate").panel.chart
    drawn = trace(chart, "one volunteer")
    assert chart.layout["shapes"][0]["x0"] == approx(np.average(drawn["x"], weights=drawn["y"]))
    table = chart.table()
    assert table["estimate"] == approx(np.average(table["reading"], weights=table["weight"]))


def test_seventeen_are_as_accurate_as_forty_for_a_quarter_of_the_money():
    chart = opened("everyone").panel.chart
    assert trace(chart, "error")["y"] == approx([0.231, 0.263], rel=0.015)
    assert trace(chart, "pay")["y"] == approx([109.87, 476.67], rel=1e-4)
    table = chart.table()
    assert table["spend"] == approx([109.87, 476.67], rel=1e-4)
    assert ["delta_t=4" in link for link in table["link"]] == [False, True]
    assert re.match(
        r"No\..*23% of the money.*off by 0\.6[34]\s°C, so it is mostly effort", chart.sentence
    )


def test_a_step_keeps_its_slider_and_refuses_what_is_no_value():
    tab = opened("range", value=50)
    assert tab.panel.chart.sentence.startswith("No Δ will do")
    tab.slider.handle({"changes": {"range": "many"}}, b"")
    assert "must be a number" in tab.slider.state["error"]["text"]
    for action in ("next", "back"):
        tab.steps.handle({"action": action}, b"")
    assert tab.slider.values == {"range": 50}


@pytest.mark.parametrize(("step", "away"), [("accuracy", "budget"), ("everyone", "estimate")])
def test_a_step_that_is_opened_again_shows_its_own_plot(step, away):
    tab = opened(step, STORY.replace(trials=20))
    title = tab.panel.chart.title
    for key in (away, step):
        tab.steps.handle({"action": f"step-{key}"}, b"")
    assert tab.panel.chart.title == title


def test_the_lesson_about_reporting_zero_exists():
    assert CHEATING_LESSON in opened("pay").text.state["html"]
    assert "zero" in (ROOT / "notebooks" / CHEATING_LESSON).read_text(encoding="utf-8")


@settings(max_examples=40)
@given(scenarios(trials=20))
def test_in_any_scenario_every_step_shows_and_says_what_a_sampled_crowd_does(scenario):
    tabs = {step: opened(step, scenario) for step in STEPS}
    text = " ".join(words(t.text, t.picture, t.result) for t in tabs.values())
    assert not re.search(r"\b(nan|inf|none coins|could not be computed)\b", text)
    assert not any(tab.panel.state.get("error") for tab in tabs.values())
    plan = design(scenario)
    crowd = sampled_crowd(plan)
    if "stay out by themselves" in text:
        assert (crowd.joins == (crowd.best <= plan.thresholds[1])).mean() > 0.999
    assert ("Bonuses vary" in text) <= (scenario.information == "complete")
    for _, bonus, penalty, pay, cost, profit, average in table_rows(tabs["pay"]):
        assert (bonus - penalty, pay - cost) == approx((pay, profit), abs=1e-6)
        assert average >= 0
    bonus, penalty, pay, cost, profit = slip(tabs["effort"])
    assert (bonus - penalty, pay - cost) == approx((pay, profit), abs=1e-6)


@pytest.mark.parametrize("scale", [0, 0.01, 0.3])
def test_effort_is_not_praised_where_it_does_not_pay(scale):
    scenario = STORY.replace(penalty_scale=scale)
    profits = {e: slip(opened("effort", scenario, e))[-1] for e in (0, 50, 90, 100)}
    assert max(profits, key=profits.get) != 100
    assert "less effort" in words(opened("effort", scenario, 100).result)
    assert "by themselves" not in words(opened("joining", scenario).text)
    assert ("Paid to agree" in words(opened("round", scenario).picture)) == (scale > 0)


@pytest.mark.parametrize("fields", [{"penalty_scale": 0}, {"penalty_scale": 0.1}, {"delta_t": 4}])
def test_a_higher_bonus_and_more_readings_are_promised_only_where_they_come(fields):
    def said(step, scenario):
        now = SimpleNamespace(design=design(scenario))
        return " ".join(STEPS[step].screen(now).paragraphs)

    assert "higher bonus" in said("everyone", STORY)
    assert not re.search("higher bonus|more readings", said("everyone", STORY.replace(**fields)))
    assert ("buys effort" in said("offer", STORY.replace(**fields))) == ("delta_t" in fields)
