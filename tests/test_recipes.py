"""The notebook of recipes runs, and each recipe gives what its heading says."""

import nbformat
import pytest
from plotly.graph_objects import Figure

from theseus_core import Scenario, design
from theseus_core.model.scenario.links import from_query

from .helpers import ROOT


def code_of(name):
    cells = nbformat.read(ROOT / "notebooks" / name, 4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


@pytest.fixture
def cook(monkeypatch):
    """Run the first cell and the one with these words. Gives its names, and the figures shown."""
    shown = []
    monkeypatch.setattr(Figure, "show", lambda figure, **_: shown.append(figure))

    def run(words, change=("", "")):
        first, *recipes = code_of("recipes.ipynb")
        (recipe,) = (source for source in recipes if words in source)
        *body, final = recipe.replace(*change).split("\n")
        final = final if final.startswith(" ") else f"result = {final}"
        exec("\n".join([first, *body, final]), names := {})
        return names, shown

    return run


def test_the_dashboards_notebook_opens_the_default_scenario():
    exec(*code_of("dashboard.ipynb"), names := {})
    assert names["scenario"] == Scenario()


def test_one_plot_with_two_sliders(cook):
    page = cook("Dashboard(")[0]["result"]
    assert [spec["name"] for spec in page._controls.specs] == ["workers", "alpha"]


def test_stock_widgets_draw_the_plot_again(cook):
    names, shown = cook("interactive")
    names["crowd"].value = 20
    assert "workers=20" in shown[-1].layout.meta


def test_the_figure_for_slides_has_her_unit_and_no_question(cook):
    _, (figure,) = cook("toImageButtonOptions")
    assert not figure.layout.title.to_plotly_json()
    assert "µg/m³" in figure.layout.xaxis.title.text


def test_each_of_a_large_class_gets_a_link_to_a_sound_scenario_of_her_own(cook, capsys):
    cook("names =", ('"Student 3"]', '*(f"Élève {i}" for i in range(58))]'))
    rows = [line.split("   ") for line in capsys.readouterr().out.splitlines()]
    designs = [design(from_query(query)[0]) for _, _, query in rows]
    assert len({each.scenario for each in designs}) == 60
    assert all(each.sound and each.scenario.currency == "euros" for each in designs)
    assert [f"b = {each.contract.b:.2f}" for each in designs] == [row[1] for row in rows]


def test_the_crowd_and_the_cap_interact_and_the_turnout_goal_hardly_matters(cook):
    """The upper end of Δ depends on α ÷ S, and θ moves only the short lower end."""
    indices = cook("sobol_indices")[0]["indices"]
    assert (indices.total_order[:2] > indices.first_order[:2] + 0.05).all()
    assert indices.total_order[2] < 0.02
