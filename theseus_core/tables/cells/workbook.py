"""Read sheets of an xlsx, xls or ods workbook with calamine."""

import fnmatch
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import python_calamine as calamine

from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.questions import listed, which_table

from .archive import Archive
from .grid import Cell, Grid, Progress, make_grid, require_few_cells
from .xlsx_formats import Formats, xlsx_formats

Rows = list[list[Cell]]

_ODS_WARNINGS = {
    rb'value-type="percentage"': "In an ods file 40% is read as 0.4",
    rb'visibility="(collapse|filter)"': "In an ods file hidden rows and columns are read too",
}


def read_workbook(
    content: bytes, archive: Archive | None, chosen: str | None, progress: Progress
) -> Grid:
    """The cells of the `chosen` sheets, or of the first visible one that has any."""
    kind = "xls" if not archive else "ods" if "content.xml" in archive.sizes else "xlsx"
    with _file_errors(kind):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    names, candidates = _sheet_names(book, chosen)
    sheets: dict[str, tuple[Rows, Formats]] = {}
    for name in candidates:
        formats = xlsx_formats(archive, name) if archive and kind == "xlsx" else Formats()
        if rows := _sheet_rows(book, name, kind, formats):
            sheets[name] = rows, formats
            require_few_cells(sum(len(each) * len(each[0]) for each, _ in sheets.values()))
            if chosen is None:
                break
    if not sheets:
        raise InputError(f"{quoted(chosen) if chosen else 'The workbook'} is empty.")
    rows, formats = _joined(sheets) if len(sheets) > 1 else next(iter(sheets.values()))
    others = f", of {len(names)} sheets" if len(names) > 1 else ""
    ods = archive.read("content.xml") if archive else b""
    offered = candidates[candidates.index(name) :] if chosen is None else []
    return replace(
        make_grid(rows, len(rows), progress),
        source=f"{listed('sheet', list(map(quoted, sheets)))} of an {kind} workbook{others}",
        sheets=names,
        questions=which_table("The workbook has several sheets.", offered),
        hidden_rows=frozenset(formats.hidden_rows),
        hidden_columns=frozenset(formats.hidden_columns),
        warnings=tuple(
            f"{words}. To have it read as it is shown, save it as xlsx."
            for pattern, words in _ODS_WARNINGS.items()
            if re.search(pattern, ods)
        ),
    )


@contextmanager
def _file_errors(kind: str) -> Iterator[None]:
    """Report calamine's errors about the file. Those about how we called it are our faults."""
    try:
        yield
    except BaseException as error:  # A panic in Rust is no Exception, and has no class to import.
        about_file = (calamine.PasswordError, calamine.XmlError, calamine.ZipError)
        general = type(error) is calamine.CalamineError or type(error).__name__ == "PanicException"
        if not general and not isinstance(error, about_file):
            raise
        raise InputError(
            f"This is not a readable {kind} workbook ({quoted(error, 80)}). It may be damaged, "
            "too large or protected by a password: save it again as xlsx or CSV."
        ) from None


def _sheet_names(
    book: calamine.CalamineWorkbook, chosen: str | None
) -> tuple[tuple[str, ...], list[str]]:
    """The names of all sheets, and of those to read. `chosen` is a name, or a list of patterns."""
    sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    visible = [each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible]
    if chosen is None or chosen in names:
        return names, visible if chosen is None else [chosen]
    found: list[str] = []
    for part in map(str.strip, chosen.split(",")):
        if not (fitting := [part] if part in names else fnmatch.filter(visible, part)):
            raise InputError(
                f"There is no sheet {quoted(part)}, only {', '.join(map(quoted, names))}."
            )
        found += fitting
    return names, list(dict.fromkeys(found))


def _sheet_rows(book: calamine.CalamineWorkbook, name: str, kind: str, formats: Formats) -> Rows:
    """Rows as they are shown: 0.4 may be 40%, and a merged name is in each of its rows."""
    merges = kind != "ods"  # calamine does not read them there.
    with _file_errors(kind):
        sheet = book.get_sheet_by_name(name, load_merged_cells=merges)
    corners = [*formats.texts, *([sheet.end] if sheet.end else [])]
    if not corners:
        return []
    height, width = (max(side) + 1 for side in zip(*corners, strict=True))
    require_few_cells(height * width)
    rows: Rows = [
        [value if type(value) is float else _text(value) for value in row]
        for row in sheet.to_python(skip_empty_area=False, preserve_errors=True)
    ]
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for r, c in formats.percents:
        if r < height and c < width and isinstance(share := rows[r][c], float):
            # Three decimals are avoided, since they could be taken for thousands.
            rows[r][c] = re.sub(r"(\.\d{3})$", r"\g<1>0", f"{100 * share:.12g}") + "%"
    for (r, c), text in formats.texts.items():
        rows[r][c] = text
    for (top, left), (bottom, _) in sheet.merged_cell_ranges if merges else ():
        for row in rows[top + 1 : bottom + 1] if left < width else ():
            row[left] = rows[top][left]
    return rows


def _text(value: object) -> Cell:
    if isinstance(value, calamine.CellError):
        return value.value
    return float(value) if type(value) is int else str(value)


def _joined(sheets: dict[str, tuple[Rows, Formats]]) -> tuple[Rows, Formats]:
    """Put each sheet's rows below those of the one before, with a last column for its name."""
    joined: Rows = []
    formats, headings = Formats(), list[Cell]()
    width = max(len(rows[0]) for rows, _ in sheets.values())
    for name, (rows, own) in sheets.items():
        rows = [row + [""] * (width - len(row)) for row in rows]
        words = [sum(isinstance(cell, str) and cell != "" for cell in row) for row in rows[:10]]
        top = words.index(max(words))  # A title has fewer words than the headings.
        if not joined:
            headings = rows[top]
            joined += [*rows[:top], [*headings, "Sheet"]]
        elif rows[top] != headings:
            raise InputError(
                f"The sheets {quoted(next(iter(sheets)))} and {quoted(name)} have different "
                "headings, so they cannot be read together."
            )
        formats.hidden_rows += [len(joined) + r - top - 1 for r in own.hidden_rows if r > top]
        formats.hidden_columns += own.hidden_columns
        joined += [[*row, name] if row.count("") < width else [] for row in rows[top + 1 :]]
    return joined, formats
