"""Start here and Present, walked with the real controls."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .visit import STICKING_OUT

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
  const effects = [...document.querySelectorAll(".ts-path-picture > div:last-of-type, .ts-path-result")];
  const hidden = ({ top, bottom, height }) => height && (top < 0 || bottom > slider.top);
  return effects.filter((e) => hidden(e.getBoundingClientRect())).map((e) => e.className);
}"""


def go_on(v, title):
    v.press("Next ▶")
    expect(v.page.locator(".ts-path-text h2")).to_contain_text(title)
    v.idle()


def test_a_newcomer_walks_from_her_own_choice_to_the_dashboard(dashboard):
    v = dashboard(workers=77, trials=200)
    result = v.page.locator(".ts-path-result")
    v.press("▶ Start here")
    expect(v.page.locator(".ts-pay-rule")).to_contain_text("9.88")
    v.type("The careless reading", 21.3)
    expect(v.page.locator(".ts-room")).to_contain_text("pay 9.88")
    go_on(v, "How hard do you try")
    v.drag("Your effort", 1)
    expect(result).to_contain_text("Full effort is best")
    v.page.mouse.up()
    go_on(v, "Would you join")
    v.type("Your noise at full effort", 3)
    picture = v.page.locator(".ts-path-picture")
    expect(picture).to_contain_text("I stay outtry hard−3.92")  # 9.876 − (3² + 1.792) − (6 − 3)

    go_on(v, "this bonus")
    yours = v.page.locator(".ts-crowd-row").last
    expect(yours).to_contain_text("slack")
    v.type("Your penalty rate", 1)
    expect(yours.locator(".ts-you")).to_have_count(17)
    go_on(v, "one round pay")
    expect(v.page.locator(".ts-profits").last.locator(".ts-figure")).to_have_count(17)
    expect(v.page).to_have_url(re.compile(r"\?preset=story&tab=start&step=pay$"))
    for title, slider, value, effect in (
        ("become one", "Noise of the careless one", 1, "weight is 24%"),
        ("always right", "A faulty thermometer adds", 1, "her pay 5.29"),
        ("anybody come", "Threshold Δ", 0.5, "✗ nobody" * 10),
        ("more volunteers", "Threshold Δ", 1.2, "total pay43.8"),
        ("afford", "Budget B", 100, "✗ too much110 coins"),
        ("costs are unknown", "Base cost c₂, high", 4, "costly: bonus 7.88"),
    ):
        go_on(v, title)
        v.type(slider, value)
        expect(picture).to_contain_text(effect)
    go_on(v, "Recap")
    expect(picture).to_contain_text("total pay 110error0.23")

    v.press("Explore ▶")
    v.plots("budget", "worst case", "x", [375.057])
    v.press("Bring mine back")
    v.sees(lambda: v.typed("Workers S"), 77)


def test_a_clicker_presents_the_path_on_one_screen_with_nothing_under_18_px(server, visit):
    v = visit(server.url + "?preset=story&trials=300&present=1", width=1024)
    for step in range(1, 13):
        expect(v.page.locator(".ts-path .ts-current")).to_have_text(str(step))
        for width in (1366, 1024):
            v.page.set_viewport_size({"width": width, "height": 768})
            size, text = v.idle().page.evaluate(SMALLEST_TYPE)
            assert size >= 18, (step, text)
            page = v.page.evaluate(
                "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
            )
            assert page == [width, 768], step
        if step in (1, 5, 8, 11):
            found = Axe().run(v.page).response["violations"]
            assert not [f["id"] for f in found if f["impact"] in ("serious", "critical")]
        if v.page.locator(".ts-path [type=range]").count():
            v.page.locator(".ts-path [type=range]").last.focus()
            v.page.keyboard.press("PageDown")
        else:
            v.page.keyboard.press("ArrowRight")
    expect(v.idle().page).to_have_url(re.compile("step=accuracy&present=1"))
    expect(v.control("Explore ▶", "button")).to_have_count(0)
    v.press("Exit")
    expect(v.page).not_to_have_url(re.compile("present"))
    v.press("Explore ▶")
    expect(v.control("Workers S")).to_be_visible()
    v.press("Present")
    expect(v.page).to_have_url(re.compile("tab=start&present=1"))


def test_back_and_forward_retrace_the_tabs_and_the_steps(server, visit):
    v = visit(server.url + "?workers=77&trials=200&tab=explore")
    step = v.page.locator(".ts-path .ts-current")
    expect(v.page).to_have_url(re.compile("trials=200$"))
    for button, address in (("▶ Start here", "tab=start$"), ("Next ▶", "effort"), ("5", "pay")):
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
    v = visit(server.url + "?preset=story&trials=300&present=1&step=faults", width=1280, height=720)
    step = v.page.locator(".ts-path .ts-current")
    v.control("Next ▶", "button").dblclick()
    expect(v.idle().page.locator(".ts-path .ts-current")).to_have_text("8")
    for slider, following in (("Threshold Δ", "9"), ("Threshold Δ", "10"), ("Budget B", "11")):
        before = v.page.locator(".ts-path-picture").inner_html()
        v.drag(slider, 1)
        v.page.mouse.up()
        assert v.idle().page.locator(".ts-path-picture").inner_html() != before
        assert v.page.evaluate("document.documentElement.scrollHeight") == 720
        v.page.keyboard.press("ArrowRight")
        expect(step).to_have_text(following)


def test_the_keyboard_stays_on_next_and_back_with_the_slider_close_behind(dashboard):
    v = dashboard("Start here")
    for button, step in [*(("Next ▶", n) for n in range(2, 12)), ("◀ Back", 10)]:
        v.control(button, "button").press("Enter")
        expect(v.idle().page.locator(".ts-path .ts-current")).to_have_text(str(step))
        expect(v.control(button, "button")).to_be_focused()
        for _ in range(2):
            v.page.keyboard.press("Tab")
        expect(v.page.locator(".ts-path-slider input:focus")).to_have_count(1)
    for following in ("Next ▶", "Explore ▶"):
        v.control("Next ▶", "button").press("Enter")
        expect(v.idle().control(following, "button")).to_be_focused()


def test_on_a_phone_each_step_fits_the_width_and_starts_at_its_top(dashboard):
    v = dashboard("Start here")
    v.page.set_viewport_size({"width": 360, "height": 640})
    for step in range(1, 13):
        expect(v.page.locator(".ts-path .ts-current")).to_have_text(str(step))
        expect(v.idle().page.locator(".ts-path-text h2")).to_be_in_viewport(ratio=1)
        assert v.page.evaluate(STICKING_OUT) == [], step
        expect(v.page.locator(".ts-path .ts-primary")).to_be_in_viewport(ratio=1)
        assert v.page.locator("[role=tablist]").bounding_box()["height"] < 40
        for slider in v.page.locator(".ts-path [type=range]").all():
            expect(slider).to_be_in_viewport()
            slider.press("ArrowRight")
            assert v.idle().page.evaluate(HIDDEN_EFFECTS) == [], step
        v.page.evaluate("scrollTo(0, 2000)")
        v.page.locator(".ts-path .ts-primary").click()
    v.page.set_viewport_size({"width": 1366, "height": 768})


def test_an_old_link_to_the_round_plays_its_own_scenario(server, visit):
    v = visit(server.url + "?workers=10000&delta_t=1&trials=10&tab=round")
    expect(v.page.locator(".ts-path-text h2")).to_contain_text("one round")
    assert 35 < v.page.locator(".ts-profits").last.locator(".ts-figure").count() <= 40
    v.load("two.json", b'{"workers": 2, "delta_t": 0.1, "trials": 10}')
    expect(v.page.locator(".ts-path-picture")).to_contain_text("called off")
