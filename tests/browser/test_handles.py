"""Lines and markers that can be dragged on a plot. The sliders and the other plots follow."""

import dataclasses

import pytest
from playwright.sync_api import expect
from pytest import approx

from theseus_core.model.scenario.presets import STORY

from .relay import Relay

STORY_FIELDS = dataclasses.asdict(STORY) | {"trials": 200}
PIXEL_OF = """(plot, [x, y]) => {
  const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
  return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + (y === null ? yaxis._length / 2 : yaxis.d2p(y))];
}"""


def pixel(v, panel, x, y=None):
    """Where plotly itself draws a value."""
    return v.panel(panel).locator(".js-plotly-plot").evaluate(PIXEL_OF, [x, y])


def pull(v, panel, start, end):
    goal = pixel(v, panel, *end)
    v.page.mouse.move(*pixel(v, panel, *start))
    v.page.mouse.down()
    v.page.mouse.move(*goal, steps=6)
    v.idle()


def volunteers(delta):
    return 40 * (delta - 0.5) / 3.5


@pytest.mark.parametrize("panel", ["utility", "feasible"])
def test_the_threshold_follows_its_line_on_an_axis_that_holds_still(dashboard, panel):
    v = dashboard(**STORY_FIELDS)
    goal = pixel(v, panel, 0.9)
    pull(v, panel, [2.028], [0.9])
    assert v.typed("Threshold Δ") == approx(0.9, abs=0.015)
    assert pixel(v, panel, 0.9)[0] == goal[0]
    v.page.mouse.up()
    delta = v.idle().typed("Threshold Δ")
    expect(v.panel("utility")).to_contain_text(f"{volunteers(delta):.2g} of 40 join")
    expect(v.page.locator(".ts-change")).to_contain_text("2.028 → ")
    handle = v.panel(panel).locator("[data-handle=delta_t]").bounding_box()
    assert handle["x"] + handle["width"] / 2 == approx(pixel(v, panel, delta)[0], abs=1.5)


def test_people_join_as_the_threshold_is_dragged_and_the_page_makes_room_afterwards(server, visit):
    v = visit(server.url + "?preset=story&trials=200")
    joining, plot = v.page.locator(".ts-people [data-mood=keen]"), v.panel("utility")
    expect(joining).to_have_count(17)
    before = plot.bounding_box()
    pull(v, "utility", [2.028], [3.125])
    expect(joining).to_have_count(30)
    last = joining.last.bounding_box()
    noise = 0.5 + 3.5 * 29.5 / 40
    assert last["x"] + last["width"] / 2 == approx(pixel(v, "utility", noise)[0], abs=1.5)
    assert plot.bounding_box() == before
    v.page.mouse.up()
    expect(v.page.locator(".ts-idea:visible")).to_have_count(1)
    assert v.idle().panel("utility").bounding_box()["y"] < before["y"]
    v.type("Workers S", 400)  # The curves stay as they are, and only the crowd changes.
    expect(plot.locator(".ts-people")).to_have_attribute("data-note", "each figure is 10 workers")


def test_the_budget_follows_a_finger_and_stops_at_zero(dashboard):
    v = dashboard(**STORY_FIELDS)
    touch = v.page.context.new_cdp_session(v.page)
    for start, end, budget in ((450, 300, 300), (300, -100, 0)):
        path = [pixel(v, "budget", start + share * (end - start)) for share in (0, 0.3, 0.6, 1)]
        for kind, (x, y) in zip(["Start", "Move", "Move", "Move"], path, strict=True):
            touch.send(
                "Input.dispatchTouchEvent",
                {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y}]},
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        v.sees(lambda: v.typed("Budget B"), budget, abs=3)
        v.idle()
    expect(v.panel("budget")).to_contain_text("No: an average round costs 110")


def test_a_swipe_along_a_line_leaves_it_where_it_is(dashboard):
    v = dashboard(**STORY_FIELDS)
    touch = v.page.context.new_cdp_session(v.page)
    x, y = pixel(v, "budget", 450)
    for kind, up in (("Start", 0), ("Move", 4), ("Move", 20), ("Move", 60)):
        points = [{"x": x + 6, "y": y - up}]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    v.page.wait_for_timeout(400)
    assert v.idle().typed("Budget B") == 450


def test_with_unknown_costs_each_cut_has_its_own_handle(dashboard):
    v = dashboard(**STORY_FIELDS | {"information": "incomplete"})
    pull(v, "feasible", [2.694], [3.2])
    v.page.mouse.up()
    cuts = [v.idle().typed("Lower cut Δₗ"), v.typed("Upper cut Δₕ")]
    assert cuts == approx([1.362, 3.2], abs=0.015)


def test_the_marker_of_a_sweep_and_of_the_map_moves_the_sliders(dashboard):
    v = dashboard("Sensitivity", **STORY_FIELDS)
    pull(v, "sweep", [40, 17.461], [20, 10])
    v.page.mouse.up()
    assert v.idle().typed("Workers S") == 20
    v.plots("map", "now", "x", [20])
    pull(v, "map", [20, 200], [60, 1000])
    v.page.mouse.up()
    assert [v.idle().typed("Workers S"), v.typed("Noise cap α")] == approx([60, 1000], rel=0.05)
    v.plots("sweep", "now", "x", [v.typed("Workers S")])


def test_a_sweep_with_no_value_here_keeps_a_handle_that_leads_back_to_one(server, visit):
    v = visit(server.url + "?tab=sensitivity&trials=200")
    v.control("Outcome", "combobox").select_option("upper")
    v.control("Input", "combobox").select_option("alpha")
    v.idle().type("Noise cap α", 5)
    expect(v.idle().panel("sweep").locator("[data-handle]")).to_have_class("ts-line-handle")
    pull(v, "sweep", [5], [1000])
    v.page.mouse.up()
    assert v.idle().typed("Noise cap α") == approx(1000, rel=0.05)
    expect(v.panel("sweep").locator("[data-handle]")).to_have_class("ts-point-handle")


@pytest.mark.parametrize("handle", ["slider", "line"])
def test_on_a_slow_network_the_last_value_is_sent_without_waiting_for_an_answer(
    server, visit, handle
):
    with Relay(server.url) as network:
        v, sent = visit(), []
        v.page.on("websocket", lambda socket: socket.on("framesent", lambda f: sent.append(f)))
        v.open(network.url + "?preset=story&trials=200")
        network.delay = 2
        if handle == "slider":
            v.drag("Threshold Δ", 0.5, 0.0)
        else:
            v.page.mouse.move(*pixel(v, "feasible", 2.028))
            v.page.mouse.down()
            v.page.mouse.move(*pixel(v, "feasible", 0.4), steps=4)
        v.page.mouse.up()
        v.page.wait_for_timeout(100)
        assert sum(b'"gesture"' in frame for frame in sent) == 2
        network.delay = 0
        assert v.idle().typed("Threshold Δ") == 0.5
        expect(v.page.locator(".ts-change")).to_contain_text("2.028 → 0.5")


def test_a_marker_stops_where_valid_scenarios_end(dashboard):
    v = dashboard("Sensitivity", **STORY_FIELDS)
    v.control("Across", "combobox").select_option("cost_base_low")
    v.control("Up", "combobox").select_option("cost_base_high")
    pull(v.idle(), "map", [5.5, 6.5], [10, 6.5])
    v.page.mouse.up()
    (low,), (high,) = (v.idle().trace("map", "now")[axis] for axis in "xy")
    assert low == approx(6.5, abs=0.05)
    assert low <= high == approx(6.5, abs=0.1)


def test_a_tooltip_goes_when_the_mouse_leaves_with_its_button_down(dashboard):
    v = dashboard(**STORY_FIELDS)
    tooltip = v.panel("feasible").locator(".hovertext")
    v.page.mouse.move(*pixel(v, "feasible", 3, 1), steps=3)
    expect(tooltip).to_have_count(1)
    v.page.mouse.down()
    v.page.mouse.move(5, 5, steps=3)
    v.page.mouse.up()
    expect(tooltip).to_have_count(0)
