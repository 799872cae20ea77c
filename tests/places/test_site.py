"""The static site: built from a wheel outside the checkout, and served as plain files under a path."""

import base64
import csv
import html
import io
import json
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import nbformat
import openpyxl
import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.browser.fixtures import missing
from tests.browser.servers import eventually
from tests.browser.static_site import build_site, file_server
from tests.browser.visit import STICKING_OUT
from tests.helpers import ROOT
from theseus_core.dashboard.course import LESSONS

from . import whole_results
from .checks import SLIDER, follows_a_slider_to_the_last_round, settled
from .other_browsers import LEFT, evaluator, firefox, webkit

BINDER = "https://mybinder.org/v2/gh/owner/course/HEAD?urlpath="
STORED = "navigator.serviceWorker.ready.then(() => Boolean(navigator.serviceWorker.controller))"
STORY_RANGE = [0.696, 3.36]

NO_STORAGE = """for (const [owner, name] of [[window, "localStorage"], [window, "sessionStorage"], [window, "caches"], [navigator, "serviceWorker"]])
  Object.defineProperty(owner, name, { get() { throw new DOMException("Access is denied.", "SecurityError"); } });"""

UPLOAD = """(() => {
  const input = document.querySelector("[type=file][aria-label='Open readings']"), files = new DataTransfer();
  files.items.add(new File([Uint8Array.from(atob("%s"), (letter) => letter.charCodeAt(0))], "%s"));
  input.files = files.files;
  return input.dispatchEvent(new Event("change"));
})()"""
ESTIMATES = """[...document.querySelectorAll(".js-plotly-plot")].flatMap((plot) => plot.data)
  .find((trace) => trace.name === "estimate")?.y"""


@pytest.fixture(scope="module")
def build(wheel, tmp_path_factory):
    if not shutil.which("npm"):
        missing("npm")
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    return lambda *arguments: build_site(
        *arguments, cwd=elsewhere, program=[wheel / "bin/theseus"], PYTHONPATH=str(wheel)
    )


@pytest.fixture(scope="module")
def site(build, tmp_path_factory):
    served = tmp_path_factory.mktemp("served")
    done = build(served / "my/course", "--repository", "owner/course")
    assert done.returncode == 0, done.stderr
    with file_server(served) as server:
        yield SimpleNamespace(url=f"{server.url}my/course/", folder=served / "my/course")


def notebook(path, *cells):
    """Cells that start with # and a space are Markdown."""
    path.parent.mkdir(parents=True, exist_ok=True)
    new = nbformat.v4
    cells = [(new.new_markdown_cell if x.startswith("# ") else new.new_code_cell)(x) for x in cells]
    nbformat.write(new.new_notebook(cells=cells), path)


def workbook():
    """The readings of each room lie evenly around 20 and 30, so every method estimates those."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["Name", "Hall", "Attic"], ["A", 19, 29], ["B", 20, 30], ["C", 21, 31]):
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


def chromium(visit):
    page = visit().page
    return SimpleNamespace(
        open=page.goto,
        run=lambda script: page.evaluate(f"() => {{ {script} }}"),
        find=lambda selector: SimpleNamespace(
            click=page.locator(selector).first.click,
            send_keys=lambda _: page.press(selector, "ArrowLeft"),
        ),
    )


def sliders_a_lesson_and_uploads_work(browser, url):
    evaluate = evaluator(browser)
    browser.open(f"{url}?preset=default")
    follows_a_slider_to_the_last_round(evaluate, lambda: browser.find(SLIDER).send_keys(LEFT))

    browser.find("[data-tab=data]").click()
    eventually(lambda: evaluate(ESTIMATES))
    text = "Name;Salle à manger;Cave\nA;1,5;7\nB;2,5;8\nC;3,5;9\n".encode()
    for name, content, estimates in (("a.csv", text, [2.5, 8]), ("b.xlsx", workbook(), [20, 30])):
        evaluate(UPLOAD % (base64.b64encode(content).decode(), name))
        eventually(lambda wanted=estimates: evaluate(ESTIMATES) == approx(wanted, abs=1e-6))

    for first_time in (True, False):
        browser.open(f"{url}lessons/3-the-contract.html")
        settled(evaluate)
        if first_time:
            browser.find(".ts-question button").click()
        eventually(lambda: "You said: Keeps her full effort" in evaluate("document.body.innerText"))
        eventually(
            lambda: (
                "from 0.5 °C to 2 °C" in evaluate("document.body.innerText").replace("\xa0", " ")
            )
        )


def test_in_chromium(site, visit):
    sliders_a_lesson_and_uploads_work(chromium(visit), site.url)


@pytest.mark.parametrize("start", [firefox, webkit])
def test_in_other_browsers(site, start, tmp_path):
    with start(tmp_path) as browser:
        sliders_a_lesson_and_uploads_work(browser, site.url)


def test_after_one_visit_every_tab_and_lesson_works_offline(site, visit, tmp_path):
    shutil.copytree(site.folder, tmp_path / "course")
    with file_server(tmp_path) as server:
        v = visit(url := f"{server.url}course/")
        eventually(lambda: v.page.evaluate(STORED))
    v.open(f"{url}index.html?preset=story&trials=500&information=incomplete")
    for tab in ("Sensitivity", "The paper", "Your data", "Start here"):
        v.press(tab, "tab")
        expect(v.idle().page.locator(".ts-failed, .ts-stage .ts-error")).to_have_count(0)
    v.page.get_by_text("Lessons", exact=True).click()
    v.page.get_by_role("link", name="Be a worker").click()
    for name in LESSONS:
        v.page.wait_for_url(f"{url}lessons/{name}.html")
        for fold in v.idle().page.locator(".celltag_optional details").all():
            fold.evaluate("fold => (fold.open = true)")
        v.answer_all()
        expect(v.page.locator(".ts-failed, .ts-lesson .ts-error")).to_have_count(0)
        assert v.page.locator(".js-plotly-plot").count() >= 2
        expect(v.page.locator("a[href*='.ipynb']:not([href^='https://mybinder'])")).to_have_count(0)
        v.page.get_by_role("link", name="Next:").click()
    v.page.wait_for_url(f"{url}index.html?preset=story")
    assert not v.idle().foreign_requests(url)


def held_back(v, pattern="**/*.wasm"):
    """Hold a download back. Returns a function that lets it go on."""
    held = []
    v.page.context.route(pattern, lambda route: held.append(route))

    def release():
        v.sees(lambda: len(held), 1)
        held[0].continue_()

    return release


def test_the_first_screen_comes_before_python_and_an_early_move_is_kept(site, visit):
    v = visit()
    release = held_back(v)
    v.page.goto(site.url)
    expect(v.page.locator(".js-plotly-plot")).to_have_count(4)
    v.plots("feasible", "feasible range", "x", STORY_RANGE, rel=2e-3)
    expect(v.page.locator("#ts-opening progress")).to_be_visible()
    v.type("Workers S", 60)
    v.type("Budget B", 900)
    expect(v.page.locator(".ts-stage")).to_have_css("opacity", "0.4")
    release()
    expect(v.idle().page.locator(".ts-intro")).to_contain_text("asks 60 people")
    expect(v.page.locator(".ts-stage")).to_have_css("opacity", "1")
    expect(v.page).to_have_url(re.compile(r"workers=60.*budget=900"))


def test_a_link_to_another_scenario_never_shows_the_story(site, visit):
    v = visit()
    release = held_back(v)
    v.page.goto(f"{site.url}?preset=default")
    expect(v.page.get_by_text("Downloading Python…")).to_be_visible()
    expect(v.page.locator("main")).to_be_hidden()
    v.page.evaluate("""() => new MutationObserver(() => (window.seen ??= document.querySelector(".ts-intro").innerText))
      .observe(document.querySelector("main"), { attributes: true })""")
    release()
    v.idle().plots("feasible", "feasible range", "x", [0.168469, 0.304271])
    assert "asks 130 people" in v.page.evaluate("window.seen")


def test_links_saved_files_and_the_way_to_binder(site, visit):
    v = visit(f"{site.url}?workers=150&trials=200")
    v.press("Copy link")
    link = v.control("Link to this scenario", "textbox").input_value()
    assert link == f"{site.url}?workers=150&trials=200"
    assert json.loads(v.saved(lambda: v.choose("Save scenario")))["workers"] == 150
    v.panel("feasible").get_by_text("Save", exact=True).click()
    saved = v.saved(lambda: v.press("Data as CSV")).decode("utf-8-sig")
    assert {row["link"] for row in csv.DictReader(io.StringIO(saved))} == {link}
    box = v.panel("budget").locator(".ts-line-handle").bounding_box()
    v.page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    v.page.mouse.down()
    v.page.mouse.move(x - 60, y, steps=4)
    v.page.mouse.up()
    expect(v.page).to_have_url(re.compile("budget="))
    labs = v.page.get_by_text("The labs, on Binder")
    expect(labs).to_have_attribute("href", f"{BINDER}lab%2Ftree%2Fnotebooks%2Findex.ipynb")
    v.press("Live game")
    game = v.page.get_by_role("dialog").get_by_role("link").get_attribute("href")
    assert game == f"{BINDER}voila%2Frender%2Fnotebooks%2Fdashboard.ipynb%3Fpreset%3Dstory"


def test_a_link_opens_present(site, visit):
    v = visit(link := f"{site.url}?preset=story&tab=start&step=round&present=1")
    expect(v.page.locator(".ts-page")).to_contain_class("ts-present")
    v.page.keyboard.press("PageDown")
    expect(v.page).to_have_url(link.replace("round", "estimate"))


def test_a_plot_works_in_another_sites_narrow_frame_with_no_storage(site, visit, tmp_path):
    v = visit(f"{site.url}?workers=150")
    v.panel("feasible").get_by_text("Save", exact=True).click()
    v.press("Live plot for a web page")
    code = v.control("HTML of the frame", "textbox").input_value()
    assert f"{site.url}?workers=150&plots=feasible" in html.unescape(code)
    (tmp_path / "index.html").write_text(f'<meta charset="utf-8"><body style="margin: 0">{code}')
    with file_server(tmp_path) as theirs:
        reader = visit(width=360, script=NO_STORAGE)
        reader.page.goto(theirs.url.replace("127.0.0.1", "localhost"))
        frame = reader.page.frame_locator("iframe")
        expect(frame.locator(".ts-sentence:visible")).to_contain_text("0.159", timeout=240_000)
        expect(frame.locator(".ts-bar")).to_be_hidden()
        expect(frame.locator(".ts-field:visible")).to_have_count(2)
        frame.get_by_role("textbox", name="Workers S").fill("130")
        frame.get_by_role("textbox", name="Workers S").press("Enter")
        expect(frame.locator(".ts-sentence:visible")).to_contain_text("0.168")
        assert not reader.page.frames[1].evaluate(STICKING_OUT)


@pytest.mark.parametrize(
    "part", ["*.wasm", "libraries.zip", "pyodide.js", "worker.js", "widgets.js", "plotly.js"]
)
def test_a_download_that_fails_gets_a_sentence_and_a_button(site, visit, part):
    v = visit()
    v.page.context.route(f"**/{part}", lambda route: route.abort())
    v.page.goto(f"{site.url}?workers=150")
    expect(v.page.get_by_text("could not be downloaded")).to_be_visible()
    v.page.context.unroute_all()
    v.press("Try again")
    if part == "*.wasm":
        assert v.idle().typed("Workers S") == 150


def test_a_browser_that_cannot_run_it_and_a_page_opened_as_a_file_say_so(site, visit):
    v = visit(script="delete window.WebAssembly")
    v.page.goto(site.url)
    expect(v.page.get_by_text("This browser cannot run Theseus")).to_be_visible()
    v.page.goto((site.folder / "index.html").as_uri())
    expect(v.page.get_by_text("This page needs a web server")).to_be_visible()


def test_it_has_the_licence_notices_and_no_path_of_the_builder(site, wheel):
    notices = (site.folder / "licences.txt").read_text()
    bundled = re.findall(r"^([\w-]+)==", (ROOT / "theseus_core/site/wheels.txt").read_text(), re.M)
    for name in (*bundled, "plotly", "Pyodide"):
        assert re.search(rf"(?im)^{name.replace('-', '.')} \d", notices), name
    assert "Redistribution and use in source and binary forms" in notices
    assert not [x for x in site.folder.rglob("*.html") if str(wheel) in x.read_text()]


def test_her_own_notebooks_replace_the_published_build_whole(site, build, visit, tmp_path):
    published, hers = tmp_path / "served/course", tmp_path / "hers"
    shutil.copytree(site.folder, published)
    (published / "lessons/notes.txt").write_text("not ours")
    notebook(hers / "labs/1-theseus-from-scratch.ipynb")
    start = "from theseus_core.dashboard.lessons import start\nstart('mine')"
    notebook(hers / "lessons/8 ma leçon.ipynb", start, "# Lesson 8: Dust")
    shutil.copy(ROOT / "docs/explore.png", hers / "ma photo é.png")
    notebook(
        hers / "dashboard.ipynb",
        "# My lecture\n\nSee [the lab](labs/1-theseus-from-scratch.ipynb), "
        "[my lesson](<lessons/8 ma leçon.ipynb>), $\\delta^2$ and ![a plot](<ma photo é.png>).",
        "from theseus_core import Scenario\nfrom theseus_core.dashboard import Dashboard\n"
        "print('a < b')\nDashboard(Scenario(workers=150), plots=['feasible'], sliders=['alpha'])",
    )
    with file_server(published.parent) as server:
        v = visit(url := f"{server.url}course/")
        eventually(lambda: v.page.evaluate(STORED))
        [before] = v.page.evaluate("caches.keys()")
        done = build(published, "--notebooks", hers, "--repository", "owner/course")
        assert done.returncode == 0, done.stderr
        v.open(url)
        eventually(lambda: before not in v.page.evaluate("caches.keys()"))
    assert {x.name for x in (published / "lessons").iterdir()} == {"notes.txt", "8 ma leçon.html"}
    v.open(url).plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
    expect(v.page.locator(".ts-panel")).to_have_count(1)
    expect(v.page.locator("main")).to_contain_text("a < b")
    lab = f"{BINDER}lab%2Ftree%2Fnotebooks%2Flabs%2F1-theseus-from-scratch.ipynb"
    expect(v.page.get_by_role("link", name="the lab", exact=True)).to_have_attribute("href", lab)
    expect(v.page.locator("main p math msup")).to_have_count(1)
    assert v.page.get_by_alt_text("a plot").evaluate("picture => picture.naturalWidth") > 0
    v.press("my lesson", "link")
    expect(v.page.locator(".ts-menu a[href$='.html']")).to_have_text(["1. Dust"])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("import pandas", "In cell 2, ModuleNotFoundError: No module named 'pandas'"),
        ("# See ![it](nope.png)", "refers to “nope.png”, which is not in"),
        ("import ipywidgets\nipywidgets.IntSlider()", "uses IntSlider."),
    ],
)
def test_a_notebook_that_cannot_run_there_is_named_and_nothing_is_written(
    build, tmp_path, cell, cause
):
    notebook(tmp_path / "dashboard.ipynb", "# Mine", cell)
    done = build(tmp_path / "site", "--notebooks", tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "site").exists()


def test_whole_results_in_a_browser_are_the_native_ones(build, visit, tmp_path):
    only_in_the_browser = (
        "import js, json\nif not hasattr(js, 'process'):\n    print(json.dumps(results()))"
    )
    source = Path(whole_results.__file__).read_text()
    notebook(tmp_path / "dashboard.ipynb", source, only_in_the_browser)
    done = build(tmp_path / "site", "--notebooks", tmp_path)
    assert done.returncode == 0, done.stderr
    native = whole_results.results()
    with file_server(tmp_path / "site") as server:
        v = visit()
        v.page.goto(server.url)
        found = json.loads(v.page.locator("main pre").text_content(timeout=600_000))
    assert found.keys() == native.keys()
    for name, numbers in native.items():
        tolerance = 1e-4 if name.startswith("sampled") else 1e-9
        assert found[name] == approx(numbers, rel=tolerance, abs=1e-9), name
