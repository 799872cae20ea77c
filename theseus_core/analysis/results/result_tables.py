"""Each result's numbers: as named columns, with NaN for no value, and as the text of `print`."""

import math
from typing import Any

import numpy as np

from theseus_core.analysis.audit.report_card import Audit
from theseus_core.analysis.design.diagnosis import verdict
from theseus_core.analysis.sensitivity.design_arrays import status_text
from theseus_core.analysis.sensitivity.sweeps import Sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.display.formatting import number, percent, told_apart
from theseus_core.display.sliders import INPUTS
from theseus_core.display.words import measured, money
from theseus_core.model.common.errors import quoted
from theseus_core.model.common.result_base import Columns
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.mechanism.design import Design, design_of, named_thresholds
from theseus_core.model.simulation.policies import POLICIES, Simulation


def of_design(design: Design) -> Columns:
    """One row, named as a sweep's outcomes are."""
    crowd, budget = design.equilibrium, design.budget
    return _row(
        lower=design.range.lower,
        upper=design.range.upper,
        **named_thresholds(design),
        a=design.contract.a,
        b=design.contract.b,
        budget_needed=budget.required,
        spend=budget.expected_spend,
        volunteers=crowd.expected_volunteers,
        called_off=crowd.called_off,
        peer_variance=crowd.peer_variance,
        noisiest=crowd.noisiest,
    )


def of_simulation(result: Simulation) -> Columns:
    """A row for each round of each policy."""
    columns: Columns = {name: [] for name in ("policy", "round", "mae", "volunteers", "payments")}
    for policy, rounds in result.policies.items():
        count = len(rounds.mae)
        paid = np.full(count, np.nan) if rounds.payments is None else rounds.payments
        parts = (np.full(count, policy), np.arange(count), rounds.mae, rounds.volunteers, paid)
        for column, part in zip(columns.values(), parts, strict=True):
            column += part.tolist()
    return columns


def of_discovery(found: Discovery) -> Columns:
    """A row for each task's estimate, and one for each worker's weight, with any labels."""
    tasks, workers = len(found.estimates), len(found.weights)
    labels = [*(found.task_labels or range(tasks)), *(found.worker_labels or range(workers))]
    return {
        "kind": ["estimate"] * tasks + ["weight"] * workers,
        "number": [*range(tasks), *range(workers)],
        "value": [*found.estimates.tolist(), *found.weights.tolist()],
        **({"label": labels} if found.task_labels else {}),
    }


def of_sweep(curve: Sweep) -> Columns:
    """A row for each value of the input."""
    return {
        curve.input: curve.values.tolist(),
        curve.outcome: curve.results.tolist(),
        "margin": curve.margins.tolist(),
    }


def of_two_input_sweep(grid: TwoInputSweep) -> Columns:
    """A row for each pair of values. `status` says what fails there."""
    first, second = (values.ravel().tolist() for values in np.meshgrid(*grid.values, indexing="ij"))
    return {
        grid.input[0]: first,
        grid.input[1]: second,
        grid.outcome: grid.results.ravel().tolist(),
        "margin": grid.margins.ravel().tolist(),
        "status": list(map(status_text, grid.failures.ravel().tolist())),
    }


def of_audit(card: Audit) -> Columns:
    """One row: the fields, and then their margins."""
    margins = {f"{name}_margin": margin for name, margin in card.margins.items()}
    return _row(**{name: getattr(card, name) for name in card.margins}, **margins)


def _row(**values: Any) -> Columns:
    return {name: [math.nan if value is None else value] for name, value in values.items()}


def simulation_text(result: Simulation) -> str:
    """The policies' errors, and the verdict if the design is flawed."""
    design = design_of(result.scenario)
    flawed = "" if design.sound else " ".join(verdict(design))
    return "\n".join(filter(None, [policy_lines(result), method_text(result), flawed]))


def method_text(result: Simulation) -> str:
    """A sentence that names the method, unless it is the paper's CRH."""
    if callable(method := result.method):
        name = getattr(method, "__name__", type(method).__name__)
        return f"The estimates are by the weight function {quoted(name)}."
    return "" if method == "crh" else f"The method is {dict(INPUTS['method'].choices)[method]}."


def policy_lines(result: Simulation) -> str:
    """A line for each policy."""
    lines = [f"{'Policy':<12}{'mean MAE':>10}{'deviation':>11}{'rounds':>11}"]
    for key, rounds in result.policies.items():
        mean, std = ("none" if x is None else number(x) for x in (rounds.mean, rounds.std))
        lines.append(f"{POLICIES[key]:<12}{mean:>10}{std:>11}{len(rounds.counted):>11,}")
    lines.append(
        f"Called off: {result.theseus.called_off:,} rounds. "
        f"Negative payments: {percent(result.theseus.negative_share)}."
    )
    return "\n".join(lines)


def design_text(design: Design) -> str:
    """A line for each part of the design."""
    s, feasible, budget, crowd = design.scenario, design.range, design.budget, design.equilibrium
    span = "empty" if feasible.empty else measured(" to ".join(map(number, feasible.limits)), s)
    required, available = told_apart(budget.required, s.budget)
    chosen = (f"{INPUTS[n].symbol} = {number(x)}" for n, x in named_thresholds(design).items())
    needs = f"needs {required} of" if budget.required >= 0 else "has"
    spends = f"spends about {number(budget.expected_spend)} a round"
    joining = f"{number(crowd.expected_volunteers)} of {s.workers:,}"
    rows = [
        ("Range of Δ", span.replace("\N{NO-BREAK SPACE}", " ")),
        ("Chosen", ", ".join(chosen)),
        ("Contract", f"a = {number(design.contract.a, 4)}, b = {number(design.contract.b, 4)}"),
        ("Budget", f"{needs} {money(available, s)}; {spends}"),
        ("Volunteers", f"{joining}; {percent(crowd.called_off)} of rounds called off"),
        ("Verdict", " ".join(verdict(design))),
    ]
    return "\n".join(f"{name:<12}{text}" for name, text in rows)
