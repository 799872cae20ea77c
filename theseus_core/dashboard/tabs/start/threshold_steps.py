"""The third part of Start here: what Δ buys, and the two limits on it, one at a time."""

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent, round_up
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.feasible import ENOUGH, chance_of_enough, lower_end
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import FIELDS, Scenario

from .pictures import allowed_range, bar, crowd, noise_line, titled, worker
from .round_steps import mean_error
from .screen import Screen, Situation, Slider, Step, at_automatic_threshold, field_slider


def _threshold(design: Design) -> Slider:
    start = float(f"{design.thresholds[0]:.3g}")
    return field_slider("delta_t", design, start)


def _double_crowd(s: Scenario) -> Scenario:
    return s.replace(workers=min(2 * s.workers, FIELDS["workers"].limits[1]), trials=1)


def _everyone(now: Situation) -> Screen:
    s, unmoved = now.design.scenario, now.value == _threshold(now.design)[1]
    ours = now.design if unmoved else now.moved("delta_t")
    everyone = design_of(s.replace(delta_t=s.best_noise[1]))
    designs = {"No limit": everyone, "Your Δ": ours}
    errors = [mean_error(design.scenario) or 0.0 for design in designs.values()]
    spends = [design.budget.expected_spend for design in designs.values()]
    pictures = (
        titled(
            f"{name}: {volunteers_text(design)} join, for a bonus of {number(design.contract.b)}",
            noise_line(design),
            bar("error", degrees(e) if e else "no result", (0, max(errors)), (0, e), "noise"),
            bar("total pay", f"{number(pay)} coins", (0, max(spends)), (0, pay), "coins"),
        )
        for (name, design), e, pay in zip(designs.items(), errors, spends, strict=True)
    )
    paragraphs = [
        "Now you run the platform, and choose Δ.",
        tag("b", "To draw in noisier workers, you must raise the bonus for everybody."),
        "Yet they bring the worst readings. The error is the result's distance from the truth, "
        "averaged over many rounds.",
    ]
    larger = _double_crowd(s).replace(delta_t=ours.thresholds[0])
    if error := mean_error(larger):
        paragraphs.append(
            f"The crowd's size is another matter: with {larger.workers:,} workers and your Δ, the "
            f"error is {degrees(error)}."
        )
    result = f"If all join, the pay goes from {number(spends[1])} to {number(spends[0])} coins."
    if all(errors):
        result += f" The error goes from {number(errors[1], 2)} to {degrees(errors[0])}."
    return Screen(paragraphs, joined(pictures), "Move Δ, and see who comes in.", result)


def _strictest(design: Design) -> Slider:
    return field_slider("delta_t", design, float(f"{round_up(design.range.lower):g}"))


def _turnout(now: Situation) -> Screen:
    design = now.moved("delta_t")
    s, lower = design.scenario, design.range.lower
    share = float(Prior.of(s).F(now.value))
    enough = "somebody joins" if s.rules == "printed" else "two or more join"
    larger = _double_crowd(s)
    goal = f"The turnout goal θ asks only that {enough} in {percent(s.theta)} of rounds. "
    paragraphs = [
        "Each round has a new crowd. With a strict Δ, maybe nobody is good enough.",
        joined([tag("b", goal), f"So Δ has a lower limit: {degrees(lower, 3)}."]),
        f"A larger or better equipped crowd has more able people. With {larger.workers:,} workers, "
        f"{degrees(float(lower_end(larger)), 3)} would do.",
    ]
    counts = np.random.default_rng(0).binomial(s.workers, share, 20_000)
    typical = np.sort(counts)[1000::2000].tolist()  # The middle round of each tenth.
    rounds = titled("Ten typical rounds", tag("div", *map(_card, typical), style="ts-rounds"))
    allowed = allowed_range(design, (lower, s.best_noise[1]), "too few come")
    chance = percent(float(chance_of_enough(s.workers, share, ENOUGH[s.rules])))
    result = f"Now {enough} in {chance} of rounds."
    if 1 in typical:
        result += " Aim higher: someone alone has no peer, so her round is called off too."
    task = "Raise Δ until all ten rounds are green."
    return Screen(paragraphs, joined([rounds, allowed]), task, result)


def _card(count: int) -> Markup:
    kind, words = {0: ("error", "✗ nobody"), 1: ("warning", "alone")}.get(count, ("good", ""))
    people = tag("div", *[worker("keen")] * min(count, 8))
    return tag("div", people, words or f"{count:,} join", style=f"ts-{kind}")


def _automatic_threshold(design: Design) -> Slider:
    return _threshold(at_automatic_threshold(design))


def _choice(now: Situation) -> Screen:
    design = now.moved("delta_t")
    s, ends, upper = design.scenario, design.range.ends, design.range.upper
    paragraphs = [
        "Too strict, and rounds are called off. Too loose, and you pay a lot for noisy readings.",
        Markup("<b>So Δ gets an upper limit too,</b> from a cap on the volunteers' total noise."),
    ]
    cap = (
        f"If you wonder: the noises may add up to α = {number(s.alpha)} times the ablest "
        f"worker's, with a risk of β = {percent(s.beta)} of more. A low α can leave no green."
    )
    deltas = {"Lower limit": design.range.lower, "Your Δ": now.value, "Upper limit": upper}
    cards = (_threshold_card(name, s.replace(delta_t=x)) for name, x in deltas.items() if x)
    labels = "too few come", "too much noise" * (upper != s.best_noise[1])
    allowed = allowed_range(design, ends or (0, 0), *labels)
    result = "✗ No Δ keeps both limits. That takes a higher cap."
    if ends:
        result = "Any Δ in the green keeps both limits. By default, Theseus takes the middle."
    choices = tag("div", *cards, style="ts-choices")
    picture = joined([choices, allowed, tag("small", cap)])
    return Screen(paragraphs, picture, "How little can you pay for a small error?", result)


def _threshold_card(name: str, s: Scenario) -> Markup:
    """What a threshold brings, on average."""
    design, error = design_of(s), mean_error(s)
    facts = {
        "Δ": degrees(design.thresholds[0], 3),
        "called off": percent(round(design.equilibrium.called_off, 2)),
        "error": degrees(error) if error else "no result",
        "total pay": number(design.budget.expected_spend),
    }
    people = typical_people(design)
    rows = (tag("p", tag("span", fact), tag("b", value)) for fact, value in facts.items())
    return titled(name, crowd(people.moods), *rows)


STEPS = {
    "everyone": Step("Would more volunteers not be better?", _everyone, _threshold),
    "turnout": Step("Will anybody come?", _turnout, _strictest),
    "range": Step("Which Δ would you choose?", _choice, _automatic_threshold),
}
