"""The third part of Start here: the two limits on Δ, one at a time."""

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent, round_up
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.feasible import chance_of_enough, lower_end
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario

from .pictures import allowed_range, cards, crowd, fact, titled, worker
from .screen import Screen, Situation, Slider, Step, field_slider
from .variations import at_automatic_threshold, doubled, mean_error


def _strictest(design: Design) -> Slider:
    return field_slider("delta_t", design, float(f"{round_up(design.range.lower):g}"))


def _turnout(now: Situation) -> Screen:
    design = now.moved("delta_t")
    s, lower = design.scenario, design.range.lower
    share = float(Prior.of(s).F(now.value))
    enough = "somebody joins" if s.rules == "printed" else "two or more join"
    larger = doubled(s)
    goal = f"The turnout goal θ asks only that {enough} in {percent(s.theta)} of rounds. "
    paragraphs = [
        "Now you run the platform, and choose Δ. Each round has a new crowd. With a strict Δ, "
        "maybe nobody is good enough.",
        joined([tag("b", goal), f"So Δ has a lower limit: {degrees(lower, 3)}."]),
        f"A larger or better equipped crowd has more able people. With {larger.workers:,} workers, "
        f"{degrees(float(lower_end(larger)), 3)} would do.",
    ]
    counts = np.random.default_rng(0).binomial(s.workers, share, 20_000)
    typical = np.sort(counts)[1000::2000].tolist()  # The middle round of each tenth.
    rounds = titled("Ten typical rounds", tag("div", *map(_card, typical), style="ts-rounds"))
    allowed = allowed_range(design, (lower, s.best_noise[1]), "too few come")
    one, two = (float(chance_of_enough(s.workers, share, count)) for count in (1, 2))
    result = (
        f"Now {percent(1 - one)} of rounds have nobody. In {percent(one - two)} somebody is "
        "alone, without a peer. Such rounds are called off."
    )
    task = "Raise Δ until all ten rounds are green."
    return Screen(paragraphs, joined([rounds, allowed]), task, result)


def _card(count: int) -> Markup:
    kind, words = {0: ("error", "✗ nobody"), 1: ("warning", "alone")}.get(count, ("good", ""))
    people = tag("div", *[worker("keen")] * min(count, 8))
    return tag("div", people, words or f"{count:,} join", style=f"ts-{kind}")


def _automatic_threshold(design: Design) -> Slider:
    start = float(f"{at_automatic_threshold(design).thresholds[0]:.3g}")
    return field_slider("delta_t", design, start)


def _choice(now: Situation) -> Screen:
    unmoved = now.value == _automatic_threshold(now.design)[1]
    design = at_automatic_threshold(now.design) if unmoved else now.moved("delta_t")
    s, ends, upper = design.scenario, design.range.ends, design.range.upper
    paragraphs = [
        Markup(
            "<b>To draw in noisier workers, you must raise everybody's bonus.</b> Yet they bring "
            "the worst readings."
        ),
        f"So Δ has an upper limit too{f': {degrees(upper, 3)}' if upper else ''}. It comes from "
        "a cautious cap on the noise that the platform pays for, added over all volunteers.",
    ]
    cap = (
        f"The noise cap α lets their noises add up to {number(s.alpha)} times the best one's. The "
        f"risk of passing it must stay under β = {percent(s.beta)}."
    )
    deltas = {
        "Lower limit": design.range.lower,
        "Your Δ": design.thresholds[0],
        "No limit": s.best_noise[1],
    }
    choices = cards(*(_threshold_card(name, s.replace(delta_t=x)) for name, x in deltas.items()))
    labels = "too few come", "too much noise" * (upper != s.best_noise[1])
    allowed = allowed_range(design, ends or (0, 0), *labels)
    result = "✗ No Δ keeps both limits. That takes a higher cap."
    if ends:
        result = (
            "By default, Δ is in the middle of the green. If the limits cross, no Δ will do: "
            "ask for less turnout, or allow more noise."
        )
    picture = joined([choices, allowed, tag("small", cap)])
    return Screen(paragraphs, picture, "How little can you pay for a small error?", result)


def _threshold_card(name: str, s: Scenario) -> Markup:
    """What a threshold brings, on average."""
    design, error = design_of(s), mean_error(s)
    facts = {
        "bonus": number(design.contract.b),
        "called off": percent(round(design.equilibrium.called_off, 2)),
        "error": degrees(error) if error else "no result",
        "total pay": number(design.budget.expected_spend),
    }
    return titled(name, crowd(typical_people(design).moods), *map(fact, facts, facts.values()))


STEPS = {
    "turnout": Step("Will anybody come?", _turnout, _strictest),
    "range": Step("Would more volunteers not be better?", _choice, _automatic_threshold),
}
