"""Read and aggregate the user's file in the background. This module has no widgets."""

from dataclasses import dataclass, field, replace

import numpy as np

from theseus_core.analysis.data.aggregation import Aggregation, aggregate
from theseus_core.analysis.data.peers import Draw, draw_peers, mean_disagreement
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.building.builder import build_table
from theseus_core.tables.building.truth_file import with_truths
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.detection import find_layout
from theseus_core.tables.layout.stated_layout import state_layout
from theseus_core.tables.layout.table_layout import Layout
from theseus_core.tables.parsing.cell_numbers import CellNumbers
from theseus_core.tables.parsing.grid import Progress
from theseus_core.tables.questions import AnswerNeeded, Question, answer
from theseus_core.tables.reader import open_cells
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
    draw: int = 1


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
    numbers: CellNumbers | None = None
    layout: Layout | None = None
    refusal: Question | None = None
    truths_refusal: Question | None = None
    shown: Request = field(default_factory=Request)
    plain: Table | None = None
    aggregation: Aggregation | None = None
    peers: Peers | None = None


def load(request: Request, before: LoadResult, progress: Progress) -> LoadResult:
    """Repeat only the steps whose inputs have changed."""
    now, old = replace(before, request=request), before.request
    if request.file is not old.file or request.hints != old.hints:
        if request.file is not old.file or _opening(request.hints) != _opening(old.hints):
            now.numbers = None
        _read(now, progress)
    if now.plain is None:
        return now
    now.shown = before.shown if now.refusal else request
    fresh = now.plain is not before.plain
    table = now.plain if fresh or not before.aggregation else before.aggregation.table
    if fresh or request.truths is not old.truths:
        now.truths_refusal = None
        if request.truths:
            try:
                table = with_truths(
                    now.plain, open_cells(request.truths.content, Hints()), request.hints
                )
            except InputError as error:
                now.truths_refusal = _refusal(request.truths, error)
    progress(0.8)
    same = before.aggregation and table is before.aggregation.table
    if not same or (request.method, request.standardise) != (old.method, old.standardise):
        now.aggregation = aggregate(table, request.method, request.standardise)
        progress(0.9)
        if fresh or request.standardise != old.standardise:
            readings = now.aggregation.readings
            drawn = draw_peers(readings, np.random.default_rng(request.draw))
            now.peers = Peers(*mean_disagreement(readings), drawn, request.draw)
    return now


def changed_sides(before: LoadResult, now: LoadResult) -> list[Question]:
    """Ask if new columns of readings alone have changed the guess of the workers or the tasks."""
    old, new = before.request.hints, now.request.hints
    if before.numbers is not now.numbers or not before.layout or not now.layout:
        return []
    if before.refusal or new == old or new != old.changed({"readings": new.readings}):
        return []
    layouts = [state_layout(layout) for layout in (now.layout, before.layout)]
    sides = [{side: stated[side] for side in ("worker", "task")} for stated in layouts]
    earlier_names = {*before.layout.workers, *before.layout.tasks}
    if sides[0] == sides[1] or earlier_names.intersection(now.layout.readings):
        return []
    answers = [
        answer(f"Workers in {s['worker']}, tasks in {s['task']}", form=None, **s) for s in sides
    ]
    return [Question("With these readings, the workers or the tasks are found elsewhere.", answers)]


def _read(now: LoadResult, progress: Progress) -> None:
    file, hints, shown = now.request.file, now.request.hints, now.shown
    now.refusal = None
    if now.numbers is None:  # Otherwise a refused correction leaves the grid in place.
        now.layout = None
    try:
        now.numbers = now.numbers or open_cells(file.content, hints, lambda s: progress(0.6 * s))
        progress(0.6)
        now.layout = find_layout(now.numbers, hints)
        progress(0.7)
        table, now.layout = build_table(now.layout, hints)
        if file is not shown.file or hints != shown.hints:  # Otherwise the user has gone back.
            now.plain = table
    except InputError as error:
        now.refusal = _refusal(file, error)


def _opening(hints: Hints) -> tuple[str | None, ...]:
    """The hints that decide how the file is split into cells."""
    return hints.encoding, hints.delimiter, hints.sheet, hints.decimal


def _refusal(file: File, error: InputError) -> Question:
    why = error.question if isinstance(error, AnswerNeeded) else Question(str(error), ())
    return replace(why, sentence=f"{quoted(file.name)} was not read. {why.sentence}")
