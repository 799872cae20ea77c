"""The first part of Start here: the problem, and one worker's two choices."""

import math

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import Effort, effort
from theseus_core.analysis.design.utility_charts import (
    peer_variance_of,
    typical_noise,
    typical_volunteer,
)
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import counted, degrees, number
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design

from .number_line import dots, number_line, placed
from .pay_slip import PaySlip, printed, slip_bars
from .screen import Screen, Situation, Slider, Step

_EFFORT = Input("whole", "Your effort", limits=(0, 100), step=5, unit="%")


def _problem(now: Situation) -> Screen:
    s = now.design.scenario
    paragraphs = [
        f"A platform wants the temperature of {counted(s.tasks, 'room')}. It offers coins to "
        f"{s.workers:,} people, the workers, to measure them all.",
        "Measuring with care is hard work. The platform never learns the true temperatures, so it "
        "cannot tell who tried.",
        Markup(
            "A research paper proposes a rule, called Theseus: <b>pay each worker for agreeing "
            "with a random peer.</b> Careful readings tend to agree, and careless ones do not."
        ),
    ]
    return Screen(paragraphs, joined([_three_readings(now.design), _formula(now.design)]))


def _three_readings(design: Design) -> Markup:
    """A careful worker, a peer and a careless worker, each off by her typical error."""
    s, truth = design.scenario, sum(design.scenario.truth_range) / 2
    peer = round(truth + math.sqrt(peer_variance_of(design)), 1)

    def person(mood: str, role: str, name: str, error: float) -> Markup:
        reading = round(truth + error, 1)
        gap = "" if role == "peer" else f"gap {degrees(round(abs(reading - peer), 1), 4)}"
        bubble = tag("span", degrees(reading, 7), style="ts-bubble")
        return tag("div", bubble, figure(mood, role), tag("b", name), tag("span", gap))

    people = (
        person("keen", "you", "careful", s.best_noise[0]),
        person("plain", "peer", "the peer", peer - truth),
        person("idle", "idler", "careless", -s.worst_noise[0]),
    )
    heading = tag("h3", "How warm is this room? Nobody knows.")
    return tag("div", heading, tag("div", *people), style="ts-room")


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
    best, worst = float(f"{typical_volunteer(design):.2g}"), sum(design.scenario.worst_noise) / 2
    best = min(best, worst)
    noise = worst - now.value / 100 * (worst - best)
    slip = PaySlip.expected(design, noise)
    paragraphs = [
        "Your noise is how far your readings typically are from the truth: their standard "
        f"deviation. Effort cuts it from {degrees(worst)} to {degrees(best)}, but costs you coins.",
        "More noise means wider gaps to your peer. So the penalty, which is the rate × gap², grows."
        if design.contract.a
        else "Here the penalty is switched off, so your noise costs you nothing.",
    ]
    picture = joined(
        [_errors(noise, worst), slip_bars(design, noise, "Your coins, on average", (best, worst))]
    )
    advice = _effort_advice(design, noise, best, worst)
    if slip.pay < 0:
        advice += " With a negative pay, you pay the platform."
    task = "Find the effort that earns you the most."
    return Screen(paragraphs, picture, task=task, result=f"{_outcome(design, slip)} {advice}")


def _errors(noise: float, worst: float) -> Markup:
    """Ten errors that are typical for this noise, about the truth."""
    standard = np.array([0.13, -1.64, 0.67, -0.39, 1.64, -0.13, 1.04, -0.67, 0.39, -1.04])
    span = -2 * worst, 2 * worst
    marks = placed(span, 0, "marker", "the truth"), *dots(span, noise * standard, "you")
    heading = tag("h3", f"Your readings, with a noise of {degrees(noise, 3)}")
    return tag("div", heading, number_line(span, "error (°C)", *marks))


def _effort_advice(design: Design, noise: float, best: float, worst: float) -> str:
    ideal = float(typical_noise(design, best))
    if abs(noise - ideal) > 0.03 * (worst - best):
        return f"You would do better with {'more' if noise > ideal else 'less'} effort."
    if ideal == best:
        return "Full effort is best: any less adds more penalty than it saves in cost."
    return "That is about your best: here the penalty is too small to buy full effort."


def _outcome(design: Design, slip: PaySlip) -> str:
    if not slip.profit:
        return "You break even."
    return f"You {'gain' if slip.profit > 0 else 'lose'} {printed(design, abs(slip.profit))} coins."


def _thermometer(design: Design) -> Slider:
    span = design.scenario.best_noise
    described = Input("real", "Your noise at full effort", limits=span, log=True, unit="°C")
    return Slider(described, float(np.clip(float(f"{typical_volunteer(design):.2g}"), *span)))


def _joining(now: Situation) -> Screen:
    design, span, delta = now.design, now.design.scenario.best_noise, now.design.thresholds[-1]
    noise = float(typical_noise(design, now.value))
    slip = PaySlip.expected(design, noise)
    joins = slip.profit >= 0
    enforced = (
        "It cannot see anybody's noise, and need not. Above Δ, joining loses coins, so those "
        "workers stay out by themselves."
        if _keeps_out_above_delta(design)
        else "It cannot see anybody's noise. Each worker joins only if she expects a profit."
    )
    paragraphs = [
        "Thermometers differ, and only you know your best noise: your noise at full effort. The "
        f"platform wants only workers below {degrees(delta, 3)}. This threshold is called Δ.",
        tag("b", enforced),
    ]
    if design.contract.a:
        paragraphs.append(
            "Noisier peers would cut your profit, and might keep you out. They would not change "
            "your best effort."
        )
    you = figure(*(("keen", "you") if joins else ("plain", "out")))
    marks = placed(span, delta, "marker", "Δ"), placed(span, now.value, "standing", you)
    line = number_line(span, "← better thermometer · noise (°C) · worse →", *marks)
    extremes = [float(typical_noise(design, end)) for end in span]
    bars = slip_bars(design, noise, "Your coins if you join, on average", extremes)
    result = _outcome(design, slip)
    if slip.profit:
        result += " So you join." if joins else " So you stay out."
    task = "Take a worse thermometer. When would you stay out?"
    return Screen(paragraphs, joined([line, bars]), task=task, result=result)


def _keeps_out_above_delta(design: Design) -> bool:
    return design.scenario.information == "complete" and effort(design) is Effort.HARDEST


def _two_numbers(now: Situation) -> Screen:
    design, s = now.design, now.design.scenario
    a, b = number(design.contract.a), number(design.contract.b)
    buys, picks = ("buys", "picks") if s.penalty_scale >= 1 else ("should buy", "should pick")
    paragraphs = [
        joined([tag("b", f"The penalty rate, {a}, {buys} effort. "), _why_a(design)]),
        joined([tag("b", f"The bonus, {b}, {picks} who joins. "), _why_b(design)]),
    ]
    delta = design.thresholds[0]
    caption = f"A typical worker whose noise is exactly {degrees(delta, 3)}"
    if s.information == "complete":
        caption = f"A worker whose noise is exactly Δ = {degrees(delta, 3)}"
    return Screen(paragraphs, joined([_formula(design), slip_bars(design, delta, caption)]))


def _why_a(design: Design) -> str:
    s = design.scenario
    if s.penalty_scale != 1 or s.information != "complete":
        whom = "a typical worker" if s.information == "complete" else "every worker"
        return (
            f"A rate of {number(design.conditions[0].bound)} or more stops {whom} from "
            "slacking, as that would add more penalty than it saves in cost."
        )
    best, a = s.best_noise[0], design.contract.a
    slack = 1.02 * best
    saved, added = middle_costs(s)[0] * (slack - best), a * (slack**2 - best**2)
    return (
        f"Say the best worker slacks, and her noise grows from {number(best)} to "
        f"{degrees(slack, 4)}. Her cost falls by {number(saved)} coins, but her penalty rises by "
        f"{number(a)} × ({number(slack, 4)}² − {number(best)}²) = {number(added)}. So this rate is "
        "only just enough to stop her."
    )


def _why_b(design: Design) -> str:
    if design.scenario.information != "complete":
        return (
            f"It is set so that a worker with a noise of {INPUTS['delta_l'].symbol} and the "
            "highest costs does not lose coins, if all try their hardest."
        )
    if _keeps_out_above_delta(design):
        return (
            "It just covers the penalty and the cost of a worker whose noise is Δ. Workers with "
            "less noise gain, and those with more would lose."
        )
    return (
        "It would just cover the penalty and the cost at a noise of Δ, if all tried their hardest."
    )


STEPS = {
    "problem": Step("How do you pay for work that you cannot check?", _problem),
    "effort": Step(
        "You are a worker. How hard do you try?", _effort, lambda _: Slider(_EFFORT, 50)
    ),
    "joining": Step("Would you join at all?", _joining, _thermometer),
    "offer": Step("Where do the two numbers come from?", _two_numbers),
}
