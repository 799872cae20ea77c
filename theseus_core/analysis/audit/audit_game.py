"""The game in which a rule is audited: the volunteers, their tasks, and the player's costs."""

from dataclasses import dataclass
from typing import Self

from theseus_core.display.formatting import degrees, number
from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.errors import InputError
from theseus_core.model.lesson_game import GAME, joining_share
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import cost
from theseus_core.model.scenario import Scenario
from theseus_core.model.scenario.arguments import as_scenario


@dataclass(frozen=True)
class AuditGame:
    """The player is the ablest possible worker, with mid-range costs.

    She picks her noise from `best_noise` to `worst_noise`. Her peers make full effort. Their
    noises reach up to `marginal_noise`, and have the mean square `peer_variance`.
    """

    design: Design
    volunteers: int
    best_noise: float
    worst_noise: float
    marginal_noise: float
    peer_variance: float

    @classmethod
    def of(cls, scenario: Scenario = GAME) -> Self:
        """The game among the ablest workers, as many as volunteer under Theseus, and at least two.

        The audited rule replaces Theseus's penalty, so a penalty that is too weak is ignored.
        """
        scenario = as_scenario(scenario)
        design = design_of(scenario.replace(penalty_scale=max(scenario.penalty_scale, 1)))
        if not design.equilibrium.expected_volunteers:
            raise InputError(
                "Nobody volunteers in this scenario, so there is no crowd to audit: raise its Δ."
            )
        prior = Prior.of(scenario)
        marginal = float(prior.quantile(joining_share(design)))
        return cls(
            design=design,
            volunteers=max(round(design.equilibrium.expected_volunteers), 2),
            best_noise=prior.low,
            worst_noise=sum(scenario.worst_noise) / 2,
            marginal_noise=marginal,
            peer_variance=float(prior.A(marginal)),
        )

    @property
    def tasks(self) -> int:
        """The number of tasks in a round."""
        return self.design.scenario.tasks

    @property
    def truth_range(self) -> Pair:
        """The truths are uniform on this range."""
        return self.design.scenario.truth_range

    @property
    def mean_truth(self) -> float:
        """What a worker who stays at home would guess."""
        return sum(self.truth_range) / 2

    def cost(self, noise: float) -> float:
        """What it costs the player to measure with this noise."""
        return float(cost(*middle_costs(self.design.scenario), noise))

    def effort(self, noise: float) -> float:
        """Her effort: 0 at her worst noise, and 1 at her best."""
        return (self.worst_noise - noise) / (self.worst_noise - self.best_noise)

    def with_unit(self, value: float) -> str:
        """A reading or a noise. Only the story's truths are known to be temperatures."""
        return degrees(value, 3) if self.truth_range == GAME.truth_range else number(value)
