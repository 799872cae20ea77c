"""Split CSV, TSV and pasted text into cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice, tee

from theseus_core.model.common.errors import InputError
from theseus_core.tables.hints import DELIMITERS, Hints

from .delimiter_detection import TYPED_NUMBER, detect_delimiter
from .grid import MOST_BYTES, Grid, Progress, SizeCheck
from .text_encoding import decode_text

_PIECE = 100_000
_END = "\x01"
"""A line put after the text. If it does not come back as a row, a quote has swallowed it."""
_MARKUP = re.compile(r"\s*(?=<[!?a-z]|MIME-Version:).*?<(?:\w+:)?table[\s>]", re.I | re.S)


def read_text(content: bytes, hints: Hints, progress: Progress, check: SizeCheck) -> Grid:
    """The cells of delimited text."""
    text, encoding = decode_text(content, hints.encoding)
    text = text.rstrip("\r\n")
    if _MARKUP.match(text):
        raise InputError(
            "This is an HTML or XML table, even if its name ends in .xls: open it in a "
            "spreadsheet, and save it as xlsx or CSV."
        )
    declared = re.match(r'"?sep=([;,|\t])"?[ \t;,]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:  # Excel's hint; its line stays, empty, so that row numbers are the file's
        text = text[declared.end() :]
    delimiter = DELIMITERS.get(hints.delimiter or "") or (
        declared[1] if declared else detect_delimiter(text, hints.decimal)
    )
    name = next(name for name, mark in DELIMITERS.items() if mark == delimiter)
    height = max(text.count("\n"), text.count("\r")) + 1
    if (cells := text.count(delimiter) + height) > MOST_BYTES + 1:  # only a zip can hold so many
        raise InputError(f"The table has more than the limit of {MOST_BYTES:,} cells.")
    check(lambda: _rows(text, delimiter, lambda _: progress(0)), height, cells, delimiter)
    rows = _rows(text, delimiter, progress)
    return Grid.of(rows, f"{name}-separated text in {encoding}", delimiter)


def _lines(text: str, progress: Progress) -> Iterator[io.StringIO]:
    """The lines in pieces, since one stream of the whole text takes four bytes a letter."""
    start = 0
    while start < len(text):
        progress(start / len(text))
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def _rows(text: str, delimiter: str, progress: Progress) -> Iterator[list[str]]:
    lines = chain.from_iterable(_lines(text, progress))
    return _quoted_rows(lines, delimiter) if '"' in text else _plain_rows(lines, delimiter)


def _plain_rows(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    """Without quotes each line is a row, which needs no checks."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error:
        raise InputError(f"Line {reader.line_num} has a cell that is far too long.") from None


def _quoted_rows(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    lines, copy = tee(chain(lines, [_END]))
    reader, done, width = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0, 0
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            first, count, done = next(copy), reader.line_num - done, reader.line_num
            if count > 1:
                spanned = [first, *islice(copy, count - 1)]
                if swallowed := _swallowed_rows(spanned, delimiter, max(width, len(row))):
                    yield from swallowed
                    continue
            width = max(width, len(row))
            yield row
    except csv.Error:
        raise InputError(
            f"Line {done + 1} has a cell that is far too long, or an open quote."
        ) from None
    raise InputError(f"A quote opens in line {done + 1} and is never closed.")


def _swallowed_rows(lines: list[str], delimiter: str, width: int) -> list[list[str]]:
    """If the lines of one quoted cell are really rows between two stray quotes, return them.

    That is so if the first line and the last are both as wide as the table, with a number in
    the same column. A real cell of several lines leaves the first or the last one short.
    """
    first, last = (_split_line(line, delimiter) for line in (lines[0], lines[-1]))
    full = all(width - 1 <= len(row) <= width for row in (first, last))
    pairs = zip(first, last, strict=False)
    alike = full and any(all(TYPED_NUMBER.fullmatch(c.strip()) for c in pair) for pair in pairs)
    return [_split_line(line, delimiter) for line in lines] if alike else []


def _split_line(line: str, delimiter: str) -> list[str]:
    """Split one line by itself. If a quote has no partner there, all its quotes are text."""
    quote = None if line.count('"') % 2 else '"'
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, quotechar=quote))
