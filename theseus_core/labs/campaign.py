"""The checks of Lab 2, Design a campaign: three for a brief, and one of a student's dashboard."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any
from unittest.mock import patch

import numpy as np
import plotly.io
from plotly.basedatatypes import BaseFigure

from theseus_core.display.formatting import coins, degrees, number, told_apart
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import simulate

from .feedback import Hint, as_number, compare_answer, raised

BRIEF = Scenario(
    workers=200,
    tasks=20,
    truth_range=(15, 25),
    best_noise=(0.5, 5),
    worst_noise=(6, 10),
    cost_slope=(0.2, 0.4),
    cost_base=(3, 4),
    budget=800,
    theta=0.95,
    alpha=400,
    trials=2000,
)
STRICT_DELTA, MOST_ERROR, MOST_SPEND = 0.6, 0.15, 50

CROWDS = (100, 300)
_IMAGES = ("image/", "application/vnd.plotly")


def _fewest_workers(answer: Any, brief: Scenario) -> str:
    given, stays_out = as_number(answer), 1 - float(Prior.of(brief).F(STRICT_DELTA))
    if stays_out == 1:
        raise Hint(f"In your brief no best noise is under {STRICT_DELTA}, so no crowd will do.")
    if given != math.floor(given) or given < 1:
        raise Hint("Workers come in whole numbers, from one. Which way must you round?")
    chance, goal = told_apart(1 - stays_out**given, brief.theta)
    if 1 - stays_out**given < brief.theta:
        raise Hint(f"Too few: somebody volunteers with a chance of {chance}, short of {goal}.")
    if 1 - stays_out ** (given - 1) >= brief.theta:
        raise Hint("That is enough, but fewer would do. Solve 1 − (1 − F)^S = θ for S.")
    return f"Somebody then volunteers with a chance of {chance}, and θ is {goal}."


def _budget_needed(function: Any, brief: Scenario) -> str:
    _require_known_costs(brief)
    workers, (low, high), (c1, c2) = brief.workers, brief.best_noise, middle_costs(brief)
    deltas = (low + (high - low) * np.array([0.9, 0.53, 0.31, 0.16, 0.04])).tolist()
    designs = {delta: design_of(brief.replace(delta_t=delta)) for delta in deltas}
    slips = {
        "That is for one worker. The worst case pays all S.": (
            lambda x: designs[x].budget.required / workers
        ),
        "Even the two ablest disagree a little: take off 2aδ̲².": (
            lambda x: workers * designs[x].contract.b
        ),
    }
    general = (
        "Get a and b from contract(delta), and put them into Condition (18). The check expects "
        f"S = {workers}, δ̲ = {number(low)}, c₁ = {number(c1)} and c₂ = {number(c2)}."
    )
    cases = [(delta,) for delta in deltas]
    compare_answer(function, cases, lambda x: designs[x].budget.required, slips, general)
    budget = designs[deltas[-1]].budget
    return (
        f"At Δ = {number(deltas[-1])} the paper asks for {coins(budget.required)}, and a round "
        f"really costs {coins(budget.expected_spend)} on average."
    )


def _chosen_delta(answer: Any, brief: Scenario) -> str:
    _require_known_costs(brief)
    delta, ends = as_number(answer), design_of(brief).range.ends
    if ends is None:
        raise Hint("Your brief leaves no feasible Δ. Raise its α, and the range opens.")
    if not ends[0] <= delta <= ends[1]:
        low, high = (number(end, 4) for end in ends)
        raise Hint(f"Stay inside the feasible range, from {low} to {high}.")
    design = design_of(brief.replace(delta_t=delta))
    spend = design.budget.expected_spend
    if spend > MOST_SPEND:
        costs, most = told_apart(spend, MOST_SPEND)
        raise Hint(f"A round costs {costs} coins, over {most}: too many join. Lower Δ.")
    error = simulate(design.scenario).theseus.mean
    if error is None:
        raise Hint("Every round is called off for want of volunteers, so there is no map.")
    if error > MOST_ERROR:
        misses, most = told_apart(error, MOST_ERROR)
        raise Hint(f"The error is {misses} °C, over {most}. Where is its curve under the limit?")
    if not design.budget.ok:
        needed, most = told_apart(design.budget.required, brief.budget)
        raise Hint(f"The worst case needs {needed} coins, and the treasury guarantees {most}.")
    return f"The map is off by {degrees(error, 3)}, for {coins(spend)} a round. The city signs."


def _require_known_costs(brief: Scenario) -> None:
    if brief.information != "complete":
        raise Hint("This exercise has one threshold, so its brief needs complete information.")


def my_dashboard(answer: Any) -> str:
    """Move her sliders, and look at what is drawn."""
    dashboard = getattr(answer, "widget", answer)  # `interact` keeps it there.
    if not hasattr(dashboard, "kwargs_widgets"):
        raise Hint("Hand the check what ipywidgets.interactive(…) returns.")
    controls = {_argument_of(each): each for each in dashboard.kwargs_widgets}
    ends = {name: _ends(controls.get(name), name) for name in ("delta", "workers")}
    fewest, most = ends["workers"]
    if not isinstance(fewest, Integral) or int(fewest) > CROWDS[0] or most < CROWDS[1]:
        raise Hint("Let the workers run in whole numbers from {} to {}.".format(*CROWDS))
    start = {name: control.get_interact_value() for name, control in controls.items()}
    for name, values in ends.items():
        first, last = (_plots_shown(dashboard, start | {name: value}) for value in values)
        if first == last:
            raise Hint(f"The plot stays the same when {name} moves. Put {name} into the brief.")
    return "Both sliders move the plot. Does a larger crowd widen the range of Δ?"


def _argument_of(control: Any) -> str:
    """ipywidgets keeps this name in private. A control's label is the same unless she set one."""
    return getattr(control, "_kwarg", None) or getattr(control, "description", "")


def _ends(control: Any, name: str) -> tuple[Any, Any]:
    """The lowest and the highest value of a slider, or of a list of choices."""
    if hasattr(control, "base"):  # a logarithmic slider's limits are exponents
        return control.base**control.min, control.base**control.max
    if hasattr(control, "max"):
        return control.min, control.max
    options = getattr(control, "options", ())
    pairs = options.items() if isinstance(options, dict) else options
    if choices := [each[1] if isinstance(each, tuple | list) else each for each in pairs]:
        if not all(isinstance(choice, Real) for choice in choices):
            raise Hint(f"Let the choices of {name} be numbers.")
        return min(choices), max(choices)
    raise Hint(f"No slider is named {name}. Add it to the function and to interactive.")


def _plots_shown(dashboard: Any, values: dict[str, Any]) -> list[Any]:
    """Run her function out of sight, and return the data of each plot that it shows."""
    from IPython.utils.capture import capture_output

    try:
        with patch("plotly.io.show") as show, capture_output() as output:
            result = dashboard.f(**values)
    except Exception as error:
        where = f"at delta = {values['delta']} and workers = {values['workers']}"
        raise Hint(f"{raised(error)} {where}.") from None
    figures = [call.args[0] if call.args else call.kwargs["fig"] for call in show.call_args_list]
    if isinstance(result, BaseFigure) and dashboard.auto_display:
        figures.append(result)
    drawn = [plotly.io.to_json(figure) for figure in figures if figure["data"]]
    drawn += [x.data[kind] for x in output.outputs for kind in x.data if kind.startswith(_IMAGES)]
    if not drawn:
        raise Hint("Your function shows no plot. Let it end with design(…).plot().show().")
    return drawn


EXERCISES: dict[str, Callable[[Any, Scenario], str]] = {
    "fewest_workers": _fewest_workers,
    "budget_needed": _budget_needed,
    "chosen_delta": _chosen_delta,
}
"""These are for the lab's brief, or a student's own."""
