import io
import re
import zipfile
from unittest.mock import Mock

import pytest
import python_calamine
from openpyxl import Workbook

from theseus_core import InputError
from theseus_core.tables.cells import workbook
from theseus_core.tables.hints import Hints

from .asking import answered, attempt
from .test_samples import SAMPLES
from .test_tables import CLEAN, ROWS, WIDE, cells, read, xlsx

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning:theseus_core")

PAIRS = {("Al", "a"): 1.5, ("Al", "b"): 10, ("Bo", "a"): 2.5, ("Bo", "b"): 12}


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def edited(rows, edit, top=1, left=1):
    book, out = Workbook(), io.BytesIO()
    for r, row in enumerate(rows, top):
        for c, cell in enumerate(row, left):
            book.active.cell(r, c, cell)
    edit(book.active)
    book.save(out)
    return out.getvalue()


def ods(*rows):
    """The sheet has a style, as in every file that LibreOffice saves."""
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row{said}>{row}</table:table-row>" for said, row in rows)
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="One" table:style-name="ta1">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        **{"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def word(text):
    return (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )


def number(value, kind="float", times=1):
    return f'<table:table-cell office:value-type="{kind}" office:value="{value}" table:number-columns-repeated="{times}"/>'


def test_an_xls_with_merged_names_away_from_the_corner():
    table = read((SAMPLES / "merged_offset.xls").read_bytes())
    assert cells(table) == PAIRS
    assert "workers are in B “worker”" in table.description


def test_formats_and_hidden_columns_stay_in_their_place():
    def edit(sheet):
        sheet["D5"].number_format = "0.0 %"
        sheet.column_dimensions["F"].hidden = True

    rows = [["name", "a", "b", "old"], ["Al", 0.015, 10, 7], ["Bo", 2.5, 12, 9]]
    table, (question,) = attempt(edited(rows, edit, top=4, left=3), Hints(percent="shown"))
    assert cells(table) == PAIRS
    assert "F “old”" in question.sentence


def declaring(content, dimension):
    """The workbook with another record of its size, or with none."""
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet], count = re.subn(rb"<dimension [^>]*>", dimension, parts[sheet])
    assert count == 1
    return zipped(**parts)


NARROW = [["name", "a", "b"], *([f"w{w}", 10 + w % 7, 50 + w % 9] for w in range(600))]


@pytest.mark.parametrize(
    "content",
    [
        xlsx(NARROW),
        declaring(xlsx(NARROW), b""),
        declaring(xlsx(NARROW), b'<dimension ref="A1:B2"/>'),
        ods(("", word("a") + word("b")), (' table:number-rows-repeated="600"', number(4) + number(9))),
        zipped(**{"a.csv": "".join(f"{name},{a},{b}\n" for name, a, b in NARROW)}),
    ],
    ids=["xlsx", "no size", "a false size", "ods", "zip"],
)  # fmt: skip
def test_a_narrow_table_past_the_limit_is_refused(monkeypatch, content):
    monkeypatch.setattr("theseus_core.tables.building.builder.MOST_READINGS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 readings"):
        read(content)


def test_a_zip_gives_its_table_and_asks_among_several():
    assert cells(read(zipped(**{"a/b.xlsx": xlsx(ROWS), "__MACOSX/a/._b.xlsx": "x"}))) == CLEAN
    both = zipped(**{"small.csv": "name,x\nAl,1\n", "large.csv": WIDE})
    table, (question,) = attempt(both, Hints())
    assert cells(table) == CLEAN
    other, more = attempt(both, Hints().changed(question.answers[1].changes))
    assert (cells(other), more) == ({("Al", "x"): 1}, [])


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"a.csv": bytes(65_000_000)}, "unpacks to 65 MB"),
        ({"a.csv": "1," * 9_000_000}, "limit of 8,000,000 cells"),
        ({"a.pdf": "x"}, "no CSV file"),
        ({"a.csv": zipped(**{"b.csv": WIDE})}, "not a readable"),
        ({"[Content_Types].xml": "x"}, "not a readable xlsx"),
    ],
    ids=range(5),
)
def test_a_zip_has_the_limits_of_a_workbook(members, words):
    with pytest.raises(InputError, match=words):
        read(zipped(**members))


def test_a_sheet_without_readings_names_the_option_and_the_first_line_names_the_sheet():
    def add_data(sheet):
        data = sheet.parent.create_sheet("data")
        for row in (["Name", "a", "b"], ["Al", 1.5, 10], ["Bo", 2.5, 12]):
            data.append(row)

    book = edited([["column", "meaning"], ["a", "first"], ["b", "second"]], add_data)
    _, (question,) = attempt(book, Hints())
    assert "of 2 sheets (--sheet changes that)" in question.sentence
    table = read(book, sheet="data")
    assert cells(table) == PAIRS
    assert table.description.endswith("are from sheet “data” of an xlsx workbook, of 2 sheets.")


def test_sheets_with_the_same_headings_are_joined_and_their_names_may_be_the_workers():
    book, out = Workbook(), io.BytesIO()
    book.active.append(["notes"])
    for name, titles in (("Al", []), ("Bo", [["Marks of Bo"], []])):
        sheet = book.create_sheet(name)
        for row in (*titles, ["item", "mark"], *([task, PAIRS[name, task]] for task in "ab")):
            sheet.append(row)
    book.save(out)
    for chosen in ("Al, Bo", "??"):
        table = read(out.getvalue(), sheet=chosen, readings="B", worker="Sheet", task="A")
        assert (cells(table), table.questions, table.warnings) == (PAIRS, [], [])
    with pytest.raises(InputError, match="“Sheet” and “Al” have different headings"):
        read(out.getvalue(), sheet="*")
    with pytest.raises(InputError, match="There is no sheet “Cy”"):
        read(out.getvalue(), sheet="Al,Cy")


def test_an_ods_is_read_and_its_formats_are_warned_of():
    head, last = (
        ("", word("name") + word("a") + word("b")),
        ("", word("Bo") + number(2.5) + number(12)),
    )
    plain = read(ods(head, ("", word("Al") + number(1.5) + number(10)), last))
    assert (cells(plain), plain.warnings, plain.questions) == (PAIRS, [], [])
    odd = (' table:visibility="filter"', word("Al") + number(0.4, "percentage") + number(10))
    percent, hidden = read(ods(head, odd, last)).warnings
    assert "40% is read as 0.4" in percent
    assert "hidden rows" in hidden


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#REF!"])
def test_an_error_cell_is_named_as_in_a_csv(error):
    book = xlsx([*ROWS, ["Di", error, 3]])
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml")
    _, (question,) = attempt(book)
    assert f"cell B5 (“{error}”)" in question.sentence
    assert attempt(WIDE + f"Di,{error},3\n")[1] == [question]
    assert cells(answered(book)) == CLEAN | {("Di", "t2"): 3}


def test_formulas_without_a_result_matter_only_among_the_readings():
    rows = [[*row, f"=SUM(B{r}:C{r})" if r > 1 else "Total"] for r, row in enumerate(ROWS, 1)]
    assert cells(read(xlsx([*rows, ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"]]))) == CLEAN


def test_a_far_cell_is_refused_before_the_sheet_is_laid_out(monkeypatch):
    assert cells(read(edited(ROWS, lambda sheet: sheet.cell(300, 200, "end")))) == CLEAN
    monkeypatch.setattr(workbook, "_sheet_rows", lambda *_: pytest.fail("laid out"))
    with pytest.raises(InputError, match="cells far from the rest"):
        read(edited(ROWS, lambda sheet: sheet.cell(5000, 16_000, "end")))
    with pytest.raises(InputError, match="too large"):
        read(ods((' table:number-rows-repeated="900000"', number(1, times=1000))))


@pytest.mark.parametrize("fault", [TypeError, python_calamine.WorksheetNotFound])
def test_a_fault_of_ours_is_not_blamed_on_the_file(monkeypatch, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr(python_calamine, "CalamineWorkbook", Mock(from_filelike=fail))
    with pytest.raises(fault):
        read(xlsx(ROWS))


@pytest.mark.parametrize("name", ["theseus-dots-13-readings.csv", "dots-guesses.csv"])
def test_a_zip_opens_at_its_readings_or_guesses(name):
    table = read(zipped(**{"choices-and-pay.csv": "name,pay\n" + "Al,1\n" * 99, name: WIDE}))
    assert (cells(table), table.questions) == (CLEAN, [])
