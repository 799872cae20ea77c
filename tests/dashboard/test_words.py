"""The story's words: they travel, they change no number, and every page follows them as text."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from theseus_core import InputError, Scenario, audit, check_theorems, design, rivals, simulate
from theseus_core.analysis.sensitivity.outcomes import OUTCOMES
from theseus_core.dashboard import Dashboard
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.model.scenario import WORDS
from theseus_core.model.scenario.links import from_query, to_link

AIR = Scenario.preset("air").replace(trials=100)
NONE = dict.fromkeys(WORDS, "")
MARKUP = {"quantity": "<q>{0}", "unit": "<u>{x}", "task_noun": "<s>%s", "currency": "$<tt>$"}
OUR_STORY = re.compile(r"°C|\bcoins?\b|\brooms\b|temperature|thermometer", re.IGNORECASE)

words = st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=12) | st.sampled_from(
    ["auto", "null", "1,5", "2.0", "a&b=c", "%41", "+", ""]
)


@given(st.fixed_dictionaries(dict.fromkeys(WORDS, words)))
def test_any_words_come_back_from_a_link_and_a_file(given_words):
    scenario = Scenario(**given_words)
    assert all(getattr(scenario, n).split() == given_words[n].split() for n in WORDS)
    assert from_query(to_link(scenario))[0] == Scenario.from_json(scenario.to_json()) == scenario


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"unit": "m" * 13}, "at most 12 characters, not 13"),
        ({"currency": 5}, "must be plain text"),
        ({"quantity": None}, "must be plain text, or empty"),
        ({"task_noun": "a\0b"}, "must be plain text"),
    ],
)
def test_a_bad_word_is_refused_by_name(fields, cause):
    with pytest.raises(InputError, match=f"{next(iter(fields))} .*{cause}"):
        Scenario(**fields)


@pytest.mark.parametrize(
    ("information", "expected"),
    [
        ("complete", (2.376494, 11.484865, 0.03, 5.268305, 29.584, 301.698, 116.87)),
        ("incomplete", (2.376494, 11.484865, 0.044731, 7.101685, 34.869, 404.630, 159.43)),
    ],
)
def test_the_air_preset_has_its_reference_values(information, expected):
    row = design(AIR.replace(information=information)).table()
    names = ("lower", "upper", "a", "b", "volunteers", "budget_needed", "spend")
    assert [row[name][0] for name in names] == approx(expected, rel=1e-4)


def test_words_change_no_number_and_table_1_has_none():
    assert simulate(AIR).theseus.mae.tolist() == simulate(AIR.replace(**NONE)).theseus.mae.tolist()
    assert Scenario.preset("setting-3") == Scenario.preset("setting-3").replace(**NONE)
    with pytest.raises(InputError, match="preset must be one of story, air"):
        Scenario.preset("dust")


def widgets_in(view):
    yield view
    for child in getattr(view, "children", ()):
        yield from widgets_in(child)


def shown_by(scenario):
    """The page's plain text, and its HTML and plots, on each tab that follows the words."""
    page, plain, markup = Dashboard(), [], []
    places = [{"tab": "sensitivity", "outcome": key, "input": "budget"} for key in OUTCOMES]
    for place in [{}, *places, {"tab": "paper"}]:
        page._header.handle({"arrived": to_link(scenario, **place)}, b"")
        assert page._header.state["message"] is None
        for widget in widgets_in(page._tabs[page._open].view):
            state = getattr(widget, "state", {})
            markup.append(state.get("html", ""))
            if isinstance(widget, Panel) and widget.chart:
                plain += [state["title"], state["sentence"], widget.chart.to_csv()]
                layout = {k: v for k, v in widget.figure["layout"].items() if k != "meta"}
                markup.append(json.dumps([widget.figure["data"], layout], ensure_ascii=False))
    terms = [term["meaning"] for term in page._header.guide["terms"]]
    plain += [*terms, *(f"{spec['meaning']} {spec['unit']}" for spec in page._controls.specs)]
    return "\n".join(plain), "\n".join(markup)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, NONE, {"information": "incomplete", "budget": 50}])
def test_no_page_or_printed_result_keeps_our_story(changes):
    s = AIR.replace(**changes)
    printed = (
        design(s),
        simulate(s),
        check_theorems(s).table(),
        audit(rivals.theseus, s, rounds=200),
    )
    text = "\n".join([*shown_by(s), *map(str, printed)])
    assert not OUR_STORY.findall(text)
    assert not re.findall(r".{0,20}(?:\(\)|(?<!%)\{\w+\}|\xa0[.,]|, in [.,]).{0,20}", text)
    assert all(getattr(s, name) in text for name in WORDS)


@pytest.mark.slow
def test_words_stay_text():
    plain, markup = shown_by(AIR.replace(**MARKUP))
    assert all(word in plain for word in MARKUP.values())
    assert "&lt;u&gt;{x}" in markup
    assert not re.findall(r".{0,40}<(?:q|u|s|tt)>", markup)
