"""Every page with a screen reader's rules, by keyboard, and on screens from a phone to a projector."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.visit import STICKING_OUT
from theseus_core.dashboard.course import LESSONS

TABS = {
    "Explore": {"information": "incomplete", "alpha": 5, "budget": 9, "trials": 300},
    "Sensitivity": {"trials": 300},
    "The paper": {"trials": 300},
    "Your data": {},
}
LOWEST_PLOT_AREA = """() => Math.min(...[...document.querySelectorAll('.js-plotly-plot .nsewdrag, .ts-path-picture')]
  .map((area) => area.getBoundingClientRect().height).filter(Boolean))"""


@pytest.mark.parametrize("tab", TABS)
def test_a_tab_is_accessible_and_never_scrolls_sideways(server, dashboard, tab):
    assert_accessible_at_any_size(dashboard(tab, **TABS[tab]), server)


def test_so_is_a_step_of_start_here(server, dashboard):
    v = dashboard("Start here")
    v.press("3")
    expect(v.control("Your noise at full effort")).to_be_visible()
    assert_accessible_at_any_size(v.idle(), server)


@pytest.mark.parametrize("lesson", LESSONS)
def test_so_is_a_lesson(server, visit, lesson):
    v = visit(f"{server.url}lessons/{lesson}.ipynb")
    v.answer_all()
    assert_accessible_at_any_size(v, server)


def assert_accessible_at_any_size(v, server):
    if v.control("Details", "button").count():
        v.press("Details")
        v.idle()
    v.page.evaluate(
        "document.querySelectorAll('details:not(.ts-menu)').forEach((d) => d.open = true)"
    )
    found = Axe().run(v.page).response["violations"]
    assert not [
        (f["id"], f["nodes"][0]["html"]) for f in found if f["impact"] in ("serious", "critical")
    ]
    assert not v.page.locator(".ts-failed").count()
    assert not v.foreign_requests(server.url)
    for panel in v.page.locator(".ts-panel:visible").all():
        expect(panel.locator(".ts-plot")).to_have_accessible_name(
            panel.locator(".ts-sentence").inner_text()
        )
    for width, height in ((1024, 768), (1200, 768), (1366, 768), (1700, 768)):
        v.page.set_viewport_size({"width": width, "height": height})
        assert 100 <= v.idle().page.evaluate(LOWEST_PLOT_AREA) < 1000, width
    for width, height in ((390, 800), (1366 // 2, 768 // 2)):  # a phone, and 200% zoom
        v.page.set_viewport_size({"width": width, "height": height})
        assert not v.idle().page.evaluate(STICKING_OUT)
    v.page.evaluate("document.activeElement.blur()")
    v.page.keyboard.press("End")
    v.page.wait_for_function("scrollY > 100")


def test_the_keyboard_is_enough(server, visit):
    v = visit(server.url + "?budget=100")
    keys = v.page.keyboard

    def tab_to(name, key="Tab"):
        for _ in range(160):
            keys.press(key)
            if name == v.page.evaluate(
                "document.activeElement.ariaLabel ?? document.activeElement.innerText"
            ):
                return
        pytest.fail(f"{name} cannot be reached")

    tab_to("Workers S")
    for _ in range(20):
        keys.press("ArrowRight")
    v.plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
    tab_to("Noise cap α")
    keys.press("ArrowLeft")
    v.sees(lambda: v.typed("Noise cap α"), 290, abs=9)
    keys.press("ArrowRight")
    v.idle()
    tab_to("Set B = 188")
    keys.press("Enter")
    v.sees(lambda: v.typed("Budget B"), 188)
    tab_to("Save the feasible plot")
    keys.press("Enter")
    keys.press("Tab")
    assert b"delta,turnout," in v.saved(lambda: keys.press("Enter"))
    tab_to("Explore", "Shift+Tab")
    for _ in range(3):
        keys.press("ArrowRight")
    expect(v.control("Open readings", "button")).to_be_visible()
