import codecs
import json

import numpy as np
import pytest
from hypothesis import given

from tests.helpers import scenarios
from theseus_core import InputError, Scenario, design
from theseus_core.analysis.design.diagnosis import problems
from theseus_core.display.formatting import round_down, round_up
from theseus_core.model.scenario.links import from_query, to_link, to_query

VERSION_1 = """{"version": 1, "information": "complete", "rules": "printed", "workers": 130,
"tasks": 30, "budget": 500, "best_noise": [0.1, 4], "prior_shape": [1, 1], "worst_noise": [5, 10],
"truth_range": [0, 10], "cost_slope": [0.05, 0.10], "cost_base": [1.0, 1.5], "theta": 0.9,
"alpha": 300, "beta": 0.1, "delta_t": null, "delta_l": null, "delta_h": null, "penalty_scale": 1,
"method": "crh", "trials": 10000, "seed": 0}"""


def test_version_1_keeps_its_fields_and_defaults():
    """Links leave defaults out, so changing one needs a new version and a migration."""
    assert json.loads(Scenario().to_json()).items() >= json.loads(VERSION_1).items()
    assert Scenario.from_json(VERSION_1) == Scenario()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"workers": 1}, "workers .* from 2 to 10,000, not 1"),
        ({"workers": 10_001}, "from 2 to 10,000"),
        ({"workers": 10**400}, "from 2 to 10,000"),
        ({"tasks": 0}, "tasks .* from 1 to 1,000"),
        ({"tasks": 1001}, "from 1 to 1,000"),
        ({"trials": 1_000_001}, "trials .* from 1 to 1,000,000"),
        ({"workers": 10_000, "tasks": 1000}, "over the cap.*lower trials to 1,000 "),
        ({"workers": 130.5}, "whole number"),
        ({"workers": True}, "must be a number"),
        ({"budget": "500"}, "budget .* must be a number"),
        ({"theta": float("nan")}, "theta"),
        ({"alpha": float("inf")}, "alpha"),
        ({"method": "vote"}, "crh, catd, mean, median, not “vote”"),
        ({"cost_base": (2, 1)}, "from low to high"),
        ({"cost_base": 1}, "two numbers"),
        ({"cost_base": "12"}, "two numbers"),
        ({"best_noise": (1, 1)}, "best_noise needs a top"),
        ({"best_noise": (1, 6)}, "worst_noise"),
        ({"delta_t": 4.5}, "delta_t must lie within best_noise"),
        ({"worker": 3}, "“worker” is not a field.*did you mean workers"),
        ({"self": 3}, "“self” is not a field"),
    ],
)
def test_bad_values_are_refused_by_name(fields, words):
    with pytest.raises(InputError, match=words):
        Scenario().replace(**fields)


def test_numpy_values_become_plain_ones():
    scenario = Scenario(workers=np.int64(20), cost_base=np.array([1, 2]))
    assert Scenario.from_json(scenario.to_json()) == Scenario(workers=20, cost_base=(1.0, 2.0))


@given(scenarios(limits=True))
def test_files_and_links_keep_everything(scenario):
    assert Scenario.from_json(scenario.to_json()) == scenario
    assert from_query(to_link(scenario, tab="paper")) == (scenario, {"tab": "paper"})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_typed_on_windows_loads(encoding):
    content = '{\r\n "workers": 150.0,\r\n "method": "CATD"\r\n}\r\n'.encode(encoding)
    assert Scenario.from_json(content) == Scenario(workers=150, method="catd")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"version": 2, "novelty": 1}', "version 2, newer"),
        ('{"version": "x"}', "version must be"),
        ('{"workers": 5,\n}', "line [12]"),
        ('{"workers": 5, "workers": 6}', "“workers” is given twice"),
        ('{"theta": NaN}', "theta"),
        ("[1]", "JSON object"),
        ("[" * 50_000, "not JSON"),
        (codecs.BOM_UTF8 + b'{"\xff": 1}', "UTF-8 or UTF-16"),
        (" " * 100_001, "at most 100,000 bytes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_the_cause(content, words):
    with pytest.raises(InputError, match=words):
        Scenario.from_json(content)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("wrkers=3", "“wrkers”"),
        ("workers=1", "workers"),
        ("version=2&x=1", "version 2"),
        ("beta=", "beta"),
    ],
)
def test_bad_links_name_the_cause(query, words):
    with pytest.raises(InputError, match=words):
        from_query(query)


def test_a_link_ignores_tokens_and_trackers():
    scenario, _ = from_query("?token=secret&utm_source=mail&cost_slope=0.05%2C0.2")
    assert to_query(scenario) == "cost_slope=0.05,0.2"


@pytest.mark.parametrize(
    ("key", "kinds"),
    [
        ("default", []),
        ("story", []),
        *((f"setting-{n}", ["empty"]) for n in range(1, 5)),
        ("tight-budget", ["budget"]),
        ("wide-costs", ["negative_costs", "budget"]),
        ("flat-pay", ["penalty"]),
    ],
)
def test_presets_show_what_they_say(key, kinds):
    assert list(problems(design(Scenario.preset(key)))) == kinds


def test_rounding_goes_the_right_way():
    assert [round_up(x) for x in (195.115, 196, 0.16847, 999.4)] == [196, 196, 0.169, 1000]
    assert [round_down(x) for x in (0.30471, 0.3, 999.6)] == [0.304, 0.3, 999]
