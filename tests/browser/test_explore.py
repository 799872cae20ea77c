import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from theseus_core import Scenario, simulate


def paper_range(workers=130, theta=0.9, alpha=300, beta=0.1):
    """Theorem 4, and Equation (21) with R(Δ) = (0.1 + Δ)/2."""
    k = math.sqrt(-2 / (workers * math.log(beta)))
    upper = k * (0.1 * alpha - 0.05 * workers) / (1 + k * workers / 2)
    return [0.1 + 3.9 * (1 - (1 - theta) ** (1 / workers)), upper]


def needed(workers, delta, c1, c2):
    a = c1 / 0.2
    return workers * (
        a * (delta**2 + (delta**2 + 0.1 * delta + 0.01) / 3) - c1 * delta + c2 - 0.02 * a
    )


def test_the_page_is_light_private_and_fits_the_screen(server, visit):
    v = visit(server.url)
    assert v.socket_bytes < 3_000_000
    assert not v.foreign_requests(server.url)
    for fields in ({}, {"alpha": 5, "information": "incomplete"}):
        v.start_over("Explore", fields)
        assert v.page.evaluate("document.documentElement.scrollHeight") <= 768
        expect(v.page.get_by_text("More", exact=True)).to_be_in_viewport()


def test_each_main_slider_moves_the_plots_to_the_right_values(dashboard):
    v, goals = dashboard(), {}
    sliders = [("Workers S", "workers", 0.7), ("Turnout goal θ", "theta", 0.7)]
    for name, field, share in [
        *sliders,
        ("Noise cap α", "alpha", 0.7),
        ("Risk allowed β", "beta", 0.8),
    ]:
        before = v.typed(name)
        v.drag(name, share)
        goals[field] = v.typed(name)
        assert goals[field] != before
        v.plots("feasible", "feasible range", "x", paper_range(**goals))  # the button is still down
        v.page.mouse.up()

    for name, share in (
        ("Threshold Δ", 0.3),
        ("Effort cost c₁, high", 0.7),
        ("Base cost c₂, high", 0.7),
    ):
        v.drag(name, share)
        v.page.mouse.up()
        c1, c2 = (
            (v.typed(f"{n}, low") + v.typed(f"{n}, high")) / 2
            for n in ("Effort cost c₁", "Base cost c₂")
        )
        delta = v.typed("Threshold Δ")
        v.plots("budget", "worst case", "x", [needed(goals["workers"], delta, c1, c2)])
    assert (c1, c2) == approx((0.095, 1.55), rel=0.05)
    best = np.array(v.idle().trace("utility", "profit")["x"])
    v.plots(
        "utility",
        "profit",
        "y",
        c1 / 0.2 * (delta**2 - best**2) - c1 * (delta - best),
        abs=1e-9,
    )

    v.drag("Budget B", 0.3)
    v.page.mouse.up()
    expect(v.panel("budget").locator(".ts-sentence")).to_contain_text(
        re.compile("over the budget|^No")
    )
    plot = v.idle().panel("budget").locator(".js-plotly-plot")
    assert plot.evaluate("plot => plot.layout.shapes[0].x0") == v.typed("Budget B") < 20

    def spread():
        drawn = v.trace("accuracy", "Max Std")
        return math.sqrt(np.cov(drawn["x"], aweights=drawn["y"], ddof=0)) / np.dot(
            drawn["x"], drawn["y"]
        )

    v.drag("Tasks M", 0.38)
    v.page.mouse.up()
    v.sees(
        spread, math.sqrt((math.pi / 2 - 1) / v.typed("Tasks M")), rel=0.05
    )  # of a mean of |normals|


def test_table_1_is_empty_and_opens_at_195(dashboard):
    v = dashboard(trials=500)
    v.type("Noise cap α", 5)
    expect(v.panel("feasible")).to_contain_text("No Δ will do")
    expect(v.page.locator(".ts-explore .ts-notices")).to_contain_text("It opens at α ≈ 195")
    v.press("Set α = 310")
    v.plots("feasible", "feasible range", "x", paper_range(alpha=310))
    assert v.typed("Noise cap α") == 310


def test_incomplete_information_and_the_controls_under_more(server, visit):
    v = visit(server.url + "?trials=500")
    v.press("Incomplete", "radio")
    v.type("Lower cut Δₗ", "0,2")
    v.type("Upper cut Δₕ", 0.3)
    v.plots("budget", "worst case", "x", [279.327])
    assert "with higher or lower costs" in v.idle().traces("utility")
    v.page.get_by_text("More", exact=True).click()
    v.press("Exact", "radio")
    v.plots("budget", "worst case", "x", [336.411])
    v.type("Upper cut Δₕ", 0.15)
    expect(v.page.locator(".ts-explore .ts-notices")).to_contain_text("is not below Δₕ")
    v.control("Upper cut Δₕ, typed", "textbox").fill("0.14")
    v.control("Details", "button").hover()
    v.page.mouse.down()  # which sends the typed value, so the board changes under the pointer
    v.idle().page.mouse.up()
    v.type("Her best noise δ̲ₛ", 0.15)
    v.plots("utility", "her choice", "x", [0.15])
    v.press("New crowd")
    v.sees(lambda: v.typed("Seed"), 1)


def test_histograms_refine_start_over_and_agree_with_the_command(dashboard):
    v = dashboard(seed=7)
    ours = simulate(Scenario(seed=7)).theseus
    v.press("Details")
    expect(v.panel("accuracy")).to_contain_text(f"volunteers): {ours.called_off} of 10,000")
    assert v.trace("accuracy", f"(Theseus) {ours.mean:.3g} ± {ours.std:.2g}")
    v.page.get_by_text("More", exact=True).click()
    v.type("Trials", 1_000_000)
    progress = v.panel("accuracy").locator("progress")
    v.page.wait_for_function("p => p.value > 0.02 && p.value < 1", arg=progress.element_handle())
    v.type("Workers S", 150)
    v.page.wait_for_function("p => p.value < 0.02", arg=progress.element_handle())
    v.plots("feasible", "feasible range", "x", paper_range(150))
    expect(progress).to_be_visible()
    v.type("Trials", 100)


def test_a_value_past_a_limit_is_refused_and_one_past_the_slider_is_not(dashboard):
    v = dashboard(trials=500)
    for value, words in ((10_001, "from 2 to 10,000"), ("many", "must be a number, not “many”")):
        v.type("Workers S", value)
        expect(v.page.locator('[data-field="workers"]')).to_contain_text(words)
        assert v.idle().typed("Workers S") == 130
    v.type("Turnout goal θ", "95 %")
    v.plots("feasible", "feasible range", "x", paper_range(theta=0.95))
    v.type("Workers S", "1,000")
    expect(v.panel("utility")).to_contain_text("of 1,000 join")
    v.type("Budget B", "1,500")
    expect(v.page.locator('[data-field="budget"]')).to_contain_text("Type 1500 or 1.5.")
    for text, budget in (("1,500,000", 1_500_000), ("1,500.5", 1500.5), ("1,5", 1.5)):
        v.type("Budget B", text)
        assert v.idle().typed("Budget B") == budget
    v.type("Workers S", "2.000")
    assert v.idle().typed("Workers S") == 2000


def test_on_a_phone_a_refusal_is_scrolled_into_sight(dashboard):
    v = dashboard(trials=200)
    v.page.set_viewport_size({"width": 390, "height": 800})
    for name in ("Tasks M", "Budget B", "Risk allowed β"):
        v.idle().type(name, "many")
        expect(v.idle().page.locator(".ts-side .ts-refusal")).to_be_in_viewport(ratio=0.9)


def test_pin_keeps_a_faint_copy_and_says_what_differs(dashboard):
    v = dashboard(trials=500)
    v.press("Compare")
    v.type("Workers S", 150)
    v.plots("feasible", "feasible range", "x", paper_range(150))
    v.plots("feasible", "pinned: feasible range", "x", paper_range(130))
    expect(v.page.locator(".ts-explore .ts-notices")).to_contain_text(
        "Pinned, in faint lines: S = 130"
    )
    v.idle()
    assert all(
        v.trace(panel, "pinned")["opacity"] < 0.5 for panel in ("budget", "utility", "accuracy")
    )
    v.press("Unpin")
    v.plots("feasible", "pinned", "x", [])


def test_a_plot_saves_as_csv_png_and_svg(dashboard):
    v = dashboard(trials=500)

    def save(kind):
        v.panel("feasible").get_by_text("Save", exact=True).click()
        return v.saved(lambda: v.press(kind))

    header, row, *_ = save("Data as CSV").decode("utf-8-sig").splitlines()
    assert float(row.split(",")[header.split(",").index("lower")]) == approx(0.168469, abs=1e-6)
    assert save("Picture as PNG").startswith(b"\x89PNG")
    assert "How strict should Δ be?" in save("Picture as SVG").decode()


def test_a_selected_number_is_typed_over_even_if_it_changes_meanwhile(dashboard):
    v = dashboard()
    v.control("Workers S, typed", "textbox").select_text()
    v.control("Workers S").evaluate("e => (e.stepUp(), e.dispatchEvent(new Event('input')))")
    assert v.idle().typed("Workers S") != 130
    v.page.keyboard.type("150\n")
    v.plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)


@pytest.mark.parametrize("name", ["Lessons", "Scenario", "Save"])
@pytest.mark.parametrize("width", [375, 1366])
def test_a_menu_shows_its_whole_entries(dashboard, name, width):
    v = dashboard()
    v.page.set_viewport_size({"width": width, "height": 768})
    v.idle().page.locator(".ts-menu > summary:visible", has_text=name).first.press("Enter")
    entries = v.page.locator(".ts-menu[open] > div :is(a, button):visible")
    assert entries.count() >= 3
    cut = "(e) => e.scrollWidth > e.clientWidth || e.getBoundingClientRect().left < 0"
    found = entries.evaluate_all(f"all => all.filter({cut}).map((e) => e.textContent)")
    v.page.set_viewport_size({"width": 1366, "height": 768})
    assert found == []


def test_a_plots_tools_show_without_hover_leave_its_title_free_and_keep_the_focus(dashboard):
    v = dashboard()
    tools, title = (v.panel("feasible").locator(part) for part in (".ts-panel-tools", "h2"))
    v.page.mouse.move(0, 0)
    assert tools.evaluate("tools => tools.checkVisibility({ opacityProperty: true })")
    assert tools.bounding_box()["x"] > title.bounding_box()["x"] + title.bounding_box()["width"]
    tools.locator("summary").press("Enter")
    v.page.wait_for_timeout(100)
    v.saved(lambda: v.control("Data as CSV", "button").press("Enter"))
    expect(tools.locator("summary")).to_be_focused()
