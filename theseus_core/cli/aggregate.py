"""The command `theseus aggregate`, which runs truth discovery on a file."""

import argparse
import re
from dataclasses import asdict, fields
from pathlib import Path

import numpy as np

from theseus_core.analysis.data.aggregation import METHODS, Aggregation, aggregate
from theseus_core.display.formatting import number, percent
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.tables.building.builder import build_table
from theseus_core.tables.building.truths import with_truths
from theseus_core.tables.cells.files import open_cells
from theseus_core.tables.cells.grid import MOST_BYTES
from theseus_core.tables.hints import CHOICES, NONE, ROW_OPTIONS, Hints, as_options
from theseus_core.tables.layout.labels import TRUTHS
from theseus_core.tables.layout.roles import find_layout
from theseus_core.tables.layout.stated import FORMS
from theseus_core.tables.questions import both_ends
from theseus_core.tables.table import Table

from .streams import print_json, read_file

_SHOWN, _NAME_END = 40, 45
_MOST_ROWS = 2_000_000
_WHERE = "where they are named: columns such as A or A+B, “headings” or “rows”"
_REPEATABLE = {
    "readings": ("SPEC", 'exactly the columns that hold readings, as in C:H,K or "Tea *"'),
    "worker": ("WHERE", f'{_WHERE}; or a part of each heading, as in "week*_{{judge?}}"'),
    "task": ("WHERE", _WHERE),
    "filter": ("CONDITION", 'read only such rows, as in "phase=test", "item!=demo*" or "trial>2"'),
    "value": ("COLUMN", "the same as --form long --readings COLUMN"),
    "truth_column": ("COLUMN", "by letter or heading; or none"),
    "use": ("COLUMN", "take as readings"),
    "leave_out": ("COLUMN", "ignore"),
    "sheet": ("NAME", 'or a file of a zip; "Day *" joins several sheets'),
    "gap": ("NUMBER", "marks no reading, as -999 may; or none"),
}
"""The options that may be given again, with what each takes and its help."""
_CHOICE_HELP = {
    "quotes": 'whether " encloses a cell or is text',
    "percent": "whether 40%% is 40 or 0.4",
    "repeats": "if a worker gave a task twice",
    "similar_names": "such as Ana and ANA",
}
_ROW_HELP = {"reading": "count as readings", "truth": "take as the truths", "out": "ignore"}
_FLAGS = {
    "--skip-text": "skip answers that are not numbers",
    "--extract-numbers": "take 40 out of “about 40”",
    "--fill-down": "an empty cell repeats the name above it",
    "--drop-unnamed": "skip readings that have no worker or no task",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    # Before Python 3.14, argparse takes the codes in `--gap -99,99` for an unknown option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, a workbook or a zip")
    parser.add_argument("--truth", type=Path, metavar="FILE", help="a truth for each task")
    parser.add_argument("--method", type=str.lower, choices=METHODS, default="crh")
    parser.add_argument(
        "--standardise", action="store_true", help="weigh tasks by their own spread"
    )
    reading = parser.add_argument_group("correcting how the file is read")
    for name, (takes, meaning) in _REPEATABLE.items():
        option = "--" + name.replace("_", "-")
        reading.add_argument(option, action="append", default=[], metavar=takes, help=meaning)
    for role, name in ROW_OPTIONS.items():
        meaning = f"{_ROW_HELP[role]}, as in 6 or 6,8-10"
        reading.add_argument(name, action="extend", type=_rows, metavar="ROWS", help=meaning)
    reading.add_argument("--header-row", type=int, metavar="N", help="from 1; 0 for none")
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--form", choices=FORMS)
    for name, values in CHOICES.items():
        option = "--" + name.replace("_", "-")
        reading.add_argument(option, choices=values, help=_CHOICE_HELP.get(name))
    for name, meaning in _FLAGS.items():
        reading.add_argument(name, action="store_true", help=meaning)


def _rows(text: str) -> list[int]:
    spans = [re.fullmatch(r"(\d{1,7})(?:[-:](\d{1,7}))?", part.strip()) for part in text.split(",")]
    rows = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(rows) < len(spans) or not all(rows) or sum(map(len, rows)) > _MOST_ROWS:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a list of rows, such as 6,8-10")
    return [row for span in rows for row in span]


def main(options: argparse.Namespace) -> None:
    """Run truth discovery on a table of readings."""
    hints = _hints(options)
    table, correction = _read(options.file, hints)
    if options.truth:
        content = read_file(options.truth, MOST_BYTES)
        try:
            table = with_truths(table, open_cells(content, Hints(encoding=hints.encoding)), hints)
        except InputError as error:
            raise InputError(f"{options.truth}: {error}") from None
    aggregation = aggregate(table, options.method, options.standardise)
    if not options.json:
        print(*_report(aggregation, correction), sep="\n")
        return
    maes, found = aggregation.maes, aggregation.discovery
    errors = {"mae": maes[options.method], "mae_by_method": maes} if maes else {}
    print_json(
        {
            "estimates": dict(zip(table.tasks, aggregation.estimates.tolist(), strict=True)),
            "weights": dict(zip(table.workers, found.weights.tolist(), strict=True)),
            "converged": found.converged,
            "iterations": found.iterations,
            **errors,
            "notes": [_overview(table), correction, *table.notes, *aggregation.warnings],
            "warnings": _warnings(aggregation),
        }
    )


def _hints(options: argparse.Namespace) -> Hints:
    given = vars(options) | {"readings": options.readings + options.value}
    for name in _REPEATABLE:
        given[name] = (";" if name == "filter" else ",").join(dict.fromkeys(given[name])) or None
    given["form"] = options.form or ("long" if options.value else None)
    given["use"] = dict.fromkeys(options.use, True) | dict.fromkeys(options.leave_out, False)
    rows = {"reading": options.keep_row, "truth": options.truth_row, "out": options.omit_row}
    given["rows"] = {row: role for role in rows for row in rows[role] or ()}
    return Hints(**{field.name: given[field.name] for field in fields(Hints)})


def _read(path: Path, hints: Hints) -> tuple[Table, str]:
    """The table, and a sentence on how to correct its layout. A refusal gets that sentence too."""
    layout = find_layout(open_cells(read_file(path, MOST_BYTES), hints), hints)
    # The other options are repeated, so that this list alone gives the same table.
    replaced = ("readings", "worker", "task", "form", "use")
    others = {n: x for n, x in asdict(hints).items() if (x or x == 0) and x is not False}
    others = {name: given for name, given in others.items() if name not in replaced}
    if not layout.truths and any(role in TRUTHS for role in layout.body.roles):
        others["truth_column"] = NONE
    options = as_options(layout.statement() | others)
    correction = f"If the layout is wrong, change these options and run it with them: {options}"
    try:
        return build_table(layout, hints), correction
    except InputError as error:
        if layout.refusal:
            raise
        raise InputError(f"{error} {correction}") from None


def _overview(table: Table) -> str:
    return f"{table.summary}. {table.description}"


def _warnings(aggregation: Aggregation) -> list[str]:
    """Each warning names the option that answers it, if there is one."""
    asked = [question.with_options(assumed=True) for question in aggregation.table.questions]
    return asked + aggregation.warnings


def _report(aggregation: Aggregation, correction: str) -> list[str]:
    table, weights = aggregation.table, aggregation.discovery.weights
    lines = [_overview(table), correction, *table.notes]
    lines += [f"! {warning}" for warning in _warnings(aggregation)]
    lines += ["", f"{'estimate':>12}  task, by {METHODS[aggregation.method]}"]
    estimates = zip(aggregation.estimates[:_SHOWN], table.tasks, strict=False)
    lines += [f"{number(value, 5):>12}  {both_ends(task, _NAME_END)}" for value, task in estimates]
    lines += ["", f"{'weight':>12}  worker"]
    heaviest = np.argsort(-weights, kind="stable")[:_SHOWN]
    lines += [f"{percent(weights[i]):>12}  {table.workers[i]}" for i in heaviest]
    if max(len(table.tasks), len(table.workers)) > _SHOWN:
        lines.append(f"Each list stops at {_SHOWN}; --json has all.")
    if aggregation.maes:
        ranked = sorted(aggregation.maes.items(), key=lambda item: item[1])
        lines += ["", "MAE: " + ", ".join(f"{METHODS[m]} {number(mae, 4)}" for m, mae in ranked)]
    # A name must not carry escape codes to the terminal.
    return ["".join(c if c.isprintable() else "?" for c in line) for line in lines]
