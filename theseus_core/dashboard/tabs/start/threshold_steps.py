"""The third part of Start here: what Δ buys, and the two limits on it, one at a time."""

from functools import lru_cache, partial

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.behaviour import volunteers_text
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent, round_down, round_up
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.design import Design, design_of, threshold_names
from theseus_core.model.mechanism.feasible import ENOUGH, chance_of_enough, lower_end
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
            bar("error", degrees(e) if e else "none", (0, max(errors)), (0, e), "noise"),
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
    if all(errors) and min(spends) > 0:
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
    return f"Enough come: Δ from {number(lower)}", (lower, design.scenario.best_noise[1])


def _cap(now: Situation) -> Screen:
    design = now.moved("alpha", **_BASIC_CASE)
    s, ends = design.scenario, design.range.ends
    paragraphs = [
        "A loose Δ lets noisy people in. So the platform caps the volunteers' noises, added up.",
        joined([tag("b", "α sets that cap. "), "It is large, because it caps a sum over many."]),
        joined([tag("b", "β is the risk allowed "), f"that a crowd breaks it: {percent(s.beta)}."]),
        "If the two limits do not overlap, raise α or β, or lower θ.",
    ]
    result = "✗ No Δ keeps both limits."
    if ends:
        result = f"✓ Any Δ from {number(ends[0])} to {degrees(ends[1], 3)} keeps both limits."
    tight = max(round_down(0.9 * design.range.alpha_needed, 1), FIELDS["alpha"].limits[0])
    designs = {"Your cap": design, "A tight cap": design_of(s.replace(alpha=tight))}
    picture = joined(_both_limits(name, each) for name, each in designs.items())
    return Screen(paragraphs, picture, "Lower α. Who must leave?", result)


def _both_limits(name: str, design: Design) -> Markup:
    s, upper = design.scenario, design.range.upper
    words = f"Under the cap: Δ up to {number(upper)}" if upper else "Under the cap: no Δ"
    under_cap = words, (s.best_noise[0], upper or s.best_noise[0])
    verdict = "no Δ is green in both" if design.range.empty else "pick Δ where both are green"
    line = noise_line(design, _enough_come(design), under_cap)
    return titled(f"{name}, α = {number(s.alpha)}: {verdict}", line)


STEPS = {
    "everyone": Step("Would more volunteers not be better?", _everyone, _threshold),
    "turnout": Step("First limit: will anybody come?", _turnout, _strictest),
    "range": Step("Second limit: too much noise?", _cap, partial(field_slider, "alpha")),
}
