"""The third part of Start here: what Δ buys, and the two limits on it, one at a time."""

from functools import lru_cache, partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent, round_up
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.design import Design, design_of, threshold_names
from theseus_core.model.mechanism.feasible import ENOUGH, alpha_for, chance_of_enough, lower_end
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import FIELDS, THRESHOLDS, Scenario
from theseus_core.model.simulation.policies import simulate

from .pictures import bar, noise_line, titled, worker
from .screen import Screen, Situation, Slider, Step, field_slider

_BASIC_CASE = {"information": "complete", "penalty_scale": 1}
"""Here exactly the workers below Δ join, as both limits assume."""

_QUICK_READINGS = 800_000
"""An error is averaged over as many rounds as hold these readings, so that it follows a drag."""


def _threshold(design: Design) -> Slider:
    start = float(f"{design.thresholds[-1]:.3g}")
    return field_slider(threshold_names(design.scenario)[-1], design, start)


@lru_cache(maxsize=4)
def _mean_error(s: Scenario) -> float | None:
    trials = min(max(_QUICK_READINGS // (s.workers * s.tasks), 1), s.trials)
    return simulate(s.replace(trials=trials)).theseus.mean


def _everyone(now: Situation) -> Screen:
    s, unmoved = now.design.scenario, now.value == _threshold(now.design)[1]
    ours = now.design if unmoved else now.moved(threshold_names(s)[-1])
    everyone = design_of(s.replace(**dict.fromkeys(THRESHOLDS, s.best_noise[1])))
    designs = {"No limit": everyone, "Your Δ": ours}
    errors = [_mean_error(design.scenario) or 0.0 for design in designs.values()]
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
        "Yet they bring the worst readings.",
        "The error is a result's average distance from the truth.",
    ]
    result = ""
    if all(errors) and min(spends) > 0 and spends[0] != spends[1]:
        result = (
            f"Letting everyone in costs {number(spends[0] / spends[1], 2)} times as much, and the "
            f"error goes from {number(errors[1], 2)} to {degrees(errors[0])}."
        )
    return Screen(paragraphs, joined(pictures), "Move Δ, and see who comes in.", result)


def _strictest(design: Design) -> Slider:
    return field_slider("delta_t", design, float(f"{round_up(design.range.lower):g}"))


def _turnout(now: Situation) -> Screen:
    design = now.moved("delta_t", **_BASIC_CASE)
    s, lower = design.scenario, design.range.lower
    share = float(Prior.of(s).F(now.value))
    enough = "somebody joins" if s.rules == "printed" else "two or more join"
    larger = min(2 * s.workers, FIELDS["workers"].limits[1])
    stricter = float(lower_end(s.replace(workers=larger, trials=1)))
    goal = f"The turnout goal θ: {enough} in {percent(s.theta)} of rounds. "
    paragraphs = [
        "Each round has a new crowd. With a strict Δ, maybe nobody is good enough.",
        joined([tag("b", goal), f"That takes a Δ of {degrees(lower, 3)} or more."]),
        "Aim higher: with no peer, a round is called off too.",
        f"A larger crowd holds more able people. With {larger:,} workers, "
        f"{degrees(stricter, 3)} would do.",
    ]
    counts = np.random.default_rng(0).binomial(s.workers, share, 20_000)
    typical = np.sort(counts)[1000::2000].tolist()  # The middle round of each tenth.
    rounds = titled("Ten typical rounds", tag("div", *map(_card, typical), style="ts-rounds"))
    allowed = titled("Which Δ will do?", noise_line(design, _enough_come(design)))
    chance = percent(float(chance_of_enough(s.workers, share, ENOUGH[s.rules])))
    result = (
        f"{'✓' if now.value >= lower else '✗'} Now {enough} in {chance} of rounds. "
        f"Of these ten, {sum(count > 1 for count in typical)} go ahead."
    )
    return Screen(paragraphs, joined([rounds, allowed]), "Raise Δ until all ten go ahead.", result)


def _card(count: int) -> Markup:
    kind, words = {0: ("error", "✗ nobody"), 1: ("warning", "no peer")}.get(count, ("good", ""))
    people = tag("div", *[worker("keen")] * min(count, 8))
    return tag("div", people, words or f"{count:,} join", style=f"ts-{kind}")


def _enough_come(design: Design) -> tuple[str, Pair]:
    lower = design.range.lower
    return f"Turnout goal met: Δ from {number(lower)}", (lower, design.scenario.best_noise[1])


def _cap(now: Situation) -> Screen:
    design = now.moved("alpha", **_BASIC_CASE, rules="printed")
    s, ends, upper = design.scenario, design.range.ends, design.range.upper
    (least, most), cap = s.best_noise, s.alpha * s.best_noise[0]
    paragraphs = [
        "A loose Δ lets noisy people in, so the platform caps their total noise.",
        tag(
            "b",
            f"The cap is α × the least noise: {number(s.alpha)} × {number(least)} = {number(cap)}.",
        ),
        f"To be safe it counts all {s.workers:,} workers, and adds a margin for bad luck. "
        f"With a ✓, the cap breaks in at most β = {percent(s.beta)} of rounds.",
    ]
    deltas = sorted({design.thresholds[0], upper or least, most})
    top = 1.1 * max(cap, _noise_with_margin(s, most))
    rows = (_capped_bar(design, delta, top) for delta in deltas)
    words = f"Under the cap: Δ up to {number(upper)}" if upper else "Under the cap: no Δ"
    limits = noise_line(design, _enough_come(design), (words, (least, upper or least)))
    pictures = (
        titled(f"{s.workers:,} × mean noise (blue) + margin (grey), and the cap (dashed)", *rows),
        titled("Pick Δ where both limits are green", limits),
    )
    result = "✗ No Δ keeps both limits. Raise α or β, or lower θ."
    if ends:
        result = f"✓ Any Δ from {number(ends[0])} to {degrees(ends[1], 3)} keeps both limits."
    return Screen(paragraphs, joined(pictures), "Lower α until no Δ is left.", result)


def _noise_with_margin(s: Scenario, delta: float) -> float:
    """The cap, α δ̲, that Equation (21) asks for at this Δ."""
    return alpha_for(s, delta) * s.best_noise[0]


def _capped_bar(design: Design, delta: float, top: float) -> Markup:
    s = design.scenario
    noise, total = s.workers * float(Prior.of(s).R(delta)), _noise_with_margin(s, delta)
    amount = f"{'✓' if delta <= (design.range.upper or 0) else '✗'} {number(total)}"
    cap = s.alpha * s.best_noise[0]
    drawn = bar(f"Δ = {number(delta)}", amount, (0, top), (0, total), "capped ts-budget", cap)
    return Markup('<div style="--split:{:.1%}">{}</div>').format(noise / total, drawn)


STEPS = {
    "everyone": Step("Would more volunteers not be better?", _everyone, _threshold),
    "turnout": Step("First limit: will anybody come?", _turnout, _strictest),
    "range": Step("Second limit: too much noise?", _cap, partial(field_slider, "alpha")),
}
