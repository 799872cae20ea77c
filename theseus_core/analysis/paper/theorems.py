"""The scoreboard: each claim of the paper against what simulated rounds measure."""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from theseus_core.display.formatting import number, percent
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS
from theseus_core.display.words import measured, money
from theseus_core.model.common.errors import checks_arguments
from theseus_core.model.common.result_base import Columns
from theseus_core.model.mechanism.design import Design, design_of, threshold_names
from theseus_core.model.mechanism.feasible import ENOUGH
from theseus_core.model.scenario import Scenario, as_scenario
from theseus_core.model.simulation.accumulator import advance_all

from .evidence import (
    Estimate,
    Evidence,
    best_deviation,
    error_probability,
    lemma_reach,
    mean_of,
    share_of,
)

_NOTHING = "too few rounds took place"

_BOUNDS = np.array([0.99, 0.9, 0.75, 0.5, 0.25, 0.1])

_NAMES = {
    "complete": [*(f"Theorem {n}" for n in range(1, 6)), "Corollary 1"],
    "incomplete": [*(f"Theorem {n}" for n in range(6, 11)), "Corollary 2"],
}


@dataclass(frozen=True)
class Check:
    """One claim. `kept` is None if the rounds cannot tell: too few, or an interval that straddles.

    `unmet` names the conditions of the claim that the scenario does not meet.
    """

    name: str
    claim: str
    promise: str
    measured: str
    estimate: Estimate | None
    kept: bool | None
    unmet: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """One of "conditions not met", "fails" and "holds". See `decided` for the last."""
        if self.unmet:
            return "conditions not met"
        return "fails" if self.kept is False else "holds"

    @property
    def decided(self) -> bool:
        """Whether the measurement settles the claim. If not, "holds" means only "not refuted"."""
        return self.kept is not None


@dataclass(frozen=True)
class Scoreboard:
    """The checks while their rounds come in. `checks` reads the latest ones."""

    progress: float
    _evidence: Evidence

    @property
    def checks(self) -> list[Check]:
        """Lemma 1, then the claims for one kind of information."""
        return [_lemma(self._evidence), *checks_of(self._evidence)]


class Checks(dict[str, Check]):
    """The checks by name."""

    def table(self) -> Columns:
        """A row for each claim, as named columns: `pandas.DataFrame(checks.table())`."""
        names = ("name", "claim", "promise", "measured", "verdict", "decided")
        words = {name: [getattr(check, name) for check in self.values()] for name in names}
        return words | {
            part: [getattr(check.estimate, part, math.nan) for check in self.values()]
            for part in ("value", "low", "high")
        }


@checks_arguments
def check_theorems(scenario: Scenario) -> Checks:
    """Test Lemma 1, Theorems 1 to 10 and both corollaries on simulated rounds.

    Args:
        scenario: The inputs. Both kinds of information are tested, on 1,000 to 20,000 `trials`.

    Returns:
        A dict by names such as "Theorem 1". Each `Check` has `claim`, `promise`, `measured`,
        `verdict` and `decided`.
    """
    s = as_scenario(scenario)
    found = {kind: last(refine_checks(s.replace(information=kind))).checks for kind in _NAMES}
    checks = found[s.information][:1] + found["complete"][1:] + found["incomplete"][1:]
    return Checks({check.name: check for check in checks})


def refine_checks(scenario: Scenario, keep: bool = False) -> Iterator[Scoreboard]:
    """Test the claims for the scenario's own kind of information. `keep` reuses rounds."""
    evidence = Evidence(design_of(scenario), keep)
    return (Scoreboard(progress, evidence) for progress in advance_all([evidence.accumulator]))


def checks_of(evidence: Evidence) -> list[Check]:
    """The five theorems and the corollary for one kind of information."""
    s = evidence.design.scenario
    turnout, ratio = _turnout(evidence), _ratio(evidence)
    both = Check(
        _NAMES[s.information][5],
        "Inside the range of Δ, the last two guarantees hold together.",
        f"at least {percent(s.theta)}, and at most {percent(s.beta)}",
        f"{_share(turnout.estimate)}, and {_share(ratio.estimate)}",
        ratio.estimate,
        False if False in (turnout.kept, ratio.kept) else turnout.kept and ratio.kept,
        tuple(dict.fromkeys(turnout.unmet + ratio.unmet)),
    )
    return [
        _equilibrium(evidence.design),
        _budget(evidence),
        _no_loss(evidence),
        turnout,
        ratio,
        both,
    ]


def _unmet(design: Design, budget: bool = False) -> tuple[str, ...]:
    """What every claim assumes of the contract and the thresholds, and one of the budget too."""
    needed, (low, high) = design.conditions[: None if budget else -1], design.thresholds
    return tuple(f"Condition {c.equation}" for c in needed if not c.met) + ("Δₗ ≤ Δₕ",) * (
        low > high
    )


def _independence(design: Design) -> tuple[str, ...]:
    """What the proofs about pay and error assume. Those about who joins use no readings."""
    return ("independent errors",) if design.scenario.shared_noise else ()


def _equilibrium(design: Design) -> Check:
    names, (gain, move) = threshold_names(design.scenario), best_deviation(design)
    lower, upper = INPUTS[names[0]].symbol, INPUTS[names[-1]].symbol
    return Check(
        _NAMES[design.scenario.information][0],
        f"Workers up to {lower} join and try their hardest; those above {upper} stay out.",
        "nobody gains by doing otherwise",
        f"if {move}, she gains {money(gain, design.scenario, 2)}"
        if gain > 0
        else "nobody does, by exact calculation",
        Estimate(gain, gain, gain),
        gain <= 0,
        _unmet(design) + _independence(design),
    )


def _budget(evidence: Evidence) -> Check:
    s, spend = evidence.design.scenario, mean_of(evidence["spend"])
    return Check(
        _NAMES[s.information][1],
        "The expected total pay stays within the budget.",
        f"at most {money(s.budget, s)}",
        f"a round costs {_money(spend, s)}" if spend else _NOTHING,
        spend,
        _at_most(spend, s.budget),
        _unmet(evidence.design, budget=True) + _independence(evidence.design),
    )


def _no_loss(evidence: Evidence) -> Check:
    design, utility = evidence.design, evidence.worst_off()
    return Check(
        _NAMES[design.scenario.information][2],
        "No volunteer expects to lose.",
        "a profit of at least 0",
        f"the worst-off fifth makes {_money(utility, design.scenario)}" if utility else _NOTHING,
        utility,
        _at_least(utility, -1e-12),
        _unmet(design) + _independence(design),
    )


def _turnout(evidence: Evidence) -> Check:
    design = evidence.design
    s, lower = design.scenario, design.range.lower
    turnout = share_of(evidence["volunteers"] >= ENOUGH[s.rules])
    needed = f"{INPUTS[threshold_names(s)[0]].symbol} ≥ {measured(lower, s, 3)}"
    return Check(
        _NAMES[s.information][3],
        f"At least {'one worker volunteers' if s.rules == 'printed' else 'two volunteer'}.",
        f"in at least {percent(s.theta)} of rounds",
        f"in {_share(turnout)}",
        turnout,
        _at_least(turnout, s.theta),
        _unmet(design) + (needed,) * (design.thresholds[0] < lower),
    )


def _ratio(evidence: Evidence) -> Check:
    design = evidence.design
    s, upper = design.scenario, design.range.upper
    unmet = _unmet(design)
    if upper is None:
        unmet += ("a Δ that keeps the cap on noise",)
    elif design.thresholds[1] > upper:
        unmet += (f"{INPUTS[threshold_names(s)[-1]].symbol} ≤ {measured(upper, s, 3)}",)
    broken = share_of(evidence["total_noise"] >= s.alpha * evidence["best"])
    return Check(
        _NAMES[s.information][4],
        f"The volunteers' noises rarely add up to α = {number(s.alpha)} times the ablest worker's.",
        f"in at most {percent(s.beta)} of rounds",
        f"in {_share(broken)}",
        broken,
        _at_most(broken, s.beta),
        unmet,
    )


def _lemma(evidence: Evidence) -> Check:
    """Lemma 1 is tested at several thresholds, and shown at the one nearest to its bound."""
    claim = "The chance of an error of t or more is at most √(2/π) × total noise ÷ t."
    held, unmet = ~np.isnan(evidence["mae"]), _independence(evidence.design)
    if not held.any():
        return Check("Lemma 1", claim, "a chance below the bound", _NOTHING, None, None, unmet)
    mae, reach = evidence["mae"][held], lemma_reach(evidence["total_noise"][held])
    bound = _BOUNDS[int(np.argmax(error_probability(mae, reach / _BOUNDS) / _BOUNDS))]
    large = share_of(mae >= reach / bound)
    error = measured(reach / bound, evidence.design.scenario, 3)
    promise = f"an error of {error} or more in at most {percent(bound)} of rounds"
    kept = _at_most(large, bound)
    return Check("Lemma 1", claim, promise, f"in {_share(large)}", large, kept, unmet)


def _at_most(e: Estimate | None, most: float) -> bool | None:
    """Whether the whole interval is within the limit or past it; None if it lies across."""
    return None if e is None or e.low <= most < e.high else bool(e.high <= most)


def _at_least(e: Estimate | None, least: float) -> bool | None:
    return _at_most(e and Estimate(-e.value, -e.high, -e.low), -least)


def _money(e: Estimate, scenario: Scenario) -> str:
    """All three numbers end at the second digit of the interval's width, if it has any width."""
    if e.high - e.low <= 1e-6 * abs(e.value) + 1e-12:
        return money(round(e.value, 9), scenario, 4)
    places = min(max(1 - math.floor(math.log10(e.high - e.low)), 0), 8)
    value, low, high = (f"{x:z,.{places}f}".replace("-", "−") for x in astuple(e))
    return f"{money(value, scenario)} ({low} to {high})"


def _share(e: Estimate | None) -> str:
    return f"{percent(e.value)} ({percent(e.low)} to {percent(e.high)})" if e else "none"
