import csv

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.tables.test_tables import xlsx
from theseus_core import __version__

NAMES = ["<img src=x onerror=alert(1)>", "$x$", "=1+1", "<b>a</b>&amp;"]
STEPS = [("Al", -3), ("Bo", 1), ("Cy", 2)]


@pytest.fixture
def v(server, visit):
    return visit(server.url + "?tab=data")


@pytest.fixture
def reused(shared_page):
    """The tab as another test left it, which will do for a test that first opens a file."""
    return shared_page("?tab=data")


def paste(v, text):
    v.page.get_by_text("Paste a table").click()
    v.control("Pasted table", "textbox").fill(text)
    v.press("Use as readings")


def test_real_readings(v, pm25):
    expect(v.page.locator(".ts-reading")).to_contain_text("simulated")
    v.upload("Open readings", "readings.csv", (pm25 / "readings.csv").read_bytes())
    expect(v.page.locator(".ts-reading")).to_contain_text(
        "36 workers, 33 tasks, 1,162 readings, 26 gaps"
    )
    v.upload("Open truths", "truth.csv", (pm25 / "truth.csv").read_bytes())
    v.plots("methods", "MAE", "y", [6.666, 9.299, 6.143, 7.902], abs=5e-4)
    expect(v.panel("methods")).to_contain_text("Mean, with an average error of 6.143")


def test_payments_follow_their_sliders(v):
    paste(v, "name\tx\ty\nAl\t1\t10\nBo\t2\t\nCy\t4\t12\n")
    expect(v.page.locator(".ts-reading")).to_contain_text("3 workers")
    v.type("Penalty rate a", 2)
    v.type("Bonus b", 10)
    # Al and Bo differ by 1, Bo and Cy by 4, and Al and Cy by (9 + 4) / 2.
    v.plots("payments", "averaged", "y", [10 - 7.5, 10 - 5, 10 - 10.5])
    assert v.trace("payments", "one random")["y"][0] in (8, -3)
    saved = v.saved(lambda: v.press("Save workers as CSV")).decode("utf-8-sig")
    terms = {(float(row["a"]), float(row["b"])) for row in csv.DictReader(saved.splitlines())}
    assert terms == {(2, 10)}
    assert saved.splitlines()[1].endswith(f",crh,{__version__}")


def test_names_stay_text_and_can_be_hidden(v):
    rows = "".join(f"{name},{i},{i * i}\n" for i, name in enumerate(NAMES))
    paste(v, f"name,<i>t</i>,=2+2\n{rows}")
    for name in NAMES:
        expect(v.page.locator(".ts-tables")).to_contain_text(name)
    expect(v.panel("weights").locator(".xtick")).to_have_text(["<img sr…ert(1)>", *NAMES[1:]])
    expect(v.panel("tasks").locator(".xtick")).to_have_text(["<i>t</i>", "=2+2"])
    assert not v.page.locator(".ts-data img").count()
    saved = v.saved(lambda: v.press("Save workers as CSV")).decode("utf-8-sig")
    assert [row[0] for row in csv.reader(saved.splitlines())][1:] == [*NAMES[:2], "'=1+1", NAMES[3]]
    assert "\n'=2+2," in v.saved(lambda: v.press("Save estimates as CSV")).decode()
    v.page.get_by_text("Paste a table").click()
    v.press("Hide names", "checkbox")
    expect(v.panel("weights").locator(".xtick").first).to_have_text("Worker 1")
    expect(v.page.locator(".ts-data")).not_to_contain_text("$x$")


def test_a_dropped_workbook_and_its_corrections(reused):
    v = reused
    book = xlsx([["Name", "Age", "Q1"], ["Al", 20, 3], ["Bo", 22, 5], ["Cy", 21, "about 40"]])
    drop = """bytes => { const t = new DataTransfer();
        t.items.add(new File([new Uint8Array(bytes)], "class.xlsx")); return t }"""
    v.panel("tasks").dispatch_event(
        "drop", {"dataTransfer": v.page.evaluate_handle(drop, list(book))}
    )
    expect(v.page.locator(".ts-reading")).to_contain_text("cell C4 (“about 40”)")
    v.press("Leave gaps")
    expect(v.page.locator(".ts-reading")).to_contain_text("2 workers, 1 task")
    v.control("Role of column B", "combobox").select_option("reading")
    expect(v.page.locator(".ts-reading")).to_contain_text("3 workers, 2 tasks")
    v.control("Role of column B", "combobox").select_option("left out")
    v.plots("tasks", "estimate", "y", [4])


def test_a_question_and_the_grid_by_keyboard(reused):
    v = reused
    v.press("Mean", "radio")
    v.upload("Open readings", "form.csv", b"Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\nCy,25,8,60\n")
    v.plots("tasks", "estimate", "y", [4, 30])
    found = Axe().run(v.idle().page, context=".ts-data").response["violations"]
    assert not [f["id"] for f in found if f["impact"] in ("serious", "critical")]
    v.press("Use as readings")
    v.plots("tasks", "estimate", "y", [25, 4, 30])
    expect(v.page.locator(".ts-reading")).not_to_contain_text("are left out")

    keys, last_row = v.page.keyboard, v.control("Role of row 4", "combobox")
    v.control("The file as it was read", "group").focus()
    for key in (
        "Tab",
        "ArrowLeft",
        "ArrowDown",
    ):  # the first menu, round to the last, its next role
        keys.press(key)
    v.plots("tasks", "truth", "y", [25, 8, 60])
    expect(last_row).to_be_focused()
    expect(last_row).to_have_value("truth")


def test_columns_are_selected_by_typing(reused):
    v = reused
    v.press("Mean", "radio")
    head = ",".join(["Name", *(f"Q{i}" for i in range(1, 251))])
    rows = [",".join([name, *(str(i + step) for i in range(1, 251))]) for name, step in STEPS]
    v.upload("Open readings", "survey.csv", "\n".join([head, *rows]).encode())
    report, grid = v.page.locator(".ts-reading"), v.page.locator(".ts-sheet")
    expect(report).to_contain_text("the readings in columns B:IQ (“Q1” to “Q250”)")
    expect(grid).to_be_hidden()
    v.press("Show the grid")
    field = v.control("Readings in", "textbox")
    expect(field).to_have_value("B:IQ")
    field.fill("Q?00,B")
    field.press("Enter")
    v.plots("tasks", "estimate", "y", [1, 100, 200])
    field.fill("Q10,Q30")
    v.control("Workers in", "textbox").fill("rows")
    v.control("Tasks in", "textbox").fill("headings")
    v.press("Read these")
    v.plots("tasks", "estimate", "y", [10, 30])
    v.control("Codes for no answer", "textbox").fill("1234")
    v.control("Role of column K", "combobox").select_option("left out")
    v.plots("tasks", "estimate", "y", [30])
    expect(v.control("Codes for no answer", "textbox")).to_have_value("1234")


def test_a_refused_file_and_the_earlier_results_each_have_their_name(reused):
    v = reused
    v.press("Mean", "radio")
    v.upload("Open readings", "good.csv", b"Name,Q1,Q2\nAl,1,10\nBo,3,20\n")
    v.plots("tasks", "estimate", "y", [2, 15])
    v.press("Show the grid")
    v.control("Role of column B", "combobox").select_option("left out")
    v.plots("tasks", "estimate", "y", [15])
    v.upload("Open readings", "bad.csv", b"name,a\nAl,5\nBo,7\nCy,about 40\n")
    report, grid, earlier = (v.page.locator(f".ts-{n}") for n in ("reading", "sheet", "earlier"))
    expect(grid).to_contain_text("about 40")
    expect(report.get_by_role("heading")).to_have_text("bad.csv")
    expect(report).not_to_contain_text("2 workers")
    expect(earlier).to_contain_text("from “good.csv”, as it was last read")
    assert (
        grid.bounding_box()["y"]
        < earlier.bounding_box()["y"]
        < v.panel("tasks").bounding_box()["y"]
    )
    v.press("Go back to that")
    expect(earlier).to_be_hidden()
    v.press("Show the grid")
    expect(v.control("Readings in", "textbox")).to_have_value("C")
    v.plots("tasks", "estimate", "y", [15])


def test_a_row_far_down_is_reached_and_left_out(reused):
    v = reused
    v.press("Mean", "radio")
    rows = "".join(f"w{i},{10 + 999 * (i == 700)}\n" for i in range(2, 1001))
    v.upload("Open readings", "tall.csv", f"Name,x\n{rows}".encode())
    v.plots("tasks", "estimate", "y", [11])
    field, menu = v.control("Go to row", "spinbutton"), v.control("Role of row 700", "combobox")
    for row in (300, 700):
        field.fill(str(row))
        field.press("Enter")
        expect(v.control(f"Role of row {row}", "combobox")).to_be_in_viewport()
    menu.select_option("left out")
    v.plots("tasks", "estimate", "y", [10])


def test_design_for_this_crowd_and_back(v):
    paste(v, "name\tx\ty\nAl\t1\t10\nBo\t2\t15\nCy\t4\t12\n")
    expect(v.page.locator(".ts-reading")).to_contain_text("3 workers")
    v.press("Design for this crowd")
    expect(v.page.locator(".ts-origin")).to_contain_text("error that all share")
    expect(v.page.locator(".ts-explore .ts-notices")).to_contain_text("A sound design")
    v.press("Back to your data")
    expect(v.page.locator(".ts-reading")).to_be_visible()
    expect(v.page.locator(".ts-reading")).to_contain_text("3 workers")
