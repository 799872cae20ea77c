"""The cheats in which all stay at home, and report the same constant or made-up pattern."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from theseus_core.model.common.arrays import Floats

from .cheat_search import LARGEST_LIE
from .common_random_numbers import SampleMean
from .experiment import Experiment
from .rule_runner import RuleError


@dataclass(frozen=True)
class Collusion:
    """The shared report that pays best, in words, and each worker's gain by it.

    `fault` is the message of a rule that failed for some report, which could not be judged.
    `larger_pays` says that they gain clearly more by the report, exaggerated `LARGEST_LIE` times.
    """

    words: str
    gain: SampleMean
    fault: str
    larger_pays: bool


def constants(experiment: Experiment) -> dict[str, Floats]:
    """The middle and the ends of the truths' range, by their description."""
    game = experiment.game
    return {game.with_unit(x): np.array(x) for x in (game.mean_truth, *game.truth_range)}


def patterns(experiment: Experiment) -> dict[str, Floats]:
    """Reports for each task, by their description. All stay within the range of the truths."""
    game = experiment.game
    (low, high), place = game.truth_range, np.arange(game.tasks)
    least, most = game.with_unit(low), game.with_unit(high)
    if low == high:
        return constants(experiment)
    # A rule never sees the truths, so to it they are numbers that the crowd made up.
    made_up = {f"the same random numbers from {least} to {most}": experiment.truths}
    if game.tasks == 1:
        return made_up
    return {
        f"{least} and {most} in turn": np.where(place % 2, high, low),
        f"{least} for the first half of the tasks and {most} for the rest": np.where(
            place < game.tasks / 2, low, high
        ),
        **made_up,
    }


def best_collusion(
    experiment: Experiment, reports: dict[str, Floats], honest: SampleMean
) -> Collusion:
    """A later report must be clearly better than the first, which is the easiest to picture."""
    nets, fault = {}, ""
    for words, values in reports.items():
        try:
            nets[words] = experiment.net_if_all_report(values, words)
        except RuleError as error:
            fault = str(error)
    if not nets:
        return Collusion("", SampleMean(math.nan, math.nan), fault, False)
    first = next(iter(nets))
    better = [x for x in nets if experiment.difference(nets[x], nets[first]).low > 0]
    words = max(better, key=lambda x: nets[x].value, default=first)
    centre, larger_pays = experiment.game.mean_truth, False
    with suppress(RuleError):
        far = experiment.net_if_all_report(centre + LARGEST_LIE * (reports[words] - centre), words)
        larger_pays = all(experiment.difference(far, x).low > 0 for x in (nets[words], honest))
    return Collusion(words, experiment.difference(nets[words], honest), fault, larger_pays)
