"""Every public result gives its plots as plotly figures, and its numbers as pandas takes them."""

import pickle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from pytest import approx

from tests.helpers import BAND, QUARTER
from theseus_core import (
    Design,
    InputError,
    Scenario,
    audit,
    check_theorems,
    design,
    discover,
    rivals,
    simulate,
    sweep,
)

SMALL = QUARTER.replace(trials=200)
READINGS, TRUTHS = [[1, 10, np.nan], [2, 11, np.nan], [6, 15, np.nan]], [2, 11, 5]


def named(figure, name):
    return next(trace for trace in figure.data if name in (trace.name or ""))


@pytest.mark.parametrize(
    "scenario", [SMALL, BAND.replace(trials=200, alpha=5), SMALL.replace(penalty_scale=0.5)]
)
def test_every_plot_is_an_ordinary_figure_with_its_question_and_answer(scenario):
    designed = design(scenario)
    for result in (designed, simulate(scenario), sweep(scenario, "workers", "mae", [100, 150])):
        for name in result.plots:
            figure = result.plot(name)
            assert type(figure) is go.Figure
            assert "?" in figure.layout.title.text
            assert len(figure.layout.title.subtitle.text) > 20
            assert not {"Computing…", "Click"} & set(figure.layout.title.subtitle.text.split())
            assert figure.data or name == "tradeoff"
    assert len(designed.plots) == 8


def test_plots_hold_their_results_numbers():
    designed, result = design(SMALL), simulate(SMALL)
    assert named(designed.plot(), "feasible range").x == approx([0.168469, 0.304271], rel=1e-5)
    assert named(result.plot("budget"), "worst case").x == approx([163.719], rel=1e-5)
    histogram = named(result.plot(), "(Max Std)")
    assert np.dot(histogram.x, histogram.y) == approx(0.520, rel=0.03)
    assert sweep(Scenario(), "workers", "upper", [120, 150]).plot().data[0].y == approx(
        [0.3345, 0.2553], abs=1e-4
    )
    figure = designed.plot("paper", figure=3)
    assert figure.data[0].x == tuple(range(10, 41, 5))
    assert figure.data[2].y == approx([0.52] * 7, rel=0.04)
    assert "Tasks" in designed.plot("map", across="tasks", up="budget").layout.xaxis.title.text
    assert "bonus" in designed.plot("ranking", outcome="b").layout.title.text
    assert "payments are negative" in result.plot("budget", details=True).layout.title.subtitle.text


def test_the_plots_of_your_data():
    found = discover(READINGS, "mean")
    assert found.plot().data[0].y == approx([1 / 3] * 3)
    tasks = found.plot("tasks", readings=READINGS, truths=TRUTHS)
    assert named(tasks, "estimate").y == (3, 12, None)
    assert "typically 2 away" in tasks.layout.title.subtitle.text
    methods = found.plot("methods", readings=READINGS, truths=TRUTHS).data[0]
    assert dict(zip(methods.x, methods.y, strict=True)).items() >= {"Mean": 1, "Median": 0}.items()
    own = discover(READINGS, lambda distance, count: [1, 0, 3])
    methods = own.plot("methods", readings=READINGS, truths=TRUTHS).data[0]
    assert (methods.x[0], methods.y[0]) == ("Yours", approx(2.75))
    pay = np.array(named(found.plot("payments", readings=READINGS, budget=30), "averaged").y)
    assert (10 - pay) / (10 - pay[0]) == approx(np.array([26, 17, 41]) / 26)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("pie", {}, "choose weights, tasks"),
        ("tasks", {}, "takes readings, truths: missing"),
        ("weights", {"colour": 1}, "takes no options"),
        ("tasks", {"readings": [[1]]}, "3 workers × 3 tasks"),
        ("tasks", {"readings": READINGS, "truths": ["a"]}, "3 finite numbers"),
        ("methods", {"readings": READINGS, "truths": None}, "at least one task"),
    ],
)
def test_a_bad_request_gets_a_sentence(name, options, words):
    with pytest.raises(InputError, match=words):
        discover(READINGS).plot(name, **options)


def test_pandas_takes_every_table():
    def frame(result):
        return pd.DataFrame(result.table())

    row = frame(design(SMALL)).iloc[0]
    assert [row.a, row.b, row.spend, row.volunteers] == approx([0.375, 1.266875, 6.173, 5], 1e-4)
    assert frame(design(BAND.replace(alpha=5))).upper.isna().all()
    rounds = frame(simulate(QUARTER.replace(trials=2000))).groupby("policy")
    assert dict(rounds.mae.mean()) == approx(
        {"theseus": 0.0645, "random_std": 0.321, "max_std": 0.520}, rel=0.03
    )
    assert dict(rounds.payments.count()) == {"theseus": 2000, "random_std": 0, "max_std": 0}
    curve = frame(sweep(Scenario(), "workers", "upper", [120, 150])).set_index("workers")
    assert curve.upper[150] == approx(0.2553, abs=1e-4)
    found = frame(discover([[1, 10, 4], [3, 12, 6]])).groupby("kind").value.agg(list)
    assert (found.estimate, found.weight) == (approx([2, 11, 5]), approx([0.5, 0.5]))
    checks = frame(check_theorems(SMALL)).set_index("name")
    assert checks.verdict["Theorem 1"] == "holds"
    assert checks.low["Theorem 2"] < 6.173 < checks.high["Theorem 2"]
    card = frame(audit(rivals.flat_pay, rounds=64)).iloc[0]
    assert (card.noise, card.constant_gain, card.spend_margin) == approx((5, 4, 0))


def test_results_are_still_plain_values():
    designed, checks = design(SMALL), check_theorems(SMALL)
    copy = pickle.loads(pickle.dumps(designed))
    assert (type(copy), copy, hash(copy)) == (Design, designed, hash(designed))
    assert copy.plot() == designed.plot()
    assert pickle.loads(pickle.dumps(checks)) == dict(checks)
