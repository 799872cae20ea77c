"""What `print` and a notebook show for a design and for a simulation."""

from theseus_core.analysis.design.diagnosis import verdict
from theseus_core.display.formatting import number, percent
from theseus_core.display.sliders import INPUTS
from theseus_core.model.mechanism.design import Design, design_of, named_thresholds
from theseus_core.model.simulation.policies import POLICIES, Simulation


def of_simulation(result: Simulation) -> str:
    """The policies' errors, and the verdict if the design is flawed."""
    design = design_of(result.scenario)
    return policy_lines(result) + ("" if design.sound else "\n" + " ".join(verdict(design)))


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


def of_design(design: Design) -> str:
    """A line for each part of the design."""
    s, feasible, budget, crowd = design.scenario, design.range, design.budget, design.equilibrium
    span = f"empty; it opens at α ≈ {number(feasible.alpha_needed)}" if feasible.empty else ""
    chosen = (f"{INPUTS[n].symbol} = {number(x)}" for n, x in named_thresholds(design).items())
    needs = f"needs {number(budget.required)} of" if budget.required >= 0 else "has"
    spends = f"spends about {number(budget.expected_spend)} a round"
    joining = f"{number(crowd.expected_volunteers)} of {s.workers:,}"
    rows = [
        ("Range of Δ", span or "{} to {} °C".format(*map(number, feasible.limits))),
        ("Chosen", ", ".join(chosen)),
        ("Contract", f"a = {number(design.contract.a, 4)}, b = {number(design.contract.b, 4)}"),
        ("Budget", f"{needs} {number(s.budget)} coins; {spends}"),
        ("Volunteers", f"{joining}; {percent(crowd.called_off)} of rounds called off"),
        ("Verdict", " ".join(verdict(design))),
    ]
    return "\n".join(f"{name:<12}{text}" for name, text in rows)
