"""Text files: their encoding, their delimiter and their quotes."""

import csv
import io

import pytest

from theseus_core import InputError

from .asking import answered, attempt
from .test_tables import cells, read


def written(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("note", ["a;b;c;d|e|f,g,h ", 'say "a;b",\nc|d;\te,\n'])
def test_marks_inside_cells_never_win_the_delimiter(delimiter, quoting, note):
    rows = [[f"w{i}", note * 170, "", i * 7 % 31, i * i] for i in range(40)]
    head = ["worker", "Comments", "Approve", "Q1", "Q2"]
    text = written([head, *rows], delimiter=delimiter, quoting=quoting)
    assert len(text) > 100_000
    expected = {(r[0], task): x for r in rows for task, x in zip(head[3:], r[3:], strict=True)}
    assert cells(read(text, quotes="enclose")) == expected


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff<html><body><table><tr><td>Al</td><td>1,5</td></tr></table></body></html>",
        '<table border="1">\n<tr><td>1</td></tr>\n</table>',
        '<?xml version="1.0"?>\n<Workbook><Worksheet><ss:Table>\n</ss:Table></Worksheet></Workbook>',
    ],
)
def test_a_web_page_saved_as_a_workbook_is_named(text):
    with pytest.raises(InputError, match="HTML or XML"):
        read(text)


@pytest.mark.parametrize("name", ["Al", '"Al"'])
def test_a_cell_that_is_far_too_long_is_refused_with_its_line(name):
    with pytest.raises(InputError, match="Line 3 cannot be split into cells: field larger"):
        read(f"name,x\n{name},1\nBo,{'7' * 200_000}\nCy,2\n")


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "comments", [['"hard', "ok", 'jar is 12"', ""], ["", '"', '"', "x"], ['"a', "", "", 'b" c']]
)
@pytest.mark.parametrize("place", [1, 3])
def test_rows_between_two_stray_quotes_are_asked_about(delimiter, comments, place):
    rows = [["Name", "x", "y"], ["Al", "1", "12"], ["Bo", "2", "17"], ["Cy", "5", "11"], ["Di", "3", "19"]]  # fmt: skip
    expected = {(r[0], t): int(x) for r in rows[1:] for t, x in zip("xy", r[1:], strict=True)}
    for row, comment in zip(rows, ["Comments", *comments], strict=True):
        row.insert(place, comment)
    assert cells(answered("\n".join(map(delimiter.join, rows)))) == expected


def test_a_comment_of_several_lines_stays_one_cell():
    rows = [["Name", "x", "Comments", "y"], ["Al", 1, "hard,\nreally", 12], ["Cy", 5, "", 11]]
    assert read(written(rows)).readings.value.tolist() == [1, 12, 5, 11]


def test_a_bare_column_with_commas_is_asked_about():
    text = "2,5\n-3,25\n14,5\n"
    assert attempt(text)[0] is None
    assert answered(text, 0, header_row=0).readings.value.tolist() == [2.5, -3.25, 14.5]
    assert answered(text, 1, header_row=0).readings.value.tolist() == [2, 5, -3, 25, 14, 5]
    assert read("1,200\n3,500\n", decimal="point").readings.value.tolist() == [1200, 3500]


def test_a_code_page_is_asked_for_and_never_guessed():
    assert answered("name,a\nZoë,1\nBo,2\n".encode("cp1252")).workers == ["Zoë", "Bo"]
    assert answered("name,a\nMichał,1\nBo,2\n".encode("cp1250"), 1).workers == ["Michał", "Bo"]
    assert read("name,a\n张伟,1\n王芳,2\n".encode("gbk"), encoding="gbk").workers == [
        "张伟",
        "王芳",
    ]
