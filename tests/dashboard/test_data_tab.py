"""The grid of roles and the questions, without a browser."""

import io
import re
import threading

import pytest
from openpyxl import Workbook
from pytest import approx

from theseus_core.dashboard.tabs.data import loading
from theseus_core.dashboard.tabs.data.data_tab import YourData
from theseus_core.dashboard.widgets.background_call import BackgroundCall

WIDE = "Name,Mail,x,y\nAl,al@example.org,1,10\nBo,bo@example.org,3,20\nCy,cy@example.org,8,60\n"
LONG = "worker,task,value,other\nAl,a,1,5\nAl,b,10,6\nBo,a,3,9\nBo,b,20,8\n"
NAMELESS = "item,estimate,other\n" + "".join(
    f"{t},{x + i},fine\n" for t, x in (("a", 10), ("b", 20)) for i in range(6)
)


@pytest.fixture(scope="module")
def tab():
    page = YourData(None)
    page.options.handle({"changes": {"method": "mean"}}, b"")
    return page


def upload(tab, text, kind="readings"):
    content = text.encode() if isinstance(text, str) else text
    tab.upload.handle({"kind": kind, "name": "file.csv"}, content)


def give(tab, text, kind="readings"):
    """Upload a file, and open its grid."""
    upload(tab, text, kind)
    if not tab.preview.state["rows"]:
        press(tab.reading, "Show the grid")


def estimates(tab):
    found = tab._outcome.aggregation
    assert not tab._outcome.refusal
    return dict(zip(found.table.tasks, found.estimates, strict=True))


def press(board, label):
    (key,) = re.findall(rf'data-action="([^"]+)">{label}', board.state["html"])
    board.handle({"action": key}, b"")


@pytest.mark.parametrize(
    ("text", "choices", "expected"),
    [
        (WIDE, ["column C out"], {"y": 30}),
        (WIDE, ["column C out", "column C reading"], {"x": 4, "y": 30}),
        (WIDE, ["column A task"], {"Al": 5.5, "Bo": 11.5, "Cy": 34}),
        (WIDE, ["column A task", "column A worker"], {"x": 4, "y": 30}),
        (WIDE, ["row 4 out"], {"x": 2, "y": 15}),
        (WIDE, ["row 4 truth", "row 4 reading"], {"x": 4, "y": 30}),
        (WIDE, ["row 2 headings"], {"1": 5.5, "10": 40}),
        (WIDE, ["row 2 headings", "row 1 headings"], {"x": 4, "y": 30}),
        ("a,1\nb,3\nc,8\n", ["row 1 headings", "row 1 reading"], {"column B": 4}),
        ("a,1\nb,3\nc,8\n", ["row 1 out", "row 1 headings"], {"1": 5.5}),
        (LONG, ["column D reading"], {"a": 7, "b": 7}),
        (LONG, ["column A task"], {"Al": 5.5, "Bo": 11.5}),
        (LONG, ["column C out"], {"a": 7, "b": 7}),
        ("a,b,c\n1,1,5\n1,2,6\n2,1,7\n", ["column A worker", "column B task"], {"1": 6, "2": 6}),
        (NAMELESS, ["column A task"], {"a": 12.5, "b": 22.5}),
    ],
    ids=range(15),
)
def test_a_role_chosen_in_the_grid_is_the_role_that_is_read(tab, text, choices, expected):
    give(tab, text)
    for axis, key, role in map(str.split, choices):
        tab.preview.handle({"axis": axis, "key": key, "role": role}, b"")
        (line,) = [line for line in tab.preview.state[f"{axis}s"] if line["key"] == key]
        assert line["role"] == role
    assert estimates(tab) == approx(expected)


def type_readings(tab, spec):
    tab.preview.handle({"layout": tab.preview.state["fields"] | {"readings": spec}}, b"")


def test_typed_readings_are_refined_by_a_menu_and_survive_a_typing_error(tab):
    give(tab, "Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\n")
    assert tab.preview.state["fields"]["readings"] == "C:D"
    type_readings(tab, "B:D")
    tab.preview.handle({"axis": "column", "key": "C", "role": "out"}, b"")
    assert estimates(tab) == {"Age": 25, "Q2": 15}
    assert tab.preview.state["fields"]["readings"] == "B,D"
    type_readings(tab, "Q7")
    assert "No column is named by “Q7”" in tab.reading.state["html"]
    assert (len(tab.preview.state["columns"]), tab.preview.state["fields"]["readings"]) == (4, "Q7")
    type_readings(tab, "Q*")
    assert estimates(tab) == {"Q1": 2, "Q2": 15}


def test_the_fields_state_the_whole_layout_in_one_step(tab):
    give(tab, "Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\n")
    assert tab.preview.state["fields"] == {
        "readings": "C:D",
        "worker": "A",
        "task": "headings",
        "filter": "",
        "gap": "",
    }
    swapped = {
        "readings": "B:C",
        "worker": "headings",
        "task": "Nome",
        "filter": "Age>9",
        "gap": "99",
    }
    tab.preview.handle({"layout": swapped}, b"")
    assert "No column is named by “Nome”" in tab.reading.state["html"]
    assert tab.preview.state["fields"] == swapped
    tab.preview.handle({"layout": swapped | {"task": "name"}}, b"")
    assert estimates(tab) == approx({"Al": 10.5, "Bo": 16.5})
    tab.preview.handle({"axis": "column", "key": "A", "role": "worker"}, b"")
    assert estimates(tab) == approx({"Age": 25, "Q1": 2})
    tab.preview.handle({"layout": tab.preview.state["fields"] | {"filter": "Name=bo"}}, b"")
    assert estimates(tab) == approx({"Age": 30, "Q1": 3})
    assert [row["role"] for row in tab.preview.state["rows"]] == ["headings", "out", "reading"]


def test_a_code_for_no_answer_is_typed_and_a_row_s_menu_overrides_the_filter(tab):
    give(tab, "Name,Q1,Q2\nAl,1,99\nBo,3,20\nCy,8,40\n")
    fields = tab.preview.state["fields"] | {"gap": "99", "filter": "Name!=Cy"}
    tab.preview.handle({"layout": fields}, b"")
    assert (estimates(tab), tab.preview.state["fields"]) == ({"Q1": 2, "Q2": 20}, fields)
    tab.preview.handle({"axis": "row", "key": "4", "role": "reading"}, b"")
    assert estimates(tab) == {"Q1": 4, "Q2": 30}


def test_the_grid_shows_the_readings_among_a_thousand_columns(tab):
    rows = [[n, *(n * c % 89 for c in range(1, 1000))] for n in (1, 2, 3)]
    lines = [["ID", *(f"x{c}" for c in range(1, 1000))], *rows]
    give(tab, "\n".join(",".join(map(str, line)) for line in lines))
    fields = {"readings": "x600:x601", "worker": '"ID"', "task": "headings"}
    tab.preview.handle({"layout": fields}, b"")
    shown = {line["key"]: line["role"] for line in tab.preview.state["columns"]}
    assert (shown["A"], shown["WC"], shown["WD"]) == ("worker", "reading", "reading")


def test_a_column_of_truths_can_become_readings_again(tab):
    give(tab, "task,Al,Bo,Cy\nx,1,3,5\ny,10,20,30\n")
    press(tab.reading, "Each row is a task")
    tab.preview.handle({"axis": "column", "key": "D", "role": "truth"}, b"")
    tab.preview.handle({"axis": "column", "key": "D", "role": "reading"}, b"")
    assert estimates(tab) == approx({"x": 3, "y": 20})


def test_corrections_hold_for_joined_sheets_and_codes_for_another_sheet(tab):
    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, row in (("one", ["Al", 1, 10]), ("two", ["Bo", 3, 99])):
        sheet = book.create_sheet(name)
        sheet.append(["Name", "Q1", "Q2"])
        sheet.append(row)
    book.save(out)
    give(tab, out.getvalue())
    tab.preview.handle(
        {"layout": tab.preview.state["fields"] | {"readings": "C", "gap": "99"}}, b""
    )
    tab.corrections.handle({"changes": {"sheet": "2"}}, b"")
    assert estimates(tab) == {"Q2": 10}
    tab.corrections.handle({"changes": {"sheet": "1"}}, b"")
    assert estimates(tab) == {"Q1": 3}


def test_an_answer_ends_its_question_and_can_be_undone(tab):
    give(tab, "Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\n")
    give(tab, "Q1,3\nQ2,14\n", "truths")
    press(tab.reading, "Use as readings")
    assert estimates(tab) == approx({"Age": 25, "Q1": 2, "Q2": 15})
    assert "are left out" not in tab.reading.state["html"]
    assert tab._outcome.aggregation.maes["mean"] == approx(1)
    press(tab.notes, "Undo")
    assert "column B “Age” are left out" in tab.reading.state["html"]


def test_a_refused_correction_is_taken_back_and_the_earlier_ones_stay(tab):
    give(tab, WIDE)
    give(tab, "y,33\n", "truths")
    type_readings(tab, "D")
    tab.results.terms.handle({"changes": {"b": 7}}, b"")
    type_readings(tab, "Q7")
    assert "as it was last read" in tab.reading.earlier.state["html"]
    press(tab.reading.earlier, "Go back to that")
    assert (estimates(tab), tab._outcome.aggregation.maes["mean"]) == ({"y": 30}, approx(3))
    assert tab.results.terms.values["b"] == 7


def test_bad_truths_keep_the_good_ones(tab):
    give(tab, WIDE)
    give(tab, "x,5\ny,33\n", "truths")
    give(tab, "z,5\n", "truths")
    assert "none of the tasks" in tab.reading.state["html"]
    assert tab._outcome.aggregation.maes["mean"] == approx(2)


@pytest.mark.parametrize("text", [WIDE, "task,Al,Bo,Total\nx,1,3,4\ny,10,20,30\n"], ids=range(2))
def test_the_grid_hides_names_and_addresses_too(tab, text):
    give(tab, text)
    assert "Bo" in str(tab.preview.state["cells"])
    tab.options.handle({"changes": {"hide": True}}, b"")
    shown = str(tab.preview.state["cells"])
    tab.options.handle({"changes": {"hide": False}}, b"")
    assert not re.search("Bo|@", shown)
    assert "'20'" in shown


def test_a_question_quotes_no_cell_while_names_are_hidden(tab):
    give(tab, "Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\n")
    tab.options.handle({"changes": {"hide": True}}, b"")
    hidden = tab.reading.state["html"]
    tab.options.handle({"changes": {"hide": False}}, b"")
    assert "column B “•••”" in hidden
    assert "column B “Age”" in tab.reading.state["html"]


def test_a_fault_in_reading_is_a_sentence_and_the_next_file_is_read(tab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(loading, "find_layout", lambda *_: 1 / 0)
        upload(tab, WIDE)
    assert "could not be computed" in tab.reading.state["html"]
    give(tab, LONG)
    assert estimates(tab) == approx({"a": 2, "b": 15})


def test_a_long_errand_shows_its_progress_until_it_is_done():
    seen, results = threading.Event(), []

    def work(report):
        report(0.5)
        return seen.wait(60)

    BackgroundCall().run(work, lambda share: share == 0.5 and seen.set(), results.append)
    assert [future.result() for future in results] == [True]


def test_the_grid_opens_only_for_a_question_and_stays_open_while_it_is_answered(tab):
    upload(tab, WIDE)
    assert not tab.preview.state["rows"]
    upload(tab, "Name,Age,Q1\nAl,20,1\nBo,30,3\n")
    press(tab.reading, "Leave out")
    assert len(tab.preview.state["rows"]) == 3
    upload(tab, WIDE)
    assert not tab.preview.state["rows"]


def test_any_row_can_be_reached(tab):
    give(tab, "Name,x\n" + "".join(f"w{i},{10 + 5 * (i == 700)}\n" for i in range(2, 2000)))
    assert "700" not in [row["key"] for row in tab.preview.state["rows"]]
    tab.preview.handle({"row": 700}, b"")
    tab.preview.handle({"axis": "row", "key": "700", "role": "out"}, b"")
    assert estimates(tab) == approx({"x": 10})
    assert {"key": "701", "role": "reading"} in tab.preview.state["rows"]


def test_a_correction_keeps_the_typed_terms_and_the_truths(tab):
    give(tab, "Name,Age,Q1,Q2\nAl,20,1,10\nBo,30,3,20\n")
    give(tab, "Q1,3\nQ2,14\n", "truths")
    give(tab, "nothing,1\n", "truths")
    tab.results.terms.handle({"changes": {"a": 0.123, "b": 7}}, b"")
    press(tab.reading, "Leave out")
    for worker, task in (("headings", "A"), ("A", "headings")):
        tab.preview.handle({"layout": {"readings": "C:D", "worker": worker, "task": task}}, b"")
    terms = tab.results.terms.values
    assert (terms["a"], terms["b"], tab._outcome.aggregation.maes["mean"]) == (0.123, 7, approx(1))
    give(tab, WIDE)
    assert tab.results.terms.values["b"] == 33.3


def test_a_truth_for_an_unknown_task_is_a_warning(tab):
    upload(tab, WIDE)
    upload(tab, "x,5\nz,33\n", "truths")
    assert "left out: task “z”" in tab.reading.state["html"]


def test_notes_and_warnings_hide_names_and_show_no_option_of_the_command(tab):
    upload(tab, "Name,x,y,z\nAl,1,2,\nBo,3,4,\nCy “C” Dunn,,,5\nDi,,,\nNA,2,3,\n")
    shown = tab.reading.state["html"] + tab.notes.state["html"]
    tab.options.handle({"changes": {"hide": True}}, b"")
    hidden = tab.reading.state["html"] + tab.notes.state["html"]
    tab.options.handle({"changes": {"hide": False}}, b"")
    assert all(name in shown and name not in hidden for name in ("Dunn", "“Di”", "“NA”"))
    assert "--filter" not in shown
