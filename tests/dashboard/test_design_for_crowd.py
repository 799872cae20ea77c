"""From Your data to Explore and back, without a browser."""

from theseus_core import Scenario, design
from theseus_core.dashboard import Dashboard

from .test_data_tab import WIDE, press, upload

OWN = Scenario(workers=77, trials=200)


def with_table(text):
    page = Dashboard(OWN)
    page._header.handle({"arrived": "?tab=data"}, b"")
    upload(page._tabs["data"], text)
    return page, page._tabs["data"]


def test_the_button_opens_the_crowd_and_loses_neither_table_nor_scenario():
    page, data = with_table(WIDE)
    press(data.onward, "Design for this crowd")
    assert (page._header.state["tab"], page.scenario.workers) == ("explore", 3)
    assert design(page.scenario).sound
    explore = page._explore
    assert "costs" in explore.origin.state["html"]
    assert "error that all share" in explore.origin.state["html"]
    shown = str([x.state for x in (explore.intro, explore.notices, explore.accuracy)])
    assert "°C" not in shown
    assert "rooms" not in shown

    press(explore.origin, "Back to your data")
    assert page._header.state["tab"] == "data"
    assert "3 workers" in data.reading.state["html"]
    page._header.handle({"restore": True}, b"")
    page._header.handle({"tab": "explore"}, b"")
    assert page.scenario == OWN
    assert not explore.origin.state["html"]


def test_a_table_past_the_limit_is_told_so_and_nothing_changes():
    page, data = with_table("name,x,y\nAl,100000,900000\nBo,300000,700000\nCy,800000,200000\n")
    press(data.onward, "Design for this crowd")
    assert "give the readings in a larger unit" in data.onward.state["html"]
    assert (page._header.state["tab"], page.scenario) == ("data", OWN)
