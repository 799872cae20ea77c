"""The second part of Start here: one round, from the offer to the pay and the result."""

from functools import lru_cache, partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.typical_crowd import moods_of
from theseus_core.dashboard.course import page_address
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, notice, tag
from theseus_core.display.formatting import counted, degrees, number
from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import simulate
from theseus_core.model.simulation.single_round import SimulatedRound, play_round

from .pictures import bar, crowd, dots, number_line, placed, standing, stretch, stride, titled
from .screen import Screen, Situation, Step, field_slider
from .worker_steps import expected_slip, printed

FIRST_ROUND = 26
"""In the story this round is a typical one: its turnout, pay and error are near their averages."""

CHEATING_LESSON = page_address("lessons/6-break-it.ipynb")
_WHY_NOT_ZERO = Markup(
    "If all agreed to report zero, a useless result would earn full pay. The paper assumes "
    'they do not. <a href="{}" target="_blank">A lesson</a> tries it.'
).format(CHEATING_LESSON)

_CALLED_OFF = notice(
    "warning", "This round is called off: with fewer than two volunteers, nobody has a peer."
)

_MOST_READINGS, _MOST_ROUNDS = 800_000, 2000


@lru_cache(maxsize=8)
def mean_error(s: Scenario) -> float | None:
    """The mean error under Theseus, from few enough rounds that it can follow a drag."""
    trials = min(max(_MOST_READINGS // (s.workers * s.tasks), 1), _MOST_ROUNDS)
    return simulate(s.replace(trials=trials)).theseus.mean


@lru_cache(maxsize=4)
def _played(scenario: Scenario, round_number: int) -> SimulatedRound:
    return play_round(design_of(scenario), round_number)


def _round_with(now: Situation, **fields: float | str) -> SimulatedRound:
    """The same crowd's round, with some fields changed."""
    return _played(now.design.scenario.replace(trials=1, **fields), now.round_number)


def _offer(now: Situation) -> Screen:
    design, offer = now.design, now.moved("penalty_scale").contract
    ours, flat = _round_with(now, penalty_scale=now.value), _round_with(now, penalty_scale=0)
    truth = float(ours.truths[0])
    reach = max([3 * design.scenario.worst_noise[1], *np.abs(flat.readings[:, 0] - truth)])
    span = truth - reach, truth + reach
    rate = (
        f"At {number(design.conditions[0].bound)} or more, slacking adds more penalty than it "
        "saves in cost. Dearer effort would need a higher rate."
    )
    spent = expected_slip(design, design.thresholds[0]).cost
    bonus = (
        f"If all try, a worker at Δ just breaks even: {printed(design, offer.b)} covers her "
        f"penalty of {printed(design, offer.b - spent)} and her cost of {printed(design, spent)}."
    )
    paragraphs = [
        joined([tag("b", "The penalty rate buys effort. "), rate]),
        joined([tag("b", "The bonus picks who joins, not how hard they try. "), bonus]),
        "The offer comes first, or it could not steer them. Those who join are the volunteers.",
    ]
    stages = ("offer", "join", "measure", "pair and pay", "combine")
    pictures = (
        tag("div", tag("b", "A round:"), *(tag("span", x) for x in stages), style="ts-stages"),
        _readings("No penalty (flat pay)", flat, span, "idler"),
        _readings(f"Penalty rate {number(offer.a)}", ours, span, "you"),
    )
    result = f"The offer, for typical costs: {number(offer.b)} − {number(offer.a)} × gap²."
    task = "This slider multiplies the rate. Halve it: who slacks?"
    return Screen(paragraphs, joined(pictures), task, result)


def _readings(name: str, played: SimulatedRound, span: Pair, role: str) -> Markup:
    moods = moods_of(played.choices)
    does = {
        frozenset({"keen"}): " and try their hardest",
        frozenset({"idle"}): ", and nobody tries",
        frozenset({"keen", "slack"}): f", and {moods.count('slack'):,} of them slack",
    }.get(frozenset(moods) - {"plain"}, "")
    heading = f"{name}: {int(played.choices.joined.sum()):,} of {len(moods):,} join{does}"
    marks = (
        placed(span, played.truths[0], "marker", "hidden truth"),
        *dots(span, played.readings[:, 0], role),
    )
    line = number_line(span, "readings of one room (°C)", *marks) if played.steps else _CALLED_OFF
    each = stride(len(moods))
    return titled(heading, crowd(moods[::each], each), line, style=f"ts-readings ts-{role}")


def _pay(now: Situation) -> Screen:
    played, single = _round_with(now, tasks=now.value), _round_with(now, tasks=1)
    paragraphs = [
        "Each volunteer joined because she gains on average. In one round she may still lose, "
        "through unlucky readings or a noisy peer.",
        Markup(
            "Each does all M tasks, here rooms. <b>More tasks make her pay steadier.</b> They "
            "change neither its average, nor her cost, nor who joins."
        ),
    ]
    task = "Add rooms, and play more rounds."
    if not played.steps:
        return Screen(paragraphs, _CALLED_OFF, task)
    key = tag("small", "Bar: her profit this round (deep losses are cut). Dash: her average.")
    best = played.choices.expected[played.volunteers[0]]
    result = f"Abler workers stand on the left. The first averages {number(best, 2)} coins a round."
    return Screen(paragraphs, joined([_profits(single), _profits(played), key]), task, result)


def _profits(played: SimulatedRound) -> Markup:
    """Each volunteer under her profit, on a scale that does not depend on the number of tasks."""
    who, choices = played.volunteers, played.choices
    profits, top = played.pay - choices.cost[who], (choices.b - choices.cost)[who].max()
    columns = (
        tag(
            "div",
            stretch((-top, top), (0, x), f"upright ts-{'gain' if x >= 0 else 'loss'}", average),
            figure("keen" if x >= 0 else "plain", "you"),
        )
        for x, average in zip(profits, choices.expected[who], strict=True)
    )
    heading = (
        f"{counted(len(played.truths), 'room')}: profits run from {number(profits.min(), 2)} to "
        f"{number(profits.max(), 2)} coins"
    )
    return titled(heading, tag("div", *list(columns)[:: stride(len(who))], style="ts-profits"))


_SHARED_ERROR = Input("real", "Error that all share", limits=(-5, 5), step=0.1, unit="°C"), 2


def _estimate(now: Situation) -> Screen:
    played = _round_with(now, method="crh")
    paragraphs = [
        Markup(
            "Nobody knows whom to trust. So <b>truth discovery</b> takes the average, gives more "
            "weight to workers close to it, and repeats: a better average gives better weights."
        ),
        "Weights help if workers differ a lot. They change no pay, and buy no effort.",
        Markup("Independent errors cancel out. <b>One that all share goes unnoticed.</b>"),
    ]
    task = "Make every thermometer wrong."
    if not played.steps:
        return Screen(paragraphs, _CALLED_OFF, task)
    wrong = f"All read {degrees(abs(now.value))} too {'low' if now.value < 0 else 'high'}"
    seen = np.append(played.readings[:, 0], played.truths[0])
    span = seen.min() + min(now.value, 0) - 0.3, seen.max() + max(now.value, 2) + 0.3
    rooms = _room("As measured", played, 0, span), _room(wrong, played, now.value, span)
    methods = {"plain": "mean", "weighted": "crh"}
    errors = {x: mean_error(now.design.scenario.replace(method=methods[x])) or 0 for x in methods}
    scale = 0, max(errors.values())
    bars = (bar(name, degrees(x), scale, (0, x), "noise") for name, x in errors.items())
    picture = joined([titled("The error of an average, over many rounds", *bars), *rooms])
    return Screen(paragraphs, picture, task, _WHY_NOT_ZERO)


def _room(name: str, played: SimulatedRound, shift: float, span: Pair) -> Markup:
    """The first room, with `shift` added to every reading. Any method's result shifts as much."""
    truth, found = played.truths[0], played.steps[-1]
    result, shown = found.estimates[0] + shift, slice(None, None, stride(len(found.weights)))
    sizes = 0.6 + (found.weights[shown] / found.weights.max()) ** 2
    figures = [figure("keen", "you", size) for size in sizes]
    people = standing(span, played.readings[shown, 0] + shift, figures, rows=3)
    marks = placed(span, truth, "marker", "hidden truth"), placed(span, result, "found", "result")
    heading = f"{name}: error {degrees(abs(result - truth))}, pay {number(played.pay.sum())} coins"
    line = number_line(span, "one room (°C); a larger figure has more weight", *marks, people)
    return titled(heading, line, style="ts-weights")


STEPS = {
    "round": Step("Why this bonus, and this rate?", _offer, partial(field_slider, "penalty_scale")),
    "pay": Step("What does each of them earn?", _pay, partial(field_slider, "tasks")),
    "estimate": Step("How do many readings become one?", _estimate, lambda _: _SHARED_ERROR),
}
