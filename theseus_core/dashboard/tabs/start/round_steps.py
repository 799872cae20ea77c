"""The second part of Start here: one round, from the readings to the pay and the result."""

from dataclasses import astuple
from functools import lru_cache, partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design import volunteer_charts
from theseus_core.analysis.design.behaviour import Effort, effort, everybody_joins, volunteers_text
from theseus_core.dashboard.course import page_address
from theseus_core.dashboard.crowd_icons import figure, moods_of
from theseus_core.dashboard.widgets.board import joined, notice, table, tag
from theseus_core.display.formatting import counted, degrees, fixed, number
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.single_round import SimulatedRound, play_round

from .number_line import dots, number_line, placed
from .pay_slip import HEADINGS, PaySlip, printed
from .screen import Screen, Simulated, Situation, Step

_MOST_FIGURES, _MOST_ROWS = 60, 40
"""A larger crowd is shown by its ablest workers."""

FIRST_ROUND = 26
"""In the story this round is a typical one: its turnout, pay and error are near their averages."""

CHEATING_LESSON = page_address("lessons/6-break-it.ipynb")
_WHY_NOT_ZERO = Markup(
    "<b>Why not all report zero?</b> If all agreed to that, they would earn the whole bonus. The "
    'paper assumes that they do not. <a href="{}" target="_blank">Lesson&nbsp;6</a> tries it.'
).format(CHEATING_LESSON)

_CALLED_OFF = notice(
    "warning", "This round is called off: with fewer than two volunteers, nobody has a peer."
)


@lru_cache(maxsize=4)
def _played(scenario: Scenario, round_number: int) -> SimulatedRound:
    return play_round(design_of(scenario), round_number)


def _both_rounds(now: Situation) -> tuple[SimulatedRound, SimulatedRound]:
    """The round, and the same crowd's round under flat pay."""
    s = now.design.scenario
    return _played(s, now.round_number), _played(s.replace(penalty_scale=0), now.round_number)


def _readings(now: Situation) -> Screen:
    ours, flat = _both_rounds(now)
    truth = float(ours.truths[0])
    reach = 3 * now.design.scenario.worst_noise[1]
    reach = max([reach, *np.abs(flat.readings[:, 0] - truth)])
    span = truth - reach, truth + reach
    paragraphs = [
        f"All {now.design.scenario.workers:,} workers hear the offer, and each makes the two "
        "choices that you just made. Those who join are the volunteers. Each round has a new "
        "crowd, so their number varies around "
        f"{number(now.design.equilibrium.expected_volunteers, 2)}. "
        "A lone volunteer would have no peer, so her round would be called off.",
        "The purple crowd is the same people under flat pay: equal coins for all, whatever they "
        "report. Then effort is pure loss.",
        "Each dot is one worker's reading of the first room. Both lines have the same scale.",
    ]
    crowds = (
        _crowd("Paid to agree" if now.design.contract.a else "Penalty off", ours, span, "you"),
        _crowd("Flat pay", flat, span, "idler"),
    )
    return Screen(paragraphs, joined(crowds))


def _crowd(name: str, played: SimulatedRound, span: Pair, role: str) -> Markup:
    choices, moods = played.choices, moods_of(played.choices)
    people = list(zip(moods, choices.joined, strict=True))[:_MOST_FIGURES]
    row = tag("div", *(figure(mood, role if joins else "out") for mood, joins in people))
    does = {
        frozenset({"keen"}): " and try their hardest",
        frozenset({"idle"}): ", and nobody tries",
    }.get(frozenset(moods) - {"plain"}, "")
    heading = tag("h3", f"{name}: {int(choices.joined.sum()):,} of {len(moods):,} join{does}")
    marks = (
        placed(span, played.truths[0], "marker", "hidden truth"),
        *dots(span, played.readings[:, 0], role),
    )
    line = number_line(span, "reading (°C)", *marks) if played.steps else _CALLED_OFF
    return tag("div", heading, row, line, style=f"ts-crowd ts-{role}")


def _pay(now: Situation) -> Screen:
    design, played = now.design, _both_rounds(now)[0]
    paragraphs = [
        "Each volunteer is compared with one random peer, over "
        f"{counted(len(played.truths), 'room')}. " + _who_gains(design, played),
        _about_bonuses(design, played),
        _WHY_NOT_ZERO,
    ]
    return Screen(paragraphs, _pay_table(design, played) if played.steps else _CALLED_OFF)


def pay_slips(design: Design, played: SimulatedRound) -> list[PaySlip]:
    """Each volunteer's slip, ablest first."""
    bonuses, costs = played.choices.b[played.volunteers], played.choices.cost[played.volunteers]
    parts = zip(bonuses, bonuses - played.pay, costs, strict=True)
    return [PaySlip.of(design, *each) for each in parts]


def _who_gains(design: Design, played: SimulatedRound) -> str:
    if not played.steps:
        return ""
    losers = sum(slip.profit < 0 for slip in pay_slips(design, played))
    sentence = "Luck plays a part" if design.contract.a else "Her pay does not depend on it"
    if losers:
        sentence += f", and this time {losers:,} of them lost coins"
    return f"{sentence}. Each joined for her average profit, in the last column."


def _about_bonuses(design: Design, played: SimulatedRound) -> str:
    if design.scenario.information != "complete":
        return "All share one bonus, because here the platform does not know each worker's costs."
    if np.ptp(played.choices.b) == 0:
        return "All have the same bonus, because all have the same costs."
    return (
        f"Bonuses vary around {number(design.contract.b)} because base costs and effort costs "
        "vary. The platform is assumed to know these prices, and fits each offer to them."
    )


def _pay_table(design: Design, played: SimulatedRound) -> Markup:
    slips, noises = pay_slips(design, played), played.choices.noise[played.volunteers]
    rows = []
    expected = played.choices.expected[played.volunteers]
    for noise, slip, average in list(zip(noises, slips, expected, strict=True))[:_MOST_ROWS]:
        *parts, profit = (printed(design, amount) for amount in astuple(slip))
        style = "ts-bad" if slip.profit < 0 else "ts-ok"
        who = joined([figure("plain", "you"), fixed(noise, 2)])
        rows.append([who, *parts, tag("b", profit, style=style), printed(design, average)])
    total = printed(design, sum(slip.pay for slip in slips))
    whose = f"The {len(slips):,} volunteers are paid {total} coins in all"
    caption = whose if len(rows) == len(slips) else f"{whose}. These are the {len(rows)} ablest"
    return table(caption, ("noise (°C)", *HEADINGS, "average profit"), rows)


_WEIGHTED = Markup(
    "<b>It takes a weighted average.</b> A worker who is close to that average in all rooms gets "
    "more weight, and the average is taken again until it settles. The paper calls this truth "
    "discovery."
)
_METHOD_TEXT = {
    "mean": "Here it takes their plain average, so every worker has the same weight.",
    "median": "Here it takes the middle reading of each room.",
}


def _estimate(now: Situation) -> Screen:
    ours, flat = _both_rounds(now)
    method = _METHOD_TEXT.get(now.design.scenario.method, _WEIGHTED)
    paragraphs = ["The platform has many readings of each room, and needs one result.", method]
    if ours.mae is None:
        return Screen(paragraphs, _CALLED_OFF)
    error = f"In this round, the average room's result is off by {degrees(ours.mae)}."
    if flat.mae is not None:
        error += f" With flat pay it is off by {degrees(flat.mae)}."
    chart = volunteer_charts.estimate_chart(now.design, ours)
    return Screen([*paragraphs, error], chart)


def _everyone(now: Situation) -> Screen:
    design, everyone = now.design, volunteer_charts.with_everyone(now.design)
    bonuses = f"{number(everyone.contract.b)} coins in place of {number(design.contract.b)}"
    paragraphs = [
        "The platform could set Δ so high that it keeps nobody out. The bonus must then cover "
        f"even the worst thermometer: {bonuses}. Everybody gets the higher bonus.",
        "In return it gets more readings, but the added ones are the noisiest.",
    ]
    trying = effort(design) is effort(everyone) is Effort.HARDEST
    dearer = everyone.contract.b > design.contract.b
    if everybody_joins(design) or not (trying and dearer and everybody_joins(everyone)):
        paragraphs = [
            f"The platform could raise Δ to the worst thermometer. The bonus is then {bonuses}.",
            f"Then {volunteers_text(everyone)} join. Now {volunteers_text(design)} do.",
        ]
    comparing = partial(volunteer_charts.compare_turnouts, design, everyone)
    return Screen(paragraphs, Simulated(comparing, volunteer_charts.turnouts_chart))


STEPS = {
    "round": Step("Who joins, and what do they report?", _readings, shows_round=True),
    "pay": Step("What does each of them earn?", _pay, shows_round=True),
    "estimate": Step("How do many readings become one result?", _estimate, shows_round=True),
    "everyone": Step("Would more volunteers not be better?", _everyone),
}
