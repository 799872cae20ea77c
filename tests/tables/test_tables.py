import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from theseus_core import InputError
from theseus_core.analysis.data.aggregation import aggregate
from theseus_core.analysis.data.peers import mean_disagreement
from theseus_core.tables.building.truths import with_truths
from theseus_core.tables.cells.files import open_cells
from theseus_core.tables.hints import Hints

from .asking import read_table

CLEAN = {
    ("Zoë", "t1"): 1.5,
    ("Zoë", "t2"): 10,
    ("Bo", "t1"): 2.25,
    ("Cy", "t1"): -4,
    ("Cy", "t2"): 13,
}
WIDE = "worker,t1,t2\nZoë,1.5,10\nBo,2.25,\nCy,-4,13\n"
LONG = "worker,task,value\n" + "".join(f"{w},{t},{v}\n" for (w, t), v in CLEAN.items())
ROWS = [["worker", "t1", "t2"], ["Zoë", 1.5, 10], ["Bo", 2.25, None], ["Cy", -4, 13]]


def xlsx(*sheets):
    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def read(content, **hints):
    return read_table(content.encode() if isinstance(content, str) else content, Hints(**hints))


def cells(table):
    r = table.readings
    return {
        (table.workers[w], table.tasks[t]): v
        for w, t, v in zip(r.worker, r.task, r.value, strict=True)
    }


def notes(table):
    return " ".join(table.notes)


SAVED_AS = {
    "as it is": str.encode,
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda t: t.encode("utf-16-be"),
    "decomposed accents": lambda t: t.replace("ë", "e\u0308"),
    "Windows lines": lambda t: t.replace("\n", "\r\n"),
    "old Mac lines": lambda t: t.replace("\n", "\r"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda t: t.replace("1.5", '"1,5"').replace("2.25", '"2,25"'),
    "sep line": lambda t: "sep=;\n" + t.replace(",", ";"),
    "title": lambda t: "Dots, week 3\n\n" + t,
    "title with a comma, and semicolons": lambda t: "Dots, week 3\n" + t.replace(",", ";"),
    "padded title": lambda t: "Dots,,\n,,\n" + t,
    "empty rows": lambda t: t.replace("\n", "\n\n,,\n"),
    "empty first column": lambda t: "".join(f",{line}\n" for line in t.splitlines()),
    "trailing delimiters": lambda t: t.replace("\n", ",,\n"),
    "case and spaces": lambda t: t.replace("worker", " WORKER\u00a0").replace(",", " , "),
    "typographic minus": lambda t: t.replace("-4", "−4"),
    "a total": lambda t: t + "Total,,23\n",
    "the heading again": lambda t: t + t.splitlines()[0],
}


@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_equal_the_clean_one(text, form):
    assert cells(read(SAVED_AS[form](text))) == CLEAN


@pytest.mark.parametrize(
    "content",
    [
        WIDE.replace("2.25,", "2.25,n/a"),
        WIDE.replace("worker", ""),
        WIDE.replace("worker", "Who are you?"),
        LONG + "Bo,t2,N/A\n",
        "Answer,Item ID,Annotator,When\n"
        + "".join(f"{v},{t},{w},x\n" for (w, t), v in CLEAN.items()),
        xlsx(ROWS),
        xlsx([], [["A title"], [], *ROWS], [["Notes"]]),
        xlsx([[str(c) if c else None for c in row] for row in ROWS]),
    ],
    ids=range(8),
)
def test_other_shapes_equal_the_clean_one(content):
    assert cells(read(content)) == CLEAN


def test_a_google_forms_export():
    table = read(
        "Timestamp,Email Address,Score,What is your name?,t1,t2,Any comments?\n"
        "2026/03/02 9:01:11 AM,z@example.org,0 / 2,Zoë,1.5,10,\n"
        "2026/03/02 9:01:15 AM,b@example.org,0 / 2,Bo,2.25,,too fast\n"
        "2026/03/02 9:02:40 AM,c@example.org,1 / 2,Cy,-4,13,\n"
    )
    assert cells(table) == CLEAN


@pytest.mark.parametrize("anonymous", [False, True])
def test_a_microsoft_forms_export(anonymous):
    header = [
        "ID",
        "Start time",
        "Completion time",
        "Email",
        "Name",
        "Total points",
        "t1",
        "Points - t1",
        "t2",
    ]
    when = np.datetime64("2026-03-02T09:01").item()
    rows = [
        [
            i,
            when,
            when,
            *(["anonymous", None] if anonymous else [f"{i}@example.org", name]),
            0,
            x,
            0,
            y,
        ]
        for i, (name, x, y) in enumerate(ROWS[1:], 1)
    ]
    ids = {"Zoë": "1", "Bo": "2", "Cy": "3"} if anonymous else {}
    assert cells(read(xlsx([header, *rows]))) == {
        (ids.get(w, w), t): v for (w, t), v in CLEAN.items()
    }


@pytest.mark.parametrize(
    ("first", "second", "hints", "expected"),
    [
        ("1,250", "2.5", {}, 1250),
        ("1,250", "2,5", {}, 1.25),
        ("1.250", "7", {}, 1.25),
        ("1.250,5", "7", {}, 1250.5),
        ("1 250", "7", {}, 1250),
        ("0,250", "7", {}, 0.25),
        ("1,250", "7", {"decimal": "comma"}, 1.25),
        ("1,250", "7", {"decimal": "point"}, 1250),
        ("1.5E+3", "7", {}, 1500),
    ],
)
def test_decimal_and_thousands_marks(first, second, hints, expected):
    assert cells(read(f"name\ta\nAl\t{first}\nBo\t{second}\n", **hints))["Al", "a"] == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (WIDE.replace("13", "about 40"), r"cell C4 \(“about 40”\)"),
        ("name,a\nAl,40 cm\nBo,38 cm\nCy,15 in\n", r"unit in cell B4 \(“15 in”\)"),
        (WIDE.replace("13", "inf"), "cell C4"),
        (WIDE.replace("13", "1e400"), "cell C4 .* beyond"),
        (WIDE.replace("13", "4²"), "cell C4"),
        ('name,a\nAl,"1,250"\nBo,7\n', r"cell B2 \(“1,250”\) may be decimal"),
        ("name;a\nAl;1.250\nBo;7\n", "cell B2 .* may be decimal"),
        (WIDE.replace("1.5", "1,5"), "too many cells in row 2"),
        (LONG.replace("Bo,", ","), "row 4 have no name"),
        (WIDE.replace("Bo", '"Bo'), "quote opens in line 3"),
        (b"\xef\xbb\xbfname,a\n\xff,1", "Line 2 is not valid"),
        ("name,a\nZoë,1\nJosé,2\n".encode() + b"B\xe9,3", "Line 4 is not valid utf-8"),
        ("", "empty"),
        ("worker,t1\n", "No readings were found below the headings"),
        ("Dear all,\nsee you soon\nand bye\n", "No readings"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01\x00\x00", "binary data|not valid"),
        (b"\xd0\xcf\x11\xe0....", "not a readable xls workbook.* password"),
        (xlsx(ROWS)[:900], "not a readable xlsx"),
        (xlsx([*ROWS, ["Di", "=1+1", 3]]), r"cell B5 .* A formula gets its result"),
        (b"1" * 8_000_001, "limit of 8 MB"),
        (("1," * 1000 + "1\n") * 1000, "limit of 1,000,000 readings"),
    ],
    ids=range(21),
)
def test_what_cannot_be_read_names_the_cause_and_the_cell(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_workbook_is_refused_before_it_is_unpacked(monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(65_000_000))
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_, **__: pytest.fail("unpacked"))
    with pytest.raises(InputError, match="unpacks to 65 MB"):
        read(packed.getvalue())


def test_what_is_left_out_is_named():
    table = read(WIDE.replace("t2", "t2,t3").replace("13", "about 40") + "Di,,\n", skip_text=True)
    assert (table.workers, table.tasks) == (["Zoë", "Bo", "Cy"], ["t1", "t2"])
    assert "with no readings: worker “Di”" in notes(table)
    assert "Skipped as not numbers: cell C4 (“about 40”)" in notes(table)


def test_hints_correct_the_reading():
    numbered = "a,b,c\n1,1,5\n1,2,6\n2,1,7\n"
    assert len(cells(read(numbered))) == 9
    assert cells(read(numbered, worker="A", task="b", readings="C")) == {
        ("1", "1"): 5,
        ("1", "2"): 6,
        ("2", "1"): 7,
    }
    assert read(WIDE, use={"t2": False}).tasks == ["t1"]
    assert read("who,Time\nAl,3\nBo,4\n", use={"B": True}).tasks == ["Time"]
    assert read(xlsx(ROWS, [["name", "x"], ["Al", 1]]), sheet="Sheet1").workers == ["Al"]
    assert read("a,b,c\n" + WIDE, header_row=2).tasks == ["t1", "t2"]


@pytest.mark.parametrize(
    "truths",
    [
        "task,truth\nT2,12\nt1,2\n",
        "t1;2,0\nt2;12\n",
        "t1,t2\n2,12\n",
        "n,truth,task\n1,2,t1\n2,12,t2\n",
    ],
)
def test_truths_in_a_file_of_their_own(truths):
    table = with_truths(read(WIDE), open_cells(truths.encode(), Hints()), Hints())
    assert table.truths.tolist() == [2, 12]


def test_truths_inside_the_table_are_no_worker():
    for content in (
        WIDE + "Truth,2,12\n",
        "worker,task,value,gold\nAl,t1,1,2\nAl,t2,1,12\nBo,t1,3,2\n",
    ):
        table = read(content)
        assert table.truths.tolist() == [2, 12]
        assert "Truth" not in table.workers


def test_truths_that_do_not_fit_are_named():
    def add(text):
        return with_truths(read(WIDE), open_cells(text.encode(), Hints()), Hints())

    table = add("t1,2\nt9,3\n")
    assert table.warnings == ["Only in the truths, and so left out: task “t9”."]
    assert "with no truth: task “t2”" in notes(table)
    with pytest.raises(InputError, match="none of the tasks"):
        add("x,2\n")
    with pytest.raises(InputError, match=r"two different truths, in cells B1 .* B2"):
        add("t1,2\nt1,3\n")


PIECES = [
    "worker",
    "task",
    "value",
    "truth",
    "id",
    "total",
    "a",
    "1",
    "2,5",
    "1.250",
    "n/a",
    '"',
    "",
]


@pytest.mark.slow
@settings(max_examples=1500)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=4), max_size=5), st.sampled_from(",;\t"))
def test_any_text_is_read_or_refused_with_a_sentence(rows, delimiter):
    content = "\n".join(delimiter.join(row) for row in rows).encode()
    try:
        table = read_table(content)
        assert np.isfinite(aggregate(table).estimates).all()
        with_truths(table, open_cells(content, Hints()), Hints())
    except InputError as error:
        message = str(error)
    else:
        return
    assert message.endswith(".")


def test_a_sparse_crowd_never_becomes_a_matrix():
    rng = np.random.default_rng(0)
    rows = (
        f"w{w},t{t},{rng.normal():.2f}\n" for w in range(5000) for t in rng.choice(5000, 10, False)
    )
    content = ("worker,task,value\n" + "".join(rows)).encode()
    tracemalloc.start()
    table = read_table(content)
    _, exact = mean_disagreement(aggregate(table).readings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert exact
    assert len(table.readings.value) == 50_000
    assert peak < 8 * 5000 * 5000 / 2
