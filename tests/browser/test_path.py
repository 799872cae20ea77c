"""Start here and Present, walked with the real controls."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .visit import LEAST_GAP, STICKING_OUT

SMALLEST_TYPE = """() => {
  const walker = document.createTreeWalker(document.querySelector(".ts-page"), NodeFilter.SHOW_TEXT);
  let least = [99, ""];
  while (walker.nextNode()) {
    const e = walker.currentNode.parentElement;
    if (!walker.currentNode.data.trim() || e.closest("math") || !e.checkVisibility({ visibilityProperty: true })) continue;
    const size = parseFloat(getComputedStyle(e).fontSize) * (e.getScreenCTM?.().a ?? 1);
    if (size < least[0] && !e.getAttribute("transform")?.includes("rotate")) least = [size, e.textContent];
  }
  return least;
}"""
HIDDEN_EFFECTS = """() => {
  const slider = document.querySelector(".ts-path-slider").getBoundingClientRect();
  const effects = [...document.querySelectorAll(".ts-path :is(.ts-number-line, .ts-slip, .ts-plot, .ts-path-result)")];
  const hidden = ({ top, bottom, height }) => height && (top < 0 || bottom > slider.top);
  return effects.filter((e) => hidden(e.getBoundingClientRect())).map((e) => e.className);
}"""
DOT_POSITIONS = "all => all.map((dot) => dot.getBoundingClientRect().x)"


def go_on(v, title):
    v.press("Next ▶")
    expect(v.page.locator(".ts-path-text h2")).to_contain_text(title)
    v.idle()


def test_a_newcomer_walks_from_her_own_choice_to_the_dashboard(dashboard):
    v = dashboard(workers=77, trials=200)
    result = v.page.locator(".ts-path-result")
    v.press("▶ Start here")
    expect(v.page.locator(".ts-pay-rule")).to_contain_text("9.88")
    go_on(v, "How hard do you try")
    v.drag("Your effort", 1)
    expect(result).to_contain_text("You gain 1.69 coins")  # 9.876 − (1.3² + 1.792) − (6 − 1.3)
    v.page.mouse.up()
    go_on(v, "Would you join")
    v.type("Your noise at full effort", 3)
    expect(result).to_contain_text("You lose 3.92 coins. So you stay out.")
    go_on(v, "two numbers")

    go_on(v, "Who joins")
    careful, idle = (
        v.page.locator(f".ts-crowd.ts-{role} .ts-dot").evaluate_all(DOT_POSITIONS)
        for role in ("you", "idler")
    )
    assert (len(careful), len(idle)) == (17, 40)
    assert np.std(idle) > 2 * np.std(careful)
    go_on(v, "earn")
    expect(v.page.locator(".ts-path tbody tr")).to_have_count(17)
    expect(v.page).to_have_url(re.compile(r"\?preset=story&tab=start&step=pay$"))
    go_on(v, "one result")
    assert sum(v.trace("path", "one volunteer")["y"]) == pytest.approx(1)
    go_on(v, "more volunteers")
    v.plots("path", "pay", "y", [109.87, 476.67])

    go_on(v, "Plot 1")
    v.type("Threshold Δ", 3)
    expect(v.panel("path")).to_contain_text("29 of 40 join")
    go_on(v, "Plot 2")
    v.plots("path", "feasible range", "x", [0.695787, 3.359947])
    v.type("Ratio limit α", 50)
    expect(v.panel("path")).to_contain_text("No Δ will do")
    go_on(v, "Plot 3")
    v.type("Budget B", 900)
    v.sees(
        lambda: (
            v.panel("path").locator(".js-plotly-plot").evaluate("plot => plot.layout.shapes[0].x0")
        ),
        900,
    )
    v.plots("path", "worst case", "x", [375.057])
    go_on(v, "Plot 4")
    v.type("Penalty scale", 0)
    expect(v.panel("path")).to_contain_text("Nobody tries")

    v.press("Dashboard ▶")
    v.plots("budget", "worst case", "x", [375.057])
    v.press("Bring mine back")
    v.sees(lambda: v.typed("Workers S"), 77)


def test_a_clicker_presents_the_path_on_one_screen_with_nothing_under_18_px(server, visit):
    v = visit(server.url + "?preset=story&trials=300&present=1", width=1024)
    for step in range(1, 13):
        expect(v.page.locator(".ts-current")).to_have_text(str(step))
        for width in (1366, 1024):
            v.page.set_viewport_size({"width": width, "height": 768})
            size, text = v.idle().page.evaluate(SMALLEST_TYPE)
            assert size >= 18, (step, text)
            page = v.page.evaluate(
                "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
            )
            assert page == [width, 768], step
        if step in (1, 5, 6):
            found = Axe().run(v.page).response["violations"]
            assert not [f["id"] for f in found if f["impact"] in ("serious", "critical")]
        if v.page.locator(".ts-path [type=range]").count():
            v.page.locator(".ts-path [type=range]").focus()
            v.page.keyboard.press("PageDown")
        else:
            v.page.keyboard.press("ArrowRight")
    expect(v.idle().page).to_have_url(re.compile("step=accuracy&present=1"))
    expect(v.control("Dashboard ▶", "button")).to_have_count(0)
    v.press("Exit")
    expect(v.page).not_to_have_url(re.compile("present"))
    v.press("Dashboard ▶")
    expect(v.control("Workers S")).to_be_visible()
    v.press("Present")
    expect(v.page).to_have_url(re.compile("tab=start&present=1"))


def test_back_and_forward_retrace_the_tabs_and_the_steps(server, visit):
    v = visit(server.url + "?workers=77&trials=200&tab=explore")
    step = v.page.locator(".ts-current")
    expect(v.page).to_have_url(re.compile("trials=200$"))
    for button, address in (("▶ Start here", "tab=start$"), ("Next ▶", "effort"), ("5", "round")):
        v.press(button)
        expect(v.page).to_have_url(re.compile(address))
    for move, number in (("back", "2"), ("forward", "5"), ("back", "2"), ("back", "1")):
        v.page.evaluate(f"history.{move}()")
        expect(step).to_have_text(number)
    v.page.evaluate("history.back()")
    v.sees(lambda: v.typed("Workers S"), 77)
    v.page.go_back()
    assert v.page.url == "about:blank"


def test_a_hurried_lecturer_at_a_small_projector(server, visit):
    v = visit(server.url + "?preset=story&trials=300&present=1&step=profit", width=1280, height=720)
    step = v.page.locator(".ts-current")
    v.control("Next ▶", "button").dblclick()
    expect(v.idle().page.locator(".ts-current")).to_have_text("10")
    for following in ("11", "12"):
        v.drag("Ratio limit α" if following == "11" else "Budget B", 1)
        v.page.mouse.up()
        expect(v.idle().page.locator(".ts-path-result")).to_contain_text("→")
        assert v.page.evaluate("document.documentElement.scrollHeight") == 720
        v.page.keyboard.press("ArrowRight")
        expect(step).to_have_text(following)
    v.press("11")
    v.type("Budget B", 0)
    expect(v.page.locator(".ts-path-result")).to_contain_text("→ 0")
    label, area = (
        v.idle().panel("path").locator(part).bounding_box()
        for part in (".shape-label-text", ".nsewdrag")
    )
    assert label["x"] >= area["x"]


def test_on_a_phone_each_step_fits_the_width_and_starts_at_its_top(dashboard):
    v = dashboard("Start here")
    v.page.set_viewport_size({"width": 360, "height": 640})
    for step in range(1, 13):
        expect(v.page.locator(".ts-current")).to_have_text(str(step))
        expect(v.idle().page.locator(".ts-path-text h2")).to_be_in_viewport(ratio=1)
        assert v.page.evaluate(STICKING_OUT) == [], step
        expect(v.page.locator(".ts-path-steps .ts-primary")).to_be_in_viewport(ratio=1)
        assert v.page.locator("[role=tablist]").bounding_box()["height"] < 40
        for slider in v.page.locator(".ts-path [type=range]").all():
            expect(slider).to_be_in_viewport()
            slider.press("ArrowRight")
            assert v.idle().page.evaluate(HIDDEN_EFFECTS) == [], step
        if step == 6:
            assert v.page.locator(".ts-path th").evaluate_all(LEAST_GAP) >= 4
        v.page.evaluate("scrollTo(0, 2000)")
        v.page.locator(".ts-path-steps .ts-primary").click()
    v.page.set_viewport_size({"width": 1366, "height": 768})


def test_an_old_link_to_the_round_plays_its_own_scenario(server, visit):
    v = visit(server.url + "?workers=10000&delta_t=1&trials=10&tab=round")
    expect(v.page.locator(".ts-crowd h3").last).to_contain_text("10,000 of 10,000 join")
    assert 100 < v.page.locator(".ts-dot").count() <= 400
    v.load("two.json", b'{"workers": 2, "delta_t": 0.1, "trials": 10}')
    expect(v.page.locator(".ts-crowd").first).to_contain_text("called off")
    expect(v.page.locator(".ts-dot")).to_have_count(2)
