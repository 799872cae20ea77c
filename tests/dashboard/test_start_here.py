"""Start here without a browser: its numbers are the story's, and its sentences are true anywhere."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from markupsafe import Markup
from pytest import approx

from tests.helpers import ROOT, sampled_crowd, scenarios
from theseus_core import Scenario, design, discover
from theseus_core.analysis.design.utility_charts import joining_chart
from theseus_core.dashboard.tabs.start import StartHere
from theseus_core.dashboard.tabs.start.round_steps import CHEATING_LESSON, FIRST_ROUND
from theseus_core.dashboard.tabs.start.start_tab import STEPS
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.single_round import draw_crowd, play_round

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


def figures(tab, role):
    return tab.picture.state["html"].count(f"ts-figure ts-{role}")


def amounts(tab, unit):
    return [float(x) for x in re.findall(rf"([\d.]+)\s{unit}", words(tab.picture))]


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


def test_the_careless_reading_earns_the_whole_bonus_only_at_the_peers():
    assert "gap 6.3 °C pay −29.8" in words(opened("problem").picture)
    assert "gap 0 °C pay 9.88" in words(opened("problem", value=21.3).picture)


def test_the_worked_examples_are_right():
    picture = words(opened("joining").picture)
    assert "1 × (1.3² + 1.34²)" in picture
    assert "cost is 1 with no effort, plus an effort cost of 1 per °C" in picture  # 6 − 5
    penalty, cost = DELTA**2 + PEER_VARIANCE, 6 - DELTA
    assert numbers(words(opened("round").text))[:3] == approx([BONUS, penalty, cost], abs=0.011)


def test_with_half_the_penalty_the_ablest_slack():
    """Each aims at the noise c₁/2a = 1, so those whose best is lower give up some of it."""
    assert not figures(opened("round"), "peer")
    tab = opened("round", value=0.5)
    slackers = int((draw_crowd(STORY, FIRST_ROUND).best < 1).sum())
    assert figures(tab, "peer") == slackers > 0
    assert f"{slackers} of them slack" in words(tab.picture)


def test_the_first_round_is_a_typical_one_and_another_differs():
    tab = opened("estimate")
    first = words(tab.picture)
    assert figures(tab, "you") == 2 * 17
    assert amounts(tab, "coins")[0] == approx(109.87, rel=0.05)
    tab.result.handle({"action": "again"}, b"")
    assert words(tab.picture) != first


def test_more_rooms_steady_the_pay():
    ends = re.findall(r"from (\S+) to (\S+)", words(opened("pay").picture).replace("−", "-"))
    one, ten = np.ptp(np.array(ends, dtype=float), axis=1)
    assert one > 2 * ten


def test_a_shared_error_moves_the_result_and_not_the_pay():
    played = play_round(design(STORY), FIRST_ROUND)
    shifted = discover(played.readings - 3).estimates[0]
    tab = opened("estimate", value=-3)
    assert amounts(tab, "°C")[-1] == approx(abs(shifted - played.truths[0]), abs=0.06)
    assert len(set(amounts(tab, "coins"))) == 1


def test_seventeen_are_as_accurate_as_forty_for_a_quarter_of_the_money():
    tab = opened("everyone")
    assert amounts(tab, "°C") == [0.26, 0.23]
    assert amounts(tab, "coins") == [477, 110]
    assert (figures(tab, "you"), figures(tab, "out")) == (40 + 17, 23)


def test_at_the_lower_limit_one_round_in_ten_is_empty():
    """Of 40 workers, each joins with chance 0.056: none in 10% of rounds, and one in 24%."""
    tab = opened("turnout")
    assert tab.slider.values == {"turnout": 0.696}
    assert [words(tab.picture).count(x) for x in ("nobody", "alone")] == [1, 2]
    assert f"{0.5 + 3.5 * (1 - 0.1 ** (1 / 80)):.3f}" in words(tab.text)
    chance = re.search(r"([\d.]+)%", words(opened("turnout", value=0.6).result))[1]
    assert float(chance) / 100 == approx(1 - (1 - 0.1 / 3.5) ** 40, abs=0.005)
    assert not re.search("nobody|alone", words(opened("turnout", value=1.2).picture))


def test_her_threshold_stands_between_the_two_limits():
    """The story's range is 0.696 to 3.36. At Δ = 1.2 the error is 0.248, for 43.81 coins."""
    picture = words(opened("range", value=1.2).picture)
    assert re.findall(r"Δ ([\d.]+) °C", picture) == ["0.696", "1.2", "3.36"]
    assert re.findall(r"called off (\d+)%", picture) == ["34", "0", "0"]
    assert "error 0.25 °C total pay 43.8" in picture
    assert words(opened("range", STORY.replace(alpha=50)).result).startswith("✗")


def test_the_budget_is_checked_against_the_worst_case():
    tab = opened("budget")
    assert amounts(tab, "coins")[:2] == [110, 375]
    assert re.findall("[✓✗]", words(tab.picture, tab.result)) == list("✓✓✓")
    tab = opened("budget", value=225)
    assert re.findall("[✓✗]", words(tab.picture, tab.result)) == list("✓✗✗")
    assert amounts(opened("budget", value=375), "coins")[1] > 375


def test_one_offer_overpays_the_cheap_worker_and_loses_the_costly_one():
    """At Δ, a fitted bonus just covers the cost c₂ − Δ. One offer pays both the same."""
    tab = opened("information")
    picture = words(tab.picture)
    sums = np.array(re.findall(r"pay (\S+) cost (\S+)", picture), dtype=float)
    assert sums[:, 1] == approx([5.5 - DELTA, 6.5 - DELTA] * 2, abs=0.011)
    assert sums[:2, 0] == approx(sums[:2, 1])
    assert sums[2, 1] < sums[2, 0] == sums[3, 0] < sums[3, 1]
    assert re.findall("I (join|stay out)", picture) == [*["join"] * 3, "stay out"]
    assert "below 1.36 °C all join between cost decides above 2.69 °C none" in picture
    assert tab.slider.values["information"] == approx(sums[:2, 1])
    known, unknown = amounts(opened("information", value=[2.47, 5.47]), "coins")
    assert known == 110 < amounts(tab, "coins")[1] < unknown


def test_weights_beat_the_plain_average_of_the_same_volunteers():
    """With n volunteers of variance v, a plain average is off by √(2v / πn) on average."""
    plain, weighted = amounts(opened("estimate"), "°C")[:2]
    assert plain == approx((2 * PEER_VARIANCE / np.pi / 17.46) ** 0.5, abs=0.01)
    assert weighted == 0.23


@pytest.mark.parametrize(
    "key",
    ["problem", "effort", "joining", "offer", "round", "pay", "estimate", "everyone", "profit", "range", "budget", "accuracy"],
)  # fmt: skip
def test_every_step_of_a_released_link_opens(key):
    tab = StartHere(lambda _: None)
    tab.go_to({"step": key}, design(STORY))
    assert tab.step == {"offer": "round", "profit": "everyone"}.get(key, key)


def test_the_path_keeps_its_own_words():
    air = Scenario.preset("air").replace(trials=20)
    tabs = [opened(step, air) for step in STEPS]
    text = (
        " ".join(words(t.text, t.picture, t.result) for t in tabs) + tabs[-1].panel.chart.sentence
    )
    assert not re.search("µg|dollars|corners", text)


def test_a_step_keeps_its_slider_and_refuses_what_is_no_value():
    tab = opened("range", value=3)
    tab.slider.handle({"changes": {"range": "many"}}, b"")
    assert "must be a number" in tab.slider.state["error"]["text"]
    for action in ("next", "back"):
        tab.steps.handle({"action": action}, b"")
    assert tab.slider.values == {"range": 3}


def test_the_lesson_about_reporting_zero_exists():
    assert CHEATING_LESSON in opened("estimate").result.state["html"]
    assert "zero" in (ROOT / "notebooks" / CHEATING_LESSON).read_text(encoding="utf-8")


@settings(max_examples=40)
@given(scenarios(trials=20))
def test_in_any_scenario_every_step_shows_and_says_what_a_sampled_crowd_does(scenario):
    tabs = {step: opened(step, scenario) for step in STEPS}
    text = " ".join(words(t.text, t.picture, t.result) for t in tabs.values())
    assert not re.search(r"\b(nan|inf|none coins|could not be computed)\b", text)
    assert not any(tab.panel.state.get("error") for tab in tabs.values())
    plan = design(scenario.replace(information="complete", penalty_scale=1))
    crowd = sampled_crowd(plan)
    assert "stay out by themselves" in text
    assert (crowd.joins == (crowd.best <= plan.thresholds[1])).mean() > 0.999
    bonus, penalty, pay, cost, profit = slip(tabs["effort"])
    assert (bonus - penalty, pay - cost) == approx((pay, profit), abs=1e-6)


@pytest.mark.parametrize(
    "fields", [{"penalty_scale": 0}, {"penalty_scale": 0.3}, {"information": "incomplete"}]
)
def test_the_path_explains_known_costs_and_the_full_penalty_whatever_the_page_has(fields):
    for step in STEPS:
        ours, hers = (opened(step, STORY.replace(trials=20, **x)) for x in ({}, fields))
        assert words(ours.text, ours.picture) == words(hers.text, hers.picture)


def test_the_bonus_is_explained_as_it_is_offered():
    """Half the rate halves the penalty of a worker at Δ, and leaves her cost."""
    tab, penalty, cost = opened("round", value=0.5), (DELTA**2 + PEER_VARIANCE) / 2, 6 - DELTA
    assert numbers(words(tab.text))[:3] == approx([penalty + cost, penalty, cost], abs=0.011)
    assert numbers(words(tab.result))[0] == numbers(words(tab.text))[0]


def test_both_offers_are_compared_at_their_automatic_thresholds_and_no_cost_is_negative():
    assert amounts(opened("information", STORY.replace(delta_t=4)), "coins") == [110, 115]
    least, most = STEPS["information"].slider(design(STORY))[0].limits
    assert "cost −" not in words(opened("information", value=[least, most]).picture)


@settings(max_examples=40)
@given(scenarios(trials=20))
def test_the_people_on_the_first_plot_join_as_the_equilibrium_says(scenario):
    """Figures are at even quantiles, so the count is out by one, and by a few with unknown costs."""
    result = design(scenario)
    people = joining_chart(result).people
    joining = sum(mood != "plain" for mood in people.moods)
    expected = result.equilibrium.expected_volunteers / people.each
    assert joining == approx(expected, abs=4.5)
    if scenario.information == "complete" and scenario.penalty_scale >= 1:
        assert joining == approx(expected, abs=1)
        assert joining == sum(x <= result.thresholds[0] for x in people.x)


def test_a_large_crowd_has_one_figure_for_several():
    people = joining_chart(design(STORY.replace(workers=400, delta_t=2.25))).people
    assert (people.each, len(people.x), people.moods.count("keen")) == (10, 40, 20)


@pytest.mark.parametrize("fields", [{}, {"information": "incomplete"}, {"workers": 2, "tasks": 1}])
def test_every_slider_works_at_both_ends_of_what_can_be_typed(fields):
    scenario = STORY.replace(trials=20, **fields)
    for key, step in STEPS.items():
        known = design(scenario.replace(information="complete"))
        described = step.slider and step.slider(known)[0]
        for end in described.limits if described else ():
            tab = opened(key, scenario, [end, end] if described.kind == "range" else end)
            assert not tab.slider.state["error"], (key, end)
            assert not re.search(r"\b(nan|inf)\b", tab.picture.state["html"]), (key, end)
