"""Start here without a browser: its numbers are the story's, and its sentences are true anywhere."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from markupsafe import Markup
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import binom

from tests.helpers import ROOT, sampled_crowd, scenarios
from theseus_core import Scenario, design
from theseus_core.analysis.design.utility_charts import joining_chart
from theseus_core.dashboard.tabs.start import StartHere
from theseus_core.dashboard.tabs.start.result_steps import CHEATING_LESSON
from theseus_core.dashboard.tabs.start.round_steps import FIRST_ROUND
from theseus_core.dashboard.tabs.start.start_tab import STEPS
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.single_round import play_round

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


def facts(tab, name):
    """The amounts of the cards' lines of this name, from left to right."""
    found = re.findall(rf"<span>{name}</span><b>(.*?)</b>", tab.picture.state["html"])
    return [float(x.replace("−", "-").replace(",", "")) for x in found]


def slip(tab):
    return [facts(tab, name)[1] for name in ("bonus", "− penalty", "= pay", "− cost", "= profit")]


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
    if effort < 100:
        assert numbers(words(tab.result)) == approx([noise - 1.3, noise**2 - 1.3**2], abs=0.016)


@pytest.mark.parametrize("noise", [0.5, 2.02, 2.03, 4])
def test_she_joins_up_to_the_threshold_and_idling_never_pays(noise):
    tab = opened("joining", value=noise)
    profits = [BONUS - (x**2 + PEER_VARIANCE) - (6 - x) for x in (noise, DELTA, 4, 5)]
    assert facts(tab, "try hard") == approx(profits[:3], abs=0.006)
    assert facts(tab, "no effort") == approx([profits[3]] * 3, abs=0.006)
    says = re.findall("I join|I stay out|Either way", words(tab.picture))
    assert says == ["I join" if noise < DELTA else "I stay out", "Either way", "I stay out"]
    assert ("You join" in words(tab.result)) == (noise < DELTA)


def test_the_careless_reading_earns_the_whole_bonus_only_at_the_peers():
    assert "gap 6.3 °C pay −29.8" in words(opened("problem").picture)
    assert "gap 0 °C pay 9.88" in words(opened("problem", value=21.3).picture)


def test_the_worked_examples_are_right():
    picture = words(opened("effort").picture)
    assert "1 × (3.15² + 1.34²)" in picture
    assert re.findall(r"(\d+)(?: cheaper)? \(the (\w+) cost", picture) == [
        ("6", "base"),
        ("1", "effort"),
    ]


def volunteers_at(a, b):
    """All try hard, and the last to join breaks even among those who are abler."""
    last = brentq(lambda x: b - a * (x**2 + (x**2 + 0.5 * x + 0.25) / 3) - (6 - x), 0.5, 4)
    return round(40 * (last - 0.5) / 3.5)


def test_the_bonus_moves_the_turnout_and_the_rate_moves_the_effort():
    tab = opened("offer")
    answers = re.findall(
        r"([\d.]+) of 40 join, and (all try hard|none try|able)", words(tab.picture)
    )
    counts = [volunteers_at(a, b) for a, b in ((1, BONUS), (1, 1.5 * BONUS), (4, BONUS))]
    assert [round(float(count)) for count, _ in answers] == [*counts, 40, 40]
    assert [does for _, does in answers] == [*["all try hard"] * 3, "none try", "able"]
    assert figures(tab, "idler") == 40
    assert figures(tab, "peer") == round(40 * (1 / 0.6 - 0.5) / 3.5)  # They aim at c₁/2a.
    assert words(opened("offer", value=0.9).picture).endswith("able ones slack")
    assert words(opened("offer", value=1).picture).endswith("17 of 40 join, and all try hard")


def test_the_first_round_is_a_typical_one_and_another_differs():
    played, tab = play_round(design(STORY), FIRST_ROUND), opened("pay")
    first = words(tab.picture)
    assert figures(tab, "you") == 2 * 17
    assert played.pay.sum() == approx(109.87, rel=0.05)
    tab.result.handle({"action": "again"}, b"")
    assert words(tab.picture) != first


def test_more_rooms_steady_the_pay():
    ends = re.findall(r"from (\S+) to (\S+)", words(opened("pay").picture).replace("−", "-"))
    one, ten = np.ptp(np.array(ends, dtype=float), axis=1)
    assert one > 2 * ten


def test_one_fault_costs_pay_and_a_shared_one_or_a_pact_goes_unnoticed():
    tab, pay = opened("faults", value=-3), BONUS - 2 * PEER_VARIANCE
    paid = numbers(" ".join(re.findall(r"(?:pay|others') (\S+)", words(tab.picture))))
    assert paid == approx([pay, pay - 9, pay - 9 / 9, pay, BONUS], abs=0.006)
    well, one, everybody, pact = amounts(tab, "°C")
    assert well == approx((2 * PEER_VARIANCE / np.pi / 10) ** 0.5, rel=0.4)
    assert one < well + 3 / 10 / 2  # In a plain average she would add up to 3 / 10.
    assert everybody == approx(3, abs=0.3)
    assert pact == approx(np.abs(np.linspace(15, 25, 10) - 20).mean(), abs=0.05)


@pytest.mark.parametrize(
    "scenario", [Scenario(), STORY.replace(workers=3), STORY.replace(alpha=50)]
)
def test_one_faulty_worker_stands_out_however_few_volunteer(scenario):
    hers, others = re.search(
        r"her pay (\S+), others' (\S+)", words(opened("faults", scenario).picture)
    ).groups()
    assert float(hers.replace("−", "-")) < float(others.replace("−", "-"))


def test_the_recap_credits_effort_with_the_accuracy_and_selection_with_the_savings():
    tab = opened("accuracy")
    assert amounts(tab, "°C") == approx([0.635, 0.446, 0.263, 0.231], abs=0.006)
    assert re.findall(r"total pay (\d+)", words(tab.picture)) == ["477", "110"]
    assert (figures(tab, "you"), figures(tab, "out")) == (40 + 17, 23)


def test_at_the_lower_limit_one_round_in_ten_is_empty():
    """Of 40 workers, each joins with chance 0.056: none in 10% of rounds, and one in 24%."""
    tab = opened("turnout")
    assert tab.slider.values == {"turnout": 0.696}
    assert [words(tab.picture).count(x) for x in ("nobody", "alone")] == [1, 2]
    assert f"{0.5 + 3.5 * (1 - 0.1 ** (1 / 80)):.3f}" in words(tab.text)
    chances = re.findall(r"([\d.]+)%", words(opened("turnout", value=0.6).result))
    assert np.array(chances, dtype=float) / 100 == approx(
        binom.pmf([0, 1], 40, 0.1 / 3.5), abs=0.005
    )
    assert not re.search("nobody|alone", words(opened("turnout", value=1.2).picture))


def test_her_threshold_stands_between_the_lower_limit_and_no_limit():
    """The story's range is 0.696 to 3.36. At Δ = 1.2 the error is 0.248, for 43.81 coins."""
    picture = words(opened("range", value=1.2).picture)
    assert "upper limit too: 3.36" in words(opened("range").text)
    assert facts(opened("range"), "bonus")[1] == 9.88
    assert picture.count("error 0.26 °C total pay 477") == 1
    assert re.findall(r"called off (\d+)%", picture) == ["34", "0", "0"]
    assert "error 0.25 °C total pay 43.8" in picture
    assert words(opened("range", STORY.replace(alpha=50)).result).startswith("✗")


def test_the_budget_is_checked_against_the_worst_case():
    tab = opened("budget")
    assert amounts(tab, "coins")[:2] == [110, 375]
    assert f"each expects {BONUS - 2 * 0.5**2:.2f}" in words(tab.picture)
    assert "80 workers needs a budget of 750" in words(tab.text)
    assert re.findall("[✓✗]", words(tab.picture, tab.result)) == list("✓✓✓")
    tab = opened("budget", value=225)
    assert re.findall("[✓✗]", words(tab.picture, tab.result)) == list("✓✗✗")
    assert amounts(opened("budget", value=375), "coins")[1] > 375


def joiners_by_row(html):
    return [row.count("ts-figure ts-you") for row in html.split("ts-label")[1:]]


def test_own_offers_cut_straight_and_one_offer_favours_the_cheap():
    """The rows are costly, typical and cheap, and their figures stand 0.25 °C apart, from 0.5."""
    tab = opened("information")
    bonuses = numbers(" ".join(re.findall(r"bonus (\S+)", words(tab.picture))))
    assert bonuses[:3] == approx([BONUS + 2, BONUS, BONUS - 2], abs=0.05)
    assert bonuses[3:] == approx([10.560884 + 8 - 6.5] * 3, abs=0.05)
    *known, costly, typical, cheap = joiners_by_row(tab.picture.state["html"])
    assert known == [7, 7, 7]
    assert f"{17.461 / 40:.0%} join" in words(tab.picture)
    assert 4 <= costly < typical < cheap <= 9  # The thresholds are 1.36 and 2.69.
    *_, costly, _, cheap = joiners_by_row(opened("information", Scenario()).picture.state["html"])
    assert 1 < costly < cheap


def test_both_offers_are_compared_at_their_automatic_thresholds():
    tab = opened("information", STORY.replace(delta_t=4), [5.5, 6.5])
    assert re.findall(r"total pay (\d+)", words(tab.picture)) == ["110", "115"]


def test_the_careless_worker_loses_her_weight_and_the_result_improves():
    tab = opened("estimate")
    start, first, last = map(int, re.findall(r"weight is (\d+)%", words(tab.picture)))
    assert 20 == start > first > last
    assert amounts(tab, "°C") == sorted(amounts(tab, "°C"), reverse=True)
    alike = re.findall(r"weight is (\d+)%", words(opened("estimate", value=1).picture))
    assert all(10 <= int(weight) <= 30 for weight in alike)


@pytest.mark.parametrize(
    "key",
    ["problem", "effort", "joining", "offer", "round", "pay", "estimate", "everyone", "profit", "range", "budget", "accuracy"],
)  # fmt: skip
def test_every_step_of_a_released_link_opens(key):
    tab = StartHere(lambda _: None)
    tab.go_to({"step": key}, design(STORY))
    assert tab.step == {"round": "pay", "everyone": "range", "profit": "range"}.get(key, key)


def test_the_path_keeps_its_own_words():
    air = Scenario.preset("air").replace(trials=20)
    tabs = [opened(step, air) for step in STEPS]
    text = " ".join(words(t.text, t.picture, t.result) for t in tabs)
    assert not re.search("µg|dollars|corners", text)


def test_a_step_keeps_its_slider_and_refuses_what_is_no_value():
    tab = opened("range", value=3)
    tab.slider.handle({"changes": {"range": "many"}}, b"")
    assert "must be a number" in tab.slider.state["error"]["text"]
    for action in ("next", "back"):
        tab.steps.handle({"action": action}, b"")
    assert tab.slider.values == {"range": 3}


def test_the_lesson_about_a_pact_exists():
    assert CHEATING_LESSON in opened("faults").result.state["html"]
    assert "zero" in (ROOT / "notebooks" / CHEATING_LESSON).read_text(encoding="utf-8")


@settings(max_examples=40)
@given(scenarios(trials=20))
def test_in_any_scenario_every_step_shows_and_says_what_a_sampled_crowd_does(scenario):
    tabs = {step: opened(step, scenario) for step in STEPS}
    text = " ".join(words(t.text, t.picture, t.result) for t in tabs.values())
    assert not re.search(r"\b(nan|inf|none coins|could not be computed)\b", text)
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
