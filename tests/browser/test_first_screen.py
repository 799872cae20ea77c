"""The first screen: few words, labels that stay apart, terms, details, and a phone."""

import dataclasses
import re

import pytest
from playwright.sync_api import expect

from theseus_core.model.scenario.presets import STORY

ON_TOP = """(e) => { const { x, y, width, height } = e.getBoundingClientRect();
  return e.contains(document.elementFromPoint(x + width / 2, y + height / 2)) }"""
WORDS_IN_SIGHT = """() => {
  const walker = document.createTreeWalker(document.querySelector(".ts-page"), NodeFilter.SHOW_TEXT);
  const words = [];
  while (walker.nextNode()) {
    const shown = walker.currentNode.parentElement.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    if (shown) words.push(...walker.currentNode.data.split(/\\s+/).filter((word) => /\\p{L}/u.test(word)));
  }
  return words;
}"""
COLLIDING_LABELS = """() => [...document.querySelectorAll(".ts-explore .js-plotly-plot")].flatMap((plot) => {
  const labels = [...plot.querySelectorAll("text")].filter((e) => e.textContent.trim());
  const box = (e) => {
    const range = document.createRange(), node = e.firstChild;
    if (node.nodeType !== Node.TEXT_NODE) return e.getBoundingClientRect();
    range.setStart(node, node.data.length - node.data.trimStart().length);
    range.setEnd(node, node.data.trimEnd().length);
    return range.getBoundingClientRect();
  };
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  return labels.flatMap((a, i) => labels.slice(0, i).filter((b) => meet(box(a), box(b))).map((b) => [a.textContent, b.textContent]));
})"""
STORY_FIELDS = dataclasses.asdict(STORY)


def test_the_story_has_at_most_250_words_and_every_handle_has_room(server, visit):
    v = visit(server.url + "?preset=story")  # A new page, whose opening sentences are all there.
    words = v.idle().page.evaluate(WORDS_IN_SIGHT)
    assert 150 < len(words) <= 250, " ".join(words)
    assert v.page.evaluate("document.documentElement.scrollHeight") <= 768
    places = v.page.locator(".ts-side [type=range]:visible").evaluate_all(
        "all => all.map((e) => (e.value - e.min) / (e.max - e.min))"
    )
    assert len(places) == 11
    assert 0.15 < min(places) <= max(places) < 0.85


@pytest.mark.parametrize("base", [STORY_FIELDS, {}], ids=["story", "paper"])
def test_labels_never_collide(dashboard, base):
    for changes in (
        {"alpha": 5000},
        {"workers": 400},
        {"workers": 2, "budget": 1},
        {"theta": 0.5, "beta": 0.5},
        {"information": "incomplete", "alpha": 5},
    ):
        v = dashboard(**base | changes | {"trials": 200})
        assert v.page.evaluate(COLLIDING_LABELS) == [], changes


def test_the_papers_crowd_is_one_click_away(dashboard):
    v = dashboard(**STORY_FIELDS)
    v.plots("feasible", "feasible range", "x", [0.695787, 3.359947])
    v.choose("The paper's crowd")
    v.plots("feasible", "feasible range", "x", [0.168469, 0.304271])
    v.choose("Ten rooms")
    v.plots("budget", "worst case", "x", [375.057])


def test_terms_explain_themselves_and_a_move_is_explained(dashboard):
    v = dashboard(trials=300)
    tip = v.page.get_by_role("tooltip")
    v.page.locator(".ts-idea .ts-term", has_text="peer").hover()
    expect(tip).to_contain_text("Another volunteer, picked at random")
    v.page.locator('[data-field="theta"] i .ts-term').focus()
    expect(tip).to_contain_text("Turnout goal, θ")
    v.page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    v.page.locator('[data-field="workers"] i .ts-term').dispatch_event("click")
    expect(tip).to_contain_text("The people who hear the offer")
    for symbol in v.page.locator(".ts-side .ts-name i:not(:empty)").all():
        assert symbol.locator(".ts-term").count(), symbol.text_content()

    underlined = v.page.locator(".ts-explore .ts-first-use").evaluate_all(
        "all => all.map((e) => e.dataset.term)"
    )
    assert 4 < len(underlined) == len(set(underlined))

    v.control("Workers S").focus()
    for _ in range(20):
        v.page.keyboard.press("ArrowRight")
    expect(v.page.locator(".ts-change")).to_contain_text(re.compile("Workers S 130 → 150: fewer"))
    v.press("Glossary")
    expect(v.page.get_by_role("dialog")).to_contain_text("Mean absolute error")
    v.page.keyboard.press("Escape")
    v.page.get_by_text("Lessons", exact=True).click()
    assert all(link.evaluate(ON_TOP) for link in v.page.locator(".ts-bar .ts-menu a:visible").all())


def test_details_unfold_and_a_plot_can_be_enlarged(dashboard):
    v = dashboard(delta_t=0.25, trials=300)
    assert not v.trace("feasible", "exact") | v.trace("feasible", "true chance")
    v.press("Details")
    v.plots("feasible", "range by exact rules", "x", [0.215402, 1.317], rel=0.005)
    expect(v.panel("budget")).to_contain_text("of payments are negative")
    area = v.idle().panel("accuracy").locator(".nsewdrag")
    small = area.bounding_box()
    v.press("Enlarge the accuracy plot")
    v.sees(lambda: area.bounding_box()["height"] > 3 * small["height"], True)
    assert area.bounding_box()["width"] > 2 * small["width"]
    expect(v.control("Workers S")).to_be_in_viewport()
    v.press("Shrink the accuracy plot")


def test_on_a_phone_the_problem_comes_first_and_the_effect_of_a_slider_stays_in_view(server, visit):
    v = visit(server.url + "?preset=story&trials=300", width=390, height=800)
    problem, start = v.page.locator(".ts-idea").first, v.control("▶ Start here", "button")
    expect(problem).to_contain_text("40 people")
    assert problem.evaluate(ON_TOP)
    assert start.evaluate(ON_TOP)
    assert start.bounding_box()["y"] < v.page.locator(".ts-idea").nth(1).bounding_box()["y"]
    before = v.trace("accuracy", "Theseus")["y"]
    v.control("Threshold Δ").scroll_into_view_if_needed()
    v.drag("Threshold Δ", 0.3)
    v.page.mouse.up()
    assert v.idle().trace("accuracy", "Theseus")["y"] != before
    v.page.evaluate("scrollTo(0, 1000)")
    assert v.page.locator(".ts-change").evaluate(ON_TOP)
    assert v.control("Threshold Δ").evaluate(ON_TOP)


def test_the_page_loads_the_trace_types_that_it_draws_and_no_maps(dashboard):
    types = set(dashboard().page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)"))
    assert types >= {"scatter", "bar", "heatmap", "contour"}
    assert not types & {"scatter3d", "scattermap"}
