"""The game of the lessons, which the audit and the live game play too.

Ten volunteers measure the temperature of ten rooms, in °C, for coins. The player is one of them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.contract import Contract, middle_costs
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.mechanism.payments import payment
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, cost, expected_utility
from theseus_core.model.scenario import Scenario

GAME = Scenario(
    workers=30,
    tasks=10,
    best_noise=(1, 4),
    worst_noise=(5, 5),
    truth_range=(15, 25),
    cost_slope=(1, 1),
    cost_base=(5, 5),
    delta_t=2,
    penalty_scale=2,
)
VOLUNTEERS = 10
COSTS = middle_costs(GAME)
BEST_NOISE, WORST_NOISE = GAME.best_noise[0], GAME.worst_noise[1]
MEAN_TRUTH = sum(GAME.truth_range) / 2


def game_design(flat: bool = False, tasks: int = GAME.tasks) -> Design:
    """The game under Theseus, or under flat pay."""
    return design_of(GAME.replace(tasks=tasks, penalty_scale=0 if flat else GAME.penalty_scale))


def joining_share(design: Design) -> float:
    """The share of the crowd that volunteers."""
    return design.equilibrium.expected_volunteers / design.scenario.workers


def noise_at(effort: ArrayLike, best_noise: ArrayLike = BEST_NOISE) -> Floats:
    """A worker's noise, which falls from the worst at effort 0 to her best at effort 1."""
    return WORST_NOISE - np.multiply(effort, np.subtract(WORST_NOISE, best_noise))


def effort_cost(noise: ArrayLike) -> Floats:
    """What it costs a worker to measure with this noise."""
    return cost(*COSTS, noise)


def expected_net(contract: Contract, noise: ArrayLike, peer_variance: float) -> Floats:
    """Her expected pay minus her cost. It is rounded, so that breaking even is exactly 0."""
    return np.round(expected_utility(contract.a, contract.b, *COSTS, noise, peer_variance), 9)


@dataclass(frozen=True)
class RandomDraws:
    """The random part of many rounds. Strategies are compared by playing each on the same rounds.

    `truths` is rounds × 1 × tasks. `noise`, each volunteer's at the equilibrium, is rounds ×
    volunteers × 1. `unit` is rounds × volunteers × tasks of standard Gaussian errors.
    """

    truths: Floats
    noise: Floats
    unit: Floats

    @classmethod
    def draw(
        cls,
        rounds: int,
        rng: np.random.Generator,
        volunteers: int = VOLUNTEERS,
        design: Design | None = None,
    ) -> Self:
        """New rounds of `design`, which is by default the game under Theseus."""
        design = design or game_design()
        s = design.scenario
        truths = rng.uniform(*s.truth_range, (rounds, 1, s.tasks))
        best = Prior.of(s).quantile(joining_share(design) * rng.random((rounds, volunteers, 1)))
        noise = best_response(design.contract.a, middle_costs(s)[0], best, s.worst_noise[1])
        return cls(truths, noise, rng.standard_normal((rounds, volunteers, s.tasks)))

    def readings(self, noise: ArrayLike | None = None) -> Floats:
        """What the volunteers read, with the given noise or else with that of the equilibrium."""
        return self.truths + np.multiply(self.noise if noise is None else noise, self.unit)


@dataclass(frozen=True)
class Played:
    """The player's rounds against a peer: `truths`, `own` and `peer` are rounds × tasks."""

    effort: float
    truths: Floats
    own: Floats
    peer: Floats
    pay: Floats
    cost: float

    @property
    def net(self) -> Floats:
        """Pay minus cost, for each round."""
        return self.pay - self.cost


def play(design: Design, effort: float, rounds: int, rng: np.random.Generator) -> Played:
    """The player makes this effort in every round. Each round has new truths and a new peer."""
    drawn, noise = RandomDraws.draw(rounds, rng, 2, design), noise_at(effort)
    own, peer = drawn.readings(noise)[:, 0], drawn.readings()[:, 1]
    pay = payment(design.contract.a, design.contract.b, own, peer)
    return Played(effort, drawn.truths[:, 0], own, peer, pay, float(effort_cost(noise)))
