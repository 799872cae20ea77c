"""A chart's table, as Save writes it."""

import io
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest

from theseus_core import Scenario, __version__
from theseus_core.analysis.charts.chart import Chart, compared, stacked
from theseus_core.model.scenario.links import to_link


def saved(table, dashboard=""):
    return pd.read_csv(io.StringIO(Chart("", "", [], {}, table=lambda: table).to_csv(dashboard)))


def test_pandas_reads_the_exact_values_with_the_link_and_the_version():
    link = to_link(Scenario(workers=60, cost_slope=(0.05, 0.2)))
    found = saved({"link": link, "x": np.array([1, 2]), "y": [1 / 8, np.nan]}, "http://host/page")
    assert list(found) == ["x", "y", "link", "theseus_version"]
    assert found.iloc[0].tolist() == [
        *(1, 0.125),
        *("http://host/page?workers=60&cost_slope=0.05,0.2", __version__),
    ]
    assert found["y"].isna().tolist() == [False, True]


def test_a_link_through_binder_keeps_all_its_fields():
    table = {"x": 1, "link": to_link(Scenario(workers=60, tasks=5))}
    (link,) = saved(table, "https://binder/v2/repository?urlpath=voila%2Fpage")["link"]
    assert parse_qs(urlsplit(link).query) == {"urlpath": ["voila/page?workers=60&tasks=5"]}


def test_a_comparison_says_which_rows_belong_to_which_scenario():
    now = {"x": [1, 2], "link": to_link(Scenario(workers=60))}
    found = saved(compared(now, {"x": [3], "link": to_link(Scenario())}))
    assert found[["scenario", "x", "link"]].to_numpy().tolist() == [
        ["current", 1, "?workers=60"],
        ["current", 2, "?workers=60"],
        ["pinned", 3, "?preset=default"],
    ]
    assert compared(now, None) == now


def test_stacked_tables_may_differ_in_their_columns_or_have_no_rows():
    found = stacked({"a": "one", "b": [1, 2]}, {"a": "none", "b": []}, {"c": 3})
    assert found == {"a": ["one", "one", None], "b": [1, 2, None], "c": [None, None, 3]}
    with pytest.raises(ValueError, match="shape mismatch"):
        stacked({"a": [1, 2], "b": [1, 2, 3]})
