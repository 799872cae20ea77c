"""The last part of Start here: the budget, what the platform knows of costs, and a recap."""

from functools import partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.marks import policy_name
from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.analysis.design.typical_crowd import moods_of, typical_people
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import capital, degrees, number, percent, told_apart
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.simulation.single_round import Crowd, choose

from .pictures import Case, bar, crowd, error_cases, number_line, placed, titled, worker
from .screen import Screen, Situation, Slider, Step, field_slider
from .variations import at_automatic_threshold, doubled, mean_error


def _budget(now: Situation) -> Screen:
    design, s = now.moved("budget"), now.design.scenario
    people = typical_people(design)
    everybody = ["keen"] * len(people.moods)
    most = number(design.budget.required / s.workers)
    cases = [
        (f"An average round: {volunteers_text(design)} join", people.moods),
        (f"The worst case: all {s.workers:,} join, and each expects {most}", everybody),
    ]
    amounts = design.budget.expected_spend, design.budget.required
    scale = 0, 1.15 * max(*amounts, now.value)
    pictures = []
    for (heading, moods), pay in zip(cases, amounts, strict=True):
        name, kind = ("✓ fits", "coins") if pay <= now.value else ("✗ too much", "loss")
        coins = f"{told_apart(pay, now.value)[0]} coins"
        row = bar(name, coins, scale, pay, f"{kind} ts-budget", now.value)
        pictures.append(titled(heading, crowd(moods, people.each), row))
    paragraphs = [
        "The budget B must cover the worst case of your offer: everybody happens to have the best "
        "thermometer, so all join and have the least penalty.",
        Markup("<b>It is only a check.</b> More budget changes neither the offer nor the error."),
        "Short of money? A stricter Δ needs a lower bonus and less budget, but fewer come.",
    ]
    larger = design_of(doubled(s).replace(delta_t=design.thresholds[0]))
    if error := mean_error(larger.scenario):
        paragraphs.append(
            f"The same offer to {larger.scenario.workers:,} workers needs a budget of "
            f"{number(larger.budget.required)}, and gives an error of {degrees(error)}."
        )
    result = "✓ The check passes." if design.budget.ok else "✗ The check fails."
    return Screen(paragraphs, joined(pictures), "Move the budget, the dashed line.", result)


def _wide_costs(design: Design) -> Slider:
    """The base cost starts a third either side of its middle, so that its effect can be seen."""
    middle = middle_costs(design.scenario)[1]
    low, high = (float(f"{middle * thirds / 3:.2g}") for thirds in (2, 4))
    return field_slider("cost_base", design)[0], (low, high)


def _information(now: Situation) -> Screen:
    known = at_automatic_threshold(now.moved("cost_base"))
    unknown = design_of(known.scenario.replace(information="incomplete"))
    paragraphs = [
        Markup(
            "The same work costs some people more. With <b>complete information,</b> the platform "
            "fits each bonus to that cost, so Δ is one straight cut."
        ),
        Markup(
            "With <b>incomplete information</b> it knows only the range of costs. Its one offer "
            "must tempt costly workers too, so cheap ones are overpaid. If that draws in noisier "
            "peers, everybody's penalty grows."
        ),
    ]
    result = (
        "Not knowing the costs, it aims at two thresholds: below Δₗ all join, above Δₕ none, "
        "and in between the cost decides."
    )
    low, high = known.scenario.best_noise
    span = low, min(low + 1.6 * (unknown.thresholds[1] - low), high)  # Room beyond Δₕ.
    pictures = (
        _by_cost("Complete", known, span, "Δ"),
        _by_cost("Incomplete", unknown, span, "Δₗ", "Δₕ"),
    )
    task = "The handles are the lowest and highest cost. Move them."
    return Screen(paragraphs, joined(pictures), task, result)


def _by_cost(name: str, design: Design, span: Pair, *threshold_names: str) -> Markup:
    """Three rows of workers, from the cheapest to the costliest, each in the order of noise."""
    s = design.scenario
    slope, middle = middle_costs(s)
    bases = {"costly": s.cost_base[1], "typical": middle, "cheap": s.cost_base[0]}
    lines = zip(design.thresholds, threshold_names, strict=False)
    marks = [placed(span, x, "marker", label) for x, label in lines]
    best = np.linspace(*span, 15)
    for row, (kind, base) in enumerate(bases.items()):
        alike = (np.full_like(best, x) for x in (s.worst_noise[1], slope, base, 0))
        choices = choose(design, Crowd(best, *alike))
        label = f"{kind}: bonus {number(choices.b[0])}"
        marks.append(placed(span, span[0], "label", label, height=row))
        people = zip(best, moods_of(choices), strict=True)
        marks += [placed(span, x, "standing", worker(mood), height=row) for x, mood in people]
    line = number_line(span, "noise at full effort (°C)", *marks)
    share = design.equilibrium.expected_volunteers / s.workers
    note = f"{percent(round(share, 2))} join, {_total_pay(design)}"
    return titled(f"{name}: rate {number(design.contract.a)}", line, note=note, style="ts-by-cost")


def _total_pay(design: Design) -> str:
    return f"total pay {number(design.budget.expected_spend)}"


_RECAP = [
    ("idle", "Nobody can check, so agreement pays."),
    ("keen", "The penalty buys effort, and effort buys accuracy."),
    ("plain", "A modest bonus leaves those above Δ out, and saves money."),
    ("keen", "Truth discovery turns the readings into one result."),
]


def _recap(now: Situation) -> Screen:
    design, s = now.design, now.design.scenario
    everyone, moods = design_of(s.replace(delta_t=s.best_noise[1])), typical_people(design).moods
    idle, by_chance = (capital(policy_name(policy)) for policy in ("max_std", "random_std"))
    pictures = error_cases(
        Case(idle, "worst noise", ["idle"] * len(moods), mean_error(s, "max_std")),
        Case(by_chance, "random noise", ["slack"] * len(moods), mean_error(s, "random_std")),
        Case(
            "All try hard",
            _total_pay(everyone),
            ["keen"] * len(moods),
            mean_error(everyone.scenario),
        ),
        Case("Only the able (Theseus)", _total_pay(design), moods, mean_error(s)),
    )
    recap = (tag("span", worker(mood), tag("span", x), style="ts-beside") for mood, x in _RECAP)
    judged = (
        "The paper judges Theseus against the first two crowds (Std means noise), by the error "
        "of many simulated rounds. A real platform never sees its error."
    )
    task = "In Explore, drag Δ through the crowd. Its histograms hold the errors of single rounds."
    return Screen([*recap, judged], pictures, task)


STEPS = {
    "budget": Step("Can the platform afford it?", _budget, partial(field_slider, "budget")),
    "information": Step("What if the costs are unknown?", _information, _wide_costs),
    "accuracy": Step("Recap: what does Theseus buy?", _recap),
}
