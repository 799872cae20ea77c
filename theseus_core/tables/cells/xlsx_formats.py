"""Look up what calamine does not tell of an xlsx sheet, and what would change its readings."""

import html
import posixpath
import re
from dataclasses import dataclass, field

from theseus_core.tables.hints import column_index

from .archive import Archive
from .grid import require_few_cells

Place = tuple[int, int]
"""A row and a column, from 0."""

_HIDDEN = rb' hidden="(?:1|true)"'
_ERROR = re.compile(rb'<c r="([A-Z]+\d+)"[^<>]* t="e"[^<>]*>(?:</?f[^<>]*>[^<]*){0,2}<v>([^<]*)')
_FORMULA = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>([^<]*)</f>)(?:<v>([^<]*))?'
)


@dataclass
class Formats:
    """`texts` has the cells that calamine may give as empty: errors, and formulas never run."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    percents: list[Place] = field(default_factory=list)
    texts: dict[Place, str] = field(default_factory=dict)


def xlsx_formats(archive: Archive, sheet: str) -> Formats:
    """The formats of one sheet. One whose cells lie too far apart is refused.

    That must come first, since calamine takes 32 bytes for every cell between the corners.
    """
    book = archive.read("xl/workbook.xml")
    link = _attribute(book, "sheet", "name", "id").get(sheet, "")
    links = _attribute(archive.read("xl/_rels/workbook.xml.rels"), "Relationship", "Id", "Target")
    xml = archive.read(posixpath.normpath(posixpath.join("/xl", links.get(link, "")))[1:])
    columns = set(re.findall(rb'<c r="([A-Z]{1,3})[^/>]*>', xml))
    if last := re.match(
        rb'<c r="[A-Z]+(\d+)', xml[xml.rfind(b"<c ", 0, xml.rfind(b"</c>")) :][:30]
    ):
        width = max((column_index(letters.decode()) + 1 for letters in columns), default=1)
        require_few_cells(int(last[1]) * width)

    found = Formats()
    for tag in re.findall(rb"<(?:row|col) [^<>]*>", xml) if re.search(_HIDDEN, xml) else ():
        if re.search(_HIDDEN, tag):
            said = {name: int(n) for name, n in re.findall(rb' (r|min|max)="(\d{1,7})"', tag)}
            found.hidden_rows += [said[b"r"] - 1] if b"r" in said else []
            found.hidden_columns += range(said.get(b"min", 1) - 1, said.get(b"max", 0))
    if styles := _percent_styles(archive.read("xl/styles.xml")):
        pattern = rb'<c r="([A-Z]+\d+)"[^<>]* s="(?:%s)"' % b"|".join(styles)
        found.percents = list(map(_place, re.findall(pattern, xml)))
    for address, error in _ERROR.findall(xml) if b't="e"' in xml else ():
        found.texts[_place(address)] = error.decode(errors="replace")
    formulas = _FORMULA.findall(xml) if b"<f" in xml else []
    # Programs that cannot calculate store 0, and ask the spreadsheet to do it on opening.
    stale = b'fullCalcOnLoad="1"' in book and all(f[2] in (b"", b"0") for f in formulas)
    for address, text, result in formulas:
        if stale or not result:
            found.texts[_place(address)] = "=" + html.unescape(text.decode(errors="replace"))
    return found


def _attribute(xml: bytes, element: str, key: str, value: str) -> dict[str, str]:
    """For each such element, one of its attributes by another."""
    tags = re.findall(rf'<(?:\w+:)?{element}\s((?:"[^"]*"|[^">])*)>', xml.decode(errors="replace"))
    each = [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in tags]
    return {html.unescape(a.get(key, "")): html.unescape(a.get(value, "")) for a in each}


def _percent_styles(styles: bytes) -> list[bytes]:
    """The numbers of the cell styles that show a percentage. Formats 9 and 10 are built in."""
    custom = _attribute(styles, "numFmt", "numFmtId", "formatCode")
    formats = {"9", "10"} | {n for n in custom if "%" in re.sub(r'"[^"]*"|\\.', "", custom[n])}
    of_cells = styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0]
    used = re.findall(rb'<xf\b(?:[^>]* numFmtId="(\d+)")?', of_cells)
    return [b"%d" % style for style, number in enumerate(used) if number.decode() in formats]


def _place(address: bytes) -> Place:
    letters = address.rstrip(b"0123456789")
    return int(address[len(letters) :]) - 1, column_index(letters.decode())
