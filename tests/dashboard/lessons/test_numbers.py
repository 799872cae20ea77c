"""Each number in a lesson's text is checked, in its place.

Each lesson has a function here. It gives, for each cell that has numbers, their values in reading
order. A number that the text merely gives, as in a quiz, is named once and used in the answer.
"""

import ast
import re
from itertools import combinations

import numpy as np
import pytest
from scipy import integrate, stats

from theseus_core import Scenario, design
from theseus_core.analysis.data.aggregation import aggregate
from theseus_core.dashboard.course import LESSONS
from theseus_core.dashboard.lessons import crowd
from theseus_core.dashboard.lessons.comparison import standing
from theseus_core.dashboard.lessons.costs import UNKNOWN_COSTS
from theseus_core.dashboard.lessons.stress import floored_profits
from theseus_core.dashboard.lessons.turnout import learn
from theseus_core.model.lesson_game import MEAN_TRUTH, game_design
from theseus_core.model.scenario.presets import STORY

from .helpers import read

LABELS = re.compile(
    r"\]\(.*?\)|(Lesson|Lab) \d|Condition \(\d+\)|^\d-[a-z-]+$|\^\{2\}|^\d\. |\(1/d\)", re.MULTILINE
)
"""Digits that are no quantities: links, names, exponents and the numbers of a list."""

GAME, PLAN = game_design().contract, design(STORY)
TRUTH_VARIANCE = 10**2 / 12


def be_a_worker():
    def chance_of_a_loss(peer):
        return stats.chi2.sf(10 * (GAME.b - 4) / (1 + peer**2), 10)

    apart, bonus, rate, gaps = 2, 12, 2, np.array([1, 3])
    mean = np.mean(gaps**2)
    pays = [bonus - rate * mean, 4, 7, 8]
    return {
        "flat": [game_design(flat=True).contract.b],
        "pay": [GAME.b, GAME.a],
        "gap": [apart, GAME.a * apart**2],
        "ask-luck": [GAME.b - (1 + 7 / 3) - 4, 100 * integrate.quad(chance_of_a_loss, 1, 2)[0]],
        "quiz": [bonus, rate, *gaps, *pays, *gaps**2, mean, bonus, rate, mean],
    }


def truth_discovery():
    rooms, ana, ben = 400, 20, 26
    estimates = [ana, (2 * ana + ben) / 3, (ana + ben) / 2, (ana + 2 * ben) / 3]
    return {
        "careless": [crowd.CARELESS, rooms],
        "ask-careless": [aggregate(crowd.small_crowd(crowd.NOISES, rooms)).maes["crh"]],
        "quiz": [ana, ben, *estimates, ana, ana, ben],
    }


def the_contract():
    slope, ablest, weak = np.mean(STORY.cost_slope), STORY.best_noise[0], 0.25
    saving, best, rate = 3, 1, 0.5
    peak, gain_gone = saving / (2 * rate), saving / rate - best
    return {
        "penalty": [slope],
        "profit": [np.mean(STORY.cost_base)],
        "ask-slack": [weak, ablest, weak, slope / (2 * weak), slope / (2 * ablest)],
        "bonus": [PLAN.contract.a],
        "ask-belief": [np.sqrt((2.027867**2 + 2.027867 * ablest + ablest**2) / 3)],
        "quiz": [saving, best, rate, best, peak, gain_gone, saving, gain_gone],
    }


def choosing_delta():
    goals, tight, paper = np.array([STORY.theta, 0.99]), 50, Scenario(alpha=5)
    opens, paper_opens = (design(s).range.alpha_needed for s in (STORY.replace(alpha=tight), paper))
    printed, exact = (
        design(STORY.replace(alpha=tight, rules=r)).range for r in ("printed", "exact")
    )
    assert exact.upper > 3 * printed.upper
    noises, budget = np.array([0.5, 1, 1.5]), PLAN.budget
    spends = [budget.expected_spend, 250, 350]
    ratios = [noises.mean() / noises[0], noises.max() / noises[0], noises.sum() / noises[0]]
    return {
        "floor": [STORY.workers],
        "ask-theta": [*goals, *(0.5 + 3.5 * (1 - (1 - goals) ** (1 / STORY.workers)))],
        "ceiling": [100 * STORY.beta, STORY.alpha],
        "ask-ceiling": [STORY.alpha, tight, opens // 1, paper.alpha, paper_opens // 1],
        "ask-cautious": [tight, printed.upper, tight, exact.upper],
        "budget": [STORY.budget],
        "ask-spend": [
            budget.required,
            *spends,
            PLAN.thresholds[0],
            PLAN.equilibrium.expected_volunteers,
            STORY.workers,
        ],
        "quiz": [*noises, *ratios, noises.sum(), noises[0], 600, 900],
    }


def unknown_costs():
    printed, exact = design(UNKNOWN_COSTS), design(UNKNOWN_COSTS.replace(rules="exact"))
    narrow = design(UNKNOWN_COSTS.replace(delta_h=1.55))
    lower, upper = 10, 20
    return {
        "band": printed.thresholds,
        "ask-gap": [narrow.thresholds[1], narrow.budget.required],
        "ask-peers": [printed.equilibrium.noisiest, printed.budget.required, exact.budget.required],
        "quiz": [lower, upper, lower - 2, (lower + upper) / 2, upper + 10],
    }


def break_it():
    efforts, least, lakes, reading = np.linspace(0, 1, 11), 0.5, 15, 23
    enough = next(m for m in range(1, 7) if np.argmax(floored_profits(m, efforts)[1]) == 10)
    return {
        "zero": [MEAN_TRUTH],
        "cheat": [MEAN_TRUTH, MEAN_TRUTH],
        "ask-cheat": [1 / (TRUTH_VARIANCE + 1)],
        "double": [GAME.a, least],
        "ask-idle-and-shade": [least, 4 - 5.25 * least, 4 / 5.25],
        "ask-bias": [2],
        "ask-floor": [enough],
        "quiz": [lakes, reading, lakes, reading, reading, reading],
    }


def a_better_rule():
    def fewest_mistakes(scenario, among):
        plan = design(scenario)
        at_rest = scenario, plan.thresholds[0], np.sqrt(plan.equilibrium.peer_variance)
        return next(n for n in range(31) if not learn(*at_rest, n / among)[-1]), among

    pot = next(stake for stake in range(100) if standing("crh_share", stake).noise == 1)
    hopeful, thresholds = 0.6, np.linspace(0.6, 3, 49)
    emptied = max(x for x in thresholds if not learn(STORY, x, hopeful)[-1])
    fatal = [*fewest_mistakes(STORY, 100), *fewest_mistakes(Scenario(), 100_000)]
    return {
        "ask-pot": [30, pot],
        "ask-rivals": [MEAN_TRUTH],
        "learning": [STORY.workers],
        "ask-learning": [hopeful, emptied],
        "ask-many-mistakes": [25, 100, *fatal],
        "quiz": [5],
    }


def values_of(name):
    return globals()[name.partition("-")[2].replace("-", "_")]()


def numerals(cell):
    """Those of the cell's text in reading order. The text of a code cell is its strings."""
    text = cell.source
    if cell.cell_type == "code":
        nodes = [n for n in ast.walk(ast.parse(text)) if isinstance(getattr(n, "value", 0), str)]
        text = "\n".join(n.value for n in sorted(nodes, key=lambda n: (n.lineno, n.col_offset)))
    return re.findall(r"[0-9]+(?:\.[0-9]+)?", re.sub(r",(?=\d{3})", "", LABELS.sub("", text)))


def rounded_like(values, written):
    """Each value with as many decimals as the numeral in its place."""
    places = (len(numeral.partition(".")[2]) for numeral in written)
    return [f"{float(value):.{n}f}" for value, n in zip(values, places, strict=True)]


@pytest.mark.parametrize("name", LESSONS)
def test_every_number_is_right_in_its_place_and_any_swap_would_show(name):
    cells = {cell.id: found for cell in read(name).cells if (found := numerals(cell))}
    expected = values_of(name)
    assert list(cells) == list(expected)
    for key, written in cells.items():
        assert written == rounded_like(expected[key], written), key

    written, values = ([x for part in each.values() for x in part] for each in (cells, expected))
    for i, j in combinations(range(len(written)), 2):
        swapped = list(written)
        swapped[i], swapped[j] = written[j], written[i]
        assert float(written[i]) == float(written[j]) or swapped != rounded_like(values, swapped)
