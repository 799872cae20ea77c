"""The `theseus` command."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, astuple
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from tqdm import tqdm

from . import saving
from .basics import InputError
from .experiments.paper import SETTINGS, refine_figures
from .experiments.simulation import simulate
from .figures.chart import csv_text
from .figures.paper import caption, offline_page, setting_chart
from .mechanism.blueprint import design, named_thresholds
from .mechanism.problems import problems
from .scenario import Scenario


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]} (see {self.prog} --help).")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input exits 2 with one sentence on standard error."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # a pipe on Windows would refuse Δ
    try:
        options = _parser().parse_args(arguments)
        options.command(options)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="theseus", description="Without a command, serve the dashboard.")
    parser.add_argument("--version", action="version", version=version("theseus-core"))
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free from 8866")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--room",
        nargs="?",
        const="0.0.0.0",
        metavar="ADDRESS",
        help="serve other machines too, behind a token (default address: all)",
    )
    parser.set_defaults(command=_serve)
    commands = parser.add_subparsers(title="commands")

    def command(function: Any, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(function.__name__[1:], help=summary, description=summary)
        sub.add_argument("--json", action="store_true", help="print JSON, not a report")
        sub.set_defaults(command=function)
        return sub

    run = command(_run, "design and simulate one scenario")
    run.add_argument("scenario", nargs="?", type=Path, metavar="SCENARIO.json")
    figures = command(_reproduce, "make the paper's Figures 2 to 5, as an HTML page and a CSV")
    figures.add_argument("--out", type=Path, default=Path("theseus-figures"), metavar="DIR")
    figures.add_argument("--trials", type=int, default=Scenario().trials, metavar="N")
    return parser


def _serve(options: argparse.Namespace) -> None:
    from .dashboard.server import serve

    serve(options.port, not options.no_browser, options.room)


def _run(options: argparse.Namespace) -> None:
    scenario = Scenario()
    if options.scenario:
        scenario = Scenario.from_json(_read(options.scenario, saving.MOST_BYTES))
    plan, result = design(scenario), simulate(scenario)
    found = problems(plan)
    if not options.json:
        advice = [f"! {p.sentence} {p.action + '.' if p.mend else ''}".strip() for p in found]
        print(plan, *advice, "", result, sep="\n")
        return
    span = ("lower", "upper", "empty", "alpha_needed")
    _print_json(
        {
            "scenario": saving.to_dict(scenario),
            "range": {name: getattr(plan.range, name) for name in span},
            "thresholds": named_thresholds(plan),
            "contract": asdict(plan.contract),
            "budget": asdict(plan.budget),
            "equilibrium": asdict(plan.equilibrium),
            "mae": {
                key: {"mean": rounds.mean, "std": rounds.std, "rounds": len(rounds.counted)}
                for key, rounds in result.policies.items()
            },
            "negative_payments": result.theseus.negative_share,
            "warnings": [problem.sentence for problem in found],
        }
    )


def _reproduce(options: argparse.Namespace) -> None:
    steps = refine_figures(options.trials, seed=0)
    with _writing(options.out):
        options.out.mkdir(parents=True, exist_ok=True)
    layout = "Simulating {percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} to go"
    with tqdm(total=1.0, bar_format=layout, disable=options.json) as bar:
        for figures in steps:
            bar.update(figures.progress - bar.n)
    points = figures.points
    page, sheet = options.out / "figures.html", options.out / "figures.csv"
    with _writing(options.out):
        page.write_text(offline_page(points, options.trials), encoding="utf-8")
        rows = csv_text(list(asdict(points[0])), map(astuple, points))
        sheet.write_text(rows, encoding="utf-8", newline="")
    if options.json:
        _print_json([asdict(point) for point in points])
    else:
        charts = [setting_chart(name, points) for name in SETTINGS]
        print(caption(options.trials), *(c.sentence for c in charts), sep="\n")
        print(f"Wrote {page} and {sheet}.")


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None


def _read(path: Path, most: int) -> bytes:
    """A file's bytes, up to one more than `most`: enough for its reader to refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))
