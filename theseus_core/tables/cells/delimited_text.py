"""Read CSV, TSV and pasted text with the standard library."""

import csv
import io
import json
import re
from dataclasses import replace
from statistics import median_high

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import CODE_PAGES, DELIMITERS, Hints
from theseus_core.tables.questions import AnswerNeeded, Question, answer, choices

from .cell_text import Kind, parse
from .grid import Grid, Progress, make_grid

_MARKS = "\t;|,"
"""The delimiters. The comma comes last, since it may be a decimal mark."""

_SAMPLED = 20_000


def read_text(content: bytes, hints: Hints, progress: Progress) -> Grid:
    """The cells of a text file."""
    encoding = hints.encoding or json.detect_encoding(content)
    text = _decoded(content, encoding)
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text, re.IGNORECASE):
        raise InputError("This is HTML or XML: save it from a spreadsheet as xlsx or CSV.")
    delimiter = DELIMITERS[hints.delimiter] if hints.delimiter else _delimiter(text, hints)
    reader = csv.reader(
        io.StringIO(text, newline=None),
        delimiter=delimiter,
        skipinitialspace=True,
        quoting=csv.QUOTE_NONE if hints.quotes == "text" else csv.QUOTE_MINIMAL,
    )
    checked = (_checked(row, reader.line_num, delimiter) for row in reader)
    try:
        grid = make_grid(
            reader if hints.quotes or '"' not in text else checked, text.count("\n"), progress
        )
    except csv.Error as error:
        sentence = f"Line {reader.line_num} cannot be split into cells: {error}."
        answers = choices("quotes", "text") * (hints.quotes != "text")
        raise AnswerNeeded(Question(sentence, answers)) from None
    name = next(name for name, mark in DELIMITERS.items() if mark == delimiter)
    split = f", with {name}s between the cells" if grid.codes.shape[1] > 1 else ""
    return replace(grid, source=f"text in {encoding.upper()}{split}", delimiter=delimiter)


def _decoded(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        sentence = f"Line {line} is not valid {encoding}, so the file has another encoding."
        pages = [answer(f"Read it as {name}", encoding=page) for page, name in CODE_PAGES.items()]
        if b"\0" not in content:
            raise AnswerNeeded(Question(sentence, pages[:3])) from None
        text = "\0"
    except (LookupError, UnicodeError):
        raise InputError(f"{quoted(encoding)} is not a known encoding.") from None
    if re.search(r"[\x00-\x08]", text):
        raise InputError("This is not a CSV file or a workbook: it holds binary data.")
    return text.removeprefix("\ufeff").rstrip("\x1a")


def _delimiter(text: str, hints: Hints) -> str:
    """Ask `csv.Sniffer`. It is given only typical lines, since a title would mislead it."""
    lines = [line.strip(" ") for line in text[:_SAMPLED].splitlines() if line.strip()] or [""]
    if _is_one_column(lines, hints):
        return "\t"
    marks = [sum(map(line.count, _MARKS)) for line in lines]
    if not (typical := median_high(marks)) and not marks[0]:
        return " "
    sniffer = csv.Sniffer()
    sniffer.preferred = list(_MARKS)
    sample = (line for line, n in zip(lines, marks, strict=True) if n == (typical or marks[0]))
    try:
        return sniffer.sniff("\n".join(sample), _MARKS).delimiter
    except csv.Error:
        sentence = "The mark between the cells is not clear."
        raise AnswerNeeded(Question(sentence, choices("delimiter"))) from None


def _is_one_column(lines: list[str], hints: Hints) -> bool:
    """Whether most lines are one number each, as in a column that was pasted."""
    single = [
        parse(line)[0] in (Kind.NUMBER, Kind.GAP) and not re.search(r"\d \d", line)
        for line in lines
    ]
    if 2 * sum(single) < len(lines) or re.search("[\t;|]", "".join(lines)):
        return False
    if not all("," in line for line in lines):
        return "," not in lines[0] or single[0]
    if single[0] and not hints.decimal:
        answers = [
            answer("Each line is one number", decimal="comma"),
            answer("The commas separate columns", delimiter="comma"),
        ]
        raise AnswerNeeded(Question(f"Every line is like {quoted(lines[0])}.", answers))
    return single[0]


def _checked(row: list[str], line: int, delimiter: str) -> list[str]:
    """Ask about a quoted cell that seems to have swallowed whole rows."""
    for cell in row:
        if "\n" in cell and cell.count(delimiter) >= max(len(row) - 1, 1):
            start = line - cell.removesuffix("\n").count("\n")
            sentence = f"A quote opens in line {start}, and seems to make one cell of whole rows."
            raise AnswerNeeded(Question(sentence, choices("quotes")))
    return row
