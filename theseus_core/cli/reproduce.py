"""The command `theseus reproduce`, which simulates and draws the paper's Figures 2 to 5."""

import argparse
from pathlib import Path

from tqdm import tqdm

from theseus_core.analysis.charts.chart import csv_text
from theseus_core.analysis.paper.paper_figures import (
    SETTINGS,
    caption,
    offline_page,
    refine_figures,
    setting_chart,
)
from theseus_core.model.scenario import Scenario

from .streams import print_json, writing

_COLUMNS = ("setting", "workers", "tasks", "policy", "mean", "std", "rounds")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("--out", type=Path, default=Path("theseus-figures"), metavar="DIR")
    parser.add_argument("--trials", type=int, default=Scenario().trials, metavar="N")


def main(options: argparse.Namespace) -> None:
    """Make the paper's Figures 2 to 5, as an offline HTML page and a CSV."""
    steps = refine_figures(options.trials, seed=0)
    with writing(options.out):
        options.out.mkdir(parents=True, exist_ok=True)
    layout = "Simulating {percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} to go"
    # With disable=None, tqdm writes nothing unless stderr is a terminal.
    with tqdm(total=1.0, bar_format=layout, disable=options.json or None) as bar:
        for figures in steps:
            bar.update(figures.progress - bar.n)
    points = figures.points
    records = [{name: getattr(point, name) for name in _COLUMNS} for point in points]
    page, sheet = options.out / "figures.html", options.out / "figures.csv"
    with writing(options.out):
        page.write_text(offline_page(points, options.trials), encoding="utf-8")
        rows = csv_text(_COLUMNS, ([*record.values()] for record in records))
        sheet.write_text(rows, encoding="utf-8", newline="")
    if options.json:
        print_json(records)
    else:
        charts = [setting_chart(name, points) for name in SETTINGS]
        print(caption(options.trials), *(f"{c.title} {c.sentence}" for c in charts), sep="\n")
        print(f"Wrote {page} and {sheet}.")
