"""An error that all workers share on a task."""

import numpy as np
import pytest
from pytest import approx

from theseus_core import InputError, audit, check_theorems, design, rivals, simulate, sweep
from theseus_core.analysis.sensitivity.outcomes import Measurement
from theseus_core.display.refinement import last
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.policies import refine
from theseus_core.model.simulation.single_round import play_round

SHARED = STORY.replace(shared_noise=1, trials=1000)


@pytest.mark.parametrize(("size", "mae"), [(0, 0.231), (0.3, 0.333), (1, 0.830)])
def test_the_story_has_its_reference_errors(size, mae):
    scenario = STORY.replace(shared_noise=size)
    assert last(refine(design(scenario))).theseus.mean == approx(mae, rel=0.01)
    assert sweep(STORY, "shared_noise", "mae", [size]).results[0] == approx(mae, rel=0.01)
    adjusted = Measurement([scenario], "mae", stop_early=True)
    last(adjusted.steps())
    assert adjusted.results()[0][0] == approx(mae, rel=0.015)


def test_it_adds_its_variance_under_every_policy_and_leaves_the_pay():
    plain, shared = (simulate(STORY.replace(shared_noise=x), method="mean") for x in (0, 1))
    assert (plain.theseus.payments == shared.theseus.payments).all()
    assert shared.max_std.mean == approx(np.sqrt(2 / np.pi * (25 / 40 + 1)), rel=0.01)
    expected = np.hypot(plain.random_std.mean, np.sqrt(2 / np.pi))
    assert shared.random_std.mean == approx(expected, rel=0.01)


def test_a_single_round_moves_all_readings_of_a_task_alike():
    plain, shared = (play_round(design(STORY.replace(tasks=900, shared_noise=x))) for x in (0, 2))
    moves = shared.readings - plain.readings
    assert np.ptp(moves, axis=0) == approx(0, abs=1e-9)
    assert moves[0].std() == approx(2, rel=0.1)
    assert shared.pay == approx(plain.pay)


def test_claims_that_assume_independent_errors_are_set_aside():
    checks = check_theorems(SHARED.replace(shared_noise=100))
    aside = {name for name, check in checks.items() if "independent errors" in check.unmet}
    assert aside == {"Lemma 1", *(f"Theorem {n}" for n in (1, 2, 3, 6, 7, 8))}
    assert checks["Lemma 1"].verdict == "conditions not met"
    assert checks["Lemma 1"].kept is False
    assert checks["Theorem 4"].verdict == "holds"


def test_no_bound_is_drawn_and_no_audit_is_made_without_it():
    figure = simulate(SHARED).plot("probability")
    assert len(figure.data) == 3
    assert "shared error" in figure.layout.title.subtitle.text.replace("<br>", " ")
    with pytest.raises(InputError, match="shared_noise"):
        audit(rivals.correlation, SHARED)


@pytest.mark.parametrize(("outcome", "cause"), [("mae", "no averaging"), ("spend", "cancels")])
def test_its_sweep_gives_the_cause(outcome, cause):
    figure = sweep(SHARED, "shared_noise", outcome, [0, 1, 2]).plot()
    assert cause in figure.layout.title.subtitle.text.replace("<br>", " ")
