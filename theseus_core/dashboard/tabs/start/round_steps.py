"""Steps of Start here on what the offer does to a crowd, and what one round pays."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import Effort, effort, volunteers_text
from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.analysis.design.utility_charts import pay_and_cost, typical_noise
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, notice, tag
from theseus_core.display.formatting import counted, number, round_down, round_up
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import Contract
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.equilibrium import solve
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.single_round import SimulatedRound, play_round

from .pictures import crowd_row, stretch, stride, titled
from .screen import Screen, Situation, Slider, Step, field_slider

FIRST_ROUND = 26
"""In the story this round is a typical one: its turnout and pay are near their averages."""

_DOES = {Effort.HARDEST: "all try hard", Effort.SLACK: "able ones slack", Effort.IDLE: "none try"}


def _rate(design: Design) -> Slider:
    a = design.contract.a
    step = round_down(a / 10, 1)
    return Input("real", "Your penalty rate", limits=(0, round_up(4 * a)), step=step), 3 * step


def _offer(now: Situation) -> Screen:
    design, a, b = now.design, now.design.contract.a, now.design.contract.b
    paragraphs = [
        Markup(
            "<b>The penalty rate buys effort.</b> Theseus takes the lowest rate at which nobody "
            "gains by slacking. The ablest would slack first, since small gaps cost little."
        ),
        Markup("<b>The bonus changes only who joins,</b> never how hard they try."),
        "A higher base cost needs more bonus, and a higher effort cost a higher rate.",
        "For now, the platform knows each worker's costs, and makes her an offer that fits them. "
        "We show a typical one.",
    ]
    offers = {
        "Theseus": Contract(a, b),
        "More bonus": Contract(a, 1.5 * b),
        "Harsh rate": Contract(4 * a, b),
        "Flat pay": Contract(0, b),
        "Your rate": Contract(now.value, b),
    }
    best = typical_people(design).x
    rows = (_response_row(design, name, offer, best) for name, offer in offers.items())
    return Screen(paragraphs, joined(rows), "Raise your rate until all try hard.")


def _response_row(design: Design, name: str, offer: Contract, best: Sequence[float]) -> Markup:
    """What workers with these best noises do if they get this offer."""
    changed = replace(design, contract=offer, equilibrium=solve(design.scenario, offer)[0])
    tries, noises = effort(changed), typical_noise(changed, best)
    joins = np.greater_equal(*pay_and_cost(changed, noises)) & (tries is not Effort.NOBODY)
    moods = np.select(
        [~joins, tries is Effort.IDLE, noises > best], ["plain", "idle", "slack"], "keen"
    )
    does = (
        f"{volunteers_text(changed)} join, and {_DOES[tries]}" if tries in _DOES else "nobody joins"
    )
    rule = f"{number(offer.b)} − {number(offer.a)} × gap²"
    return crowd_row(name, rule, moods.tolist(), tag("p", does))


@lru_cache(maxsize=4)
def _played(scenario: Scenario, tasks: int, round_number: int) -> SimulatedRound:
    return play_round(design_of(scenario.replace(tasks=tasks)), round_number)


def _pay(now: Situation) -> Screen:
    played, single = (_played(now.design.scenario, x, now.round_number) for x in (now.value, 1))
    paragraphs = [
        "The offer comes first, so that it can steer the workers. Those who join are the "
        "volunteers. Each measures all M tasks, here rooms, and is paired with a random peer.",
        Markup(
            "<b>A volunteer gains only on average.</b> One round can bring a loss, through unlucky "
            "readings or a noisy peer."
        ),
        Markup(
            "<b>More tasks make her pay steadier,</b> but cannot make up for a noisy peer. In "
            "this model they change neither her average pay, nor her cost, nor who joins."
        ),
    ]
    task = "Add rooms, and play more rounds."
    if not played.volunteers.size:
        why = "This round is called off: with fewer than two volunteers, nobody has a peer."
        return Screen(paragraphs, notice("warning", why), task)
    key = tag("small", "Ablest first. Bar: her profit (long bars are cut off). Dash: her average.")
    stages = (tag("span", x) for x in ("offer", "join", "measure", "pair and pay", "combine"))
    order = tag("div", tag("b", "A round:"), *stages, style="ts-stages")
    return Screen(paragraphs, joined([order, _profits(single), _profits(played), key]), task)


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


STEPS = {
    "offer": Step("Why this bonus, and this rate?", _offer, _rate),
    "pay": Step("What does one round pay?", _pay, partial(field_slider, "tasks"), replays=True),
}
