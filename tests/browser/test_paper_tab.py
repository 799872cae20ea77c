import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pytest import approx

from theseus_core.dashboard.tabs.paper.paper_tab import STEPS

from .visit import STICKING_OUT

SIZE = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
SMALLEST_TYPE = """() => Math.min(...[...document.querySelectorAll('.ts-paper :is(p, td, strong, button, label, math)')]
  .filter((e) => e.checkVisibility()).map((e) => parseFloat(getComputedStyle(e).fontSize)))"""


def test_the_sliders_move_the_conditions_the_theorems_and_the_link(server, visit):
    v = visit(server.url + "?tab=paper&information=incomplete&delta_l=0.2&delta_h=0.3")
    assert min(v.trace("probability", "Lemma 1")["y"]) < 0.25
    v.press("Contract")
    card = v.page.locator(".ts-card", has_text="(23) out above")
    expect(card).to_contain_text(re.compile(r": met.*2\.357≤10\.4"))
    v.press("Exact", "radio")
    expect(card).to_contain_text(re.compile(r"corrected.*2\.934≤17\.33"))
    expect(v.page).to_have_url(re.compile("rules=exact&tab=paper&step=contract"))
    v.press("6–10")
    row = v.page.get_by_role("row", name="Theorem 6.")
    expect(row).to_contain_text("✓ holds")
    v.press("Printed", "radio")
    expect(row).to_contain_text("✗ fails")
    expect(v.page.locator(".ts-scores")).to_contain_text("1 refuted (Theorem 6)")
    v.type("Penalty scale", 0.7)
    v.press("◀ Back")
    expect(v.page.get_by_role("row", name="Theorem 1.")).to_contain_text(
        "needs Condition 16; the claim is lost"
    )
    v.press("Figures 2, 3")
    expect(v.page.locator(".ts-slide")).to_contain_text("They use α = 300, because")
    assert v.idle().trace("setting-I", "Theseus")["y"][::2] == approx(
        [0.0665, 0.0644, 0.0633, 0.0623], rel=0.015
    )


@pytest.mark.parametrize("query", ["preset=story", "alpha=5&penalty_scale=0.7"])
def test_present_stays_on_the_paper_and_a_clicker_steps_through_it(server, visit, query):
    v = visit(f"{server.url}?{query}&trials=200&tab=start")
    v.press("The paper", "tab")
    v.idle().press("Present")
    for step, (_, title, _) in STEPS.items():
        expect(v.page.locator(".ts-slide h2")).to_have_text(title)
        assert v.idle().page.evaluate(SIZE) == [1366, 768], step
        assert v.page.evaluate(SMALLEST_TYPE) >= 18, step
        if step in ("algorithm", "contract"):
            found = Axe().run(v.page).response["violations"]
            assert not [f["id"] for f in found if f["impact"] in ("serious", "critical")]
            v.drag("Threshold Δ", 0.6)
            v.page.mouse.up()
            v.idle()
        v.page.keyboard.press("ArrowRight")
    expect(v.page).to_have_url(re.compile("tab=paper&step=figures-4&present=1"))
    assert v.trace("setting-IV", "Max Std")["x"] == list(range(10, 41, 5))
    v.page.keyboard.press("PageUp")
    v.page.keyboard.press("Escape")
    expect(v.page).to_have_url(re.compile("tab=paper&step=figures-2$"))


def test_on_a_phone_the_formulas_fit_the_width(server, visit):
    v = visit(server.url + "?preset=air&trials=200&tab=paper", width=360, height=640)
    for _, title, _ in list(STEPS.values())[:7]:
        expect(v.page.locator(".ts-slide h2")).to_have_text(title)
        assert v.idle().page.evaluate(STICKING_OUT) == [], title
        expect(v.control("Next ▶", "button")).to_be_in_viewport(ratio=1)
        v.press("Next ▶")
