"""Touch, high contrast, automatic dark mode, printing, the keyboard and 400% zoom."""

import io
import re
from contextlib import contextmanager

import pytest
import zxingcpp
from PIL import Image, ImageStat
from playwright.sync_api import expect

from tests.game.clients import links, live

from .test_live import step

STAYING_IN_SIGHT = """() => [...document.querySelectorAll('.ts-app *, footer')]
  .filter((e) => e.offsetParent && !e.closest('table') && getComputedStyle(e).position === 'sticky').length"""

PLOT_SIZES = """() => [...document.querySelectorAll('.ts-explore .ts-plot')]
  .map((frame) => [frame.firstChild.layout.width, frame.firstChild.layout.height])"""


@contextmanager
def dark_system(page, **media):
    page.emulate_media(color_scheme="dark", **media)
    yield
    page.emulate_media(color_scheme="light", forced_colors="none")


def picture(element):
    return Image.open(io.BytesIO(element.screenshot())).convert("L")


def is_light(element):
    return ImageStat.Stat(picture(element)).mean[0] > 180


def assert_stays_light(page, element):
    session = page.context.new_cdp_session(page)
    with dark_system(page):
        session.send("Emulation.setAutoDarkModeOverride", {"enabled": True})
        assert is_light(element)
        session.send("Emulation.setAutoDarkModeOverride", {})


def assert_only_a_swipe_is_ignored(page, slider):
    session = page.context.new_cdp_session(page)

    def share():
        return slider.evaluate("e => (e.value - e.min) / (e.max - e.min)")

    def point(at):
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        return box["x"] + 12 + at * (box["width"] - 24), box["y"] + box["height"] / 2

    def touch(at, right=0, up=0):
        x, y = point(at)
        for i in range(6 if right or up else 1):
            points = [{"x": x + right * i / 5, "y": y - up * i / 5}]
            kind = "touchMove" if i else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        page.wait_for_timeout(150)  # A finger that rests before it lifts does not fling the page.
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_timeout(400)
        return share()

    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    tapped = touch(0.2)
    assert tapped == pytest.approx(0.2, abs=0.05)
    assert touch(0.8, up=50) == tapped
    assert touch(tapped, right=60) > tapped + 0.1
    page.mouse.click(*point(0.7))
    assert share() == pytest.approx(0.7, abs=0.05)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": False})


def tabs_to(page, selector):
    for count in range(20):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return count
        page.keyboard.press("Tab")
    pytest.fail(f"{selector} is far away")


def test_a_swipe_over_a_slider_changes_nothing(dashboard):
    v = dashboard(trials=200)
    v.page.set_viewport_size({"width": 390, "height": 800})
    assert_only_a_swipe_is_ignored(v.idle().page, v.control("Tasks M"))


def test_high_contrast_keeps_tracks_choices_and_bars(dashboard):
    v = dashboard(trials=200)
    with dark_system(v.page, forced_colors="active"):
        assert not is_light(v.page.locator(".ts-intro"))
        track = picture(v.page.locator("[data-field=tasks] .ts-track"))
        assert abs(track.getpixel((20, track.height // 2)) - track.getpixel((20, 1))) > 100
        labels = v.page.locator("[data-field=information] label").all()
        assert [is_light(label) for label in labels] == [False, True]
        assert is_light(v.control("Explore", "tab"))
        v.press("Start here", "tab")
        v.press("12")
        expect(v.page.locator(".ts-path-picture")).to_contain_text("Max Std")
        expect(v.idle().page.locator(".ts-path .ts-current")).to_have_text("12")
        steps = [picture(v.control(x, "button")) for x in ("11", "12")]
        assert abs(steps[0].getpixel((14, 4)) - steps[1].getpixel((14, 4))) > 100
        bar = picture(v.page.locator(".ts-level").last)
        assert 0.05 < sum(bar.histogram()[:200]) / (bar.width * bar.height) < 0.7


def test_automatic_dark_mode_leaves_the_plots_alone(dashboard):
    v = dashboard(trials=200)
    assert_stays_light(v.page, v.panel("budget"))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_explore_prints_on_one_page(dashboard, paper):
    v = dashboard(information="incomplete", trials=200)
    v.press("Details")
    v.idle().page.evaluate(f"() => {{ onafterprint = () => (window.printed = ({PLOT_SIZES})()) }}")
    margin = dict.fromkeys(("top", "right", "bottom", "left"), "1cm")
    assert len(re.findall(rb"/Type /Page\b", v.page.pdf(format=paper, margin=margin))) == 1
    v.idle().page.emulate_media(media="print")
    frames = "frames => frames.map((frame) => [frame.clientWidth, frame.clientHeight])"
    assert v.page.locator(".ts-explore .ts-plot").evaluate_all(frames) == v.page.evaluate("printed")
    assert v.page.locator("[data-field=seed] [type=text]").evaluate("e => e.checkVisibility()")
    v.page.emulate_media(media="null")


def test_compare_and_each_step_are_a_few_tabs_away(dashboard):
    v = dashboard(trials=200)
    v.control("Skip to the content", "button").press("Enter")
    assert tabs_to(v.page, "[data-action=pin]") <= 6
    v.control("▶ Start here", "button").press("Enter")
    expect(v.control("Next ▶", "button")).to_be_focused()
    for tab in ("Start here", "The paper"):
        v.press(tab, "tab")
        v.idle().control("Next ▶", "button").focus()
        for _ in range(2):
            v.page.keyboard.press("PageDown")
            expect(v.idle().control("Next ▶", "button")).to_be_focused()
            assert tabs_to(v.page, "[type=range]") <= 4


@pytest.mark.parametrize("tab", ["Explore", "Start here", "The paper"])
def test_at_400_percent_nothing_covers_the_page(dashboard, tab):
    v = dashboard(tab, trials=200)
    v.page.set_viewport_size({"width": 320, "height": 180})
    assert v.idle().page.locator(".ts-bar").bounding_box()["height"] < 90
    assert not v.page.evaluate(STAYING_IN_SIGHT)
    assert v.page.evaluate("document.documentElement.scrollWidth") == 320


def test_the_wall_and_a_phone(visit, tmp_path):
    with live(tmp_path) as server:
        wall, phone = visit().page, visit(width=390, height=600).page
        wall.goto(links(server)[1])
        phone.goto(zxingcpp.read_barcodes(picture(wall.locator(".qr")))[0].text)
        assert_stays_light(wall, wall.locator("main"))
        step(wall, "Start the paper's game", "Open round 1")
        assert_only_a_swipe_is_ignored(phone, phone.get_by_role("slider"))
        step(wall, "Close the round", "Reveal the results", "Menu", "Start the dots")
        step(wall, wall.inner_text("#steps .go"))
        with dark_system(wall, forced_colors="active"):
            assert is_light(wall.get_by_role("img", name="Many dots"))
        wall.set_viewport_size({"width": 320, "height": 180})
        assert not wall.evaluate(STAYING_IN_SIGHT)
