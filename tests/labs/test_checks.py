"""Each check accepts right answers in any form, and rejects wrong ones with the hint that fits."""

import re
from functools import partial

import ipywidgets
import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import optimize, stats

from tests.analysis.audit.stacks import correlation, others_mean, pays_stacks, theseus
from theseus_core import InputError, design, discover, rivals
from theseus_core.labs import check
from theseus_core.labs.campaign import BRIEF

from .answers import correlation_with_all, reweighting
from .notebooks import LABS, exercises, solved


def bonus(delta):
    return 0.3 * (delta**2 + (delta**2 + delta / 2 + 0.25) / 3) + 3.5 - 0.3 * delta


def gaps(reference):
    return lambda x, rng: 6 - ((x - reference(x)) ** 2).mean(axis=1)


@pays_stacks
def spread_and_agreement(x, rng):
    return rivals.mean_distance(x, rng, b=5.5) - 20 * (x.std(axis=-1) == 0)


def dashboard(function=lambda **_: None, **sliders):
    """It is not run until the check runs it."""
    return ipywidgets.interactive(function, **(sliders or SLIDERS))


def range_plot(delta, workers):
    return design(BRIEF.replace(delta_t=delta, workers=workers)).plot()


def show_range(delta, workers):
    range_plot(delta, workers).show()


def loss(noise, a, c1):
    return a * noise**2 - c1 * noise


def best_on_grid(a, c1, best, worst):
    return min(np.linspace(best, worst, 41), key=lambda noise: loss(noise, a, c1))


def median_by_loops(x, rng):
    rows, tasks = range(len(x)), range(len(x[0]))
    medians = [[np.median([x[r][m] for r in rows if r != s]) for m in tasks] for s in rows]
    return [6 - sum((x[s][m] - medians[s][m]) ** 2 for m in tasks) / len(tasks) for s in rows]


def disguised_median(x):
    """It beats the median by knowing the truths' range, and leans on a worker for no reason."""
    median = np.median(x, axis=0)
    return np.clip(20 + 0.96 * (median - 20), 15, 25) + 0.1 * np.clip(x[0] - median, -1, 1)


@pays_stacks
def standardised_gap(x, rng):
    z = (x - x.mean(axis=-1, keepdims=True)) / (x.std(axis=-1, keepdims=True) + 1e-12)
    others = others_mean(z)
    return 6.8 - 10 * ((z - others) ** 2).mean(axis=-1) - 20 * (x.std(axis=-1) == 0)


@pays_stacks
def cosine_about_20(x, rng):
    """The constant 20 earns nothing by it, but any other constant agrees perfectly."""
    own, others = x - 20, others_mean(x) - 20
    sizes = np.linalg.norm(own, axis=-1) * np.linalg.norm(others, axis=-1)
    return 20 * (own * others).sum(axis=-1) / np.maximum(sizes, 1e-12) - 12.7


SLIDERS = {"delta": (0.6, 2.0), "workers": (100, 300)}
LOG_SLIDER = ipywidgets.FloatLogSlider(1, min=-0.2, max=0.2)
RIGHT = [
    ("mae", lambda x, t: sum(abs(a - b) for a, b in zip(x, t, strict=True)) / len(t)),
    ("mae", lambda x, t: np.linalg.norm(t - x, 1) / x.size),
    ("mae", lambda x, t: np.sqrt((x - t) ** 2).astype("f4").mean()),
    ("ideal_estimates", lambda x, d: list(np.average(x, 0, 7 / d / d))),
    ("ideal_estimates", lambda x, d: np.linalg.lstsq(1 / d[:, None], x / d[:, None], None)[0]),
    ("expected_pay", lambda a, b, d, r: b - a * d * d - a * r * r),
    ("expected_pay", lambda a, b, d, r: b - a * np.hypot(d, r) ** 2),
    ("best_response", lambda a, c, low, high: sorted([low, c / a / 2, high])[1]),
    ("best_response", best_on_grid),
    ("best_response", lambda a, c, *ends: optimize.minimize_scalar(loss, None, ends, (a, c)).x),
    ("best_response", lambda a, c, *ends: optimize.minimize(loss, 3, (a, c), bounds=[ends]).x),
    ("fewest_workers", 134),
    ("fewest_workers", np.array([134.0])),
    ("budget_needed", lambda delta: 200 * bonus(delta) - 30),
    ("budget_needed", lambda delta: design(BRIEF.replace(delta_t=delta)).budget.required),
    ("chosen_delta", 0.79),
    ("chosen_delta", np.array([0.8], "f4")),
    ("my_dashboard", dashboard(show_range)),
    ("my_dashboard", dashboard(show_range, delta=(0.6, 1.0), workers=[100, 200, 300])),
    ("my_dashboard", dashboard(show_range, delta=LOG_SLIDER, workers=[300, 100, 200])),
    ("median_rule", median_by_loops),
    ("my_rule", partial(correlation_with_all, base=-12.5)),
    ("my_rule", partial(correlation_with_all, base=-8.3, slope=15)),
    ("my_rule", standardised_gap),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (0.5 + usual + gap), 20)),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (0.5 + usual) / (0.5 + gap))),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (0.5 + np.maximum(usual, gap)), 10)),
    ("my_discovery", reweighting(lambda usual, gap: (gap < 25) / (0.5 + usual) + 1e-9)),
    ("my_discovery", reweighting(lambda usual, gap: (usual + gap) ** -0.5, 1)),
]


WRONG = [
    ("mae", lambda x, t: (x - t).mean(), "cancel"),
    ("mae", lambda x, t: abs((x - t).mean()), "Subtract"),
    ("mae", lambda x, t: abs(x - t).sum(), "then average"),
    ("mae", lambda x, t: ((x - t) ** 2).mean(), "squares"),
    ("mae", lambda x, t: 2.05, "Subtract"),
    ("mae", lambda x, t: abs(x - t).max(), "Subtract"),
    ("mae", lambda x, t: abs(x - t).sum() / 5, "Subtract"),
    ("mae", lambda x, t: abs(x - t).sum() / 30, "as many tasks as"),
    ("mae", lambda x, t: np.median(abs(x - t)), "Subtract"),
    ("mae", lambda x, t: ((x - t) ** 2).mean() ** 0.5, "Subtract"),
    ("mae", lambda x, t: abs(x - t).mean().round(2), "close, but not exact"),
    ("mae", lambda x, t: abs(x - t), "returned 5 numbers, and should return a single"),
    ("mae", lambda x, t: None, "return missing"),
    ("mae", lambda x, t: "<b>", "must return numbers"),
    ("mae", lambda x, t: x[0] / 0, "infinity"),
    ("mae", lambda x: 1, "raised TypeError"),
    ("mae", 1.95, "function itself"),
    ("ideal_estimates", lambda x, d: x.mean(axis=0), "plain mean"),
    ("ideal_estimates", lambda x, d: (1 / d) @ x / (1 / d).sum(), "square the noise"),
    ("ideal_estimates", lambda x, d: d**2 @ x / (d**2).sum(), "Equation (2)"),
    ("ideal_estimates", lambda x, d: d**-2 @ x, "divide by their sum"),
    ("ideal_estimates", lambda x, d: d**-2 @ x / len(d), "divide by their sum"),
    ("ideal_estimates", lambda x, d: x[d.argmin()], "Equation (2)"),
    ("ideal_estimates", lambda x, d: np.ones(5) @ x, "cases of its own"),
    ("expected_pay", lambda a, b, d, r: b - a * d * d + r * r, "variance of a difference"),
    ("expected_pay", lambda a, b, d, r: b - a * d * d - r * r, "in brackets"),
    ("expected_pay", lambda a, b, d, r: b - a * (d * d - r * r), "variance of a difference"),
    ("expected_pay", lambda a, b, d, r: a * (d * d + r * r), "That is the penalty"),
    ("expected_pay", lambda a, b, d, r: b - a * (d * d + r * r) / 2, "variance of a difference"),
    ("expected_pay", lambda a, b, d, r: {0.5: 3.375, 2: -4.5}[a], "raised KeyError"),
    ("expected_pay", lambda a, b, d, r: b - a * d**2, "peer errs too"),
    ("expected_pay", lambda a, b, d, r: b - a * (d + r), "Variances add"),
    ("expected_pay", lambda a, b, d, r: b - a * (d + r) ** 2, "variance of a difference"),
    ("expected_pay", lambda a, b, d, r: b - a * (d - r) ** 2, "variance of a difference"),
    ("best_response", lambda a, c, low, high: c / (2 * a), "np.clip"),
    ("best_response", lambda a, c, low, high: max(c / (2 * a), low), "from best to worst"),
    ("best_response", lambda a, c, low, high: np.clip(c / a, low, high), "derivative"),
    ("best_response", lambda a, c, low, high: np.clip(c / 2 * a, low, high), "in brackets"),
    ("best_response", lambda a, c, low, high: np.clip(2 * a / c, low, high), "derivative"),
    ("best_response", lambda a, c, low, high: 2 * a / c, "derivative"),
    ("best_response", lambda a, c, low, high: np.clip(c / a / 2.1, low, high), "derivative"),
    ("best_response", lambda a, c, low, high: {0.2: 3, 0.05: 7}.get(a, low), "derivative"),
    ("best_response", lambda a, c, low, high: np.clip(c / a / 2, 1, 5), "derivative"),
    ("best_response", lambda a, c, low, high: np.clip(0.5 / a, low, high), "derivative"),
    ("expected_pay", lambda a, b, d, r: b - a * (d * d + 1.5**2), "variance of a difference"),
    ("expected_pay", lambda a, b, d, r: b - a * (d ^ 2 + r ^ 2), "written **"),
    ("mae", lambda x, t: ((x - t) ^ 2).mean(), "written **"),
    ("ideal_estimates", lambda x, d: (x / d**2).sum(axis=0), "axis=0 runs over the workers"),
    ("budget_needed", lambda delta: 200 * bonus(delta) <= 800, "Condition (18)"),
    ("mae", lambda x, t: str(abs(x - t).mean()), "not the text"),
    ("ideal_estimates", lambda x, d: x @ d**-2, "axis=0 runs over the workers"),
    ("expected_pay", lambda a, b, d, r: b - a(d * d + r * r), "not callable"),
    ("fewest_workers", [134, 135], "single number"),
    ("fewest_workers", [[134], [1, 2]], "single number"),
    ("fewest_workers", True, "single number"),
    ("fewest_workers", 133, "Too few"),
    ("fewest_workers", 135, "fewer would do"),
    ("fewest_workers", 133.3, "whole numbers"),
    ("fewest_workers", "134", "no quotes"),
    ("chosen_delta", (0, 8), "no quotes or comma"),
    ("mae", lambda x, t: abs(x - t).mean, "must return numbers"),
    ("expected_pay", lambda d, r, a, b: b - a * (d * d + r * r), "variance of a difference"),
    ("best_response", lambda a, c1, lo, hi: np.clip(c1 / (2 * a), hi, lo), "derivative"),
    ("ideal_estimates", lambda x, noise: np.average(x, 0, noise**-3), "Use Equation"),
    ("fewest_workers", float("nan"), "single number"),
    ("budget_needed", lambda delta: bonus(delta) - 0.15, "one worker"),
    ("budget_needed", lambda delta: 200 * bonus(delta), "take off"),
    ("budget_needed", lambda delta: 200 * (bonus(delta) - 0.075), "Condition (18)"),
    ("budget_needed", lambda delta: 200 * (bonus(delta) - 0.3), "Condition (18)"),
    ("budget_needed", lambda delta: 200 * (bonus(delta) - 0.6 * delta**2), "Condition (18)"),
    ("budget_needed", lambda delta: 300 * (bonus(delta) - 0.15), "expects S = 200"),
    ("budget_needed", lambda delta: 679.2, "Condition (18)"),
    ("chosen_delta", 2, "feasible range"),
    ("chosen_delta", 0.6, "over 0.15"),
    ("chosen_delta", 1, "too many join"),
    ("my_dashboard", print, "interactive"),
    ("my_dashboard", dashboard(delta=(0.6, 2.0)), "named workers"),
    ("my_dashboard", dashboard(delta=(0.6, 2.0), workers=(100, 200)), "from 100 to 300"),
    ("my_dashboard", dashboard(delta=(0.6, 2.0), workers=(100.0, 300.0)), "whole numbers"),
    ("my_dashboard", dashboard(delta=(0.6, 2.0), workers=["few", 300]), "be numbers"),
    ("my_dashboard", dashboard(), "shows no plot"),
    ("my_dashboard", dashboard(range_plot), ".show()"),
    ("my_dashboard", dashboard(lambda **_: go.Figure().show()), "shows no plot"),
    ("my_dashboard", dashboard(lambda **_: 1 / 0), "raised ZeroDivisionError"),
    ("my_dashboard", dashboard(show_range, delta=(0.1, 2.0), workers=(100, 300)), "delta = 0.1"),
    ("my_dashboard", dashboard(lambda delta, workers: show_range(delta, 200)), "workers moves"),
    ("my_dashboard", dashboard(lambda delta, workers: show_range(1, workers)), "delta moves"),
    ("median_rule", lambda x, rng: [6] * len(x), "Pay each 6"),
    ("median_rule", lambda x, rng: np.add(median_by_loops(x, rng), 1), "Pay each 6"),
    ("median_rule", gaps(lambda x: np.median(x, axis=0)), "Her own readings"),
    ("median_rule", gaps(lambda x: (x.sum(axis=0) - x) / (len(x) - 1)), "mean of the others"),
    ("median_rule", lambda x, rng: x.mean(axis=0), "axis=0 runs over the workers"),
    ("my_rule", partial(rivals.mean_distance, a=0.25), "75% effort"),
    ("my_rule", spread_and_agreement, "Does shading pay at full effort? Yes"),
    ("my_rule", partial(correlation, base=-30), "would not volunteer"),
    ("my_rule", partial(correlation, base=-11.5), "swings by"),
    ("my_rule", partial(correlation_with_all, base=-13.1, covariance=0.05), "A still larger lie"),
    ("my_rule", partial(correlation_with_all, base=-14.45), "peer's profit is −"),
    ("my_rule", partial(correlation_with_all, base=-12), "(at most 50)"),
    ("my_rule", partial(correlation_with_all, base=-21.5, slope=30), "no bonus meets both"),
    ("my_rule", partial(theseus, a=0.6, b=7), "Does a shared constant pay? Yes"),
    ("my_rule", partial(rivals.flat_pay, wage=4.9), "no effort"),
    ("my_rule", cosine_about_20, "constant pay? Yes: if all stay at home and report 15"),
    ("my_rule", lambda x, rng: np.corrcoef(x)[0], "when all report the constant 20"),
    ("my_discovery", lambda x: discover(x).estimates, "weigh each reading"),
    ("my_discovery", lambda x: np.median(x, axis=0), "learn who is able"),
    ("my_discovery", lambda x: 20 + 0.97 * (np.median(x, axis=0) - 20), "learn who is able"),
    ("my_discovery", lambda x: 0.999 * np.median(x, axis=0) + 0.001 * x[0], "learn who is able"),
    ("my_discovery", disguised_median, "learn who is able"),
    ("my_discovery", lambda x: stats.trim_mean(x, 0.3), "learn who is able"),
    ("my_discovery", lambda x: np.full(30, 20), "learn who is able"),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (0.5 + usual)), "weigh each reading"),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (usual + gap), 20), "Add a floor"),
    ("my_discovery", reweighting(lambda usual, gap: 1 / usual / (1 + gap)), "Add a floor"),
    ("my_discovery", reweighting(lambda usual, gap: 1 / (usual * gap + 1e-9), 10), "Add a floor"),
    ("my_discovery", reweighting(lambda usual, gap: usual / (0.5 + gap)), "give less weight"),
]


@pytest.mark.parametrize(("exercise", "answer", "hint"), WRONG, ids=[hint for *_, hint in WRONG])
def test_a_wrong_answer_gets_its_hint(exercise, answer, hint):
    feedback = check(exercise, answer)
    assert feedback.passed is False
    assert hint in feedback.message
    assert "“<b>" not in feedback._repr_html_()


@pytest.mark.parametrize(("exercise", "answer"), RIGHT, ids=[exercise for exercise, _ in RIGHT])
def test_a_right_answer_in_another_form_passes(exercise, answer):
    feedback = check(exercise, answer)
    assert feedback.passed is True, feedback.message


def test_a_passing_rule_is_told_that_a_pattern_still_pays():
    assert "shared pattern pay? Yes" in check("my_rule", correlation_with_all).message


@pytest.mark.parametrize(
    ("exercise", "answer", "changes", "hint"),
    [
        ("fewest_workers", 134, {"best_noise": (1, 5)}, "no crowd will do"),
        ("chosen_delta", 0.8, {"alpha": 5}, "no feasible Δ"),
        ("chosen_delta", 0.8, {"workers": 240}, "too many join"),
        ("chosen_delta", 0.8, {"budget": 100}, "the treasury guarantees 100"),
        ("budget_needed", bonus, {"information": "incomplete"}, "complete information"),
    ],
)
def test_a_changed_brief_gets_its_own_reason(exercise, answer, changes, hint):
    assert hint in check(exercise, answer, brief=BRIEF.replace(**changes)).message


def test_a_brief_is_a_scenario():
    with pytest.raises(InputError, match="must be a Scenario"):
        check("fewest_workers", 134, brief=200)


def test_every_exercise_of_the_labs_is_tried_with_right_and_wrong_answers():
    sources = "".join(cell.source for path in LABS for cell, _ in exercises(solved(path)))
    in_labs = set(re.findall(r'check\("(\w+)"', sources))
    assert in_labs == {exercise for exercise, *_ in WRONG} == {exercise for exercise, _ in RIGHT}


def test_an_unknown_exercise():
    with pytest.raises(InputError, match="is no exercise: choose mae"):
        check("essay", 1)


@pytest.mark.parametrize("peak", [lambda a, c: a / c / 100, lambda a, c: -c / a / 2])
def test_an_answer_that_a_clip_flattens_gets_the_general_hint(peak):
    feedback = check("best_response", lambda a, c, low, high: np.clip(peak(a, c), low, high))
    assert feedback.message.startswith("Set the derivative")
