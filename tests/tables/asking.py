"""Reading a file as a user does, who answers the reader's questions."""

from theseus_core.tables.building.builder import build_table
from theseus_core.tables.cells.files import open_cells
from theseus_core.tables.hints import Hints
from theseus_core.tables.layout.roles import find_layout
from theseus_core.tables.questions import AnswerNeeded


def read_table(content, hints=None):
    hints = hints or Hints()
    return build_table(find_layout(open_cells(content, hints), hints), hints)


def attempt(content, hints=None):
    """The table, or None, and the questions that came with it or in its place."""
    try:
        table = read_table(content.encode() if isinstance(content, str) else content, hints)
    except AnswerNeeded as unsure:
        return None, [unsure.question]
    return table, table.questions


def answered(content, choice=0, **given):
    """The table after one answer to the only question, which must then be gone."""
    _, (question,) = attempt(content, Hints(**given))
    table, more = attempt(content, Hints(**given).changed(question.answers[choice].changes))
    assert not more
    return table
