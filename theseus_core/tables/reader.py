"""The entry points that read a file: its cells alone, or the whole table."""

from functools import partial

from theseus_core.model.common.errors import InputError

from .building.builder import build_table
from .hints import Hints
from .layout.detection import find_layout
from .parsing.cell_numbers import CellNumbers
from .parsing.file_formats import read_grid
from .parsing.grid import MOST_BYTES, Progress
from .size_check import check_size
from .table import Table

_GRID_SHARE = 0.7
"""The share of the time for opening a file that goes into splitting it into cells."""


def read_table(content: bytes, hints: Hints | None = None) -> Table:
    """Parse a file, find its layout and build its table."""
    hints = hints or Hints()
    return build_table(find_layout(open_cells(content, hints), hints), hints)[0]


def open_cells(content: bytes, hints: Hints, progress: Progress = lambda _: None) -> CellNumbers:
    """Parse delimited text, a workbook, or a zip that holds one of them."""
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is over the limit of {MOST_BYTES / 1e6:g} MB.")
    check = partial(check_size, hints)
    grid = read_grid(content, hints, lambda share: progress(_GRID_SHARE * share), check)
    return CellNumbers.of(grid, lambda share: progress(_GRID_SHARE + (1 - _GRID_SHARE) * share))
