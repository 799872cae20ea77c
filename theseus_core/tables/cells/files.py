"""Recognise a file's format from its content, and unpack it if it is a zip."""

import re
from dataclasses import replace

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.hints import Hints
from theseus_core.tables.questions import which_table

from .archive import Archive
from .delimited_text import read_text
from .grid import MOST_BYTES, Grid, Progress
from .workbook import read_workbook

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


def open_cells(content: bytes, hints: Hints, progress: Progress = lambda _: None) -> Grid:
    """The cells of delimited text, of a workbook, or of a zip that holds one of them."""
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is over the limit of {MOST_BYTES / 1e6:g} MB.")
    return _open(content, hints, progress, nested=False)


def _open(content: bytes, hints: Hints, progress: Progress, nested: bool) -> Grid:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(content, None, hints.sheet, progress)
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if hints.sheet:
            raise InputError(f"There is no sheet {quoted(hints.sheet)}: this is a text file.")
        return read_text(content, hints, progress)
    archive = Archive(content)
    if nested or {"[Content_Types].xml", "content.xml"} & set(archive.sizes):
        return read_workbook(content, archive, hints.sheet, progress)
    return _open_member(archive, hints, progress)


def _open_member(archive: Archive, hints: Hints, progress: Progress) -> Grid:
    """Read the chosen table, or else the largest. Those named readings or guesses come first."""
    names = [
        name
        for name in sorted(archive.sizes, key=lambda n: (n.endswith(".txt"), -archive.sizes[n]))
        if name.lower().endswith(_TABLES) and not name.rpartition("/")[2].startswith((".", "~"))
    ]
    if not names:
        raise InputError("The zip holds no CSV file and no workbook.")
    likely = [name for name in names if re.search("readings|guesses", name.lower())] or names
    if hints.sheet in names:
        likely, hints = [hints.sheet], replace(hints, sheet=None)
    elif hints.sheet and len(names) > 1:
        raise InputError(f"The zip has no file {quoted(hints.sheet)}.")
    grid = _open(archive.read(likely[0]), hints, progress, nested=True)
    return replace(
        grid,
        source=f"{quoted(likely[0], 60)} of a zip, {grid.source}",
        sheets=tuple(names) if len(names) > 1 else grid.sheets,
        questions=which_table("The zip holds several tables.", likely),
    )
