"""The command `theseus run`, which designs and simulates one scenario."""

import argparse
from dataclasses import asdict
from pathlib import Path

import numpy as np

from theseus_core.analysis.design.diagnosis import NO_FIX, caveat, fix, fix_text, problems
from theseus_core.analysis.results.result_tables import policy_lines
from theseus_core.model.mechanism.design import design_of, named_thresholds
from theseus_core.model.scenario import Scenario, formats
from theseus_core.model.simulation.policies import simulate
from theseus_core.version import __version__

from .streams import print_json, read_file


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("scenario", nargs="?", type=Path, metavar="SCENARIO.json")


def main(options: argparse.Namespace) -> None:
    """Design and simulate one scenario."""
    scenario = Scenario()
    if options.scenario:
        scenario = Scenario.from_json(read_file(options.scenario, formats.MOST_BYTES))
    design, result = design_of(scenario), simulate(scenario)
    if not options.json:
        changes = fix(scenario)
        advice = [f"To make it sound: {fix_text(changes)}." if changes else NO_FIX]
        print(design, *([] if design.sound else advice), "", policy_lines(result), sep="\n")
        return
    span = ("lower", "upper", "empty", "alpha_needed")
    print_json(
        {
            "versions": {"theseus": __version__, "numpy": np.__version__},
            "scenario": formats.versioned(asdict(scenario)),
            "range": {name: getattr(design.range, name) for name in span},
            "thresholds": named_thresholds(design),
            "contract": asdict(design.contract),
            "budget": asdict(design.budget),
            "equilibrium": asdict(design.equilibrium),
            "mae": {
                key: {"mean": rounds.mean, "std": rounds.std, "rounds": len(rounds.counted)}
                for key, rounds in result.policies.items()
            },
            "negative_payments": result.theseus.negative_share,
            "sound": design.sound,
            "warnings": list(problems(design).values()),
            "notes": [remark] if (remark := caveat(design)) else [],
        }
    )
