"""The pages inside a Jupyter server: in Voila as on Binder, and in JupyterLab."""

import signal
from urllib.parse import parse_qs, urlsplit

import psutil
import pytest
import requests
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.servers import TOKEN, eventually, jupyterlab, theseus_lab

from .checks import has_the_histogram_of_150_workers

BINDER = {
    "BINDER_LAUNCH_HOST": "https://binder.example/",
    "BINDER_PERSISTENT_REQUEST": "v2/gh/o/r/abc",
}
PAGE = "voila/render/notebooks/dashboard.ipynb"


def test_on_binder(visit):
    with jupyterlab(**BINDER) as server:
        v = visit(f"{server.url}{PAGE}?token={TOKEN}")
        assert v.socket_bytes < 3_000_000
        v.type("Workers S", 150)
        v.plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
        v.idle().press("Copy link")
        link = urlsplit(v.control("Link to this scenario", "textbox").input_value())
        assert link[:3] == ("https", "binder.example", "/v2/gh/o/r/abc")
        assert parse_qs(link.query) == {"urlpath": [f"{PAGE}?workers=150"]}

        v.open(f"{server.url}{parse_qs(link.query)['urlpath'][0]}&token={TOKEN}")
        assert v.typed("Workers S") == 150
        v.page.get_by_text("Lessons", exact=True).click()
        v.press("3. The contract", "link")
        v.idle().press("Slacks part of the way")
        v.idle().plots("penalty-1", "her choice", "x", [1 / (2 * 0.25)])  # δ = c₁ / 2a
        assert not v.foreign_requests(server.url)
        assert not [url for url in v.requests if "jupyterlab-plotly" in url]
        v.page.goto("about:blank")
        eventually(lambda: not server.kernels())


@pytest.fixture
def in_lab(visit):
    """Runs a notebook in JupyterLab."""
    with jupyterlab() as server:
        v = visit(width=1500, height=1400)

        def run_all(path):
            v.page.goto(f"{server.url}lab/tree/notebooks/{path}?token={TOKEN}")
            return v.run_all_cells(), server

        yield run_all


@pytest.mark.jupyter_errors
def test_the_dashboard_in_jupyterlab(in_lab):
    v, server = in_lab("dashboard.ipynb")
    v.type("Workers S", 150)
    v.plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
    has_the_histogram_of_150_workers(v)
    v.press("Copy link")
    expect(v.control("Link to this scenario", "textbox")).to_have_value(
        f"{server.url}{PAGE}?workers=150"
    )

    slider = v.control("Workers S")
    slider.press("ArrowRight")
    v.sees(lambda: v.typed("Workers S"), 151)
    with v.page.expect_request(
        lambda r: r.method == "PUT" and "contents/notebooks/dash" in r.url, timeout=45_000
    ):
        slider.press("Control+s")
    v.type("Workers S", 150)
    expect(v.control("Workers S, typed", "textbox")).to_be_focused()

    v.page.get_by_role("menuitem", name="Settings", exact=True).click()
    v.page.get_by_text("Theme", exact=True).click()
    v.page.get_by_text("JupyterLab Dark", exact=True).click()
    v.page.locator('body[data-jp-theme-light="false"]').wait_for(state="attached")
    expect(v.page.locator("#jupyterlab-splash")).to_have_count(0)
    for tab in ("Explore", "Start here", "Your data"):
        v.press(tab, "tab")
        contrast = Axe().run(v.idle().page, ".ts-page", {"runOnly": ["color-contrast"]}).response
        assert len(contrast["passes"][0]["nodes"]) > 20
        assert not contrast["violations"]
        assert "equalRatio" not in str(
            contrast["incomplete"]
        )  # axe leaves white on white undecided


@pytest.mark.jupyter_errors
def test_a_lesson_and_its_equations_in_jupyterlab(in_lab):
    v, _ = in_lab("lessons/2-truth-discovery.ipynb")
    v.press("It falls, and then rises")
    expect(v.panel("sharpness-1")).to_contain_text("CRH, with an average error")
    formula = v.page.locator(".ts-equation mfrac").first
    formula.scroll_into_view_if_needed()
    above, below = (part.bounding_box() for part in formula.locator("> *").all())
    assert 0 < above["height"] <= below["y"] - above["y"]
    v.type("Sharpness p", 0.5)
    expect(v.panel("sharpness-1")).to_contain_text("Yours, with an average error")
    v.page.get_by_text("Lessons", exact=True).click()
    v.press("Start this lesson again")
    expect(v.panel("sharpness-1")).to_have_count(0)
    v.press("Bring my answers back")
    expect(v.page.get_by_text("You said: It falls, and then rises.")).to_be_attached()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_theseus_lab_asks_for_its_token_and_stops_with_its_kernels(stop):
    with theseus_lab() as server:
        origin, token = server.url.split("lab/tree/index.ipynb")
        assert requests.post(f"{origin}api/kernels").status_code == 403
        assert requests.get(f"{origin}api/contents/labs{token}").json()["content"]
        assert requests.post(f"{origin}api/kernels{token}").ok
        (kernel,) = eventually(server.kernels)
        server.process.send_signal(stop)
        assert server.process.wait(120) == 0
        assert not psutil.wait_procs([kernel], 60)[1]
        assert "has stopped" in server.log.read_text()
