"""Play one round in plain steps, and keep all its details. `batch.py` is the fast version."""

from dataclasses import dataclass

import numpy as np

from theseus_core.model.common.arrays import Flags, Floats, Ints
from theseus_core.model.mechanism.contract import terms
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.mechanism.utility import best_response, cost, expected_utility
from theseus_core.model.scenario import Scenario

from .batch import between, shared_errors

MOST_READINGS = 300_000
"""A round with more keeps its workers and drops tasks, so that it takes under a second."""


@dataclass(frozen=True)
class Crowd:
    """The workers, ablest first. `peer_draw` is the random number that picks each one's peer."""

    best: Floats
    worst: Floats
    c1: Floats
    c2: Floats
    peer_draw: Floats


@dataclass(frozen=True)
class Choices:
    """Each worker's contract, the noise that suits her, and what she expects at that noise."""

    crowd: Crowd
    a: Floats
    b: Floats
    noise: Floats
    cost: Floats
    expected: Floats
    joined: Flags


@dataclass(frozen=True)
class SimulatedRound:
    """`readings`, `peers` and `pay` are those of `volunteers`, who are indices into the crowd.

    All four are empty if the round is called off.
    """

    choices: Choices
    truths: Floats
    volunteers: Ints
    readings: Floats
    peers: Ints
    pay: Floats


def draw_crowd(s: Scenario, number: int) -> Crowd:
    """Draw crowd `number` of the seed. A larger crowd contains the workers of a smaller one."""
    u = np.random.default_rng([s.seed, number, 0]).random((s.workers, 5))
    u = u[np.argsort(u[:, 0])].T
    costs = between(s.cost_slope, u[2]), between(s.cost_base, u[3])
    return Crowd(Prior.of(s).quantile(u[0]), between(s.worst_noise, u[1]), *costs, u[4])


def choose(design: Design, crowd: Crowd) -> Choices:
    """Each worker joins if she expects to gain among the peers of the equilibrium.

    If nobody joins, her expected profit is computed with the most willing worker as her peer.
    """
    s, c1, c2 = design.scenario, crowd.c1, crowd.c2
    a, b = (np.broadcast_to(x, c1.shape) for x in terms(s, *design.thresholds, c1, c2))
    noise = best_response(a, c1, crowd.best, crowd.worst)
    v = design.equilibrium.peer_variance
    most_willing = noise[np.argmax(expected_utility(a, b, c1, c2, noise, 0))]
    expected = expected_utility(a, b, c1, c2, noise, v or most_willing**2)
    return Choices(crowd, a, b, noise, cost(c1, c2, noise), expected, (expected >= 0) & bool(v))


def play_round(design: Design, number: int = 0) -> SimulatedRound:
    """Play round `number`. Another contract gets the same crowd, truths and random numbers."""
    s = design.scenario
    choices, rng = choose(design, draw_crowd(s, number)), np.random.default_rng([s.seed, number, 1])
    tasks = min(s.tasks, MOST_READINGS // s.workers)
    truths, who = between(s.truth_range, rng.random(tasks)), np.flatnonzero(choices.joined)
    if len(who) < 2:
        return SimulatedRound(choices, truths, who[:0], np.empty((0, tasks)), who[:0], np.empty(0))
    readings = truths + choices.noise[who, None] * rng.standard_normal((s.workers, tasks))[who]
    readings += shared_errors(s.shared_noise, rng, 1, tasks)[0]
    peers = reference_workers(np.arange(len(who)), len(who), choices.crowd.peer_draw[who])
    pay = payment(choices.a[who], choices.b[who], readings, readings[peers])
    return SimulatedRound(choices, truths, who, readings, peers, pay)
