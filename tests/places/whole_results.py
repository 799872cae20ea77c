"""Whole results, to compare Python in a browser with native Python.

A browser has no SciPy, and NumPy's default integer has 32 bits there. Results whose names start
with "sampled" come from rounds in float32, and agree less closely than the rest.
"""

import numpy as np

from theseus_core import Scenario, check_theorems, design, discover, simulate, sweep
from theseus_core.analysis.data.peers import draw_peers, mean_disagreement
from theseus_core.analysis.paper.paper_figures import drawn_offer
from theseus_core.analysis.sensitivity.two_input_sweeps import refine_map
from theseus_core.dashboard.lessons import stress
from theseus_core.dashboard.lessons.comparison import RIVALS, standing
from theseus_core.dashboard.lessons.turnout import learn
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import Rounds

SHAPES = [(1, 1), (2, 5), (0.5, 0.5), (3.7, 1.2), (20, 20)]


def results() -> dict[str, list[float]]:
    """Lists of finite numbers by name. A number that is missing is −1."""
    parts = (_designs, _simulations, _sweeps, _theorems, _lessons, _data, _large_sizes)
    return {
        name: np.nan_to_num(np.array(values, dtype=float).ravel(), nan=-1).tolist()
        for part in parts
        for name, values in part()
    }


def _design_numbers(scenario):
    found = design(scenario)
    crowd, budget = found.equilibrium, found.budget
    return [
        *(*found.range.limits, *found.thresholds, found.contract.a, found.contract.b),
        *(crowd.expected_volunteers, crowd.peer_variance, crowd.called_off),
        *(budget.required, budget.expected_spend, found.sound),
    ]


def _simulation_numbers(scenario):
    found = simulate(scenario)
    ours = found.theseus
    errors = [x for rounds in found.policies.values() for x in (rounds.mean, rounds.std)]
    return [*errors, ours.called_off, ours.volunteers.mean(), ours.payments.mean()]


def _designs():
    yield "design of the story", _design_numbers(STORY)
    for information in ("complete", "incomplete"):
        for shape in SHAPES:
            alpha = 300 if shape == (1, 1) else 3000
            scenario = Scenario(information=information, prior_shape=shape, alpha=alpha)
            yield f"design, {information}, {shape}", _design_numbers(scenario)
        for shape in SHAPES[:2]:
            exact = Scenario(information=information, prior_shape=shape, rules="exact", alpha=30)
            yield f"sampled exact design, {information}, {shape}", _design_numbers(exact)


def _simulations():
    yield "sampled story", _simulation_numbers(STORY.replace(trials=2000))
    for method in ("crh", "catd", "mean", "median"):
        yield f"sampled {method}", _simulation_numbers(Scenario(trials=300, method=method))
    uneven = Scenario(information="incomplete", prior_shape=(2, 5), alpha=1500, trials=500)
    yield "sampled incomplete information", _simulation_numbers(uneven)


def _sweeps():
    yield "sweep of the spend", sweep(STORY, "workers", "spend").results
    errors = sweep(STORY.replace(trials=1000), "tasks", "mae", [5, 20, 60])
    yield "sampled sweep of the error", [errors.results, errors.margins]
    for shape in SHAPES[:2]:
        *_, last = refine_map(STORY.replace(prior_shape=shape), "workers", "alpha", "spend")
        yield f"map, {shape}", last.results
        yield f"map's failures, {shape}", last.failures


def _theorems():
    checks = check_theorems(Scenario(trials=1000)).values()
    yield "theorems kept", [check.kept for check in checks]
    yield "sampled theorems", [check.estimate.value for check in checks if check.estimate]
    offer = drawn_offer(Scenario(information="incomplete"), np.random.default_rng(0).random((2, 9)))
    yield "the paper's drawn offers", [offer.low, offer.high, offer.peer_variance]


def _lessons():
    for key in RIVALS:
        found = standing(key, 0.5)
        yield f"rule {key}", [*found.nets[::10], found.best_gain, found.pay_std]
    yield "learning", learn(STORY, 1.5, 0.5)
    yield "sampled collusion", list(vars(stress.stressed(colluding=0.3)).values())
    yield "sampled tails", list(vars(stress.stressed(wildness=5)).values())


def _data():
    rng = np.random.default_rng(0)
    table = rng.normal(size=(40, 12)) * rng.uniform(0.1, 3, (40, 1))
    table[rng.random(table.shape) < 0.3] = np.nan
    for method in ("crh", "catd", "median"):
        yield f"estimates by {method}", discover(table, method=method).estimates
    yield "disagreement", mean_disagreement(Readings.of(table))[0]


def _large_sizes():
    """Seeds, sums and products of sizes that pass 2³¹."""
    for seed in (2**31, 2**32 - 1):
        yield f"sampled seed {seed}", _simulation_numbers(STORY.replace(seed=seed, trials=200))
    seeds = sweep(STORY.replace(trials=100), "seed", "mae", [2**31, 2**32 - 1])
    yield "sampled sweep of seeds", [seeds.values, seeds.results]
    crowd = Scenario(workers=10_000, tasks=1, trials=1_000_000, alpha=1e11, budget=1e12)
    yield "design of the largest crowd", _design_numbers(crowd)
    yield "sampled largest crowd", _simulation_numbers(crowd.replace(tasks=4, trials=20))
    everyone = np.full(crowd.trials, crowd.workers, dtype=np.int32)
    rounds = Rounds(np.ones(crowd.trials), everyone, negative=everyone // 4)
    yield "share of 10¹⁰ payments", [rounds.negative_share]

    count, rng = 70_000, np.random.default_rng(0)  # A ring: each shares a task with two others.
    worker = np.arange(2 * count) // 2
    task = (worker + np.arange(2 * count) % 2) % count
    ring = Readings(worker, task, rng.normal(size=2 * count), count, count)
    drawn = draw_peers(ring, rng)
    yield "peers of 70,000 workers", [drawn.peer[::5000], drawn.disagreement[::5000]]
    ring = Readings(worker[-100:] - count + 50, task[-100:], ring.value[-100:], 50, count)
    yield "disagreement on 70,000 tasks", mean_disagreement(ring)[0]
