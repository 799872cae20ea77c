"""The page's logic, without a browser. With no event loop, jobs run to their end at once."""

import gc
import re

import ipywidgets
import pytest

from tests.helpers import clear_cache
from theseus_core import Scenario, check_theorems, design
from theseus_core.analysis.sensitivity.map_chart import map_chart
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.dashboard import Dashboard
from theseus_core.dashboard.tabs import explore
from theseus_core.dashboard.tabs.paper import scores
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.accumulator import Accumulator
from theseus_core.model.simulation.policies import refine


@pytest.fixture
def page():
    dashboard = Dashboard(Scenario(trials=200))
    dashboard._header.handle({"arrived": ""}, b"")
    return dashboard


def change(page, **changes):
    page._controls.handle({"changes": changes, "id": "1"}, b"")


def test_a_refused_value_is_explained_and_the_scenario_stays(page):
    change(page, workers=20_000)
    assert page.scenario.workers == page._controls.values["workers"] == 130
    assert page._controls.state["error"]["text"].startswith("Workers S must be from 2 to 10,000")
    assert page._controls.state["done"] == "1"


def test_fields_that_do_not_fit_together_are_named_as_the_page_labels_them(page):
    change(page, best_noise=[0.1, 6])
    text = page._controls.state["error"]["text"]
    assert text.startswith("Best noise reaches 6, above the start of Worst noise (5)")


def test_a_threshold_rides_along_with_the_noise_range(page):
    change(page, delta_t=0.2)
    change(page, best_noise=[0.5, 4])
    assert page.scenario.delta_t == 0.5


def test_an_error_in_one_panel_stays_there(page, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(explore.range_chart, "feasible_chart", lambda *_: 1 / 0)
        change(page, workers=150)
    tab = page._tabs["explore"]
    assert tab.feasible.state["error"].startswith("This part could not be computed")
    assert tab.feasible.figure is None
    assert "150 people" in tab.intro.state["html"]
    assert all(p.figure and not p.state["stale"] for p in (tab.budget, tab.utility, tab.accuracy))
    change(page, workers=120)
    assert tab.feasible.state["error"] is None


def test_a_narrow_miss_is_not_called_true():
    """With Table 1 the true chance is 0.106 against β = 0.1: too near for these rounds to tell."""
    verdict = scores._row(check_theorems(Scenario(alpha=5))["Theorem 5"])[-1]
    assert "needs a Δ that keeps the cap on noise; not refuted here" in verdict


def arrived(query):
    page = Dashboard()
    page._header.handle({"arrived": query}, b"")
    return page


@pytest.mark.parametrize(
    ("query", "tab", "address"),
    [
        ("?trials=10&tab=round&present=1", "start", "trials=10&tab=start&step=pay"),
        ("?trials=10&present=1", "start", "trials=10&tab=start"),
        ("?trials=10&present=1&tab=data", "data", "trials=10&tab=data"),
        ("?trials=10&tab=explore", "explore", "trials=10"),
        ("?preset=story&tab=start&step=pay", "start", "preset=story&tab=start&step=pay"),
    ],
)
def test_a_link_opens_its_place(query, tab, address):
    state = arrived(query)._header.state
    assert (state["tab"], state["address"], state["message"]) == (tab, f"?{address}", None)


@pytest.mark.parametrize(
    "query",
    [
        "?present=yes",
        "?preset=tale",
        "?tab=start&step=13",
        "?tab=sensitivity&outcome=joy",
        "?tab=sensitivity&input=delta_l",
        "?tab=sensitivity&up=seed",
    ],
)
def test_a_bad_option_of_a_link_is_named(query):
    key = query.split("&")[-1].strip("?").split("=")[0]
    state = arrived(query)._header.state
    assert re.search(rf"{key}( \(\w+\))? must be", state["message"])
    assert state["address"] is None


def test_the_story_has_a_short_address_and_a_link_that_spells_it_out():
    page = arrived("?preset=story")
    spelled = (
        "?workers=40&tasks=10&budget=450&cost_slope=0.9,1.1&cost_base=5.5,6.5&alpha=200"
        "&best_noise=0.5,4&worst_noise=5,5&truth_range=15,25"
    )
    assert (page._header.state["address"], page._header.state["link"]) == ("?preset=story", spelled)
    assert arrived("").scenario == Scenario()


@pytest.mark.parametrize(
    ("query", "workers"), [("?preset=story", 40), ("", 130), ("?workers=9", 9)]
)
def test_reset_returns_to_the_scenario_that_the_page_opened_on(query, workers):
    page = arrived(query)
    change(page, workers=77, trials=10)
    page._header.handle({"reset": True}, b"")
    assert (page.scenario.workers, page.scenario.trials) == (workers, 10_000)


def test_start_here_opens_the_story_and_her_own_scenario_is_not_lost(page):
    change(page, workers=77)
    page._header.handle({"tab": "start"}, b"")
    assert page.scenario.workers == 40
    page._header.handle({"tab": "explore"}, b"")
    assert page._header.state["setAside"]
    page._header.handle({"restore": True}, b"")
    assert (page.scenario.workers, page._header.state["setAside"]) == (77, None)


@pytest.mark.parametrize("event", [{"tab": "start"}, {"preset": "default"}])
def test_a_linked_scenario_can_be_brought_back_after_several_presets(event):
    page = arrived("?workers=77&trials=10")
    for each in (event, {"preset": "story"}, {"tab": "explore"}, {"restore": True}):
        page._header.handle(each, b"")
    assert page.scenario.workers == 77


def press(page, *events, content=b""):
    for event in events:
        page._header.handle(event, content)


@pytest.mark.parametrize(
    "event",
    [
        {"tab": "start"},
        {"preset": "flat-pay"},
        {"load": "other.json"},
        {"reset": True},
        {"revisited": "?workers=9&trials=10"},
    ],
)
def test_whatever_replaces_her_scenario_offers_the_way_back(page, event):
    change(page, workers=77)
    press(page, event, content=b'{"workers": 9, "trials": 10}')
    assert page.scenario.workers != 77
    assert page._header.state["setAside"] == "?workers=77&trials=200"
    press(page, {"restore": True})
    assert page.scenario == Scenario(workers=77, trials=200)
    assert page._header.state["setAside"] is None


def test_bringing_hers_back_keeps_what_she_changed_meanwhile(page):
    press(page, {"preset": "story"})
    change(page, workers=41)
    press(page, {"restore": True})
    assert page.scenario == Scenario(trials=200)
    press(page, {"restore": True})
    assert page.scenario == STORY.replace(workers=41)


def test_back_opens_the_papers_crowd_and_leaves_reset_as_it_was():
    page = arrived("?workers=9&trials=10")
    press(page, {"preset": "default"})
    earlier = page._header.state["address"]
    press(page, {"tab": "start"}, {"revisited": earlier})
    assert (page.scenario, page._header.state["tab"]) == (Scenario(), "explore")
    press(page, {"reset": True})
    assert page.scenario.workers == 9


def test_a_link_keeps_the_choices_on_sensitivity():
    page = arrived("?information=incomplete&trials=10&tab=sensitivity")
    tab = page._tabs["sensitivity"]
    tab.choices.handle({"changes": {"outcome": "spend", "input": "delta_h"}}, b"")
    tab.axes.handle({"changes": {"across": "alpha"}}, b"")
    link = page._header.state["link"]
    assert link.endswith("tab=sensitivity&outcome=spend&input=delta_h&across=alpha&up=workers")
    other = arrived(link)._tabs["sensitivity"]
    assert (other.sweep.figure["data"], other.map.chart.title) == (
        tab.sweep.figure["data"],
        tab.map.chart.title,
    )
    press(page, {"revisited": "?trials=10&tab=sensitivity"})
    assert tab.choices.values == {"outcome": "volunteers", "input": "workers", "span": "wide"}


def test_a_plot_that_outlasts_a_change_is_saved_with_the_new_link():
    page = arrived("?trials=10&seed=3&tab=sensitivity&outcome=spend")
    change(page, budget=321)
    tab = page._tabs["sensitivity"]
    for panel in (tab.sweep, tab.ranking, tab.map, tab.tradeoff):
        assert panel.chart.table()["link"] == page._header.state["link"]


@pytest.mark.parametrize("event", [{"tab": "start"}, {"present": True}])
def test_start_here_opens_where_she_left_it_until_she_finishes_it(event):
    page = arrived("?preset=story&trials=10&tab=start&step=accuracy")
    path = page._tabs["start"]
    page._header.handle({"tab": "explore"}, b"")
    page._header.handle(event, b"")
    assert path.step == "accuracy"
    path.steps.handle({"action": "step-budget"}, b"")
    path.slider.handle({"changes": {"budget": 0}}, b"")
    for action in ("step-accuracy", "finish"):
        path.steps.handle({"action": action}, b"")
    page._header.handle(event, b"")
    assert path.step == "problem"
    path.steps.handle({"action": "step-budget"}, b"")
    assert path.slider.values == {"budget": 450}


def test_reset_puts_the_slider_of_a_step_back():
    page = arrived("?preset=story&tab=start&step=budget")
    slider = page._tabs["start"].slider
    slider.handle({"changes": {"budget": 900}}, b"")
    page._header.handle({"reset": True}, b"")
    assert slider.values == {"budget": 450}


@pytest.mark.parametrize("event", [{"reset": True}, {"preset": "default"}, {"load": "mine.json"}])
def test_the_change_line_starts_from_what_was_last_shown(event):
    page = arrived("")

    def drag(gesture, *values):
        for workers in values:
            page._controls.handle({"changes": {"workers": workers}, "gesture": gesture}, b"")
        return page._tabs["explore"].notices.state["html"]

    assert "130 → 400" in drag("first", 200, 400)
    page._header.handle(event, b"{}")
    assert "130 → 201" in drag("first", 150, 201)
    assert "201 → 180" in drag("second", 180)


def test_a_sound_design_is_not_praised_past_what_is_true(page):
    notices = page._tabs["explore"].notices
    for changes, words in (
        (
            {"information": "incomplete"},
            "A sound design. </b>Yet workers as noisy as",
        ),
        (
            {"information": "complete", "theta": 0.05, "delta_t": 0.13},
            "73.6% of rounds",
        ),
    ):
        change(page, **changes)
        assert words in notices.state["html"]


def test_a_hidden_tab_computes_nothing(page):
    page._header.handle({"tab": "data"}, b"")
    before = page._tabs["explore"].intro.state
    change(page, workers=150)
    assert page._tabs["explore"].intro.state == before
    assert set(page._tabs) == {"explore", "data"}


def test_a_chosen_threshold_follows_the_information(page):
    page._header.handle({"tab": "sensitivity"}, b"")
    tab = page._tabs["sensitivity"]
    tab.choices.handle({"changes": {"input": "delta_t"}}, b"")
    change(page, information="incomplete")
    assert "Δₗ" in tab.sweep.chart.title


def test_a_change_is_answered_in_one_message(page, monkeypatch):
    sent = []
    monkeypatch.setattr(ipywidgets.Widget, "_send", lambda _, message, **__: sent.append(message))
    change(page, workers=150)
    (message,) = sent
    states, tab = message["content"]["states"], page._tabs["explore"]
    assert states[page._controls.model_id]["state"]["done"] == "1"
    assert "0.159 to 0.255" in states[tab.feasible.model_id]["state"]["sentence"]
    assert all(states[p.model_id]["figure"] for p in (tab.feasible, tab.budget, tab.utility))


def test_a_bad_file_keeps_the_last_good_one_and_can_be_corrected(page):
    page._header.handle({"tab": "data"}, b"")
    tab = page._tabs["data"]
    tab.upload.handle({"kind": "readings", "name": "good.csv"}, b"name,a\nAl,1\nBo,3\n")
    tab.upload.handle({"kind": "readings", "name": "bad.csv"}, b"name,a\nAl,5\nBo,7\nCy,about 40\n")
    assert "cell B4" in tab.reading.state["html"]
    assert "good.csv" in tab.reading.earlier.state["html"]
    [skip] = re.findall(r'data-action="([^"]+)">[^<]*gap', tab.reading.state["html"])
    tab.reading.handle({"action": skip}, b"")
    assert not tab.reading.earlier.state["html"]
    assert tab.results.tasks.chart.data[1]["y"] == pytest.approx([6])


@pytest.mark.parametrize("outcome", ["spend", "mae"])
def test_a_map_that_is_kept_through_moves_is_the_one_that_would_be_computed(page, outcome):
    page._header.handle({"tab": "sensitivity"}, b"")
    tab = page._tabs["sensitivity"]
    tab.choices.handle({"changes": {"outcome": outcome}}, b"")
    for moved in ({"workers": 90}, {"budget": 40}, {"alpha": 9000}, {"theta": 0.6}, {"seed": 1}):
        before = tab.map.chart
        change(page, **moved)
        fresh = map_chart(last(refine_map(page.scenario, "workers", "alpha", outcome)))
        assert (tab.map.chart.figure(), tab.map.chart.sentence) == (fresh.figure(), fresh.sentence)
        kept = ("workers" in moved or "seed" in moved) and outcome != "mae"
        assert (tab.map.chart.data[0] is before.data[0]) == kept


def test_a_refused_map_does_not_keep_the_question_of_the_last_one(page):
    page._header.handle({"tab": "sensitivity"}, b"")
    tab = page._tabs["sensitivity"]
    tab.axes.handle({"changes": {"across": "cost_spread", "up": "cost_base_low"}}, b"")
    assert (
        tab.map.state["error"]
        == "Choose two different inputs: the cost spread moves both ends of c₂."
    )
    assert "volunteers" not in tab.map.state["title"]


@pytest.mark.parametrize("choice", [{"across": "alpha"}, {"up": "workers"}])
def test_choosing_the_other_axis_of_the_map_swaps_the_two(page, choice):
    page._header.handle({"tab": "sensitivity"}, b"")
    tab = page._tabs["sensitivity"]
    tab.axes.handle({"changes": choice}, b"")
    assert tab.axes.values == {"across": "alpha", "up": "workers"}
    assert (tab.map.chart.data[-2]["x"], tab.map.chart.data[-2]["y"]) == ([300], [130])


@pytest.mark.parametrize("tab", ["explore", "sensitivity", "paper", "paper&step=theorems-1"])
def test_old_rounds_are_freed_without_waiting_for_the_garbage_collector(page, tab):
    def held():
        clear_cache()
        return sum(isinstance(each, Accumulator) for each in gc.get_objects())

    page._header.handle({"revisited": f"?trials=200&tab={tab}"}, b"")
    gc.collect()
    gc.disable()
    try:
        before = held()
        for workers in (20, 21, 22):
            change(page, workers=workers)
        assert held() <= before
    finally:
        gc.enable()


def test_a_map_of_both_cuts_gets_a_second_input_when_costs_become_known(page):
    change(page, information="incomplete")
    page._header.handle({"tab": "sensitivity"}, b"")
    tab = page._tabs["sensitivity"]
    tab.axes.handle({"changes": {"across": "delta_l", "up": "delta_h"}}, b"")
    change(page, information="complete")
    assert tab.axes.values == {"across": "workers", "up": "delta_t"}
    assert tab.map.state["error"] is None


def test_a_design_that_cannot_be_mended_says_so(page):
    change(page, worst_noise=(1000, 1000), best_noise=(900, 1000), cost_slope=(1000, 1000))
    shown = page._tabs["explore"].notices.state["html"]
    assert "costs are negative" in shown
    assert "No small change" in shown
    assert "Set " not in shown


def test_a_comparison_is_not_finished_before_its_pinned_scenario_is(page):
    tab, shown = page._tabs["explore"], []
    tab._result = next(refine(design(page.scenario.replace(trials=50_000))))
    tab.accuracy.observe(
        lambda change: shown.append((change.new["progress"], tab._pinned_result.progress)), "state"
    )
    tab._pin()
    assert shown[-1] == (1, 1)
    assert {pinned for progress, pinned in shown if progress == 1} == {1}


def test_a_second_fit_to_her_table_does_not_displace_her_own_scenario(page):
    change(page, workers=77)
    for tasks in (3, 4):
        page._change({"scenario": Scenario(tasks=tasks, trials=100), "caveats": "Invented."})
    page._header.handle({"restore": True}, b"")
    assert page.scenario.workers == 77
