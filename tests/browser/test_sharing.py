import io
import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect


def test_the_address_and_the_link_restore_the_scenario_and_the_tab(server, visit):
    v = visit(server.url + "?token=secret")
    v.type("Workers S", 150)
    v.type("Effort cost c₁, high", 0.2)
    v.sees(lambda: v.page.url.count("cost_slope"), 1)
    v.press("Your data", "tab")
    link = server.url + "?workers=150&cost_slope=0.05,0.2&tab=data"
    expect(v.page).to_have_url(link)
    v.press("Copy link")
    expect(v.control("Link to this scenario", "textbox")).to_have_value(link)

    other = visit(link)
    expect(other.control("Your data", "tab")).to_have_attribute("aria-selected", "true")
    other.press("Explore", "tab")
    other.idle().plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("<b>x</b>=1", "“<b>x</b>” is not a field"),
        ("tab=x&workers=9", "tab must be"),
        ("version=2", "version 2"),
    ],
)
def test_a_bad_link_is_named_and_the_page_works(server, visit, query, words):
    v = visit(f"{server.url}?{query}")
    expect(v.page.locator(".ts-message")).to_contain_text(words)
    v.plots("feasible", "feasible range", "x", [0.168469, 0.304271])


def test_presets_save_load_and_reset(dashboard):
    v = dashboard(trials=500)
    v.choose("Paper, Setting III")
    expect(v.page.locator(".ts-explore .ts-notices")).to_contain_text("Table 1 as printed. Move S")
    saved = v.saved(lambda: v.choose("Save scenario"))
    assert json.loads(saved).items() >= {"version": 1, "alpha": 5, "workers": 120}.items()
    v.press("Reset")
    v.sees(lambda: v.typed("Noise cap α"), 300)
    v.load("mine.json", saved.decode().encode("utf-16"))
    v.sees(lambda: v.typed("Noise cap α"), 5)
    for content, words in (
        (b'{"workers": 9, "theta": 2}', "theta"),
        (b" " * 200_000, "at most 100,000"),
    ):
        v.load("bad.json", content)
        expect(v.page.locator(".ts-message")).to_contain_text(words)
        assert v.typed("Workers S") == 120


CLICK_WITHOUT_FOCUS = "(button) => button.click()"
"""As on an iPhone, where a tap on a button leaves the focus in the box."""

SLOW_NETWORK = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 300); };
}"""


def test_an_action_uses_a_value_that_was_typed_but_not_confirmed(server, visit):
    v = visit(server.url + "?trials=50", width=390, script=SLOW_NETWORK)
    v.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    workers = v.control("Workers S, typed", "textbox")

    workers.fill("60")
    v.control("Copy link", "button").evaluate(CLICK_WITHOUT_FOCUS)
    link = server.url + "?workers=60&trials=50"
    expect(v.control("Link to this scenario", "textbox")).to_have_value(link)
    assert v.page.evaluate("navigator.clipboard.readText()") == link

    v.type("Tasks M", 7)  # This change is still on its way, so the next would wait for its turn.
    workers.fill("61")
    save = v.page.get_by_label("Save scenario")
    saved = json.loads(v.saved(lambda: save.evaluate(CLICK_WITHOUT_FOCUS)))
    assert (saved["workers"], saved["tasks"]) == (61, 7)

    workers.fill("62")
    v.choose("The paper's crowd")
    v.press("Bring mine back")
    assert v.idle().typed("Workers S") == 62


def test_a_map_that_is_being_computed_is_saved_when_it_is_finished(server, visit):
    v = visit(server.url + "?workers=20&trials=50&tab=sensitivity&up=theta")
    v.control("Outcome", "combobox").select_option("mae")
    v.panel("map").get_by_text("Save", exact=True).click()
    table = pd.read_csv(io.BytesIO(v.saved(lambda: v.press("Data as CSV"))))
    link = server.url + "?workers=20&trials=50&tab=sensitivity&outcome=mae&up=theta"
    assert set(table["link"]) == {link}
    assert {"workers", "theta", "mae"} <= set(table)
    v.idle().panel("map").get_by_text("Save", exact=True).click()
    assert pd.read_csv(io.BytesIO(v.saved(lambda: v.press("Data as CSV")))).equals(table)

    expect(v.page).to_have_url(link)
    v.page.reload()
    expect(v.control("Outcome", "combobox")).to_have_value("mae")
    expect(v.control("Up", "combobox")).to_have_value("theta")


def test_a_save_that_waits_is_called_off_if_the_plot_is_changed(dashboard):
    v, downloads = dashboard(trials=200), []
    v.page.on("download", downloads.append)
    v.load("slow.json", b'{"trials": 1000000}')
    expect(v.page).to_have_url(re.compile("trials=1000000"))
    v.panel("accuracy").get_by_text("Save", exact=True).click()
    v.press("Data as CSV")
    expect(v.panel("accuracy")).to_contain_text("It will be saved")
    v.control("Workers S").press("ArrowLeft")
    expect(v.panel("accuracy")).to_contain_text("It was not saved")
    v.load("quick.json", b'{"trials": 200}')
    expect(v.idle().panel("accuracy")).not_to_contain_text("It was not saved")
    assert not downloads


def test_a_typed_range_and_a_long_number_are_kept_also_across_a_lesson(server, visit):
    v = visit(server.url + "?trials=50")
    v.type("Effort cost c₁, low", 0.2)
    v.type("Effort cost c₁, high", 0.3)
    v.type("Budget B", 1234567)
    expect(v.page).to_have_url(re.compile("budget=1234567&cost_slope=0.2,0.3"))
    v.open(server.url + "lessons/4-choosing-delta.ipynb").press("Dashboard", "link")
    expect(v.control("Budget B, typed", "textbox")).to_have_value("1234567")
    assert v.typed("Effort cost c₁, low") == 0.2


def test_her_scenario_outlasts_present_start_here_and_a_reload(server, visit):
    v = visit(server.url + "?workers=77&trials=50")
    text = v.page.locator(".ts-path-text")
    v.press("Present")
    for tab in ("The paper", "Start here"):
        v.press(tab, "tab")
        expect(v.control(tab, "tab")).to_have_attribute("aria-selected", "true")
    expect(text).to_contain_text("77 people")
    v.press("Explore", "tab")
    v.idle().press("Start here", "tab")
    expect(v.page).to_have_url(server.url + "?preset=story&tab=start")
    v.page.reload()
    expect(text).to_contain_text("40 people")
    v.press("Bring mine back")
    expect(text).to_contain_text("77 people")


@pytest.mark.parametrize(
    ("language", "meanings"),
    [
        ("de-DE", {"1.500": None, "1,500": None, "1.500,5": 1500.5, "1.5": 1.5, "0.125": 0.125}),
        ("en-GB", {"1.500": 1.5, "1 500": 1500, "1.500.000": 1_500_000, "1,2340": 1.234}),
    ],
)
def test_a_typed_number_with_two_meanings_is_refused(server, visit, language, meanings):
    script = f"Object.defineProperty(navigator, 'language', {{value: '{language}'}})"
    v = visit(server.url + "?trials=50", script=script)
    for text, budget in meanings.items():
        v.type("Budget B", text)
        assert v.idle().typed("Budget B") == (budget or 500)
        words = v.page.locator('[data-field="budget"]').inner_text()
        assert ("could mean two numbers. Type 1500 or 1.5." in words) == (budget is None)
    v.type("Workers S", "1.000")
    assert v.idle().typed("Workers S") == 1000


def test_she_sets_the_storys_words_and_the_page_and_its_link_follow(dashboard):
    v = dashboard()
    v.choose("Words…")
    v.control("Its unit", "textbox").fill("decibels (A-weighted)")
    v.control("The currency", "textbox").fill("<b>$")
    v.press("Use these words")
    expect(v.control("The currency", "textbox")).to_have_value("<b>$")  # refused, and kept
    v.control("Its unit", "textbox").fill("dB")
    v.page.keyboard.press("Enter")
    expect(v.panel("budget").locator(".xtitle")).to_have_text("total pay (<b>$)")
    expect(v.page.locator('[data-field="budget"] .ts-unit')).to_have_text("<b>$")
    expect(v.page).to_have_url(re.compile(r"unit=dB&currency=%3Cb%3E%24"))
    v.press("Glossary")
    expect(v.page.get_by_role("dialog")).to_contain_text("1 dB")
    v.press("Close")
