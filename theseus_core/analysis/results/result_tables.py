"""Each result's numbers as named columns of equal length, with NaN where there is no value."""

import math
from typing import Any

import numpy as np

from theseus_core.analysis.audit.report_card import Audit
from theseus_core.analysis.sensitivity.design_arrays import status_of
from theseus_core.analysis.sensitivity.factors import FACTORS, with_factors
from theseus_core.analysis.sensitivity.sweeps import Sweep
from theseus_core.analysis.sensitivity.two_input_sweeps import TwoInputSweep
from theseus_core.model.common.result_base import Columns
from theseus_core.model.discovery.algorithm import Discovery
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.simulation.policies import Simulation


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
    across, up = (FACTORS[key] for key in grid.input)
    points = zip(first, second, strict=True)
    return {
        grid.input[0]: first,
        grid.input[1]: second,
        grid.outcome: grid.results.ravel().tolist(),
        "margin": grid.margins.ravel().tolist(),
        "status": [status_of(with_factors(grid.scenario, (across, x), (up, y))) for x, y in points],
    }


def of_audit(card: Audit) -> Columns:
    """One row: the fields, and then their margins."""
    margins = {f"{name}_margin": margin for name, margin in card.margins.items()}
    return _row(**{name: getattr(card, name) for name in card.margins}, **margins)


def _row(**values: Any) -> Columns:
    return {name: [math.nan if value is None else value] for name, value in values.items()}
