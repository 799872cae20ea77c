"""The simulated rounds that the steps of Start here share."""

from functools import lru_cache

from theseus_core.dashboard.widgets.board import notice
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import simulate
from theseus_core.model.simulation.single_round import SimulatedRound, play_round

from .screen import Situation

FIRST_ROUND = 26
"""In the story this round is a typical one: its turnout, pay and error are near their averages."""

CALLED_OFF = notice(
    "warning", "This round is called off: with fewer than two volunteers, nobody has a peer."
)

_MOST_READINGS, _MOST_ROUNDS = 800_000, 2000


@lru_cache(maxsize=16)
def mean_error(s: Scenario, policy: str = "theseus") -> float | None:
    """The mean error of a policy, from few enough rounds that it can follow a drag."""
    trials = min(max(_MOST_READINGS // (s.workers * s.tasks), 1), _MOST_ROUNDS)
    return simulate(s.replace(trials=trials)).policies[policy].mean


def round_with(now: Situation, **fields: float | str) -> SimulatedRound:
    """The same crowd's round, with some fields changed."""
    return _played(now.design.scenario.replace(trials=1, **fields), now.round_number)


@lru_cache(maxsize=4)
def _played(scenario: Scenario, round_number: int) -> SimulatedRound:
    return play_round(design_of(scenario), round_number)
