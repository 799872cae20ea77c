"""`audit(rule, scenario=…)`, against closed forms for a penalty on the gap to the others' mean."""

import re
from functools import partial

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx
from tqdm import notebook

from tests.analysis.audit.stacks import theseus
from theseus_core import InputError, Scenario, audit, rivals
from theseus_core.model.lesson_game import GAME
from theseus_core.model.scenario.presets import STORY

quick = partial(audit, rounds=64)


@given(
    workers=st.integers(10, 40),
    tasks=st.integers(1, 15),
    low=st.floats(0.1, 1),
    share=st.floats(0.3, 1),
    width=st.floats(4, 40),
    c1=st.floats(0.1, 2),
    a=st.floats(0.1, 2),
)
@settings(max_examples=12, deadline=None, phases=[Phase.generate])
def test_every_field_in_a_random_scenario(workers, tasks, low, share, width, c1, a):
    delta, spread = low + share * 2, width**2 / 12
    scenario = Scenario(
        workers=workers,
        tasks=tasks,
        best_noise=(low, low + 2.001),
        worst_noise=(4, 8),
        truth_range=(100, 100 + width),
        cost_slope=(0.5 * c1, 1.5 * c1),
        cost_base=(20, 30),
        delta_t=delta,
    )
    card = quick(partial(rivals.mean_distance, a=a, b=30), scenario=scenario)
    rows, peer = round(workers * share * 2 / 2.001), (low**2 + low * delta + delta**2) / 3
    others, noise = peer / (rows - 1), np.linspace(low, 6, 6001)
    shaded = c1 * noise - a * spread * noise**2 / (spread + noise**2)
    together = c1 * (6 - low) + a * (low**2 + others)
    assert card.noise == approx(np.clip(c1 / (2 * a), low, 6), abs=1e-4)
    assert card.shading_gain == approx(a * low**4 / (spread + low**2), rel=1e-3, abs=1e-8)
    assert card.best_gain == approx(shaded.max() - (c1 * low - a * low**2), rel=0.02, abs=1e-3)
    assert (card.constant_gain, card.pattern_gain) == approx((together, together))
    assert card.marginal_net == approx(30 - a * (delta**2 + others) - (25 - c1 * delta), abs=1e-6)
    assert card.spend == approx(rows * (30 - a * (peer + others)))


def test_the_storys_own_contract():
    """Its b lets the worker at Δ break even, and the ablest gains 2.334."""
    card = audit(partial(theseus, a=1, b=9.876436), scenario=STORY, rounds=100)
    assert card.noise == approx(0.5, abs=1e-6)
    assert card.marginal_net == approx(0, abs=1.5 * card.margins["marginal_net"])
    assert card.constant_gain == approx(8.876 - 2.334, abs=1.5 * card.margins["constant_gain"])


def test_the_default_is_the_lessons_game():
    assert quick(rivals.mean_distance, scenario=GAME) == quick(rivals.mean_distance)


@pytest.mark.parametrize(
    ("scenario", "shape"),
    [
        (Scenario(delta_t=0.25), (5, 30)),
        (Scenario(delta_t=0.25, penalty_scale=0.3), (5, 30)),
        (Scenario(information="incomplete", delta_l=0.2, delta_h=0.3), (6, 30)),
        (Scenario(workers=2, tasks=1), (2, 1)),
        (STORY.replace(delta_t=4, prior_shape=(2, 5)), (40, 10)),
    ],
)
def test_a_rule_gets_the_scenarios_volunteers_and_tasks(scenario, shape):
    shapes = set()

    def rule(readings, rng):
        shapes.add(readings.shape)
        return np.ones(len(readings))

    card = quick(rule, scenario=scenario)
    assert (shapes, card.spend) == ({shape}, shape[0])
    assert card.plot().data[0].x[0] == scenario.best_noise[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scenario": Scenario(workers=500, tasks=100, delta_t=4)}, "leave room for 100 rounds"),
        ({"scenario": Scenario(workers=1000, tasks=1000, delta_t=4)}, "fewer rounds or tasks"),
        ({"scenario": STORY, "rounds": 50_000}, "limit of 5,000,000 readings"),
        ({"scenario": Scenario(delta_t=0.1)}, "Nobody volunteers"),
        ({"scenario": {"workers": 5}}, "must be a Scenario"),
    ],
)
def test_a_refusal_comes_before_the_rule_is_called(options, words):
    with pytest.raises(InputError, match=words):
        audit(lambda readings, rng: pytest.fail("called"), **options)


def test_only_a_long_audit_shows_its_progress_and_only_in_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr("theseus_core.analysis.audit.audit._BAR_DELAY", 0)
    quick(rivals.flat_pay)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("theseus_core.analysis.audit.audit._BAR_DELAY", 1e6)
    quick(rivals.flat_pay)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("theseus_core.analysis.audit.audit._BAR_DELAY", 1e-9)
    audit(rivals.theseus, rounds=100)
    shown = [int(x) for x in re.findall(r"Auditing +(\d+)%", capsys.readouterr().err)]
    assert shown == sorted(shown)
    assert 0 < shown[-1] < 100


def test_a_finished_audit_leaves_no_red_bar_in_a_notebook(monkeypatch):
    bars = []
    monkeypatch.setattr("tqdm.auto.tqdm", lambda **x: bars.append(notebook.tqdm(**x)) or bars[0])
    monkeypatch.setattr("theseus_core.analysis.audit.audit._BAR_DELAY", 0)
    quick(rivals.flat_pay)
    assert bars[0].container.comm is None  # the widget is closed


def test_two_workers_share_a_pot_equally_so_only_idling_is_named():
    card = quick(rivals.crh_share, scenario=Scenario(alpha=5))
    assert card.best_gain == approx(0.075 * (7.5 - 0.1), rel=1e-3)
    assert "with no effort, she reports what she reads" in str(card)


@pytest.mark.parametrize(
    ("changes", "said", "nonsense"),
    [
        ({"tasks": 1}, "the same random numbers", "in turn"),
        ({"truth_range": (20, 20)}, "report 20\xa0°C,", "in turn"),
    ],
)
def test_the_cards_words_fit_an_unusual_scenario(changes, said, nonsense):
    text = str(quick(rivals.mean_distance, STORY.replace(**changes)))
    assert said in text
    assert nonsense not in text
