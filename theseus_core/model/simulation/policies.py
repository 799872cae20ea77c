"""Simulate many rounds of the three policies: Theseus, Random Std and Max Std."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.common.errors import checks_arguments
from theseus_core.model.common.result_base import Result
from theseus_core.model.discovery.algorithm import Method, Weight
from theseus_core.model.mechanism.design import Design, design_of
from theseus_core.model.scenario import Scenario, as_scenario

from .accumulator import Accumulator, cached, crowd_key, rounds_key
from .batch import Block, Offer, baseline_mae, theseus_batch

POLICIES = {"theseus": "Theseus", "random_std": "Random Std", "max_std": "Max Std"}


@dataclass(frozen=True)
class Rounds:
    """One policy's rounds. `mae` is NaN where a round was called off.

    `payments` is each round's total, `negative` its number of negative payments, and
    `total_noise` its Σδ. They are None for the baselines, for which the paper defines no pay.
    """

    mae: Floats
    volunteers: Ints
    payments: Floats | None = None
    negative: Ints | None = None
    total_noise: Floats | None = None

    @property
    def counted(self) -> Floats:
        """The MAEs of the rounds that took place."""
        return self.mae[~np.isnan(self.mae)]

    @property
    def called_off(self) -> int:
        """How many rounds had fewer than two volunteers."""
        return int(np.isnan(self.mae).sum())

    @property
    def mean(self) -> float | None:
        """The mean MAE, or None if no round took place."""
        return float(self.counted.mean()) if len(self.counted) else None

    @property
    def std(self) -> float | None:
        """The standard deviation of the MAE, or None if no round took place."""
        return float(self.counted.std()) if len(self.counted) else None

    @property
    def negative_share(self) -> float:
        """The share of payments that were below zero."""
        paid = int(self.volunteers[self.volunteers >= 2].sum(dtype=np.int64))
        negative = 0 if self.negative is None else int(self.negative.sum(dtype=np.int64))
        return negative / paid if paid else 0.0


@dataclass(frozen=True)
class Simulation(Result):
    """The rounds of the three policies, and the `method` that made their estimates."""

    scenario: Scenario
    theseus: Rounds
    random_std: Rounds
    max_std: Rounds
    method: Method

    @property
    def policies(self) -> dict[str, Rounds]:
        """The rounds by policy: "theseus", "random_std" and "max_std"."""
        return {key: getattr(self, key) for key in POLICIES}

    @property
    def progress(self) -> float:
        """The share of the trials that every policy has done."""
        return min(len(self.theseus.mae), len(self.max_std.mae)) / self.scenario.trials


@checks_arguments
def simulate(scenario: Scenario, method: Method | None = None) -> Simulation:
    """Simulate `scenario.trials` rounds of each policy.

    Args:
        scenario: The inputs, or a result that has them. Its `seed` fixes the rounds.
        method: Any that `discover` takes, in place of the scenario's. The rounds stay the same.

    Returns:
        A `Simulation` with `theseus`, `random_std` and `max_std`. Each has, for every round, `mae`
        (NaN if called off), `volunteers` and total `payments`, and the `mean` and `std` of `mae`.

    >>> result = simulate(Scenario(trials=500))
    >>> result.theseus.mean < result.random_std.mean < result.max_std.mean
    True
    """
    scenario, weight = as_scenario(scenario), method if callable(method) else None
    if method is not None and weight is None:
        scenario = scenario.replace(method=method)
    return deque(refine(design_of(scenario), 16, keep=False, weight=weight), maxlen=1).pop()


def refine(
    design: Design, stride: int = 1, keep: bool = True, weight: Weight | None = None
) -> Iterator[Simulation]:
    """Yield results with more and more rounds. The last yield is `simulate`'s result.

    A longer `stride` makes fewer, longer steps, which keeps the threads busier. The baselines
    are cached, and with `keep` the rounds under Theseus are too. With a `weight` function nothing
    is, because it may give other weights the next time.
    """
    scenario = design.scenario
    ours = _cached_rounds(design) if keep and not weight else _theseus_accumulator(design, weight)
    baselines = baseline_accumulator(scenario, weight=weight)
    ours.advance(stride)
    baselines.advance(stride)
    while True:
        mae, volunteers, payments, negative, noise = ours.values.T
        counts = volunteers.astype(np.int32), negative.astype(np.int32)
        theseus = Rounds(mae, counts[0], payments, counts[1], noise)
        everyone = np.broadcast_to(scenario.workers, baselines.done)
        random_std, max_std = (Rounds(x, everyone) for x in baselines.values.T)
        yield Simulation(scenario, theseus, random_std, max_std, weight or scenario.method)
        if ours.finished and baselines.finished:
            return
        if ours.done <= baselines.done:
            ours.advance(stride)
        else:
            baselines.advance(2 * stride)


def is_cached(design: Design) -> bool:
    """Whether `refine` has nothing left to simulate."""
    return _cached_rounds(design).finished and baseline_accumulator(design.scenario).finished


def baseline_accumulator(scenario: Scenario, weight: Weight | None = None) -> Accumulator:
    """The MAEs of Random Std and Max Std."""
    block, key = Block.fitting(scenario.workers, scenario.tasks), crowd_key(scenario)
    work = partial(baseline_mae, scenario, block, weight=weight)
    make = partial(Accumulator, work, block.rounds, scenario.trials)
    return make() if weight else cached(key, 2 * scenario.trials, make)


def _cached_rounds(design: Design) -> Accumulator:
    return cached(
        rounds_key(design), 5 * design.scenario.trials, lambda: _theseus_accumulator(design)
    )


def _theseus_accumulator(design: Design, weight: Weight | None = None) -> Accumulator:
    scenario, offer = design.scenario, Offer.of(design)
    block = offer.block(scenario)

    def work(index: int) -> Floats:
        batch = theseus_batch(scenario, offer, block, index)
        pay = batch.payments()
        sums = (x.sum(axis=1) for x in (batch.joined, pay, pay < 0, batch.noise))
        return np.column_stack([batch.mae(weight or scenario.method), *sums])

    return Accumulator(work, block.rounds, scenario.trials)
