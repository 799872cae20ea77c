"""What makes the page quick must not change what it shows."""

import pytest

from .test_explore import paper_range

PICTURE = """plot => [...plot.querySelectorAll(
  '.js-line, .js-fill, .point, .shapelayer path, .textpoint text, [class$=tick] text,'
  + '[class$=title], .bars path, .contourfill path'
)].map((e) => [e.getAttribute('d'), e.getAttribute('transform'), e.textContent].join()).sort()"""

COUNT_FULL_REDRAWS = """() => {
  const react = Plotly.react;
  window.redrawn = [];
  Plotly.react = (plot, ...rest) => {
    redrawn.push(plot.closest("[data-panel]").dataset.panel);
    return react(plot, ...rest);
  };
}"""


def tooltips(plot):
    hover = """async (plot) => {
      const seen = [];
      for (const [curveNumber, trace] of plot.data.entries()) {
        const subplot = (trace.xaxis ?? "x") + (trace.yaxis ?? "y");
        Plotly.Fx.unhover(plot); // which also lifts the pause that plotly keeps between two hovers
        if (trace.type !== "contour") Plotly.Fx.hover(plot, [{ curveNumber, pointNumber: trace.x.length >> 2 }], subplot);
        seen.push(plot.querySelector(".hoverlayer").textContent);
      }
      Plotly.Fx.unhover(plot);
      return seen;
    }"""
    return plot.evaluate(hover)


def assert_as_fresh(plot):
    quick = plot.evaluate(PICTURE), tooltips(plot)
    plot.evaluate("plot => Plotly.newPlot(plot, plot.data, plot.layout)")
    assert any(quick[1]) or plot.locator(".contour").count()
    assert quick == (plot.evaluate(PICTURE), tooltips(plot))


@pytest.mark.parametrize("query", ["", "?information=incomplete"])
def test_a_quick_redraw_looks_like_a_fresh_page(server, visit, query):
    v = visit(server.url + query)
    v.page.evaluate(COUNT_FULL_REDRAWS)
    plots = v.page.locator(".js-plotly-plot").all()
    ranges = "({ layout: l }) => [l.xaxis, l.yaxis].map((axis) => axis?.range)"
    for workers, axes_move in ((131, False), (75, True)):
        before = [(plot.evaluate(PICTURE), plot.evaluate(ranges)) for plot in plots]
        v.type("Workers S", workers)
        v.plots("feasible", "feasible range", "x", paper_range(workers))
        v.idle()
        assert (plots[0].evaluate(ranges) != before[0][1]) == axes_move
        assert not {"feasible", "utility"} & set(v.page.evaluate("redrawn"))
        for plot, (old, _) in zip(plots, before, strict=True):
            assert plot.evaluate(PICTURE) != old
            assert_as_fresh(plot)


def test_a_quick_redraw_of_the_ranking_and_the_map_looks_like_a_fresh_page(server, visit):
    v = visit(server.url + "?tab=sensitivity&trials=200")
    v.page.evaluate(COUNT_FULL_REDRAWS)
    for name, value, panels in (("Workers S", 132, ["ranking", "map"]), ("Budget B", 300, ["map"])):
        plots = [v.panel(panel).locator(".js-plotly-plot") for panel in panels]
        before = [plot.evaluate(PICTURE) for plot in plots]
        v.type(name, value)
        assert not set(panels) & set(v.idle().page.evaluate("redrawn"))
        for plot, old in zip(plots, before, strict=True):
            assert plot.evaluate(PICTURE) != old
            assert_as_fresh(plot)


def test_an_axis_title_makes_room_for_longer_ticks(server, visit):
    v = visit(server.url + "?trials=500")
    plot = v.panel("utility").locator(".js-plotly-plot")
    ticks = plot.locator(".ytick text")
    before = max(map(len, ticks.all_text_contents()))
    v.type("Effort cost c₁, low", 0.001)
    v.type("Effort cost c₁, high", 0.002)
    v.sees(lambda: max(map(len, ticks.all_text_contents())) > before, True)
    v.idle()
    assert_as_fresh(plot)


def test_a_plotly_with_other_insides_is_still_drawn_right(server, visit):
    v = visit(server.url + "?trials=500")
    v.page.evaluate(COUNT_FULL_REDRAWS)
    plot = v.panel("feasible").locator(".js-plotly-plot")
    plot.evaluate(
        "plot => (plot._fullData[0]._module = { ...plot._fullData[0]._module, calc: null })"
    )
    v.type("Workers S", 150)
    v.plots("feasible", "feasible range", "x", paper_range(150))
    assert "feasible" in v.page.evaluate("redrawn")
    assert_as_fresh(plot)


def test_histograms_follow_a_drag_that_never_rests(dashboard):
    seen = dashboard().page.evaluate("""async () => {
      const slider = document.querySelector("[data-field=workers] [type=range]"), seen = new Set();
      for (let frame = 0; frame < 250 && seen.size <= 3; frame++) {
        slider.stepUp();
        slider.dispatchEvent(new Event("input"));
        await new Promise(requestAnimationFrame);
        seen.add(document.querySelector("[data-panel=accuracy] .js-plotly-plot").layout.meta);
      }
      return seen.size;
    }""")
    assert seen > 3
