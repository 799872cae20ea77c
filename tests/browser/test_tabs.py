import re
from xml.etree import ElementTree

from playwright.sync_api import expect
from pytest import approx

from theseus_core import Scenario, sweep
from theseus_core.cli import main

from .visit import LEAST_GAP


def test_sensitivity(dashboard):
    v = dashboard("Sensitivity", trials=1000)
    v.control("Outcome", "combobox").select_option("lower")
    v.plots("sweep", "now", "y", [0.168469])
    curve = v.idle().trace("sweep", "Lower end")
    assert curve["y"] == approx([0.1 + 3.9 * (1 - 0.1 ** (1 / s)) for s in curve["x"]])
    expect(v.panel("ranking").locator(".ytick")).not_to_contain_text(["Budget B"])
    assert v.trace("tradeoff", "loosens")["y"][-1] == approx(0.132, rel=0.03)

    v.control("Outcome", "combobox").select_option("mae")
    v.control("Input", "combobox").select_option("tasks")
    v.plots("sweep", "now", "x", [30])
    assert "95% confidence" in v.idle().traces("sweep")

    heat = v.trace("map", "Average error")
    assert "±" in heat["hovertext"][-1]
    area = v.panel("map").locator(".nsewdrag")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    v.page.mouse.click(box["x"] + box["width"] - 3, box["y"] + box["height"] - 3, delay=50)
    v.sees(lambda: [v.typed("Workers S"), v.typed("Noise cap α")], [400, 1.5])
    v.plots("map", "now", "y", [1.5])
    v.press("Explore", "tab")
    expect(v.panel("feasible")).to_contain_text("No Δ will do")


def test_sensitivity_follows_a_drag_and_a_move_of_the_budget_greys_nothing_out(dashboard):
    v = dashboard("Sensitivity", trials=200)
    follow = """async (field) => {
      const slider = document.querySelector(`[data-field=${field}] [type=range]`), grey = new Set();
      const panels = [...document.querySelectorAll(".ts-sensitivity [data-panel]")];
      const watch = new MutationObserver(() => panels.forEach((p) => p.matches(".ts-stale") && grey.add(p.dataset.panel)));
      panels.forEach((panel) => watch.observe(panel, { attributes: true }));
      for (let move = 0; move < 4; move++) {
        slider.stepDown(10);
        slider.dispatchEvent(new Event("input"));
        do await new Promise(requestAnimationFrame);
        while (document.querySelector("[data-ts-waiting]"));
      }
      watch.disconnect();
      return [...grey];
    }"""
    assert v.page.evaluate(follow, "workers") == ["tradeoff"]
    assert (workers := v.typed("Workers S")) < 100
    assert [v.trace(panel, "now")["x"] for panel in ("sweep", "map")] == [[workers]] * 2
    short = lambda: sum("budget" in x for x in v.idle().trace("map", "Volunteers")["hovertext"])  # noqa: E731
    before = short()
    assert v.page.evaluate(follow, "budget") == []
    assert short() > before


def test_a_click_on_a_bar_sweeps_its_input_and_the_span_is_part_of_the_link(dashboard):
    v = dashboard("Sensitivity", trials=200)
    row = v.panel("ranking").locator(".ytick", has_text="Noise cap α").bounding_box()
    area = v.panel("ranking").locator(".nsewdrag").bounding_box()
    v.page.mouse.click(area["x"] + area["width"] / 3, row["y"] + row["height"] / 2, delay=50)
    expect(v.panel("sweep")).to_contain_text("What does Noise cap α do")
    v.press("±5%", "radio")
    expect(v.panel("ranking")).to_contain_text("by 5% each way")
    expect(v.page).to_have_url(re.compile("input=alpha&span=small"))
    v.press("½ to 2×", "radio")
    expect(v.control("Input", "combobox")).not_to_contain_text(re.compile("Seed|Trials|True"))


def test_she_types_or_drags_the_error_that_she_needs_and_takes_its_design(server, visit):
    v = visit(server.url + "?preset=story&tab=sensitivity")
    v.type("Error needed", 0.1)
    expect(v.panel("tradeoff")).to_contain_text("the least in reach is 0.23")
    v.type("Error needed", 0.25)
    v.plots("tradeoff", "cheapest", "x", [42], rel=0.08)
    grip = v.idle().panel("tradeoff").locator("[data-handle]")
    grip.hover()
    box = grip.bounding_box()
    v.page.mouse.down()
    v.page.mouse.move(box["x"], box["y"], steps=3)
    v.page.mouse.up()
    assert v.idle().typed("Error needed") > 0.25
    v.type("Error needed", 0.25)
    v.idle().page.locator(".ts-needed button").click()
    v.sees(lambda: v.typed("Threshold Δ"), 1.2, abs=0.04)
    expect(v.panel("tradeoff")).to_contain_text("a round, as now.")
    expect(v.page.locator(".ts-needed button")).to_have_count(0)
    expect(v.page.locator(".ts-offer")).to_be_focused()


def test_the_reproduced_page_works_offline(visit, tmp_path):
    assert main(["reproduce", "--trials", "200", "--out", str(tmp_path)]) == 0
    v = visit((tmp_path / "figures.html").as_uri())
    expect(v.page.locator(".js-plotly-plot .scatterlayer .point")).to_have_count(4 * 3 * 7)
    assert not [url for url in v.requests if url.startswith("http")]


def test_a_figure_is_saved_as_svg_in_the_way_that_the_reference_describes(visit, tmp_path):
    figure = sweep(Scenario(), ("workers", "alpha"), "volunteers").plot()
    figure.write_html(tmp_path / "map.html", config={"toImageButtonOptions": {"format": "svg"}})
    v = visit()
    v.page.goto((tmp_path / "map.html").as_uri())
    picture = v.saved(v.page.locator('.modebar-btn[data-title^="Download"]').click)
    drawn = ElementTree.fromstring(picture)
    assert "volunteers" in "".join(drawn.itertext())
    assert "contourfill" in picture.decode()
    assert not drawn.findall(".//{*}image")


def test_every_tab_with_the_sliders_explains_an_empty_range_and_fixes_it(dashboard):
    v = dashboard(trials=200)
    for tab in ("Sensitivity", "The paper"):
        v.press(tab, "tab")
        if tab == "The paper":
            v.press("Range")
        v.type("Noise cap α", 5)
        warnings = v.page.locator(".ts-tab:not(.ts-explore, .ts-hidden) .ts-notices")
        expect(warnings).to_contain_text("It opens at α ≈ 195")
        v.press("Set α = 310")
        expect(warnings).to_be_hidden()
        assert v.typed("Noise cap α") == 310


def test_on_a_small_phone_no_axis_labels_overlap_even_in_an_enlarged_plot(server, visit):
    v = visit(server.url + "?preset=story&tab=sensitivity&trials=200", width=320, height=640)
    for name in ("sweep", "ranking", "map", "tradeoff"):
        for button in ("Enlarge", "Shrink"):
            v.panel(name).get_by_role("button", name=button).dispatch_event("click")
            v.idle()
            assert 2 < v.panel(name).locator(".xtick text").evaluate_all(LEAST_GAP) < 300, name


def test_an_enlarged_map_shows_the_whole_title_of_its_colours(server, visit):
    v = visit(server.url + "?preset=story&tab=sensitivity&trials=200")
    v.control("Outcome", "combobox").select_option("budget_needed")
    v.idle().press("Enlarge the map plot")
    plot = v.idle().panel("map").locator(".ts-plot")
    title, frame = plot.get_by_text("coins", exact=True).bounding_box(), plot.bounding_box()
    assert title["x"] + title["width"] <= frame["x"] + frame["width"]


def test_on_a_short_phone_an_enlarged_plot_ends_above_the_sliders(server, visit):
    v = visit(server.url + "?preset=story&tab=sensitivity&trials=200", width=375, height=667)
    v.press("Enlarge the map plot")
    plot = v.idle().panel("map").locator(".ts-plot").bounding_box()
    assert plot["y"] + plot["height"] <= v.page.locator(".ts-side").bounding_box()["y"] + 1


def test_a_first_tap_on_the_veil_says_why_and_only_a_second_takes_the_point(server, visit):
    v = visit(server.url + "?preset=story&tab=sensitivity&trials=200", width=390, height=844)
    touch = v.page.context.new_cdp_session(v.page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    area = v.panel("map").locator(".nsewdrag")
    area.evaluate("e => e.scrollIntoView({ block: 'center' })")
    box = area.bounding_box()
    point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + 0.9 * box["height"]}

    def tap():
        touch.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [point]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    tap()
    expect(v.panel("map").locator(".hoverlayer")).to_contain_text("Δ misses a goal")
    assert v.idle().typed("Noise cap α") == 200
    tap()
    expect(v.page).to_have_url(re.compile(r"alpha=\d\b"))
