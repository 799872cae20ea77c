"""The game in which a rule is audited: the volunteers, and the player's strategies."""

from dataclasses import dataclass

from theseus_core.display.formatting import told_apart
from theseus_core.display.words import measured, money
from theseus_core.model.common.errors import InputError
from theseus_core.model.lesson_game import joining_share
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import cost
from theseus_core.model.scenario import Scenario, as_scenario

_NEAR = 0.0125
"""An effort this near to none or to full is called that."""


@dataclass(frozen=True)
class Strategy:
    """The player reads x with this noise, and reports μ + scale × (x − μ) + bias.

    μ is the mean of the truths. A scale under 1 shades her readings, and one over 1 stretches
    them. The defaults are honest reporting.
    """

    noise: float
    scale: float = 1.0
    bias: float = 0.0


class AuditGame:
    """A game among the ablest workers, as many as volunteer under Theseus, and at least two.

    The player is the ablest possible worker, with mid-range costs. She picks her noise from
    `best_noise` to `worst_noise`. Her peers make full effort. Their noises reach up to
    `marginal_noise`, and have the mean square `peer_variance`. The truths are uniform on
    `truth_range`, and a worker who stays at home would guess `mean_truth`.

    The audited rule replaces Theseus's penalty, so a penalty that is too weak is ignored.
    """

    def __init__(self, scenario: Scenario) -> None:
        scenario = as_scenario(scenario)
        if scenario.shared_noise:
            raise InputError("An audit takes independent errors: set shared_noise to 0.")
        design = design_of(scenario.replace(penalty_scale=max(scenario.penalty_scale, 1)))
        if not design.equilibrium.expected_volunteers:
            raise InputError(
                "Nobody volunteers in this scenario, so there is no crowd to audit: raise its Δ."
            )
        prior = Prior.of(scenario)
        self.design, self.tasks = design, scenario.tasks
        self.volunteers = max(round(design.equilibrium.expected_volunteers), 2)
        self.truth_range, self.mean_truth = scenario.truth_range, sum(scenario.truth_range) / 2
        self.best_noise, self.worst_noise = prior.low, sum(scenario.worst_noise) / 2
        self.marginal_noise = float(prior.quantile(joining_share(design)))
        self.peer_variance = float(prior.A(self.marginal_noise))

    def cost(self, noise: float) -> float:
        """What it costs the player to measure with this noise."""
        return float(cost(*middle_costs(self.design.scenario), noise))

    def effort(self, noise: float) -> float:
        """Her effort: 0 at her worst noise, and 1 at her best."""
        return (self.worst_noise - noise) / (self.worst_noise - self.best_noise)

    def with_unit(self, value: float) -> str:
        """A reading or a noise, in the scenario's unit."""
        return measured(value, self.design.scenario, 3)

    def money(self, value: float | str, digits: int = 3) -> str:
        """An amount in the scenario's currency."""
        return money(value, self.design.scenario, digits)


def effort_name(effort: float) -> str:
    """An effort from 0 to 1 in words: "full effort", "no effort" or such as "75% effort"."""
    if effort >= 1 - _NEAR:
        return "full effort"
    return "no effort" if effort <= _NEAR else f"{effort:.0%} effort"


def reporting(strategy: Strategy, game: AuditGame) -> str:
    """What she does with her readings, as a phrase that starts with its verb."""
    scale, bias = strategy.scale, strategy.bias
    if scale == 0:
        return f"reports the constant {game.with_unit(game.mean_truth + bias)} on every task"
    centre, factor = game.with_unit(game.mean_truth), told_apart(scale, 1)[0]
    steps = [] if scale == 1 else [f"multiplies each reading's distance from {centre} by {factor}"]
    if bias:
        steps.append(f"shifts each reading by {game.with_unit(bias)}")
    return " and ".join(steps) or "reports what she reads"
