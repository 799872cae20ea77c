"""The first part of Start here: the problem, one worker's two choices, and her pay slip."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.utility_charts import (
    pay_and_cost,
    peer_variance_of,
    typical_volunteer,
)
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import counted, degrees, fixed, number
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design

from .pictures import bar, dots, number_line, placed, titled, trio, worker
from .screen import Screen, Situation, Slider, Step

_EFFORT = Input("whole", "Your effort", limits=(0, 100), step=5, unit="%")


class PaySlip(NamedTuple):
    """The five amounts, in coins. Penalty and cost are differences, so that they add up."""

    bonus: float
    penalty: float
    pay: float
    cost: float
    profit: float


def expected_slip(design: Design, noise: float) -> PaySlip:
    """The average slip of a worker with mid-range costs who measures with this noise."""
    pay, spent = pay_and_cost(design, noise)
    bonus, pay, profit = np.round([design.contract.b, pay, pay - spent], _decimals(design)).tolist()
    return PaySlip(bonus, bonus - pay, pay, pay - profit, profit)


def printed(design: Design, amount: float) -> str:
    """An amount of a slip."""
    return fixed(amount, _decimals(design))


def _decimals(design: Design) -> int:
    """Cents, unless a typical penalty is so small that cents would hide it."""
    penalty = 2 * design.contract.a * peer_variance_of(design)
    return 4 if 0 < penalty < 0.5 else 2


def slip_bars(design: Design, noise: float, caption: str, extremes: Iterable[float]) -> Markup:
    """The expected slip as a waterfall chart, on a scale that suits the `extremes` of noise."""
    slip, *others = (expected_slip(design, each) for each in (noise, *extremes))
    ends = [end for each in (slip, *others) for end in (each.bonus, each.pay, each.profit)]
    scale = min(0, *ends), max(0, *ends)
    bonus, _, pay, _, profit = slip
    parts = [
        ("bonus", (0, bonus), "gain"),
        ("− penalty", (pay, bonus), "deduction"),
        ("= pay", (0, pay), "gain" if pay >= 0 else "loss"),
        ("− cost", (profit, pay), "deduction"),
        ("= profit", (0, profit), "gain" if profit >= 0 else "loss"),
    ]
    rows = (
        bar(name, printed(design, amount), scale, span, kind)
        for amount, (name, span, kind) in zip(slip, parts, strict=True)
    )
    return titled(caption, *rows, _workings(design, noise), style="ts-slip")


def _workings(design: Design, noise: float) -> Markup:
    """Where the penalty and the cost come from."""
    a, own, peers = design.contract.a, number(noise), number(peer_variance_of(design) ** 0.5)
    (slope, base), worst = middle_costs(design.scenario), sum(design.scenario.worst_noise) / 2
    penalty = f"The penalty is {number(a)} × ({own}² + {peers}²), from your noise and a peer's."
    idle, each = number(base - slope * worst), number(slope)
    spent = f"The cost is {idle} with no effort, plus an effort cost of {each} per °C less noise."
    return tag("p", tag("span", penalty), tag("span", spent))


def _careless_reading(design: Design) -> Slider:
    truth, worst = sum(design.scenario.truth_range) / 2, design.scenario.worst_noise[0]
    low, high = math.floor(truth - 1.5 * worst), math.ceil(truth + 1.5 * worst)
    described = Input("real", "The careless reading", limits=(low, high), step=0.1, unit="°C")
    return described, max(round(truth - worst, 1), low)


def _problem(now: Situation) -> Screen:
    s = now.design.scenario
    paragraphs = [
        "Real platforms ask crowds with phones to measure air quality, street noise or traffic. "
        f"Ours pays {s.workers:,} people, the workers, for the temperature of "
        f"{counted(s.tasks, 'room')}.",
        "Care is hard work. The platform never learns the truth, so it cannot tell who tried.",
        Markup(
            "A research paper proposes Theseus: <b>pay each worker for agreeing with a random "
            "peer.</b> Careful readings tend to agree."
        ),
    ]
    picture = joined([_three_readings(now.design, now.value), _formula(now.design)])
    return Screen(paragraphs, picture, "Which reading would be paid the most?")


def _three_readings(design: Design, careless: float) -> Markup:
    """A careful worker and a peer, each off by her typical error, and a careless worker."""
    s, truth = design.scenario, sum(design.scenario.truth_range) / 2
    peer = round(truth + math.sqrt(peer_variance_of(design)), 1)

    def person(mood: str, role: str, name: str, reading: float) -> list[str]:
        gap = round(abs(reading - peer), 6)
        pay = design.contract.b - design.contract.a * gap**2
        lines = () if role == "peer" else (f"gap {degrees(gap, 4)}", f"pay {number(pay)}")
        return [degrees(reading, 7), figure(mood, role), tag("b", name), *lines]

    people = trio(
        person("keen", "you", "careful", round(truth + s.best_noise[0], 1)),
        person("plain", "peer", "the peer", peer),
        person("idle", "idler", "careless", careless),
    )
    return titled("How warm is this room? Nobody knows.", people, style="ts-room")


def _formula(design: Design) -> Markup:
    a, b = number(design.contract.a), number(design.contract.b)
    terms = [
        ("pay", "in coins"),
        ("=", ""),
        (b, "bonus"),
        ("−", ""),
        (a, "penalty rate"),
        ("×", ""),
        ("gap²", "averaged over rooms"),
    ]
    parts = (tag("div", tag("b", term), tag("span", name)) for term, name in terms)
    return tag("div", *parts, style="ts-pay-rule")


def _effort(now: Situation) -> Screen:
    design = now.design
    best, worst = _thermometer(design)[1], sum(design.scenario.worst_noise) / 2
    noise = worst - now.value / 100 * (worst - best)
    slip = expected_slip(design, noise)
    paragraphs = [
        "Your noise is how far your readings typically are above or below the truth. "
        f"Effort cuts it from {degrees(worst)} to {degrees(best)}, but costs you coins.",
        "More noise means wider gaps to your peer, and so a higher penalty. Her noise adds to it "
        "too, but does not change which effort is best for you.",
    ]
    errors = _errors(noise, worst, {0: "idle", 100: "keen"}.get(now.value, "slack"))
    picture = joined([errors, slip_bars(design, noise, "Your coins, on average", (best, worst))])
    advice = "You would do better with more effort."
    if math.isclose(noise, best):
        advice = "Full effort is best: any less adds more penalty than it saves in cost."
    if slip.pay < 0:
        advice += " With a negative pay, you pay the platform."
    task = "Find the effort that earns you the most."
    return Screen(paragraphs, picture, task=task, result=f"{_outcome(design, slip)} {advice}")


def _errors(noise: float, worst: float, mood: str) -> Markup:
    """Ten errors that are typical for this noise, about the truth."""
    standard = np.array([0.13, -1.64, 0.67, -0.39, 1.64, -0.13, 1.04, -0.67, 0.39, -1.04])
    span = -2 * worst, 2 * worst
    marks = placed(span, 0, "marker", "the truth"), *dots(span, noise * standard, "you")
    heading = f"Your readings, with a noise of {degrees(noise, 3)}"
    readings = titled(heading, number_line(span, "error (°C)", *marks))
    return tag("div", figure(mood, "you", 2.4), readings, style="ts-beside")


def _outcome(design: Design, slip: PaySlip) -> str:
    if not slip.profit:
        return "You break even."
    return f"You {'gain' if slip.profit > 0 else 'lose'} {printed(design, abs(slip.profit))} coins."


def _thermometer(design: Design) -> Slider:
    span = design.scenario.best_noise
    described = Input("real", "Your noise at full effort", limits=span, log=True, unit="°C")
    return described, float(np.clip(float(f"{typical_volunteer(design):.2g}"), *span))


def _joining(now: Situation) -> Screen:
    design, span, delta = now.design, now.design.scenario.best_noise, now.design.thresholds[0]
    slip = expected_slip(design, now.value)
    joins = slip.profit >= 0
    paragraphs = [
        "Thermometers differ, and only you know your best noise: your noise at full effort. The "
        "platform knows the crowd's mix of thermometers, but not who has which.",
        f"It wants only workers below {degrees(delta, 3)}. This threshold is called Δ.",
        Markup("<b>It sets the bonus so that those above Δ lose, and stay out by themselves.</b>"),
    ]
    you = worker("keen" if joins else "plain", 1.6)
    marks = placed(span, delta, "marker", "Δ"), placed(span, now.value, "standing", you)
    line = number_line(span, "← better thermometer · noise (°C) · worse →", *marks)
    bars = slip_bars(design, now.value, "Your coins if you join, on average", span)
    result = _outcome(design, slip)
    if slip.profit:
        result += " So you join." if joins else " So you stay out."
    task = "Take a worse thermometer. When would you stay out?"
    return Screen(paragraphs, joined([line, bars]), task=task, result=result)


STEPS = {
    "problem": Step("How do you pay for work that you cannot check?", _problem, _careless_reading),
    "effort": Step("You are a worker. How hard do you try?", _effort, lambda _: (_EFFORT, 50)),
    "joining": Step("Would you join at all?", _joining, _thermometer),
}
