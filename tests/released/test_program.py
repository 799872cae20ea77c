"""A user's program, over the names that the docs show. It imports nothing internal.

A change that makes it fail breaks users' programs too, and needs an upgrade step in the changelog.
"""

import contextlib
import csv
import io
import json
import math
import re
import zipfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

import ipywidgets
import numpy as np
import openpyxl
import pytest
from plotly.graph_objects import Figure

from theseus_core import (
    Audit,
    Design,
    Discovery,
    InputError,
    Scenario,
    Simulation,
    Sweep,
    audit,
    check_theorems,
    design,
    discover,
    rivals,
    simulate,
    sweep,
)
from theseus_core.cli import main
from theseus_core.dashboard import Dashboard, lessons
from theseus_core.dashboard.lessons import contract, costs, crowd, rules, stress, threshold, worker
from theseus_core.labs import check

pytestmark = pytest.mark.slow

FIELDS = {
    "information": "incomplete",
    "rules": "exact",
    "workers": 140,
    "tasks": 12,
    "trials": 40,
    "budget": 600,
    "cost_slope": [0.04, 0.12],
    "cost_base": [1.1, 1.6],
    "theta": 0.85,
    "alpha": 400,
    "beta": 0.2,
    "delta_t": 0.25,
    "delta_l": 0.2,
    "delta_h": 0.3,
    "best_noise": [0.1, 3.5],
    "worst_noise": [6, 9],
    "prior_shape": [1, 1.5],
    "truth_range": [-5, 5],
    "penalty_scale": 1.2,
    "method": "median",
    "seed": 7,
}
OUTCOMES = "lower upper volunteers called_off a b budget_needed spend utility mae".split()
METHODS = ("crh", "catd", "mean", "median")
SMALL = Scenario(trials=40, delta_t=0.25)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def near(value, expected, share=1e-4):
    return math.isclose(value, expected, rel_tol=share, abs_tol=1e-9)


def has(mapping, names):
    return set(mapping) >= set(names.split())


def draws(result, **plots):
    """Each keyword is a plot's name, with a list of further options to draw it with."""
    assert result.plots[0] == next(iter(plots))
    assert set(result.plots) >= set(plots)
    figures = [result.plot()]
    figures += [result.plot(name, **options) for name in plots for options in plots[name]]
    for figure in figures:
        assert isinstance(figure, Figure)
        assert figure.data
        assert figure.layout.title.text


def table_of(result, columns):
    table = result.table()
    assert isinstance(table, dict)
    assert has(table, columns)
    assert all(isinstance(column, list) for column in table.values())
    assert len({len(column) for column in table.values()}) == 1
    return table


def refused(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except InputError as error:
        return isinstance(error, ValueError)
    return False


def test_scenarios():
    scenario = Scenario(**FIELDS)
    for name, value in FIELDS.items():
        assert np.array_equal(getattr(scenario, name), value)
    saved = json.loads(scenario.to_json())
    assert {name: saved[name] for name in FIELDS} == FIELDS
    assert Scenario.from_json(json.dumps(FIELDS | {"version": 1})) == scenario
    assert Scenario.from_json(scenario.to_json().encode("utf-16")) == scenario
    assert scenario.replace(workers=150).workers == 150
    assert refused(Scenario, workers=1)
    assert refused(Scenario, worker=3)
    assert refused(Scenario.from_json, '{"no_such_field": 1}')
    assert Dashboard(scenario=SMALL).scenario == SMALL


def test_designs():
    plan = design(scenario=SMALL)
    assert isinstance(plan, Design)
    assert near(plan.range.lower, 0.1 + 3.9 * (1 - 0.1 ** (1 / 130)))
    assert near(plan.range.upper, 0.304271)
    assert near(plan.range.alpha_needed, 195.115)
    assert not plan.range.empty
    assert plan.thresholds == (0.25, 0.25)
    assert near(plan.contract.a, 0.375)
    assert near(plan.contract.b, 1.266875)
    assert {(c.equation, c.met) for c in plan.conditions} >= {(16, True), (17, True), (18, True)}
    assert near(plan.budget.required, 163.719)
    assert near(plan.budget.expected_spend, 6.173, 0.01)
    assert plan.budget.ok
    assert near(plan.equilibrium.expected_volunteers, 5)
    assert near(plan.equilibrium.peer_variance, 0.0325)
    assert near(plan.equilibrium.called_off, 0.037849)
    assert near(plan.equilibrium.noisiest, 0.25)
    columns = "lower upper a b budget_needed spend volunteers called_off peer_variance noisiest"
    assert table_of(plan, f"{columns} delta_t")["a"] == [plan.contract.a]
    assert table_of(design(Scenario(**FIELDS)), f"{columns} delta_l delta_h")["delta_h"] == [0.3]
    draws(
        design(SMALL.replace(trials=8)),
        feasible=[{}, {"details": True}],
        joining=[{}],
        utility=[{"best_noise": None}, {"best_noise": 0.2}],
        ranking=[{}, {"outcome": "upper"}],
        map=[{}, {"across": "theta", "up": "budget"}],
        tradeoff=[{}],
        ratio=[{}, {"crowd": 1}],
        paper=[{}, *({"figure": number} for number in (2, 3, 4, 5))],
    )
    assert refused(plan.plot, "no_such_plot")


def test_simulations():
    result = simulate(scenario=SMALL.replace(trials=400))
    assert isinstance(result, Simulation)
    for rounds in (result.theseus, result.random_std, result.max_std):
        assert len(rounds.mae) == len(rounds.volunteers) == 400
        assert near(rounds.mean, np.nanmean(rounds.mae))
        assert near(rounds.std, np.nanstd(rounds.mae), 0.01)
    assert result.theseus.mean < result.random_std.mean < result.max_std.mean
    assert np.array_equal(np.isnan(result.theseus.mae), result.theseus.volunteers < 2)
    assert near(result.theseus.payments.mean(), 6.173, 0.15)
    assert result.random_std.payments is None
    assert result.max_std.payments is None
    assert len(table_of(result, "policy round mae volunteers payments")["mae"]) == 1200
    draws(result, accuracy=[{}], budget=[{}, {"details": True}], probability=[{}])
    for method in METHODS:
        assert simulate(Scenario(**FIELDS | {"method": method})).max_std.mean > 0


def test_discoveries():
    readings = [[1, 10], [2, math.nan], [3, 12]]
    for method in (*METHODS, lambda distance, count: (count / distance) ** 0.5):
        found = discover(
            readings=readings, method=method, distance=lambda x, y: (x - y) ** 2, rng=None
        )
        assert isinstance(found, Discovery)
        assert np.allclose(found.estimates, [2, 11])
        assert len(found.weights) == 3
        assert near(found.weights.sum(), 1)
        assert found.converged
        assert found.iterations >= 0
    table = table_of(found, "kind number value")
    assert table["kind"][:5] == ["estimate"] * 2 + ["weight"] * 3
    assert table["number"][:5] == [0, 1, 0, 1, 2]
    rng = np.random.default_rng(0)
    truths = rng.uniform(15, 25, 6)
    readings = truths + rng.normal(size=(5, 6))
    draws(
        discover(readings, rng=rng),
        weights=[{}],
        tasks=[{"readings": readings}, {"readings": readings, "truths": truths}],
        methods=[{"readings": readings, "truths": truths}],
        payments=[{"readings": readings}, {"readings": readings, "budget": 50}],
    )


def test_sweeps():
    curve = sweep(scenario=Scenario(), input="workers", outcome="upper", values=[120, 150])
    assert isinstance(curve, Sweep)
    assert curve.values.tolist() == [120, 150]
    assert curve.results.round(4).tolist() == [0.3345, 0.2553]
    assert not curve.margins.any()
    assert table_of(curve, "workers upper margin")["workers"] == [120, 150]
    draws(sweep(SMALL, "workers", "upper"), sweep=[{}])
    for values in (([120, 150], [300, 400]), {"workers": [120, 150], "alpha": [300, 400]}):
        grid = sweep(design(Scenario()), ("workers", "alpha"), "upper", values)
        assert grid.results[:, 0].round(4).tolist() == [0.3345, 0.2553]
        assert len(table_of(grid, "workers alpha upper margin status")["status"]) == 4
    draws(grid, map=[{}])
    for outcome in OUTCOMES:
        assert sweep(SMALL, "tasks", outcome, [10]).results[0] > 0
    for name in ("cost_base_low", "cost_base_high", "prior_shape_p", "cost_spread"):
        assert near(sweep(SMALL, name, "a", [1.2]).results[0], 0.375)


def test_theorems():
    checks = check_theorems(scenario=SMALL)
    names = {"Lemma 1", *(f"Theorem {n}" for n in range(1, 11)), "Corollary 1", "Corollary 2"}
    assert set(checks) >= names
    for name in names:
        each = checks[name]
        assert all(isinstance(text, str) for text in (each.claim, each.promise, each.measured))
        assert each.verdict in ("holds", "fails", "conditions not met")
        assert each.decided in (True, False)
    table = table_of(checks, "name claim promise measured verdict decided value low high")
    assert set(table["name"]) >= names


def test_audits():
    readings, rng = np.array([[1.0, 2, 3], [2, 3, 4]]), np.random.default_rng(0)
    for rule, options, pay in (
        (rivals.flat_pay, {"wage": 3}, 3),
        (rivals.theseus, {"a": 2, "b": 7}, 5),
        (rivals.mean_distance, {"a": 2, "b": 7}, 5),
        (rivals.crh_distance, {"a": 2, "b": 7}, 6.5),
        (rivals.crh_share, {"pot": 8}, 4),
        (rivals.correlation, {"slope": 5, "base": 1}, 6),
    ):
        assert rule(readings, rng).shape == (2,)
        assert np.allclose(rule(readings=readings, rng=rng, **options), pay)
    card = audit(rule=partial(rivals.flat_pay, wage=5), rounds=None, seed=0)
    assert isinstance(card, Audit)
    fields = {"noise": 5, "shading_gain": 0, "constant_gain": 4, "pay_std": 0, "spend": 50}
    fields |= {"best_gain": 4, "pattern_gain": 4, "marginal_net": 2}
    table = table_of(card, " ".join(f"{name} {name}_margin" for name in fields))
    for name, value in fields.items():
        assert near(getattr(card, name), value)
        assert table[name] == [getattr(card, name)]
        assert card.margins[name] >= 0
    card = audit(rivals.mean_distance, rounds=100, seed=3)
    assert near(card.noise, 1, 0.05)
    assert near(card.spend, 10 * (28 / 3 - 7 / 3 * 10 / 9), 0.03)
    draws(card, audit=[{}])
    assert near(audit(rivals.flat_pay, scenario=SMALL, rounds=64).noise, 7.5)
    assert refused(audit, lambda readings, rng: [1, 2], rounds=100)


def test_lab_checks():
    """The answers are the solutions that the labs give, with the names that those rely on."""
    brief = Scenario(
        workers=200,
        tasks=20,
        best_noise=(0.5, 5),
        worst_noise=(6, 10),
        cost_slope=(0.2, 0.4),
        cost_base=(3, 4),
        budget=800,
        theta=0.95,
        alpha=400,
        beta=0.1,
        trials=2000,
    )
    low, high = brief.best_noise
    c1, c2 = np.mean(brief.cost_slope), np.mean(brief.cost_base)
    joins = (0.6 - low) / (high - low)
    tried = np.linspace(0.6, 1.3, 15)
    costs, errors = (sweep(brief, "delta_t", outcome, tried) for outcome in ("spend", "mae"))

    def ideal_estimates(readings, noise):
        w = 1 / noise**2
        return w @ readings / w.sum()

    def budget_needed(delta):
        a = c1 / (2 * low)
        b = a * (delta**2 + (delta**2 + delta * low + low**2) / 3) + c2 - c1 * delta
        return brief.workers * (b - 2 * a * low**2)

    def show_range(delta, workers):
        design(brief.replace(delta_t=delta, workers=workers)).plot().show()

    def median_rule(readings, rng):
        medians = [np.median(np.delete(readings, s, axis=0), axis=0) for s in range(len(readings))]
        return 6 - ((readings - medians) ** 2).mean(axis=1)

    def my_rule(readings, rng):
        own = readings - readings.mean(axis=1, keepdims=True)
        others = own.sum(axis=0) - own
        sizes = np.linalg.norm(own, axis=1) * np.linalg.norm(others, axis=1)
        return 20 * (own * others).sum(axis=1) / np.maximum(sizes, 1e-12) - 12.7

    def my_discovery(readings):
        estimates = np.median(readings, axis=0)
        for _ in range(3):
            gaps = (readings - estimates) ** 2
            usual = np.median(gaps, axis=1, keepdims=True)
            w = 1 / (0.5 + 3 * usual + gaps)
            estimates = (w * readings).sum(axis=0) / w.sum(axis=0)
        return estimates

    with patch("plotly.io.show"):  # outside a notebook it would open a browser
        solutions = {
            "mae": lambda estimates, truths: np.abs(estimates - truths).mean(),
            "ideal_estimates": ideal_estimates,
            "expected_pay": lambda a, b, noise, peer_noise: b - a * (noise**2 + peer_noise**2),
            "best_response": lambda a, c1, best, worst: np.clip(c1 / (2 * a), best, worst),
            "fewest_workers": np.ceil(np.log(1 - brief.theta) / np.log(1 - joins)),
            "budget_needed": budget_needed,
            "chosen_delta": tried[(costs.results <= 50) & (errors.results <= 0.15)][0],
            "my_dashboard": ipywidgets.interactive(
                show_range,
                delta=ipywidgets.FloatSlider(
                    0.8, min=0.55, max=2, step=0.05, continuous_update=False
                ),
                workers=ipywidgets.IntSlider(200, min=100, max=300, continuous_update=False),
            ),
            "median_rule": median_rule,
            "my_rule": my_rule,
            "my_discovery": my_discovery,
        }
        for exercise, answer in solutions.items():
            feedback = check(exercise=exercise, answer=answer)
            assert feedback.passed is True, (exercise, feedback.message)
            assert isinstance(feedback.message, str)
            assert check(exercise, ...).passed is None
    assert check("fewest_workers", 2).passed is False
    assert not check("fewest_workers", solutions["fewest_workers"], brief=brief.replace(theta=0.5))
    assert refused(check, "no_such_exercise", 1)


def test_a_lesson_of_her_own():
    """These are the calls that a copy of the lessons' notebooks makes."""
    demos = [
        *(lessons.game(), lessons.game(flat=True), lessons.game(luck=True), lessons.cheating()),
        *(crowd.stepper(), crowd.one_careless(), crowd.sharpness(), crowd.all_careless(start=2)),
        *(threshold.turnout(), threshold.ceiling(), threshold.cautious(), threshold.budget()),
        *(contract.penalty(), costs.one_worker(), costs.gap(), costs.proof()),
        *(stress.collusion(), stress.idle_and_shade(), stress.bias(), stress.tails()),
        *(stress.clipping(tasks=3), rules.steadier(), rules.by_weight(), rules.side_by_side()),
    ]
    for demo in (contract.bonus, contract.beliefs, rules.learning, rules.mistakes):
        demos += [demo(), demo(story=True)]
    asked = lessons.QuizQuestion("Why?", ["A", "B"], right=0, hint="H", because="B", key="why")
    views = [
        lessons.start("my-lesson", has_quiz=True),
        *(each.picture() for each in (worker, crowd, contract, threshold, costs, stress, rules)),
        lessons.equation(("b", "bonus"), "-", "a"),
        lessons.predict("So?", ["A", "B"], right=0, play="P", because="B", show=demos[0], key="so"),
        *(demo() for demo in demos),
        lessons.quiz(asked),
        lessons.next_lesson(),
    ]
    assert all(isinstance(view, ipywidgets.Widget) for view in views)


def theseus(*arguments, status=0):
    """What the command prints, or its refusal if it is expected to fail."""
    out, error = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(error):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    assert code == status, (arguments, error.getvalue())
    return (error if status else out).getvalue()


def test_serving_options():
    """An unknown option stops each before it serves. The refusal must name only that one."""
    for line in (
        "--port 0 --no-browser --room 127.0.0.1 --max-visitors 3",
        "--room --no-browser",
        "live --address 127.0.0.1 --port 0 --data saved-game --no-browser",
        "--port 0 --no-browser live --address 127.0.0.1",
        "lab my-copies --port 0 --no-browser",
        "lab --no-browser",
    ):
        refusal = theseus(*line.split(), "--no-such-option", status=2)
        assert "--no-such-option" in refusal
        assert not (set(line.split()) - {"live", "lab"}) & set(refusal.split()), refusal
    assert theseus("--version").strip()
    for command in ("", "run", "reproduce", "aggregate", "notebooks", "lab", "live"):
        assert theseus(*command.split(), "--help")


def test_commands():
    Path("scenario.json").write_text(SMALL.to_json())
    assert theseus("run", "scenario.json")
    out = json.loads(theseus("run", "scenario.json", "--json"))
    assert has(out, "scenario negative_payments warnings notes")
    assert has(out["range"], "lower upper empty alpha_needed")
    assert has(out["budget"], "required expected_spend ok")
    assert has(out["equilibrium"], "expected_volunteers peer_variance called_off noisiest")
    assert out["thresholds"]["delta_t"] == 0.25
    assert near(out["contract"]["a"], 0.375)
    assert near(out["contract"]["b"], 1.266875)
    for policy in ("theseus", "random_std", "max_std"):
        assert has(out["mae"][policy], "mean std rounds")
    assert json.loads(theseus("run", "--json"))["scenario"]["workers"] == 130
    assert theseus("run", "missing.json", status=2)

    columns = "setting workers tasks policy mean std rounds"
    points = json.loads(theseus("reproduce", "--out", "figures", "--trials", 2, "--json"))
    rows = list(csv.DictReader(Path("figures/figures.csv").read_text("utf-8-sig").splitlines()))
    assert len(points) == len(rows) > 0
    assert all(has(point, columns) for point in points + rows)
    assert Path("figures/figures.html").stat().st_size

    theseus("notebooks", "copies")
    assert list(Path("copies/lessons").glob("*.ipynb"))
    assert list(Path("copies/labs").glob("*.ipynb"))
    Path("copies/dashboard.ipynb").write_text("my own changes")
    theseus("notebooks", "copies")
    assert Path("copies/dashboard.ipynb").read_text() == "my own changes"


def aggregate(content, options, name="readings.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return json.loads(theseus("aggregate", name, "--json", *options.split()))


def means(content, options, name="readings.csv"):
    estimates = aggregate(content, f"--method mean {options}", name)["estimates"]
    return {task: round(value, 9) for task, value in estimates.items()}


def test_aggregate():
    wide, usual = "name,x,y\nAl,1,10\nBo,2,14\nCy,6,12\n", {"x": 3, "y": 12}
    Path("truths.csv").write_text("task,truth\nx,2\ny,12\n")
    for method in METHODS:
        out = aggregate(wide, f"--method {method} --truth truths.csv")
        assert has(out, "estimates weights converged iterations notes warnings mae mae_by_method")
        assert set(out["weights"]) == {"Al", "Bo", "Cy"}
        assert near(sum(out["weights"].values()), 1)
        assert out["mae"] == out["mae_by_method"][method]
        assert near(out["mae_by_method"]["mean"], 0.5)
        assert near(out["mae_by_method"]["median"], 0)
    assert "Al" in theseus("aggregate", "readings.csv")

    # Once tasks are standardised, the unit of one task cannot change the weights.
    scaled = "name,x,y\nAl,1,10000\nBo,2,14000\nCy,6,12000\n"
    first, second = (aggregate(text, "--standardise")["weights"] for text in (wide, scaled))
    assert all(near(first[worker], second[worker], 0.01) for worker in first)

    long = "who,what,said\nAl,x,1\nAl,y,10\nBo,x,2\nBo,y,14\nCy,x,6\nCy,y,12\n"
    roles = "--form long --worker who --task what --value said"
    extra = "name,x,y,age\nAl,1,10,20\nBo,2,14,21\nCy,6,12,25\n"
    with_dee = {"x": 4, "y": 13}
    for content, options, expected in (
        (wide, "--form wide --worker name", usual),
        ("task,Al,Bo,Cy\nx,1,2,6\ny,10,14,12\n", "--form transposed", usual),
        (long, roles, usual),
        (long, "--form long --worker B --task A --value C", {"Al": 5.5, "Bo": 8, "Cy": 9}),
        ("x,y\n1,10\n2,14\n6,12\n", "--form wide --worker none", usual),
        (extra, "--use age", usual | {"age": 22}),
        (extra, "--leave-out age --leave-out C", {"x": 3}),
        (wide + "Dee,7,16\nEd,8,17\nFay,9,18\n", "--omit-row 5,6-7", usual),
        (wide + "mean,7,16\n", "--keep-row 5", with_dee),
        ("a,b,c\n" + wide, "--header-row 2", usual),
        (wide + "Dee,about 7,16\n", "--extract-numbers", with_dee),
        (wide + "Dee,about 7,16\n", "--skip-text", {"x": 3, "y": 13}),
        ("name;x;y\nAl;1,250;10\nBo;1,750;14\n", "--decimal comma", {"x": 1.5, "y": 12}),
        ("name;x;y\nAl;1,250;10\nBo;1,750;14\n", "--decimal point", {"x": 1500, "y": 12}),
        ("name,x,y\nAl,40%,10%\nBo,60%,14%\n", "--percent shown", {"x": 50, "y": 12}),
        ("name,x,y\nAl,40%,10%\nBo,60%,14%\n", "--percent fraction", {"x": 0.5, "y": 0.12}),
        (wide + "Dee,7,16\n", "--gap 7", {"x": 3, "y": 13}),
        (wide + "Dee,-999,16\n", "--gap -999", {"x": 3, "y": 13}),
        (wide + "Dee,-999,16\n", "--gap none", {"x": -247.5, "y": 13}),
        (long + "Al,x,7\n", f"{roles} --repeats last", {"x": 5, "y": 12}),
        (long + "Al,x,7\n", f"{roles} --repeats mean", {"x": 4, "y": 12}),
        (re.sub(r"\w+,y", ",y", long), f"{roles} --fill-down", usual),
        (wide.replace("x", "ř").encode("cp1250"), "--encoding cp1250", {"ř": 3, "y": 12}),
    ):
        assert means(content, options) == expected, options
    for name, mark in {
        "tab": "\t",
        "semicolon": ";",
        "comma": ",",
        "bar": "|",
        "space": " ",
    }.items():
        assert means(wide.replace(",", mark), f"--delimiter {name}") == usual
    assert list(means(wide.partition("\n")[2], "--header-row 0 --form wide").values()) == [3, 12]
    repeated = long + "Al,x,7\nBo,x,8\nCy,x,9\n"
    assert sorted(means(repeated, f"{roles} --repeats order").values()) == [3, 8, 12]
    two_names = "first,last,x,y\nAl,Ames,1,10\nAl,Bell,2,14\nCy,Bell,6,12\n"
    assert len(aggregate(two_names, "--form wide --worker A+B")["weights"]) == 3
    assert near(aggregate(wide + "Dee,2,12\n", "--method mean --truth-row 5")["mae"], 0.5)
    keyed = "who,what,said,z\nAl,x,1,2\nAl,y,10,12\nBo,x,5,2\nBo,y,14,12\n"
    assert near(aggregate(keyed, f"--method mean {roles} --truth-column z")["mae"], 0.5)

    other = "name,x,y\nAl,5,20\nBo,7,22\n"
    book, workbook, archive = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        for name, text in (("one", other), ("two", wide)):
            files.writestr(f"{name}.csv", text)
            sheet = book.create_sheet(name)
            for row in csv.reader(text.splitlines()):
                sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(workbook)
    assert means(workbook.getvalue(), "--sheet two", "readings.xlsx") == usual
    assert means(archive.getvalue(), "--sheet two.csv", "readings.zip") == usual
