"""Say which columns were read and which numbers were left out, and warn of doubtful rows."""

import numpy as np

from theseus_core.display.formatting import counted, number
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import quoted
from theseus_core.tables.hints import as_options
from theseus_core.tables.layout.body import names
from theseus_core.tables.layout.column_spec import describe_columns
from theseus_core.tables.layout.rows.excluded_rows import AS_FILTERED
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_text import Kind
from theseus_core.tables.parsing.grid import Grid
from theseus_core.tables.questions import listed
from theseus_core.tables.table import Note

_DIGITS = 6


def describe_reading(
    layout: Layout, values: Floats, dropped_rows: list[int], as_gaps: int, repeated: int
) -> str:
    """Say where the tasks and the truths are, how far the values range, and what is left out."""
    where = describe_layout(layout)
    truths = [describe_columns(layout.truths)] if layout.truths else []
    truths += [listed("row", [row + 1 for row in layout.truth_rows])] * bool(layout.truth_rows)
    where += f"; the truths are in {' and '.join(truths)}" * bool(truths)

    roles = layout.roles()
    unused = [c.name for c in layout.body.columns.values() if c.numbers and roles[c.index] == "out"]
    parts = [listed("column", unused)] * bool(unused)
    others = [row + 1 for row in dropped_rows if layout.excluded[row] != AS_FILTERED]
    parts += [listed("row", others)] * bool(others)
    if filtered := len(dropped_rows) - len(others):
        parts.append(f"{counted(filtered, 'row')}, by the filter")
    parts += [f"{counted(as_gaps, 'cell')} taken as missing"] * bool(as_gaps)
    parts += [counted(repeated, "repeated answer")] * bool(repeated)
    left_out = f"Numbers left out: {'; '.join(parts)}" if parts else "No numbers were left out"
    span = f"Readings run from {number(values.min(), _DIGITS)} to {number(values.max(), _DIGITS)}"
    return f"{where}. {span}. {left_out}.{describe_sheets(layout.body.grid)}"


def describe_sheets(grid: Grid) -> str:
    """A sentence to add if the file has other sheets than the one that was read."""
    return f" The cells are from {grid.source}." * (len(grid.sheets) > 1)


def describe_layout(layout: Layout) -> str:
    """Say where the workers, the tasks and the readings are."""
    filled = layout.filled_readings
    readings, keys = describe_columns(filled), layout.workers + layout.tasks
    named = f", named in {names(keys)}" if keys else ""
    if layout.form == "wide":
        tasks = "the tasks are" if filled[1:] else "the task is"
        return f"Each row is a worker{named}, and {tasks} {readings}"
    if layout.worker_pattern:
        pattern = quoted(layout.worker_pattern)
        return f"The tasks are in the rows{named}, and the workers in {readings}, as in {pattern}"
    if layout.form == "transposed":
        return f"Each row is a task{named}, and the workers are in {readings}"
    workers = (
        f"The workers are in {names(layout.workers)}" if layout.workers else "Each row is a worker"
    )
    return f"{workers}, the tasks are in {names(layout.tasks)}, and the readings are in {readings}"


def placeholder_warnings(layout: Layout) -> list[Note]:
    """Warn if a text such as NA, which is a gap among the readings, names a worker or a task."""
    body, warnings = layout.body, []
    for column in layout.workers + layout.tasks:
        codes = body.grid.codes_down(column.index)[body.rows]
        marks = np.unique(codes[(codes >= 0) & (body.numbers.kind[codes] == Kind.GAP)])
        if texts := [body.grid.text(code) for code in marks]:
            sentence = f"In column {column.name}, a mark for a missing value is taken as a name"
            others = ",".join(f'"{text}"' if "," in text else text for text in texts)
            option = as_options({"filter": f"{column.letter}!={others}"})
            warnings.append(Note(sentence, list(map(quoted, texts)), option=option))
    return warnings


def excluded_row_notes(layout: Layout, dropped_rows: list[int]) -> tuple[list[Note], list[Note]]:
    """Name the excluded rows in notes, or in warnings if they drop numbers without a question."""
    notes, warnings, unconfirmed = [], [], set(dropped_rows) - layout.confirmed_rows
    for reason in dict.fromkeys(layout.excluded.values()):
        rows = sorted(row for row, why in layout.excluded.items() if why == reason)
        if plain := [str(row + 1) for row in rows if row not in unconfirmed]:
            notes.append(Note(f"Rows left out as {reason}", plain))
    start = layout.body.header.first_row
    if above := sorted(row + 1 for row in unconfirmed if row < start):
        sentence = "Rows with numbers stand above the table, and are left out"
        warnings.append(Note(sentence, list(map(str, above)), option="--header-row"))
    if below := sorted(row + 1 for row in unconfirmed if row >= start):
        sentence = "Rows with numbers are left out as totals or other summaries"
        option = as_options({"rows": dict.fromkeys(below, "reading")})
        warnings.append(Note(sentence, list(map(str, below)), option=option))
    return notes, warnings
