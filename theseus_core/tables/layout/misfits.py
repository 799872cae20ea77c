"""Ask about a table that does not fit the plain rules, where the user has not stated enough."""

import re
from collections import Counter

import numpy as np

from theseus_core.tables.hints import Hints, column_spec
from theseus_core.tables.questions import Question, answer, listed

from .columns import Columns, Layout
from .labels import names_a_rater, words

_SAMPLED_TIMES, _LISTED_COLUMNS = 10, 40
_LONG_FORM_COLUMNS = 5
"""A file of bare numbers with more columns than this is taken as a matrix."""


def misfit(layout: Layout, columns: Columns, hints: Hints) -> Question | None:
    """The first question that must be answered before this layout can be read."""
    body, stated = layout.body, columns.stated
    if not layout.readings or not len(layout.rows):
        return _no_readings(layout)
    if body.subheaders and not (hints.readings or hints.skip_text):
        rows = [row + 1 for row in body.subheaders]
        return Question(
            f"There are words above the numbers in {listed('row', rows)}, so the file may have "
            "several rows of headings. Check that every column of numbers is a task.",
            [
                answer("Leave the words out", rows=dict.fromkeys(rows, "out")),
                answer(f"The headings are in row {rows[0]}", header_row=rows[0]),
            ],
        )
    if layout.form == "long" and not layout.tasks:
        return Question(f"It is not clear which columns to read. {_how_to_state(layout)}")
    if not stated.form and layout.form == "wide" and (doubt := _not_wide(layout, columns)):
        return _which_form(*doubt, layout, columns)
    if stated.readings is None and (sentence := _odd_headings(layout)):
        whole = answer("Read them all", **layout.statement())
        return Question(f"{sentence} Say which columns hold the readings.", [whole])
    return None


def _no_readings(layout: Layout) -> Question:
    body, grid = layout.body, layout.body.grid
    option = "--delimiter" if grid.delimiter else "--sheet"
    opened = f"The file was read as {grid.source} ({option} changes that)."
    if not len(layout.rows):
        return Question(f"No readings were found below the headings. {opened}")
    if numbers := layout.unused_numbers():
        sentence = f"No readings were found. The only numbers are in {body.cite(numbers)}."
        return Question(sentence, [answer("Use them as readings", readings=column_spec(numbers))])
    return Question(f"No readings were found: no column holds numbers. {opened}")


def _which_form(sentence: str, likeliest: str, wide: Layout, columns: Columns) -> Question:
    """Offer the wide or the transposed form. The columns of a long one are never guessed."""
    people = {"repeats": "people"} if wide.workers and wide.body.repeats(wide.workers) else {}
    answers = [answer("Each row is a worker", **wide.statement(), **people)]
    if likeliest == "long" or not (other := columns.layout(likeliest)).readings:
        return Question(f"{sentence} {_how_to_state(wide)}", answers)
    return Question(sentence, [answer("Each row is a task", **other.statement()), *answers])


def _how_to_state(layout: Layout) -> str:
    body = layout.body
    names = listed("column", list(map(body.name, body.columns)), _LISTED_COLUMNS)
    return (
        f"If a row is one reading, say which of the {names} hold the readings, the workers and "
        "the tasks (--readings COLUMN --worker COLUMN --task COLUMN)."
    )


def _not_wide(layout: Layout, columns: Columns) -> tuple[str, str] | None:
    """A reason to doubt that each row is one worker, and the form that it suggests."""
    body = layout.body
    workers = [column for column in layout.workers if body.roles[column] != "index"]
    if workers and body.repeats(workers):
        return f"The names in {body.cite(workers)} repeat.", "long"
    tasks = [c for c in columns.headed("task") if not body.numeric[c] or c == body.columns[0]]
    if tasks:
        form = "long" if workers or body.repeats(tasks) else "transposed"
        return f"By its heading, {body.cite(tasks[:1])} names tasks.", form
    if columns.stated.workers is not None:
        return None
    raters = [column for column in layout.readings[:50] if names_a_rater(body.headings[column])]
    if len(raters) > 1:
        return f"By their headings, {body.cite(raters)} are workers.", "transposed"
    texts = [c for c in columns.texts if c not in workers and 2 * body.filled[c] > len(body.rows)]
    named = workers and body.roles[workers[0]] != "id"
    if columns.times and not named and not texts and _from_a_logger(layout, columns.times[0]):
        return f"The times in {body.cite(columns.times[:1])} look like a logger's.", "transposed"
    if body.header is None and not workers and 2 < len(body.columns) <= _LONG_FORM_COLUMNS:
        texts = body.columns[:1]
    repeating = [c for c in texts if 1 < body.distinct([c]) < body.filled[c]]
    one_row_each = workers and body.distinct(workers) == body.filled[workers].max()
    from_a_form = columns.times and len(layout.readings) > 1
    if repeating and not one_row_each and not from_a_form:
        return f"The values in {body.cite(repeating)} repeat, as workers or tasks would.", "long"
    return None


def _from_a_logger(layout: Layout, column: int) -> bool:
    """Whether times have a heading that forms do not use, or come in even steps."""
    if words(layout.body.headings[column]) in ("time", "date", "datetime", "date time"):
        return True
    grid, seconds = layout.body.grid, []
    for code in grid.codes[layout.rows[:_SAMPLED_TIMES], column]:
        clock = re.search(r"(\d\d?):(\d\d)(?::(\d\d))?", grid.text(code))
        seconds.append(np.dot(list(map(int, clock.groups("0"))), [3600, 60, 1]) if clock else 0)
    return len(seconds) > 2 and len(set(np.diff(seconds) % (12 * 3600))) == 1


def _odd_headings(layout: Layout) -> str:
    """A sentence on the headings of readings that are missing, repeat, or extend another."""
    body = layout.body
    if body.header is None:
        return ""
    headings = {column: body.headings[column] for column in layout.readings}
    count = Counter(headings.values())
    if missing := [column for column, heading in headings.items() if not heading]:
        return f"There are numbers without a heading in {body.cite(missing)}."
    if same := [column for column, heading in headings.items() if count[heading] > 1]:
        return f"The headings of {body.cite(same)} repeat."
    ends = {column: re.split(" [-–] ", text, maxsplit=1)[1:] for column, text in headings.items()}
    if longer := [column for column, end in ends.items() if end and end[0] in count]:
        return f"As with a quiz's points, another heading is repeated in {body.cite(longer)}."
    return ""
