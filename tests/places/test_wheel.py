"""`theseus` and `theseus lab`, installed from a built wheel."""

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.browser.servers import theseus, theseus_lab

from .labs import TALL, plotted, run_all, works_through_lab_2


@pytest.mark.jupyter_errors
def test_from_the_index_through_two_labs(visit, wheel):
    with theseus_lab(program=[wheel / "bin/theseus"], PYTHONPATH=str(wheel)) as server:
        v = visit(height=TALL)
        v.page.goto(server.url)
        v.press("Design a campaign", "link")
        works_through_lab_2(v)

        v.press("Lab 3, Your own rule", "link")
        run_all(v, "Lab 3: Your own rule")
        *_, choice, ways = plotted(v, "What pays best?")
        assert (choice["x"][0], ways["x"][2]) == approx((1.19, 9), abs=0.1)
        card = v.page.locator("table:visible").first
        expect(card).to_contain_text("if all stay at home and report 20 °C, her profit is 9 coins,")
        assert len(plotted(v, "How much does the crowd disagree?")[0]["y"]) == 10 * 30
        expect(v.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        assert not v.foreign_requests(server.url)


def test_a_wheel_serves_the_same_pages_and_no_lab(visit, wheel):
    assert (wheel / "share/jupyter/voila/templates/theseus/index.html.j2").exists()
    with theseus(program=[wheel / "bin/theseus"], PYTHONPATH=str(wheel)) as server:
        v = visit(server.url)
        v.plots("feasible", "feasible range", "x", [0.168469, 0.304271])
        assert server.kernels()[0].cwd() == str(wheel / "theseus_core/notebooks")
        expect(v.open(server.url + "lessons/6-break-it.ipynb").page).to_have_title(
            "Lesson 6: Break it"
        )
        for name in ("index.ipynb", "labs/3-your-own-rule.ipynb"):
            assert (wheel / "theseus_core/notebooks" / name).exists()
            for route in ("", "voila/render/"):
                assert v.page.request.get(server.url + route + name).status == 404
