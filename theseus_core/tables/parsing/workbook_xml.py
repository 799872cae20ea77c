"""Scan a workbook's XML for what calamine omits: sizes, hidden rows, percentages, formulas."""

import html
import posixpath
import re
from dataclasses import dataclass, field
from zipfile import ZipFile

import numpy as np

from theseus_core.tables.cell_ranges import column_index

from .grid import MOST_READINGS

Place = tuple[int, int]
"""A row and a column, from 0."""


@dataclass
class SheetMarkup:
    """`area` is the most cells that a reader would lay out, empty ones included."""

    area: int = 0
    numbers: int = 0
    rows: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percents: set[Place] = field(default_factory=set)
    formulas: dict[Place, str] = field(default_factory=dict)
    """The formulas that have no stored result."""
    merged: list[tuple[Place, Place]] = field(default_factory=list)


OTHER_NUMBERS_PER_ROW = 30
"""So many numbers in a row may be IDs and the like, which do not count as readings."""

_PIECE, _UNPACKED_PIECE = 1_000_000, 65_536
_HIDDEN = rb"""hidden=["'](?:1|true)"""
_NO_NUMBER = re.compile(rb't="(?<= t=")(?:s|str|b)"')
"""The type of a cell of text or of a truth value. Searching from the space would be slower."""
_FORMULA = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>([^<]*)</f>)'
    rb"(?:<v ?/>|<v>([^<]*)</v>)?</c>"
)


def xlsx_markup(archive: ZipFile, sheet: str) -> SheetMarkup:
    """Scan one sheet with regular expressions, since an XML parser is several times slower."""
    book = _part(archive, "xl/workbook.xml")
    sheets = {s.get("name"): s.get("id") for s in _elements(book, "sheet")}
    links = _elements(_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    target = next(link["Target"] for link in links if link["Id"] == sheets[sheet])
    xml = _part(archive, posixpath.normpath(posixpath.join("/xl", target))[1:])
    found = SheetMarkup(rows=_occurrences(xml, b"<row"))
    found.numbers = _occurrences(xml, b"</v>") - sum(1 for _ in _NO_NUMBER.finditer(xml))
    if found.numbers > MOST_READINGS + OTHER_NUMBERS_PER_ROW * found.rows:
        return found
    down, across = _far_corner(xml)
    found.area = max(down, found.rows) * across
    if re.search(_HIDDEN, xml):
        for tag in re.findall(rb"<(?:\w+:)?(?:row|col) [^<>]*%s[^<>]*>" % _HIDDEN, xml):
            (said,) = _elements(tag, "(?:row|col)")
            found.hidden_rows |= {int(said["r"]) - 1} if "r" in said else set()
            last = min(int(said.get("max", 0)), 16_384)
            found.hidden_columns.update(range(int(said.get("min", 1)) - 1, last))
    if styles := _percent_styles(_part(archive, "xl/styles.xml")):
        pattern = rb'<c r="([A-Z]+)(\d+)"[^<>]* s="(?:%s)"' % b"|".join(styles)
        found.percents = {_place(m[1], m[2]) for m in re.finditer(pattern, xml)}
    if b"<f" in xml:
        formulas = _FORMULA.findall(xml)
        # Programs that cannot calculate store 0, and ask the spreadsheet to do it on opening.
        stale = b'fullCalcOnLoad="1"' in book and all(f[3] in (b"", b"0") for f in formulas)
        for column, row, text, result in formulas:
            if stale or not result:
                found.formulas[_place(column, row)] = "=" + html.unescape(text.decode())
    spans = re.findall(rb'mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"', xml)
    found.merged = [(_place(*span[:2]), _place(*span[2:])) for span in spans]
    xml.clear()  # If it were freed whole, glibc would keep blocks of that size from then on.
    return found


def _occurrences(xml: bytearray, tag: bytes) -> int:
    """Count a tag of four bytes as a 32-bit word, which is three times as fast as `count`."""
    words = (np.frombuffer(xml, "<u4", (len(xml) - start) // 4, start) for start in range(4))
    return sum(int(np.count_nonzero(each == int.from_bytes(tag, "little"))) for each in words)


def _far_corner(xml: bytearray) -> Place:
    """The highest row and column in any address such as r="B7", since the declared size may lie."""
    down = across = 1
    for start in range(0, len(xml), _PIECE):
        text = np.frombuffer(xml[start : start + _PIECE + 20] + bytes(20), np.uint8)
        at = np.flatnonzero(text[1 : _PIECE + 1] == ord("="))
        at = at[(text[at] == ord("r")) & (text[at - 1] <= ord(" "))] + 3
        row, column = np.zeros((2, len(at)), int)
        for step in range(16):
            digit, letter = text[at + step] - ord("0"), (text[at + step] | 32) - ord("a")
            row = np.where(digit < 10, 10 * row + digit, row)
            column = np.where((letter < 26) & (step < 8), 26 * column + letter + 1, column)
            down = max(down, int(row.max(initial=0)))
            across = max(across, int(column[row > 0].max(initial=0)))
            more = (digit < 10) | (letter < 26)
            at, row, column = at[more], row[more], column[more]
    return down, across


def ods_markup(archive: ZipFile) -> dict[str, SheetMarkup]:
    """Scan every sheet, since calamine loads them all. Rows and cells may be repeated."""
    sheets: dict[str, SheetMarkup] = {}
    found, row, column, height, width = SheetMarkup(), 0, 0, 1, 0
    tags = rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)((?: [^<>]*)?)>"
    for tag in re.finditer(tags, _part(archive, "content.xml")):
        name, said = tag[1], tag[2]
        if name == b"table":
            found = sheets[_elements(tag[0], "table")[0].get("name", "")] = SheetMarkup()
            row, height, width = -1, 1, 0
        elif name == b"table-row":
            row, column, height = row + height, 0, _count(said, b"rows-repeated")
            if re.search(b'visibility="(collapse|filter)"', said):
                found.hidden_rows.update(range(row, row + min(height, 1000)))
        else:
            times = _count(said, b"columns-repeated")
            if b"value" in said:
                width = max(width, column + times)
                found.area = (row + height) * width
            if b'"percentage"' in said and height * times < 1000:
                found.percents |= {
                    (row + r, column + c) for r in range(height) for c in range(times)
                }
            if b"-spanned" in said:
                end = row + _count(said, b"rows-spanned") - 1
                last = column + _count(said, b"columns-spanned") - 1
                found.merged.append(((row, column), (end, last)))
            column += times
    return sheets


def _count(attributes: bytes, name: bytes) -> int:
    match = re.search(name + rb"""=["'](\d+)""", attributes) if name in attributes else None
    return int(match[1]) if match else 1


def _part(archive: ZipFile, name: str) -> bytearray:
    """Unpack a part in pieces, since one large read would hold its bytes twice."""
    unpacked = bytearray()
    if name in archive.namelist():
        with archive.open(name) as part:
            while piece := part.read(_UNPACKED_PIECE):
                unpacked += piece
    return unpacked


def _elements(xml: bytes | bytearray, name: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their prefixes."""
    tags = re.findall(
        rf"""<(?:\w+:)?{name}((?:\s+[\w:.-]+=(?:"[^"]*"|'[^']*'))*)\s*/?>""", xml.decode()
    )
    pairs = (re.findall(r"""([\w.-]+)=(["'])(.*?)\2""", tag) for tag in tags)
    return [{key: html.unescape(value) for key, _, value in found} for found in pairs]


def _percent_styles(styles: bytearray) -> list[bytes]:
    formats = {"9", "10"} | {
        f["numFmtId"]
        for f in _elements(styles, "numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", f.get("formatCode", ""))
    }
    cells = _elements(styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
    return [b"%d" % i for i, style in enumerate(cells) if style.get("numFmtId") in formats]


def _place(column: bytes, row: bytes) -> Place:
    return int(row) - 1, column_index(column[:8].decode())
