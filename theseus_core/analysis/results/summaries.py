"""What `print` and a notebook show for a design and for a simulation."""

from html import escape

from theseus_core.display.formatting import number, percent
from theseus_core.model.mechanism.design import Design, design_of, named_thresholds
from theseus_core.model.mechanism.feasible import ends_of, in_range
from theseus_core.model.simulation.policies import POLICIES, Simulation


def of_design(design: Design) -> str:
    """A line for each part of the design."""
    return "\n".join(f"{name:<12}{text}" for name, text in _rows(design))


def design_html(design: Design) -> str:
    """The same lines as a table."""
    cell = '<{0} style="text-align:left">{1}</{0}>'.format
    rows = (f"<tr>{cell('th', n)}{cell('td', escape(text))}</tr>" for n, text in _rows(design))
    return f"<table>{''.join(rows)}</table>"


def of_simulation(result: Simulation) -> str:
    """A line for each policy."""
    lines = [f"{'Policy':<12}{'mean MAE':>10}{'deviation':>11}{'rounds':>11}"]
    for key, rounds in result.policies.items():
        mean, std = ("none" if x is None else number(x) for x in (rounds.mean, rounds.std))
        lines.append(f"{POLICIES[key]:<12}{mean:>10}{std:>11}{len(rounds.counted):>11,}")
    lines.append(
        f"Called off: {result.theseus.called_off:,} rounds. "
        f"Negative payments: {percent(result.theseus.negative_share)}."
    )
    if unmet := unmet_conditions(design_of(result.scenario)):
        lines.append(f"Warning, conditions not met: {unmet}.")
    return "\n".join(lines)


def simulation_html(result: Simulation) -> str:
    """The same lines in a fixed font."""
    return f"<pre>{escape(of_simulation(result))}</pre>"


def thresholds_text(design: Design) -> str:
    """The thresholds in use, such as "Δₜ = 0.236"."""
    symbols = {"delta_t": "Δₜ", "delta_l": "Δₗ", "delta_h": "Δₕ"}
    return ", ".join(f"{symbols[n]} = {number(v)}" for n, v in named_thresholds(design).items())


def unmet_conditions(design: Design) -> str:
    """What the paper's theorems need and this design lacks; empty if it lacks nothing."""
    unmet = [f"({c.equation}) {c.purpose}" for c in design.conditions if not c.met]
    if not in_range(*design.range.limits, *design.thresholds):
        unmet.insert(0, "Δ within its range")
    return ", ".join(unmet)


def _rows(design: Design) -> list[tuple[str, str]]:
    feasible, budget, crowd = design.range, design.budget, design.equilibrium
    span = (
        f"{number(ends[0])} to {number(ends[1])} °C"
        if (ends := ends_of(feasible))
        else f"empty; it opens at α ≈ {number(feasible.alpha_needed)}"
    )
    unmet = unmet_conditions(design)
    return [
        ("Range of Δ", span),
        ("Chosen", thresholds_text(design)),
        ("Contract", f"a = {number(design.contract.a, 4)}, b = {number(design.contract.b, 4)}"),
        ("Conditions", f"not met: {unmet}" if unmet else "all met"),
        (
            "Budget",
            f"needs {number(budget.required)} of {number(design.scenario.budget)} coins; "
            f"spends about {number(budget.expected_spend)} a round",
        ),
        (
            "Volunteers",
            f"{number(crowd.expected_volunteers)} of {design.scenario.workers:,}; "
            f"{percent(crowd.called_off)} of rounds called off",
        ),
    ]
