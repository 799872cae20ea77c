"""Faults of parsing, each in other shapes than its sample, and the rule that no number vanishes."""

import csv
import io
import re
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from theseus_core import InputError
from theseus_core.tables.hints import Hints
from theseus_core.tables.reader import read_table

from .asking import attempt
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
    assert cells(read(text)) == expected


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "comments", [['"hard', "ok", 'jar is 12"', ""], ["", '"', '"', "x"], ['"a', "", "", 'b" c']]
)
@pytest.mark.parametrize("place", [1, 3])
def test_rows_between_two_stray_quotes_are_kept(delimiter, comments, place):
    rows = [["Name", "x", "y"], ["Al", "1", "12"], ["Bo", "2", "17"], ["Cy", "5", "11"], ["Di", "3", "19"]]  # fmt: skip
    expected = {(r[0], t): int(x) for r in rows[1:] for t, x in zip("xy", r[1:], strict=True)}
    for row, comment in zip(rows, ["Comments", *comments], strict=True):
        row.insert(place, comment)
    assert cells(read("\n".join(map(delimiter.join, rows)))) == expected


def test_a_real_cell_of_several_lines_stays_one_cell():
    rows = [["Name", "x", "Comments", "y"], ["Al", 1, "first, 2\nBo,7,so,8\nthen, 3", 12], ["Cy", 5, "", 11]]  # fmt: skip
    assert cells(read(written(rows))) == {("Al", "x"): 1, ("Al", "y"): 12, ("Cy", "x"): 5, ("Cy", "y"): 11}  # fmt: skip


def test_only_a_whole_heading_row_counts_as_repeated():
    long = "rater,item,score\n" + "".join(
        f"{w},{t},{len(w) + 9 * len(t)}\n" for w in ("rater", "Al", "Bob") for t in ("item", "cup")
    )
    assert len(cells(read(long + "rater,item,score\n"))) == 6
    joined = "n,Name,x,y\n0,Al,1,12\n1,Bo,2,17\n2,Name,x,y\n3,Cy,5,11\n"
    assert read(joined, readings="x,y").workers == ["Al", "Bo", "Cy"]


def test_a_bare_column_with_commas_is_asked_about():
    table, (question,) = attempt("2,5\n-3,25\n14,5\n", Hints())
    assert len(table.tasks) == 2
    told = read("2,5\n-3,25\n14,5\n", **question.answers[1].changes)
    assert (told.readings.value.tolist(), told.questions) == ([2.5, -3.25, 14.5], [])
    assert read("1,200\n3,500\n", decimal="point").readings.value.tolist() == [1200, 3500]


@pytest.mark.parametrize("pair", ["Person (A),Person (B)", "Student [tall],Student [short]"])
def test_people_may_be_the_tasks(pair):
    assert read(f"Name,{pair}\nAl,31,60\nBo,35,52\nCy,28,66\n").tasks == pair.split(",")


@pytest.mark.parametrize("codes", [[-888], [-9999999], [-222222222, -666666666], [-999, -99]])
def test_codes_for_a_gap_are_asked_about(codes):
    text = "Name,x\nAl,4\nBo,-6\n" + "".join(f"w{i},{code}\n" for i, code in enumerate(codes))
    table, (question,) = attempt(text, Hints(readings="x"))
    gap, reading = (read(text, readings="x", **each.changes) for each in question.answers)
    assert table.readings.value.tolist() == gap.readings.value.tolist() == [4, -6]
    assert reading.readings.value.tolist() == [4, -6, *codes]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff<html><body><table><tr><td>Al</td><td>1,5</td></tr></table></body></html>",
        '<table border="1">\n<tr><td>1</td></tr>\n</table>',
        '<?xml version="1.0"?>\n<Workbook><Worksheet><ss:Table>\n</ss:Table></Worksheet></Workbook>',
    ],
)
def test_a_web_page_saved_as_a_workbook_is_named(text):
    with pytest.raises(InputError, match="HTML or XML table"):
        read(text)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "张伟 王芳 李娜 刘洋"),
        ("gbk", "陈静 杨磊 赵敏 黄勇 周杰 吴霞"),
        ("gbk", "张三 李四 王五"),
        ("cp949", "김민준 이서연 박지훈 최수빈"),
        ("cp932", "佐藤 鈴木 高橋 田中さくら"),
    ],
)
def test_east_asian_names_keep_their_script(encoding, names):
    text = "name,x\n" + "".join(f"{name},{i * i}\n" for i, name in enumerate(names.split()))
    assert read(text.encode(encoding)).workers == names.split()


@pytest.mark.parametrize("spelling", ["ANA", "Ana.", "Ａｎａ", "Ána"])
def test_similar_names_are_asked_about_and_can_be_merged(spelling):
    text = f"worker,task,value\nAna,a,1\n{spelling},b,9\nBo,a,2\nBo,b,8\n"
    table, (question,) = attempt(text, Hints())
    assert table.workers == ["Ana", spelling, "Bo"]
    assert f"“{spelling}”" in question.sentence
    merged = read(text, **question.answers[1].changes)
    assert (merged.workers, cells(merged)["Ana", "b"], merged.questions) == (["Ana", "Bo"], 9, [])


def test_lists_without_their_items_are_pooled_with_a_question():
    rows = [[f"H{i // 4}", f"W{i}", 1 + i * 3 % 7, 1 + i * 5 % 7] for i in range(8)]
    text = written([["HITId", "WorkerId", "Answer.r1", "Answer.r2"], *rows])
    table, (question,) = attempt(text, Hints(readings="Answer.*"))
    assert len(table.tasks) == 2
    assert len(read(text, **question.answers[1].changes).tasks) == 4


LABELS = ["Al", "Bo", "Cy", "Di", "Max", "Total", "Mean", "SD", "truth", "Name", "expert", ""]
REMARKS = ["", "ok", "Name", "expert", "Preview", '"so', 'so"', "Total"]
ROW = st.tuples(
    st.sampled_from(LABELS),
    st.sampled_from(REMARKS),
    st.sampled_from(["numbers"] * 5 + ["sum", "mean", "gap code", "blank before", "short"]),
)


def warned_rows(table, height):
    """The rows that a warning lists, or that a question's sentence or answers are about."""
    rows = {int(row) for warning in table.warnings for row in warning.names if row.isdigit()}
    for question in table.questions:
        for changes in (each.changes for each in question.answers):
            rows |= {*changes.get("rows", ()), changes.get("header_row")}
            if "drop_unnamed" in changes:
                rows |= {
                    int(row) for n in table.notes if "lacking" in n.sentence for row in n.names
                }
            if "repeats" in changes:
                replaced = " ".join(note.text(most=height) for note in table.notes)
                rows |= set(map(int, re.findall(r"replaces row (\d+)", replaced)))
                rows |= {*map(int, chain(*re.findall(r"rows (\d+) and (\d+)", replaced)))}
    return rows


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(ROW, min_size=2, max_size=10),
    st.sampled_from(["Name,x,y,expert", "expert,x,y,Status", "item,rater 1,rater 2,Name", None]),
    st.sampled_from([None, "B:C"]),
    st.sampled_from(",;\t"),
)
def test_no_number_in_the_chosen_columns_is_dropped_without_a_warning(rows, head, spec, delimiter):
    rng, lines, row_of, above = np.random.default_rng(0), [head] * bool(head), {}, []
    for label, remark, kind in rows:
        numbers = rng.uniform([10, 200], [90, 900]).round(2)
        if kind in ("sum", "mean") and len(above) > 1:
            numbers = getattr(np, kind)(above, axis=0).round(2)
        above.append(numbers)
        first, second = numbers.tolist()
        lines += [""] * (kind == "blank before")
        ends = {"gap code": [-999, remark], "short": []}.get(kind, [second, remark])
        lines.append(",".join(map(str, [label, first, *ends])))
        row_of |= dict.fromkeys([first, *ends[:1]], len(lines))
    try:
        table = read_table("\n".join(lines).replace(",", delimiter).encode(), Hints(readings=spec))
    except InputError:
        return
    if not spec and "columns B:C" not in table.description:
        return
    kept = {*table.readings.value.tolist(), *table.truths.tolist()}
    if any("gap" in each.changes for question in table.questions for each in question.answers):
        kept.add(-999)
    if any(warning.sentence.startswith("Truths") for warning in table.warnings):
        kept |= {number for number, row in row_of.items() if lines[row - 1].startswith("truth")}
    lost = {row for number, row in row_of.items() if number not in kept}
    assert lost <= warned_rows(table, len(lines))


@pytest.mark.parametrize("name", ["Al", '"Al"'])
def test_a_cell_that_is_far_too_long_is_refused_with_its_line(name):
    with pytest.raises(InputError, match="Line 3 has a cell that is far too long"):
        read(f"name,x\n{name},1\nBo,{'7' * 200_000}\nCy,2\n")
