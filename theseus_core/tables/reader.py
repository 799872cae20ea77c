"""The entry point that runs all three stages on a file."""

from .building.builder import build_table
from .cells.files import open_cells
from .hints import Hints
from .layout.roles import find_layout
from .table import Table


def read_table(content: bytes, hints: Hints | None = None) -> Table:
    """Read the bytes of a file, with the user's corrections in `hints`, into a `Table`."""
    hints = hints or Hints()
    return build_table(find_layout(open_cells(content, hints), hints), hints)
