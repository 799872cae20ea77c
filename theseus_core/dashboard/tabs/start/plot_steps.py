"""The third part of Start here: the dashboard's four plots, each with the slider that moves it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from theseus_core.analysis.design import accuracy_chart, budget_chart, range_chart, utility_charts
from theseus_core.analysis.design.behaviour import explain_change
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import counted, degrees, number, percent
from theseus_core.display.sliders import INPUTS, slider_span
from theseus_core.model.mechanism.design import Design, design_of, named_thresholds, threshold_names
from theseus_core.model.simulation.policies import refine

from .screen import Screen, Simulated, Situation, Slider, Step

_EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"


def _plot_step(title: str, field: str, screen: Callable[[Design], Screen]) -> Step:
    """A step whose slider moves `field` in a copy of the scenario. "delta" is the upper Δ."""

    def name_in(design: Design) -> str:
        return threshold_names(design.scenario)[-1] if field == "delta" else field

    def slider(design: Design) -> Slider:
        name = name_in(design)
        start = named_thresholds(design).get(name) or getattr(design.scenario, name)
        span = slider_span(design.scenario, name)
        symbol = "Δ" if name == "delta_t" else INPUTS[name].symbol
        described = replace(INPUTS[name], kind="real", symbol=symbol, slider=span, meaning="")
        return Slider(described, float(f"{start:.3g}") if field == "delta" else start)

    def follow(now: Situation) -> Screen:
        if now.value == slider(now.design).start:
            return screen(now.design)
        moved = design_of(now.design.scenario.replace(**{name_in(now.design): now.value}))
        return replace(screen(moved), result=explain_change(now.design, moved))

    return Step(title, follow, slider)


def _profit(design: Design) -> Screen:
    paragraphs = [
        "Now you run the platform. You choose Δ, and the bonus follows from it.",
        "The blue line is a worker's average profit, with worse thermometers to the right. She "
        "joins where it is above zero.",
        "Profit is pay minus cost, and noisier readings cost less to make. The band holds her pay "
        "in 8 rounds of 10."
        if utility_charts.shows_pay(design)
        else "Profit is pay minus cost.",
    ]
    chart = utility_charts.joining_chart(design)
    return Screen(paragraphs, chart, "Raise Δ, and see who comes in.")


def _range(design: Design) -> Screen:
    s = design.scenario
    automatic = s.information == "complete" and s.delta_t is None and not design.range.empty
    enough = "somebody" if s.rules == "printed" else "two workers"
    turnout = (
        f"{enough} should join in θ{_EQUALS}{percent(s.theta)} of rounds (the green lines). "
        "A higher θ takes a higher Δ."
    )
    noise = (
        "a higher Δ lets more noise in. Add up all volunteers' noises. The sum should stay under "
        f"α{_EQUALS}{number(s.alpha)} times the ablest worker's noise, in all but at most "
        f"β{_EQUALS}{percent(s.beta)} of rounds (the red lines)."
    )
    paragraphs = [
        joined([tag("b", "Δ must be high enough: "), turnout]),
        joined([tag("b", "Δ must be low enough: "), noise]),
        "Why a sum? The paper plays safe, as if all errors added up. Real errors mostly cancel, so "
        f"a large α is no alarm. Below α{_EQUALS}{number(design.range.alpha_needed)} no Δ meets "
        "both goals.",
    ]
    task = (
        "Raise α until a range opens." if design.range.empty else "Lower α until no range is left."
    )
    chart = range_chart.feasible_chart(design, details=False)
    return Screen(paragraphs, chart, "Δ follows the middle of its range. " * automatic + task)


def _budget(design: Design) -> Screen:
    paragraphs = [
        "The budget B is the most that the platform may pay in a round.",
        "To be safe, the paper checks the dearest case for the present offer: all "
        f"{design.scenario.workers:,} workers have the best thermometer, so all join and their "
        "penalties are the smallest.",
        tag("b", "The budget is only a limit. The offer does not depend on it."),
    ]
    if design.scenario.information == "complete" and design.scenario.penalty_scale >= 1:
        paragraphs[1] += " A higher Δ raises the bonus, so even a feasible Δ may fail this check."
    chart = budget_chart.budget_chart(design, None, details=False)
    return Screen(paragraphs, chart, "Double the budget. Then lower it until the check fails.")


def _accuracy(design: Design) -> Screen:
    s = design.scenario
    alone = math.hypot(s.best_noise[0], s.shared_noise)
    paragraphs = [
        "A round's error is how far its results are from the truth. Luck makes it vary, so each "
        f"histogram holds {counted(s.trials, 'simulated round')}. Further left is better.",
        "Blue is Theseus. In the other two, which the paper calls Random Std and Max Std, all take "
        "part, with random effort or none.",
        "For comparison, the best thermometer alone is off by "
        f"{degrees(alone * math.sqrt(2 / math.pi))} on average.",
    ]
    draw = partial(accuracy_chart.accuracy_chart, design, details=False)
    task = "This slider multiplies the penalty rate. Take it to 0, which is flat pay."
    verdict = "✓ A sound design." if design.sound else "✗ This design is flawed."
    onward = f"{verdict} Next, move any slider of the dashboard, and all four plots follow."
    return Screen(paragraphs, Simulated(partial(refine, design), draw), task, onward)


STEPS = {
    "profit": _plot_step("Plot 1: you choose who joins", "delta", _profit),
    "range": _plot_step("Plot 2: two goals limit your choice", "alpha", _range),
    "budget": _plot_step("Plot 3: the budget check", "budget", _budget),
    "accuracy": _plot_step("Plot 4: what you get for the money", "penalty_scale", _accuracy),
}
