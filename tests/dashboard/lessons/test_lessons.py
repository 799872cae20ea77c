"""Every lesson runs and has the same shape, and its demos show what it predicts."""

import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from pytest import approx
from scipy import integrate, stats

from tests.helpers import QUARTER, ROOT, trace
from theseus_core import design
from theseus_core.analysis.data.aggregation import aggregate
from theseus_core.dashboard.course import LESSONS
from theseus_core.dashboard.lessons import (
    cheating,
    contract,
    costs,
    crowd,
    rules,
    stress,
    threshold,
)
from theseus_core.dashboard.lessons import game as effort_game
from theseus_core.dashboard.lessons.cheats import cheat, collusion_profits
from theseus_core.dashboard.lessons.stress import collusion, idle_and_shade
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.model import lesson_game as game
from theseus_core.model.mechanism.equilibrium import resulting_variance
from theseus_core.model.scenario.links import from_query
from theseus_core.server.notebook_files import notebook_names

from .helpers import Lesson, choose, figures, move, press, read, sentence, track, widgets, words

NOTEBOOKS = [ROOT / "notebooks" / name for name in notebook_names()]
EFFORTS = np.linspace(0, 1, 11)


@pytest.mark.parametrize(("number", "name"), list(enumerate(LESSONS, 1)))
def test_lessons_have_one_shape_and_lead_on(number, name):
    cells = read(name).cells
    text = "\n".join(cell.source for cell in cells)
    assert f'start("{name}", has_quiz=True)' in cells[0].source
    assert cells[1].source.startswith(f"# Lesson {number}: {LESSONS[name]}\n\n> **Goal.**")
    assert cells[2].source.endswith(".picture()")
    assert cells[-4].source.startswith("## What to take away")
    assert 2 <= cells[-3].source.count("QuizQuestion(") <= 3
    assert re.match(r"On the dashboard: .*?\(\.\./dashboard\.ipynb\?preset=story", cells[-2].source)
    for query in re.findall(r"dashboard\.ipynb(\?.*?)\)", text):
        from_query(query)
    keys = re.findall(r'key="(.+)"', text)
    assert len(keys) == len(set(keys))
    asking = [cell for cell in cells if cell.source.startswith("predict(")]
    assert len(asking) == text.count("play=") >= 3
    for cell in asking:
        optional = cells[cells.index(cell) - 1].metadata.get("tags") == ["optional"]
        assert cell.metadata.get("tags") == (None if optional else ["predict"])
    assert all(c.metadata.jupyter.source_hidden for c in cells[1:] if c.cell_type == "code")
    following = [*(f"{each}.ipynb" for each in LESSONS), "../dashboard.ipynb?preset=story"][number]
    assert f'href="{following}"' in Lesson(name).onward.children[0].state["html"]


@pytest.mark.parametrize("name", LESSONS)
def test_each_slider_starts_inside_its_track_and_changes_what_is_shown(name):
    for view, _ in Lesson(name).predictions.values():
        choose(view, 0)
        press(view, "reveal")
        panels = list(widgets(view, Panel))
        for controls in widgets(view, Controls):
            for spec in (spec for spec in controls.specs if spec["kind"] != "choice"):
                low, start, high = track(controls, spec)
                scale = np.log if spec["log"] else float
                assert 0.2 <= (scale(start) - scale(low)) / (scale(high) - scale(low)) <= 0.8
                shown = []
                for value in (low, high, start):
                    move(controls, spec["name"], value)
                    shown.append((figures(view), words(view)))
                    assert all(shown[-1][0])
                    assert all(len(p.chart.sentence.split()) <= 35 for p in panels)
                assert shown[0] != shown[1], spec["name"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_every_notebook_is_clean_and_runs(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    NotebookClient(notebook, timeout=120, store_widget_state=False).execute()
    for cell in code:
        (output,) = cell.outputs
        assert "application/vnd.jupyter.widget-view+json" in output.data


def test_the_game_pays_what_the_formulas_say():
    """A(2) = 7/3 and a = 1, so b = 4 + 7/3 + 3, and the net is b − δ² − 7/3 − (5 − δ)."""
    rng = np.random.default_rng(0)
    for effort, noise in ((0, 5), (0.5, 3), (1, 1)):
        theseus, flat = (game.play(game.game_design(x), effort, 50_000, rng) for x in (False, True))
        assert theseus.net.mean() == approx(2 - noise**2 + noise, abs=0.03 * noise**1.5)
        assert flat.net == approx(noise - 2)
        assert np.std(flat.peer - flat.truths) == approx(5, rel=0.01)


def test_the_first_rounds_of_lesson_1_are_typical():
    """Half effort expects −4 and full effort 2. At full effort 13% of rounds are losses."""

    def rounds(effort):
        view = effort_game()()
        move(next(widgets(view, Controls)), "effort", effort)
        for _ in range(9):
            press(view, "scored")
        played = trace(list(widgets(view, Panel))[1].chart, "one round")
        return [y for x, y in zip(played["x"], played["y"], strict=True) if x == effort]

    assert max(rounds(50)) < min(rounds(100))
    view = effort_game(luck=True)()
    press(view, "1000")
    assert "You lost coins in 13% of 1,001 rounds" in sentence(view, 1)


def test_pressing_on_after_the_last_iteration_changes_nothing():
    """The button keeps its place, or "Start over" would move under the pointer."""
    view = crowd.stepper()()
    for _ in range(30):
        press(view, "step")
        assert words(view).startswith("Next iteration Start over")
    assert sentence(view).startswith("Settled")


def test_every_receipt_adds_up():
    view = effort_game(luck=True)()
    for _ in range(30):
        press(view, "1")
        sums = re.findall(r"(\S+) − \w+ (\S+) = \w+ (\S+)", words(view))
        assert len(sums) == 2
        for first, second, result in ([float(x.replace("−", "-")) for x in s] for s in sums):
            assert first - second == approx(result)


def test_what_lesson_2_predicts():
    def maes(*noises):
        table = crowd.small_crowd(noises, 400)
        return aggregate(table).maes | {"ideal": crowd.ideal_mae(table, noises)}

    assert np.argmin(aggregate(crowd.small_crowd(crowd.NOISES, 8)).discovery.weights) == 4
    before, after, careless = maes(*crowd.NOISES), maes(*crowd.NOISES, 5), maes(*[5] * 5)
    assert 1.8 < after["mean"] / before["mean"] < 2
    assert 1 < after["crh"] / before["crh"] < 1.3
    assert careless["ideal"] == approx(careless["mean"]) == approx(np.sqrt(2 / np.pi * 5), rel=0.05)
    start, solution = (
        crowd.race_errors(lambda d, n, power=power: (n / d) ** power) for power in (1, 0.5)
    )
    assert solution["Yours"] < solution["CRH"] < start["Yours"] < start["Mean"]


def test_what_lesson_3_predicts():
    terms = design(QUARTER).contract
    assert resulting_variance(QUARTER, terms, 0.12**2) > 0.12**2
    assert resulting_variance(QUARTER, terms, 0.0325) == approx(0.0325)


@pytest.mark.parametrize("a", [0.1, 0.13, 0.25, 0.6, 1, 2])
def test_her_gain_peaks_where_the_slopes_are_equal(a):
    """The gain δ − aδ² peaks at δ = 1/2a, which she picks unless her best of 0.5 is above it."""
    totals, slopes = contract.penalty().draw(a)
    gain, peak = trace(totals, "her gain"), max(1 / (2 * a), 0.5)
    assert gain["x"][np.argmax(gain["y"])] == approx(peak) == trace(totals, "her choice")["x"][0]
    steepness = trace(slopes, "adds in penalty")
    assert np.interp(peak, steepness["x"], steepness["y"]) == approx(max(a, 1))
    assert ("tries her hardest" in totals.sentence) == (a >= 1)


@pytest.mark.parametrize(("story", "true", "step"), [(True, 1.34, 0.02), (False, 0.18, 0.002)])
def test_one_belief_on_the_slider_comes_true(story, true, step):
    view, verdicts = contract.beliefs(story)(), []
    for belief in (true - step, true, true + step):
        move(next(widgets(view, Controls)), "belief", belief)
        verdicts.append(sentence(view).split(":")[0])
    assert verdicts == [
        "No, it is too hopeful",
        "Yes, so this is an equilibrium",
        "No, it is too gloomy",
    ]


def test_story_chooses_the_crowd():
    assert "of 130" in sentence(contract.bonus()())
    assert "of 40" in sentence(contract.bonus(story=True)())


def test_lesson_4_shows_the_storys_range_and_budget():
    assert "0.696" in sentence(threshold.turnout()())
    view = threshold.ceiling()()
    ends = trace(next(widgets(view, Panel)).chart, "feasible range")["x"]
    assert ends == approx([0.695787, 3.359947], rel=1e-5)
    said = re.search(r"Up to α = (\d+),", str(read("4-choosing-delta").cells))
    for alpha in (int(said[1]), int(said[1]) + 1):
        move(next(widgets(view, Controls)), "ceiling", alpha)
        assert sentence(view).startswith("No Δ") == (alpha == int(said[1]))
    view = threshold.budget()()
    assert re.match("Yes.* 375 coins.* 17 of 40 join", sentence(view))
    move(next(widgets(view, Controls)), "spend", 2.6)
    assert "over the budget" in sentence(view)


@pytest.mark.parametrize("alpha", [20, 50, 120, 400])
def test_the_highest_thresholds_of_lesson_4_are_where_the_curves_cross(alpha):
    view = threshold.cautious()()
    move(next(widgets(view, Controls)), "cautious", alpha)
    curves = next(widgets(view, Panel)).chart.data
    claims = re.findall(r"allows? (no Δ|any Δ|Δ up to [\d.]+)", sentence(view))
    for curve, claim in zip(curves, claims, strict=True):
        allowed = curve["x"][curve["y"] <= 0.1]
        if claim.endswith("Δ"):
            assert len(allowed) == (len(curve["x"]) if claim == "any Δ" else 0)
        else:
            assert allowed.max() == approx(float(claim.split()[-1]), abs=0.08)


def test_the_budget_of_lesson_5_rises_along_the_whole_slider():
    view, needed = costs.gap()(), []
    controls = next(widgets(view, Controls))
    low, _, high = track(controls, controls.specs[0])
    for delta_h in np.linspace(high, low, 41):
        move(controls, "gap", delta_h)
        needed += trace(next(widgets(view, Panel)).chart, "now")["y"]
    assert min(np.diff(needed)) > 0
    assert needed[-1] > 3 * needed[0]


def test_who_joins_in_lesson_5_depends_on_costs_and_rules():
    for demo, name, yes, no in (
        (costs.one_worker(), "base-cost", 5.5, 6.5),
        (costs.proof(), "proof", "exact", "printed"),
    ):
        view = demo()
        for value, verdict in ((yes, "Yes:"), (no, "No:")):
            move(next(widgets(view, Controls)), name, value)
            assert sentence(view).startswith(verdict)


def test_lesson_5_shows_the_papers_promise_before_its_slip():
    def zero_profit(demo, costs):
        edge = trace(next(widgets(demo(), Panel)).chart, costs)
        return np.interp(0, edge["y"][::-1], edge["x"][::-1])

    promised = [zero_profit(costs.one_worker(), edge) for edge in ("highest", "lowest")]
    assert promised == approx([1.5, 1.9], abs=0.001)
    assert zero_profit(costs.proof(), "lowest") > 1.95


@pytest.mark.parametrize("a", [0.2, 0.5, 0.76, 0.78, 1])
def test_idling_and_shading_gains_what_the_formula_gives(a):
    """With k = 1/4 her squared error is 6.25 in place of 1, and she saves a cost of 4."""
    (chart,) = idle_and_shade().draw(a)
    (idle,), (honest,) = (trace(chart, name)["y"] for name in ("idles and", "honest"))
    assert (idle - honest, honest) == approx((4 - 5.25 * a, 3 * a - 1))
    assert chart.sentence.startswith("Yes") == (a < 0.762)


def test_lesson_7_counts_the_rules_that_buy_full_effort():
    """Flat pay never does. The others need a pot of 39, a prize of 11 or a rate of about 0.5."""
    view = rules.side_by_side()()
    assert "under 5 of" in sentence(view)
    for name, stake, count in (("pot", 30, 4), ("slope", 5, 3), ("a", 0.25, 0)):
        move(next(widgets(view, Controls)), name, stake)
        assert f"under {count} of" in sentence(view)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_names_each_command_for_a_checkout_too(name):
    text = " ".join(cell.source for cell in read(name).cells)
    installed, checkout = (re.findall(rf"`{x} (\w+)", text) for x in ("theseus", r"\./run"))
    assert installed == checkout == ["lab"] * (name == "7-a-better-rule")


def test_what_each_way_of_cheating_nets():
    nets = {
        how: cheat(how).net.mean() for how in ("honest", "idle", "shade", "constant", "collude")
    }
    assert nets["shade"] - nets["honest"] == approx(1 / (100 / 12 + 1), abs=0.01)
    expected = {"honest": 2, "idle": -18, "shade": 2.107, "constant": -1.333, "collude": 9.333}
    assert nets == approx(expected, rel=0.015, abs=0.04)


@pytest.mark.parametrize(
    ("how", "expected"),
    [("honest", 2), ("idle", -18), ("shade", 2.107), ("constant", -4 / 3), ("collude", 28 / 3)],
)
def test_the_round_that_shows_a_cheat_is_typical(how, expected):
    view = cheating()()
    press(view, how)
    profit = re.search(r"A typical round .* profit (\S+) coins", words(view))[1]
    assert float(profit.replace("−", "-")) == approx(expected, rel=0.015, abs=0.04)


def test_colluding_pays_from_the_share_that_the_formulas_give():
    """With v = 7/3 and truths of variance 25/3, honesty's edge is 6(1 − q) − 32q/3 − 3.5."""
    honest, colluding = collusion_profits(EFFORTS)
    assert honest - colluding == approx(6 * (1 - EFFORTS) - 32 * EFFORTS / 3 - 3.5)
    assert colluding[[0, -1]] == approx([-4 / 3, 28 / 3])
    for share, verdict in ((0, "Not"), (0.15, "Not"), (0.16, "Yes")):
        pays, error = collusion().draw(share)
        assert re.fullmatch(rf"{verdict}.* above a share of 0\.15\.", pays.sentence)
        now, usual = re.findall(r"[\d.]+(?=\s°C)", error.sentence)
        assert (float(now) > float(usual)) == (share > 0)
    assert stress.stressed(colluding=1).mae == approx(2.5, rel=0.02)


def test_bias_and_tails_leave_the_mean_pay_alone():
    plain, biased, wild = (
        stress.stressed(bias=0),
        stress.stressed(bias=2),
        stress.stressed(wildness=5),
    )
    assert [plain.pay, biased.pay, wild.pay] == approx([28 / 3 - 14 / 3] * 3, rel=0.03)
    assert biased.mae == approx(np.hypot(plain.mae, 2 * np.sqrt(2 / np.pi)), rel=0.02)
    assert wild.negative > 2 * plain.negative
    assert wild.mae < plain.mae


def test_a_floor_makes_idling_best_on_a_single_task():
    plain, floored = stress.floored_profits(1, EFFORTS)
    assert (np.argmax(plain), np.argmax(floored)) == (10, 0)
    gap, b = stats.norm(scale=np.sqrt(25 + 7 / 3)), 28 / 3
    assert floored[0] == approx(
        integrate.quad(lambda x: (b - x**2) * gap.pdf(x), -(b**0.5), b**0.5)[0], rel=0.03
    )


def test_only_a_plot_with_a_table_offers_it():
    demos = (contract.penalty(), contract.bonus())
    assert [next(widgets(demo(), Panel)).state["csv"] for demo in demos] == [False, True]
