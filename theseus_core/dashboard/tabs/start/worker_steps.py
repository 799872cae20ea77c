"""The first part of Start here: the problem, one worker's two choices, and her pay slip."""

import math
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

from .pictures import cards, dots, fact, noise_line, number_line, placed, speaker, titled, worker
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


def _careless_reading(design: Design) -> Slider:
    truth, worst = sum(design.scenario.truth_range) / 2, design.scenario.worst_noise[0]
    low, high = math.floor(truth - 1.5 * worst), math.ceil(truth + 1.5 * worst)
    described = Input("real", "The careless reading", limits=(low, high), step=0.1, unit="°C")
    return described, max(round(truth - worst, 1), low)


def _problem(now: Situation) -> Screen:
    s = now.design.scenario
    paragraphs = [
        "Real platforms ask crowds with phones to measure air quality, street noise or traffic. "
        f"Ours asks {s.workers:,} people, the workers, for the temperature of "
        f"{counted(s.tasks, 'room')}.",
        "It wants accurate readings, but care is hard work. It never learns the truth, so it "
        "cannot tell who tried.",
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

    def person(mood: str, role: str, name: str, reading: float) -> Markup:
        gap = round(abs(reading - peer), 6)
        pay = design.contract.b - design.contract.a * gap**2
        lines = () if role == "peer" else (f"gap {degrees(gap, 4)}", f"pay {number(pay)}")
        return speaker(degrees(reading, 7), figure(mood, role), tag("b", name), *lines)

    people = cards(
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
    paragraphs = [
        "Your noise is how far your readings typically are above or below the truth. Effort cuts "
        "it, down to the limit of your thermometer.",
        Markup(
            "<b>Less noise means smaller gaps on average, however noisy your peer is.</b> Her "
            "noise adds to your penalty too, so even perfect readings would lose some of the bonus."
        ),
    ]
    efforts = cards(
        _slip_card(design, "No effort", "idle", worst),
        _slip_card(design, "Yours", {0: "idle", 100: "keen"}.get(now.value, "slack"), noise),
        _slip_card(design, "Full effort", "keen", best),
    )
    slip, full = expected_slip(design, noise), expected_slip(design, best)
    result = "Full effort is best: any less adds more penalty than it saves in cost."
    if slip != full:
        saved, added = full.cost - slip.cost, slip.penalty - full.penalty
        result = (
            f"Against full effort, you save {printed(design, saved)} coins of cost, but your "
            f"penalty grows by {printed(design, added)}."
        )
    if slip.pay < 0:
        result += " With a negative pay, you pay the platform."
    task = "Find the effort that earns you the most."
    return Screen(paragraphs, joined([efforts, _workings(design, noise)]), task, result)


def _slip_card(design: Design, name: str, mood: str, noise: float) -> Markup:
    """A worker, ten errors that are typical for her noise, and her average slip."""
    standard = np.array([0.13, -1.64, 0.67, -0.39, 1.64, -0.13, 1.04, -0.67, 0.39, -1.04])
    slip, reach = expected_slip(design, noise), sum(design.scenario.worst_noise)
    span = -reach, reach
    marks = placed(span, 0, "marker", "truth"), *dots(span, noise * standard)
    names = "bonus", "− penalty", "= pay", "− cost", "= profit"
    styles = [""] * 4 + ["ts-good" if slip.profit >= 0 else "ts-error"]
    rows = map(fact, names, (printed(design, amount) for amount in slip), styles)
    readings = number_line(span, f"noise {degrees(noise, 3)}", *marks)
    return titled(name, worker(mood, 1.5), readings, *rows)


def _workings(design: Design, noise: float) -> Markup:
    """Where her penalty and her cost come from."""
    a, own, peers = design.contract.a, number(noise), number(peer_variance_of(design) ** 0.5)
    slope, base = map(number, middle_costs(design.scenario))
    return tag(
        "small",
        f"Your average penalty is {number(a)} × ({own}² + {peers}²), from your noise and a typical "
        f"peer's. Perfect readings would cost you {base} (the base cost), and each °C of "
        f"noise makes that {slope} cheaper (the effort cost).",
    )


def _thermometer(design: Design) -> Slider:
    span = design.scenario.best_noise
    described = Input("real", "Your noise at full effort", limits=span, log=True, unit="°C")
    return described, float(np.clip(float(f"{typical_volunteer(design):.2g}"), *span))


def _joining(now: Situation) -> Screen:
    design, delta = now.design, now.design.thresholds[0]
    paragraphs = [
        "Only you know how good your thermometer is. The platform knows the crowd's size, and "
        "its mix of thermometers.",
        f"It wants those whose noise can get below {degrees(delta, 3)}. This is the threshold Δ.",
        Markup(
            "<b>It sets the bonus so that a worker at Δ breaks even.</b> Noisier ones would lose, "
            "and stay out by themselves. Alone, nobody gains by switching among these choices: "
            "an equilibrium."
        ),
    ]
    people = {"You": now.value, "At Δ": delta, "Worst": design.scenario.best_noise[1]}
    choices = cards(*(_options_card(design, name, best) for name, best in people.items()))
    key = tag("small", "Each one's average profit in coins, for each of her three choices.")
    result = "You would gain nothing by joining."
    if expected_slip(design, now.value).profit > 0:
        result = "You join. Noisier peers would cut your profit, but not change your best effort."
    task = "Take a worse thermometer. When would you stay out?"
    return Screen(paragraphs, joined([noise_line(design), choices, key]), task, result)


def _options_card(design: Design, name: str, best: float) -> Markup:
    """What each choice brings a worker with this best noise. Her best choice is marked."""
    worst = sum(design.scenario.worst_noise) / 2
    tries, idles = (expected_slip(design, noise).profit for noise in (best, worst))
    options = {"try hard": tries, "no effort": idles, "stay out": 0.0}
    says = "I join" if tries > 0 else "I stay out" if tries < 0 else "Either way"
    rows = (
        fact(option, printed(design, profit), "ts-good" * (profit == max(options.values())))
        for option, profit in options.items()
    )
    person = speaker(says, worker("keen" if tries > 0 else "plain"))
    return titled(f"{name}: {degrees(best, 3)}", person, *rows)


STEPS = {
    "problem": Step("How do you pay for work that you cannot check?", _problem, _careless_reading),
    "effort": Step("You are a worker. How hard do you try?", _effort, lambda _: (_EFFORT, 50)),
    "joining": Step("Would you join at all?", _joining, _thermometer),
}
