"""The public functions take DataFrames, and natural slips either work or raise InputError."""

from dataclasses import FrozenInstanceError
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from theseus_core import (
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
from theseus_core.dashboard import Dashboard
from theseus_core.model.common.errors import checks_arguments

SMALL = Scenario(trials=20)
ROWS = [[20, 30], [22, None], [27, 34]]
NAMES, ROOMS = ["Ann", "<b>Bo</b>", "Cy"], ["Hall", "Attic"]


def frame(dtype="Float64"):
    rows = [[pd.NA if x is None else x for x in row] for row in ROWS]
    return pd.DataFrame(rows, NAMES, ROOMS, dtype=dtype)


@pytest.mark.parametrize(
    "readings",
    [
        *map(frame, ["Float64", "Int64", object]),
        frame().astype({"Hall": "int64"}),
        np.ma.masked_equal([[20, 30], [22, -1], [27, 34]], -1),
        ROWS,
    ],
)
def test_every_kind_of_gap_is_left_out(readings):
    assert discover(readings, "mean").estimates == pytest.approx([23, 32])


def test_the_table_keeps_the_labels_and_an_array_has_none():
    table = pd.DataFrame(discover(frame(), "mean").table()).set_index("label")
    assert dict(table.value) == pytest.approx(
        {"Hall": 23, "Attic": 32} | dict.fromkeys(NAMES, 1 / 3)
    )
    assert list(discover(ROWS).table()) == ["kind", "number", "value"]


def test_the_plots_keep_the_labels_as_text():
    found = discover(frame())
    for figure in (found.plot("weights"), found.plot("payments", readings=frame())):
        drawn = str(figure.to_dict())
        assert ("Ann" in drawn, "&lt;b&gt;Bo" in drawn, "<b>Bo" in drawn) == (True, True, False)
    assert "Attic" in str(found.plot("tasks", readings=frame()).to_dict())
    with pytest.raises(InputError, match="same columns"):
        found.plot("tasks", readings=frame()[ROOMS[::-1]])


def test_a_series_or_a_dict_of_truths_is_matched_by_label():
    def drawn(truths):
        return discover(frame()).plot("methods", readings=frame(), truths=truths).to_json()

    assert drawn(pd.Series({"Attic": 31, "Hall": 21})) == drawn([21, 31]) != drawn([31, 21])
    assert drawn(pd.Series({"Attic": 31, "Hall": pd.NA})) == drawn([np.nan, 31])
    assert drawn(pd.Series([21, 31])) == drawn([21, 31])
    assert drawn({"Attic": 31}) == drawn([np.nan, 31])
    with pytest.raises(InputError, match="“Loft”, which is no task"):
        drawn({"Loft": 31})


def test_a_seed_stands_for_its_generator():
    readings = np.random.default_rng(0).normal(size=(6, 4))
    seeded, given, plain = (discover(readings, rng=x) for x in (1, np.random.default_rng(1), None))
    assert list(seeded.weights) == list(given.weights) != list(plain.weights)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"readings": frame().rename_axis("who").reset_index()}, "column “who”"),
        ({"readings": frame().assign(day=pd.Timestamp("2020-01-01"))}, "column “day”"),
        ({"readings": frame()["Hall"]}, "a row for each worker"),
        ({"readings": [[1j, 2]]}, "must be numbers"),
        ({"readings": [[10**400, 2]]}, "must be numbers"),
        ({"rng": -1}, "rng must be"),
        ({"rng": 0.5}, "rng must be"),
        ({"rng": "one"}, "rng must be"),
        ({"method": ["crh", "catd"]}, "method must be"),
        ({"method": np.ones(3)}, "method must be"),
        ({"distance": "absolute"}, "distance must be"),
        ({"distance": lambda x, y: np.sum((x - y) ** 2)}, "one distance for each reading"),
    ],
)
def test_a_slip_in_discover_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        discover(**{"readings": ROWS} | arguments)


@pytest.mark.parametrize(
    "compute",
    [
        lambda s: design(s).thresholds,
        lambda s: simulate(s).max_std.mean,
        lambda s: sweep(s, "workers", "lower", [120]).results.tolist(),
        lambda s: str(check_theorems(s)),
    ],
    ids=["design", "simulate", "sweep", "check_theorems"],
)
def test_a_design_stands_for_its_scenario_and_other_things_are_refused(compute):
    assert compute(design(SMALL)) == compute(SMALL)
    for slip, words in [
        (Scenario, r"write Scenario\(\)"),
        ({"workers": 40}, r"Scenario\(\*\*fields\)"),
        ("story", "not “story”"),
        (None, "not “None”"),
    ]:
        with pytest.raises(InputError, match=words):
            compute(slip)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: Scenario(worker=3), "did you mean workers"),
        (lambda: Scenario(M=3), "did you mean tasks"),
        (lambda: Scenario(40), "go by name"),
        (lambda: SMALL.replace({"workers": 3}), r"replace\(\*\*changes\)"),
        (lambda: SMALL.to_json("s.json"), r"to_json\(\)"),
        (lambda: Scenario.from_json(Path("s.json")), "read_text"),
        (lambda: Scenario.from_json("s.json"), "read_text"),
        (lambda: design(), "missing .* 'scenario'"),
        (lambda: simulate(SMALL, trials=5), "'trials'"),
        (lambda: check_theorems(SMALL, 5), "too many"),
        (lambda: sweep(SMALL, "workers"), "missing .* 'outcome'"),
        (lambda: audit(rivals.flat_pay, workers=5), r"audit\(rule, scenario=…"),
        (lambda: discover(ROWS, seed=1), "rng=…"),
        (lambda: discover(ROWS, lambda distance: 1 / distance), r"method\(distance, count\)"),
        (lambda: discover(ROWS, distance=abs), r"distance\(readings, estimates\)"),
        (lambda: design(SMALL).plot("map", "workers"), r"plot\(name=…, \*\*options\)"),
        (lambda: Dashboard(workers=3), r"Dashboard\(scenario=…, plots=…, sliders=…\)"),
    ],
)
def test_a_call_that_does_not_fit_is_an_input_error_and_still_a_type_error(slip, words):
    with pytest.raises(InputError, match=words) as raised:
        slip()
    assert isinstance(raised.value, TypeError)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: Scenario(workers="40"), "not the text “40”"),
        (lambda: sweep(SMALL, "workers", "alpha", "a"), "two inputs in one pair"),
        (lambda: sweep(SMALL, "workers", [10, 20], "a"), "out of place"),
        (lambda: sweep(SMALL, {"workers": [10]}, "a"), "names alone"),
        (lambda: sweep(SMALL, ("workers", "alpha"), "a", np.array(5)), "two lists"),
        (
            lambda: sweep(SMALL, ("workers", "alpha"), "a", np.meshgrid([9], [2])),
            "must be a number",
        ),
        (lambda: design(SMALL).plot("ranking", outcome="joy"), "is no outcome"),
        (lambda: design(SMALL).plot(np.array(["map", "ratio"])), "is no plot"),
        (lambda: discover("readings.csv"), "read_csv"),
        (lambda: discover({"Hall": [1, 2]}), "DataFrame"),
        (lambda: discover(ROWS, distance=np.subtract), "≥ 0"),
        (lambda: discover(ROWS, distance=lambda x, _: 0 * x), "more than 0"),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused_with_its_remedy(slip, words):
    with pytest.raises(InputError, match=words):
        slip()


def test_a_type_error_from_inside_a_call_that_fits_is_left_alone():
    with pytest.raises(TypeError, match="unsupported operand") as raised:
        checks_arguments(lambda x: x + 1)(None)
    assert not isinstance(raised.value, InputError)


def test_an_assignment_to_a_scenario_says_what_to_do_instead():
    with pytest.raises(InputError, match=r"replace\(workers=") as raised:
        SMALL.workers = 3
    assert isinstance(raised.value, FrozenInstanceError)
    assert SMALL.workers == 130


def test_other_spellings_of_the_same_thing_work():
    assert Scenario(workers=np.array(40), budget=Decimal("2.5")) == Scenario(workers=40, budget=2.5)
    assert discover([[20, 30], [22, pd.NA], [27, 34]], "Mean").estimates.tolist() == [23, 32]
    values = {"delta_t": [0.49], "workers": [39, 78]}
    grid = sweep(SMALL, np.array(["workers", "delta_t"]), "volunteers", values)
    assert grid.results == pytest.approx(np.array([[3.9], [7.8]]))
    assert grid.plot("map").data[0].x == (39, 78)
    one = sweep(SMALL, ["delta_t"], "volunteers", {"delta_t": [0.49]})
    assert one.results == pytest.approx([13])
