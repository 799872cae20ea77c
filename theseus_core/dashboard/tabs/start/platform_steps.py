"""The last part of Start here: the budget, what the platform knows of costs, and a recap."""

import math
from functools import partial

from markupsafe import Markup

from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import counted, degrees, number, told_apart
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import middle_costs, terms
from theseus_core.model.mechanism.design import Design, design_of

from .pictures import bar, crowd, titled, trio, worker
from .screen import Screen, Situation, Slider, Step, at_automatic_threshold, field_slider
from .worker_steps import expected_slip, printed


def _budget(now: Situation) -> Screen:
    design, s = now.moved("budget"), now.design.scenario
    people = typical_people(design)
    everybody = ["keen"] * len(people.moods)
    bonus = number(design.contract.b)
    cases = [
        (f"An average round: {volunteers_text(design)} join", people.moods),
        (f"The worst case: all {s.workers:,} join, at a bonus of {bonus}", everybody),
    ]
    amounts = design.budget.expected_spend, design.budget.required
    scale = 0, 1.15 * max(*amounts, now.value)
    pictures = []
    for (heading, moods), pay in zip(cases, amounts, strict=True):
        name, kind = ("✓ fits", "coins") if pay <= now.value else ("✗ too much", "loss")
        coins = f"{told_apart(pay, now.value)[0]} coins"
        row = bar(name, coins, scale, (0, pay), f"{kind} ts-budget", now.value)
        pictures.append(titled(heading, crowd(moods, people.each), row))
    paragraphs = [
        "The budget B must cover the worst case of your offer: everybody happens to have the best "
        "thermometer, so all join and earn the most.",
        Markup("<b>It is only a check.</b> More budget changes neither the offer nor the error."),
        "With the same offer, twice the workers need twice the budget.",
        "Short of money? A stricter Δ needs a lower bonus, and so less budget.",
    ]
    result = "✓ The check passes." if design.budget.ok else "✗ The check fails."
    return Screen(paragraphs, joined(pictures), "Move the budget, the dashed line.", result)


def _saving_at_threshold(design: Design) -> float:
    """How far the cost of a worker at Δ is below her base cost."""
    return middle_costs(design.scenario)[0] * design.thresholds[0]


def _costs(design: Design) -> Slider:
    saved = _saving_at_threshold(at_automatic_threshold(design))
    low, high = (max(round(base - saved, 2), 0) for base in design.scenario.cost_base)
    span = 0, 2 * high + 1
    return Input("range", "Cost of the work", limits=span, slider=span, step=0.01), (low, high)


def _information(now: Situation) -> Screen:
    design = at_automatic_threshold(now.design)
    s = design.scenario.replace(cost_base=[x + _saving_at_threshold(design) for x in now.value])
    known, unknown = design_of(s), design_of(s.replace(information="incomplete"))
    paragraphs = [
        "These workers all have a noise of Δ. Yet the work costs some more than others.",
        Markup(
            "So far the platform knew each one's cost, and fitted her bonus to it. That is "
            "<b>complete information.</b>"
        ),
        Markup(
            "If it knows only the range, all get the same offer. That is <b>incomplete "
            "information.</b> It may overpay cheap workers, and lose costly ones."
        ),
    ]
    best = known.thresholds[0]
    cards = (
        titled("Complete: own offers", _cheap_and_costly(known, best)),
        titled("Incomplete: one offer", _cheap_and_costly(unknown, best)),
    )
    low, high = (degrees(delta, 3) for delta in unknown.thresholds)
    aims = {f"noise below {low}": "all join", "between": "cost decides", f"above {high}": "none"}
    zones = tag("div", *(tag("div", x, tag("h3", aims[x])) for x in aims), style="ts-choices")
    spends = known.budget.expected_spend, unknown.budget.expected_spend
    rows = zip(("complete", "incomplete"), told_apart(*spends), spends, strict=True)
    bars = (bar(name, f"{x} coins", (0, max(spends)), (0, pay), "coins") for name, x, pay in rows)
    split = titled("So one offer aims at two thresholds, in place of Δ", zones)
    paid = titled("Total pay in an average round", *bars)
    picture = joined([tag("div", *cards, style="ts-choices"), split, paid])
    task = "The handles are the lowest and the highest cost. Pull them apart."
    return Screen(paragraphs, picture, task)


def _cheap_and_costly(design: Design, best: float) -> Markup:
    """The workers with the lowest and the highest base cost, at the same best noise."""
    s, slip = design.scenario, expected_slip(design, best)
    slope, middle = middle_costs(s)

    def person(name: str, base: float) -> list[str]:
        bonus = float(terms(s, *design.thresholds, slope, base)[1])
        pay, cost = slip.pay + bonus - design.contract.b, slip.cost + base - middle
        mood, says = ("keen", "I join") if pay >= cost - 1e-9 else ("plain", "I stay out")
        sums = f"pay {printed(design, pay)}", f"cost {printed(design, cost)}"
        return [says, worker(mood), tag("b", name), *sums]

    return trio(*map(person, ("cheapest", "costliest"), s.cost_base))


_RECAP = [
    ("idle", "Nobody can check, so agreement pays."),
    ("keen", "The penalty buys effort, and accuracy."),
    ("plain", "The bonus keeps those above Δ out, which saves money."),
    ("keen", "Truth discovery turns their readings into one result."),
    ("idle", "This requires one true value, shared tasks, and no collusion."),
]


def _recap(now: Situation) -> Screen:
    s = now.design.scenario
    recap = (tag("span", worker(mood), tag("span", x), style="ts-beside") for mood, x in _RECAP)
    alone = math.hypot(s.best_noise[0], s.shared_noise) * math.sqrt(2 / math.pi)
    histograms = (
        f"Each histogram holds the errors of {counted(s.trials, 'round')}. Left is better. "
        "Without Theseus everybody joins, and tries by chance or not at all. "
        f"The best thermometer alone is off by {degrees(alone)} on average."
    )
    result = "Alone, nobody gains by changing her effort or whether she joins: an equilibrium."
    return Screen([*recap, histograms], "", "In Explore, drag Δ through the crowd.", result)


STEPS = {
    "budget": Step("Can the platform afford it?", _budget, partial(field_slider, "budget")),
    "information": Step("What if the costs are unknown?", _information, _costs),
    "accuracy": Step("Recap: what does Theseus buy?", _recap),
}
