"""The last part of Start here: the budget, what the platform knows of costs, and a recap."""

import math
from functools import partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import counted, degrees, fixed, number, told_apart
from theseus_core.model.mechanism.contract import middle_costs, terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import FIELDS

from .pictures import bar, crowd, titled, trio, worker
from .screen import Screen, Situation, Step, field_slider


def _budget(now: Situation) -> Screen:
    design, s = now.moved("budget"), now.design.scenario
    workers = min(2 * s.workers, FIELDS["workers"].limits[1])
    larger = now.moved("budget", workers=workers, trials=1)
    people = typical_people(design)
    everybody = ["keen"] * len(people.moods)
    cases = [
        (f"An average round: {volunteers_text(design)} join", people.moods),
        (f"The worst case: all {s.workers:,} join", everybody),
    ]
    amounts = design.budget.expected_spend, design.budget.required
    scale = 0, 1.15 * max(*amounts, now.value)
    pictures = []
    for (heading, moods), pay in zip(cases, amounts, strict=True):
        name, kind = ("✓ fits", "coins") if pay <= now.value else ("✗ too much", "loss")
        row = bar(name, f"{number(pay)} coins", scale, (0, pay), f"{kind} ts-budget", now.value)
        pictures.append(titled(heading, crowd(moods, people.each), row))
    paragraphs = [
        "The budget B must cover the worst case: everybody has the best thermometer, so all join "
        "and earn the most.",
        Markup("<b>It is only a check.</b> More budget changes neither the offer nor the error."),
        f"The check counts the whole crowd. With {workers:,} workers the bonus would be "
        f"{number(larger.contract.b)}, and the worst case {number(larger.budget.required)} coins.",
    ]
    result = "✓ The check passes." if design.budget.ok else "✗ The check fails."
    return Screen(paragraphs, joined(pictures), "Move the budget, the dashed line.", result)


def _information(now: Situation) -> Screen:
    known, unknown = (now.moved("cost_base", information=x) for x in ("complete", "incomplete"))
    paragraphs = [
        "Workers' costs differ. So a cost's slider has two handles: the lowest and the highest.",
        Markup("With <b>complete information</b> the platform knows each worker's costs."),
        Markup(
            "With <b>incomplete information</b> it knows only their range, so one bonus must "
            "tempt even the costliest. Cheaper workers keep the difference."
        ),
    ]
    spends = known.budget.expected_spend, unknown.budget.expected_spend
    pictures = (
        titled("Complete: a bonus to fit each worker", _bonuses(known, max(spends))),
        titled("Incomplete: one bonus for all", _bonuses(unknown, max(spends))),
    )
    joining = (number(each.equilibrium.expected_volunteers) for each in (known, unknown))
    result = (
        "With unknown costs the volunteers go from {} to {}, and their pay from {} to {} coins."
    )
    result = result.format(*joining, *told_apart(*spends))
    return Screen(paragraphs, joined(pictures), "Pull the handles apart.", result)


def _bonuses(design: Design, most_pay: float) -> Markup:
    """Three workers with the lowest, the middle and the highest base cost, and a round's pay."""
    s, pay = design.scenario, design.budget.expected_spend
    costs = np.linspace(*s.cost_base, 3)
    bonuses = np.broadcast_to(terms(s, *design.thresholds, middle_costs(s)[0], costs)[1], 3)
    seen = [number(cost) if s.information == "complete" else "?" for cost in costs]
    offers = zip(bonuses, seen, strict=True)
    people = trio(*([f"bonus {fixed(b, 2)}", worker("keen"), f"base cost {c}"] for b, c in offers))
    return people + bar("total pay", f"{number(pay)} coins", (0, most_pay), (0, pay), "coins")


_RECAP = [
    ("idle", "Nobody can check, so pay rewards agreement."),
    ("keen", "The penalty buys effort, and effort buys accuracy."),
    ("plain", "Δ keeps noisy workers out, which saves money."),
    ("slack", "θ, α and β set the range of Δ. The budget is then checked."),
]


def _recap(now: Situation) -> Screen:
    s = now.design.scenario
    recap = (tag("span", worker(mood), tag("span", x), style="ts-beside") for mood, x in _RECAP)
    alone = math.hypot(s.best_noise[0], s.shared_noise) * math.sqrt(2 / math.pi)
    histograms = (
        f"Each histogram holds the errors of {counted(s.trials, 'round')}. Left is better. The "
        f"best thermometer alone is off by {degrees(alone)}."
    )
    result = "✓ A sound design. Each worker does what pays her best: an equilibrium."
    if not now.design.sound:
        result = "✗ This design is flawed. Explore says why."
    return Screen([*recap, histograms], "", "In Explore, drag Δ through the crowd.", result)


STEPS = {
    "budget": Step("Can the platform afford it?", _budget, partial(field_slider, "budget")),
    "information": Step(
        "What if the costs are unknown?", _information, partial(field_slider, "cost_base")
    ),
    "accuracy": Step("Recap: what does Theseus buy?", _recap),
}
