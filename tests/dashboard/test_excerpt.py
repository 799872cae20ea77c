"""`plots=` and `sliders=`, in Python and in a link."""

import pytest
from pytest import approx

from theseus_core import InputError, Scenario, design, simulate
from theseus_core.analysis.results.plots import DESIGN, SIMULATION
from theseus_core.dashboard import Dashboard

SMALL = Scenario(trials=100)


def opened(link="", **arguments):
    page = Dashboard(SMALL, **arguments)
    page._header.handle({"arrived": link}, b"")
    return page


def panels(page):
    [plots] = page._stage.children
    return {tile.children[0].state["name"]: tile.children[0] for tile in plots.children}


def legend(panel):
    return [trace.get("name") for trace in panel.figure["data"]]


def sliders(page):
    return [spec["name"] for spec in page._controls.specs]


def test_only_what_is_named_is_shown_and_it_follows_its_sliders():
    page = opened(plots=["feasible", "budget"], sliders=["alpha", "workers"])
    assert (list(panels(page)), sliders(page)) == (["feasible", "budget"], ["alpha", "workers"])
    page._controls.handle({"changes": {"workers": 120}, "id": "1"}, b"")
    [band] = [
        x for x in panels(page)["feasible"].figure["data"] if x.get("name") == "feasible range"
    ]
    assert band["x"] == approx([0.1741, 0.3345], abs=1e-4)
    link = "?workers=120&trials=100&plots=feasible,budget&sliders=alpha,workers"
    assert page._header.state["address"] == link
    assert opened(link)._header.state["address"] == link


@pytest.mark.parametrize("name", sorted({*DESIGN, *SIMULATION, "sweep"} - {"paper"}))
def test_each_plot_is_the_one_that_a_result_has_by_that_name(name):
    [panel] = panels(opened(f"?plots={name}")).values()
    assert (panel.state["error"], panel.state["progress"]) == (None, 1)
    if name != "sweep":
        figure = (design if name in DESIGN else simulate)(SMALL).plot(name)
        assert figure.layout.title.text == panel.state["title"]


@pytest.mark.slow
def test_every_frame_that_a_tab_offers_shows_its_plot():
    page, offered = opened(), {}
    for tab in ("explore", "sensitivity", "paper"):
        page._header.handle({"tab": tab}, b"")
    for step in ("cap", "figures-2", "figures-4"):
        page._tabs["paper"].steps.handle({"action": f"step-{step}"}, b"")
    boxes = [page._stage]
    while boxes:
        widget = boxes.pop()
        boxes += getattr(widget, "children", [])
        if hasattr(widget, "chart"):
            offered[widget.state["embed"]] = widget.state["title"], legend(widget)
    assert len(offered) == 14
    for query, shown in offered.items():
        [panel] = panels(opened(f"?tab=paper&{query}")).values()
        assert (panel.state["title"], legend(panel)) == shown


def test_sliders_alone_get_the_plots_of_explore_and_a_link_overrides_the_notebook():
    assert list(panels(opened("?sliders=Workers"))) == ["joining", "feasible", "budget", "accuracy"]
    page = opened("?plots=ratio", plots=["budget"], sliders=["seed"])
    assert (list(panels(page)), sliders(page)) == (["ratio"], ["seed"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"plots": ["feasable"]}, "plots cannot name .feasable.: choose from joining"),
        ({"plots": []}, "at least one plot"),
        ({"sliders": ["S"]}, "choose from information, workers"),
        ({"plots": 3}, "plots must be a list of names"),
    ],
)
def test_a_wrong_name_is_refused_with_the_right_ones(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Dashboard(**arguments)


def test_a_link_with_a_wrong_name_opens_the_whole_page_and_says_why():
    page = opened("?plots=feasable")
    assert "plots cannot name" in page._header.state["message"]
    assert "ts-excerpt" not in page._view._dom_classes


@pytest.mark.parametrize(
    ("information", "named", "shown"),
    [
        ("incomplete", "delta_t", {"delta_l", "delta_h"}),
        ("incomplete", "delta_h", {"delta_h"}),
        ("complete", "delta_l", {"delta_t"}),
    ],
)
def test_a_named_threshold_gives_the_sliders_of_those_in_use(information, named, shown):
    controls = Dashboard(Scenario(information=information), ["feasible"], [named])._controls
    assert {spec["name"] for spec in controls.specs} - set(controls.state["hidden"]) == shown
