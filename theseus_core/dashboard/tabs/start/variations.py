"""Variations of the page's scenario that several steps compare, and the error of each."""

from functools import lru_cache

from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import FIELDS, THRESHOLDS, Scenario
from theseus_core.model.simulation.policies import simulate

_MOST_READINGS, _MOST_ROUNDS = 800_000, 2000


def at_automatic_threshold(design: Design) -> Design:
    """The same design without any threshold that was set by hand."""
    return design_of(design.scenario.replace(**dict.fromkeys(THRESHOLDS)))


def doubled(s: Scenario) -> Scenario:
    """The scenario with twice the workers, or as many as it can have."""
    return s.replace(workers=min(2 * s.workers, FIELDS["workers"].limits[1]), trials=1)


@lru_cache(maxsize=16)
def mean_error(s: Scenario, policy: str = "theseus") -> float | None:
    """The mean error of a policy, from few enough rounds that it can follow a drag."""
    trials = min(max(_MOST_READINGS // (s.workers * s.tasks), 1), _MOST_ROUNDS)
    return simulate(s.replace(trials=trials)).policies[policy].mean
