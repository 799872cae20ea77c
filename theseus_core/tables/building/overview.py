"""Say which columns were read, and which numbers were left out."""

import numpy as np

from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import quoted
from theseus_core.tables.cell_ranges import column_spec, letter
from theseus_core.tables.cells.cell_text import Kind
from theseus_core.tables.layout.body import Body
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.questions import listed

_DIGITS, _LONGEST_SPEC = 6, 60


def describe_reading(layout: Layout, rows: Ints, values: Floats, left_out: list[str]) -> str:
    """Say where the readings of these `rows` are, how far they range, and what is left out."""
    body, where = layout.body, _where(layout)
    truths = [_columns(body, layout.truths)] if layout.truths else []
    truths += [listed("row", [row + 1 for row in layout.truth_rows])] * bool(layout.truth_rows)
    where += f"; the truths are in {' and '.join(truths)}" * bool(truths)

    dropped = (body.grid.kinds[:, layout.readings] == Kind.NUMBER).any(axis=1)
    dropped[rows] = dropped[layout.truth_rows] = False
    if body.header is not None:
        dropped[body.header] = False
    parts = [body.cite(unused)] if (unused := layout.unused_numbers()) else []
    parts += [listed("row", (np.flatnonzero(dropped) + 1).tolist())] * bool(dropped.any())
    parts += left_out
    omitted = f"Numbers left out: {'; '.join(parts)}" if parts else "No numbers were left out"
    span = f"Readings run from {number(values.min(), _DIGITS)} to {number(values.max(), _DIGITS)}"
    sheet = f" The cells are from {body.grid.source}." * (len(body.grid.sheets) > 1)
    return f"{where}. {span}. {omitted}.{sheet}"


def _where(layout: Layout) -> str:
    """Say where the workers, the tasks and the readings are."""
    body = layout.body
    filled = [column for column in layout.readings if body.filled[column]] or layout.readings
    workers, tasks = (" and ".join(map(body.name, c)) for c in (layout.workers, layout.tasks))
    if layout.form == "transposed":
        workers = "the headings" + f" that fit {quoted(layout.pattern)}" * bool(layout.pattern)
    tasks = "the headings" if layout.form == "wide" else tasks or "the rows"
    return (
        f"The workers are in {workers or 'the rows'}, the tasks in {tasks}, "
        f"and the readings in {_columns(body, filled)}"
    )


def _columns(body: Body, columns: list[int]) -> str:
    """The letters of some columns, with the first and the last heading."""
    if len(columns) == 1:
        return f"column {body.name(columns[0])}"
    if len(spec := column_spec(columns)) > _LONGEST_SPEC:
        spec = f"{spec[:_LONGEST_SPEC].rpartition(',')[0]},…,{letter(columns[-1])}"
    first, last = (both_ends(body.headings[column]) for column in (columns[0], columns[-1]))
    between = "to" if len(columns) > 2 else "and"
    return f"columns {spec}" + f" (“{first}” {between} “{last}”)" * bool(first and last)


def both_ends(heading: str, end: int = 20) -> str:
    """Shorten a heading in the middle, since either end may tell it from the others."""
    return heading if len(heading) <= 2 * end + 1 else f"{heading[:end]}…{heading[-end:]}"
