import re
from functools import partial

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

from theseus_core import Scenario, design
from theseus_core.dashboard.lessons.turnout import learn as learn_in
from theseus_core.dashboard.lessons.turnout import learning_charts
from theseus_core.model.mechanism.equilibrium import resulting_variance
from theseus_core.model.scenario.presets import STORY

DELTA = 0.236370
learn = partial(learn_in, Scenario())


def at_rest(delta):
    return np.sqrt((delta**2 + 0.1 * delta + 0.01) / 3)


@pytest.mark.parametrize(("delta", "slope"), [(DELTA, -0.70), (0.168469, -1.06), (0.175, -1)])
def test_each_swing_is_a_multiple_of_the_last(delta, slope):
    crowd = learn(delta, at_rest(delta) - 1e-5)
    first, second = crowd[:2] - 130 * (delta - 0.1) / 3.9
    assert second / first == approx(slope, abs=0.005)


def test_a_round_answers_the_last_as_the_equilibrium_solver_would():
    plan, crowd = design(Scenario(delta_t=0.25)), learn(0.25, 0.12)
    variance = 0.12**2
    for count in crowd[:5]:
        variance = resulting_variance(plan.scenario, plan.contract, variance)
        assert at_rest(0.1 + 3.9 * count / 130) ** 2 == approx(variance)
    assert crowd[-1] == approx(5)


def test_what_empties_the_crowd():
    assert [learn(DELTA, believed)[0] > 0 for believed in (0.219, 0.221)] == [1, 0]
    assert [learn(x, at_rest(x) - 0.002)[-1] > 0 for x in (0.174, 0.178)] == [0, 1]
    for delta, shares in ((DELTA, (7.5e-5, 8.5e-5)), (1, (0.021, 0.023))):
        assert [learn(delta, at_rest(delta), x)[-1] > 0 for x in shares] == [1, 0]


def test_the_story_collapses_at_the_slider_positions_that_lesson_7_names():
    for delta in np.linspace(0.6, 3, 49):
        assert (learn_in(STORY, delta, 0.6)[-1] == 0) == (delta < 0.91)
    at_equilibrium = 2.027867, np.sqrt((2.027867**2 + 0.5 * 2.027867 + 0.25) / 3)
    for count in range(31):
        assert (learn_in(STORY, *at_equilibrium, count / 100)[-1] == 0) == (count >= 20)
    crowd = learn_in(STORY, 2, 0.6)
    swings = crowd[:6] - 40 * 1.5 / 3.5
    assert swings[1:] / swings[:-1] == approx(-0.5, abs=0.1)


@given(
    st.tuples(st.floats(0.15, 0.3), st.floats(0.1, 0.25), st.just(0))
    | st.tuples(st.just(DELTA), st.just(at_rest(DELTA)), st.integers(0, 20).map(lambda n: n / 1e5))
)
@example((0.175, at_rest(0.175) + 1e-5, 0))
def test_the_sentences_are_true_on_every_slider(state):
    joining, due = learn(*state), 130 * (state[0] - 0.1) / 3.9
    sentence = learning_charts(Scenario(), *state)[0].sentence
    assert sentence.startswith("No:") == (joining[-1] == 0)
    assert sentence.startswith("Yes") == (abs(joining[-1] - due) < 1e-5)
    said = [float(x.replace(",", "")) for x in re.findall(r"\d[\d,]*(?:\.\d+)?", sentence)]
    if sentence.startswith("Yes"):
        assert said == approx([due], rel=0.005)
    elif sentence.startswith("No:"):
        since = int(said[0]) - 1
        assert joining[:since].all()
        assert not joining[since:].any()
    else:
        assert said == approx([len(joining), joining[-1], due], rel=0.05)
