"""Read and aggregate the user's file in the background. This module has no widgets."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from theseus_core.analysis.data.aggregation import Aggregation, aggregate
from theseus_core.analysis.data.peers import Draw, draw_peers, mean_disagreement
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.building.builder import build_table
from theseus_core.tables.building.truths import with_truths
from theseus_core.tables.cells.files import open_cells
from theseus_core.tables.cells.grid import Grid, Progress
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.columns import Layout
from theseus_core.tables.layout.roles import find_layout
from theseus_core.tables.questions import AnswerNeeded, Question
from theseus_core.tables.table import Table


@dataclass(frozen=True)
class File:
    """A file as it came from the browser."""

    name: str = ""
    content: bytes = b""


@dataclass(frozen=True)
class Request:
    """Everything that the result depends on."""

    file: File = File()
    hints: Hints = field(default_factory=Hints)
    truths: File | None = None
    method: str = ""
    standardise: bool = False


@dataclass(frozen=True)
class Peers:
    """Each worker's disagreement with all her peers, and with one, in the draw of this `number`."""

    average: Floats
    exact: bool
    draw: Draw
    number: int


@dataclass
class LoadResult:
    """The file as far as it could be read, and the results of the last one that could be.

    `plain` is that one's table before any file of truths, and `shown` is its request.
    """

    request: Request = field(default_factory=Request)
    grid: Grid | None = None
    layout: Layout | None = None
    refusal: Question | None = None
    truths_refusal: Question | None = None
    shown: Request = field(default_factory=Request)
    plain: Table | None = None
    aggregation: Aggregation | None = None
    peers: Peers | None = None

    @property
    def questions(self) -> Sequence[Question]:
        """The open questions about the file."""
        if self.refusal:
            return [self.refusal]
        return self.aggregation.table.questions if self.aggregation else []


def load(request: Request, before: LoadResult, progress: Progress) -> LoadResult:
    """Repeat only the steps whose inputs have changed."""
    now, old = replace(before, request=request), before.request
    if request.file is not old.file or request.hints != old.hints:
        if request.file is not old.file or _opening(request.hints) != _opening(old.hints):
            now.grid = None
        _read(now, progress)
    if now.plain is None:
        return now
    fresh = now.plain is not before.plain
    table = now.plain if fresh or not before.aggregation else before.aggregation.table
    if not now.refusal:
        earlier = before.shown.truths if request.file is before.shown.file else None
        now.shown = replace(request, truths=earlier)
        if fresh or request.truths is not earlier:
            table = _add_truths(now, now.plain)
    progress(0.8)
    same = before.aggregation and table is before.aggregation.table
    if not same or (request.method, request.standardise) != (old.method, old.standardise):
        now.aggregation = aggregate(table, request.method, request.standardise)
        progress(0.9)
        if fresh or request.standardise != old.standardise:
            readings = now.aggregation.readings
            drawn = draw_peers(readings, np.random.default_rng(1))
            now.peers = Peers(*mean_disagreement(readings), drawn, number=1)
    return now


def _add_truths(now: LoadResult, table: Table) -> Table:
    """The table with the newest truths that fit it. A refused file leaves the earlier ones."""
    now.truths_refusal = None
    for file in filter(None, (now.request.truths, now.shown.truths)):
        try:
            hints = now.request.hints
            grid = open_cells(file.content, Hints(encoding=hints.encoding))
            table = with_truths(table, grid, hints)
        except InputError as error:
            now.truths_refusal = now.truths_refusal or _refusal(file, error)
        else:
            now.shown = replace(now.shown, truths=file)
            break
    return table


def _read(now: LoadResult, progress: Progress) -> None:
    file, hints, shown = now.request.file, now.request.hints, now.shown
    now.refusal = now.truths_refusal = None
    if now.grid is None:  # Otherwise a refused correction leaves the grid in place.
        now.layout = None
    try:
        now.grid = now.grid or open_cells(file.content, hints, lambda share: progress(0.6 * share))
        progress(0.6)
        now.layout = find_layout(now.grid, hints)
        progress(0.7)
        if file is not shown.file or hints != shown.hints:  # Otherwise the user has gone back.
            now.plain = build_table(now.layout, hints)
    except InputError as error:
        now.refusal = _refusal(file, error)


def _opening(hints: Hints) -> tuple[str | None, ...]:
    """The hints that decide how the file is split into cells."""
    return hints.encoding, hints.delimiter, hints.quotes, hints.sheet, hints.decimal


def _refusal(file: File, error: InputError) -> Question:
    why = error.question if isinstance(error, AnswerNeeded) else Question(str(error), ())
    return replace(why, sentence=f"{quoted(file.name)} was not read. {why.sentence}")
