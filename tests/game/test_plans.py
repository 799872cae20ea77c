"""The host steps through the plans of the teaching guide."""

import json
import random
import re
from copy import deepcopy

import pytest

from tests.helpers import ROOT
from theseus_core.game.common.game_type import HostStep
from theseus_core.game.plans.lecture_plans import PLANS
from theseus_core.game.plans.live_figures import FIGURES, figure
from theseus_core.game.play.database import GameDatabase
from theseus_core.game.play.host_steps import offered_steps, step_warning
from theseus_core.game.play.session import GameSession

from .clients import Host, Phone, links, live, words

THE_BONUS = "50 minutes/29"
ROUND = ("close", "reveal")


def large_button(game):
    return next(iter(offered_steps(game.state).items()))


def restart(game):
    game.database.close()
    game.database = GameDatabase(game.database.path.parent)
    game.session = GameSession(game.database)


@pytest.mark.parametrize("name", PLANS)
def test_the_large_button_alone_teaches_the_plan_that_the_guide_lists(new_game, name):
    guide, column = (ROOT / "docs/teaching.md").read_text(), list(PLANS).index(name)
    table = re.findall(r"^\| ?(\d*) \| (\d+) \| (.*?) \| .*? \| (.*?) \|$", guide, re.M)
    rows = [(minutes[column], title, ask) for *minutes, title, ask in table if minutes[column]]
    game, taught = new_game(honest=4).take(f"{name}/0"), []
    while game.state.settings.screen != "menu":
        key, step = large_button(game)
        assert not step_warning(game.state, step)
        if asked := re.search(r"Discuss:</b>(.*)</p>", game.wall()):
            minute = game.state.settings.plan["minute"]
            taught.append((str(minute), PLANS[name][minute].title, words(asked[1])))
        game.take(key)
    assert taught == rows
    played = [each for each in game.state.rounds if each.game == "paper"]
    places = [(each.terms["stage"], each.terms["number"]) for each in played]
    assert places == [(stage, number) for stage in range(4) for number in (1, 2, 3)]
    assert len({each.run for each in played}) == 1
    assert large_button(game)[0] == "paper"


@pytest.mark.parametrize(
    ("votes", "prediction", "verdict"),
    [
        ((1, 1, 0), "predicts: Noisier workers join too (2 of 3 votes)", "✓ Right."),
        ((2, 1, 2), "predicts: Nothing (2 of 3 votes)", "The answer: Noisier workers join too."),
        ((2, 1), "is split: Noisier workers join too or Nothing (1 of 2 votes each)", "The answer"),
        ((), "No student voted", "The answer"),
    ],
)
def test_the_students_vote_becomes_the_prediction(new_game, votes, prediction, verdict):
    game = new_game(3, honest=30).take(THE_BONUS).answer(*({"choice": vote} for vote in votes))
    assert 'id="figure"' not in game.take(*ROUND).wall()
    assert prediction in words(game.take("figure").wall())
    assert verdict not in words(game.wall())
    assert "The votes are on the big screen" in game.phone()
    assert verdict in words(game.take("explain").wall())
    assert "The answer: " in game.phone()


def test_a_second_vote_replaces_the_first(new_game):
    game = new_game(1).take(THE_BONUS).answer({"choice": 0}).take(*ROUND, "again")
    game.answer({"choice": 2}).take(*ROUND, "figure")
    assert "predicts: Nothing (1 of 1 vote)" in words(game.wall())


def test_the_menu_pauses_a_plan_and_continues_it_where_she_left(new_game):
    game = new_game(honest=3).take("50 minutes/0", "open", *ROUND, "menu")
    game.take("3-the-contract/bonus", *ROUND, "explain")
    assert "Discuss" not in game.wall()
    assert large_button(game.take("menu"))[1].label == "Continue: Flat pay"
    assert large_button(game.take("onward"))[1].label == "Open round 2"
    game.take("open", *ROUND, "again", *ROUND, "menu")
    assert large_button(game)[1].label == "Continue: Paid to agree"


def test_an_open_round_cannot_be_skipped_and_unravelling_leads_on_to_the_next_part(new_game):
    game = new_game(honest=6).take("50 minutes/20", "open")
    assert list(offered_steps(game.state)) == ["close"]
    game.take(*ROUND, "unravel", "open", *ROUND, "again", *ROUND, "again", *ROUND)
    assert large_button(game)[1].label == "Next: The bonus"


@pytest.mark.parametrize("rounds_of_3b", [0, 1, 2])
@pytest.mark.parametrize("way_back", ["onward", "50 minutes/20"])
def test_a_plan_continues_in_stage_3b(new_game, rounds_of_3b, way_back):
    game = new_game(honest=6).take("50 minutes/20", "open", *ROUND, "unravel")
    for step in ("open", "again")[:rounds_of_3b]:
        game.take(step, *ROUND)
    title = game.take("menu", way_back).wall("top")
    assert f"Stage 3b: A smaller bonus, round {rounds_of_3b + 1} of 3" in title


def test_a_debrief_counts_all_rounds_of_a_stage_that_was_left_and_taken_up_again(new_game):
    """A game that an earlier release saved may have gone from stage 3b back to stage 3."""
    game = new_game(honest=40).stage(3).take(*ROUND, "unravel", "open", *ROUND)
    back = {"game": "paper", "run": 1, "stage": 2, "number": 2}
    game.session.take(HostStep("", coming=back))
    errors = [each.result["class"]["error"] for each in game.take(*ROUND, "debrief").state.rounds]
    drawn = game.plots()
    assert drawn["headline"][0]["y"] == pytest.approx([(errors[0] + errors[2]) / 2, errors[1]])


def test_a_plan_continues_a_poll_with_its_votes(new_game):
    game = new_game(1).take(THE_BONUS).answer({"choice": 2}).take(*ROUND, "menu", "onward")
    assert "predicts: Nothing (1 of 1 vote)" in words(game.take("figure").wall())


def test_a_debrief_with_nothing_played_is_passed_over(new_game):
    assert 'data-key="accuracy"' in new_game().take("50 minutes/34", "onward").wall()


@pytest.mark.parametrize("seed", range(4))
def test_undo_and_a_restart_keep_her_place_after_any_steps(new_game, seed):
    choose, game = random.Random(seed), new_game(1, honest=3)
    for _ in range(40):
        steps = offered_steps(game.state)
        on_menu = game.state.settings.screen == "menu"
        key = choose.choice([key for key in steps if on_menu or steps[key].in_footer])
        before = deepcopy(game.state.settings.plan), list(steps), words(game.wall())
        game.take(key)
        after = game.wall(), game.wall("steps"), game.phone()
        restart(game)
        assert (game.wall(), game.wall("steps"), game.phone()) == after
        game.take("undo")
        steps = offered_steps(game.state)
        assert (game.state.settings.plan, list(steps), words(game.wall())) == before
        game.take(key)


def test_a_database_from_before_the_plans_opens_and_its_steps_can_be_undone(new_game):
    game = new_game().take("paper")
    stored = game.database._db
    settings = json.loads(stored.execute("SELECT settings FROM settings").fetchone()[0])
    del settings["plan"], settings["undo"][0]["settings"]["plan"]
    with stored:
        stored.execute("UPDATE settings SET settings = ?", (json.dumps(settings),))
    restart(game)
    assert large_button(game)[0] == "open"
    assert "Nothing" in game.take("undo", THE_BONUS).wall()


def test_a_place_that_no_plan_has_any_longer_leads_back_to_the_menu(new_game):
    game = new_game().take("50 minutes/45")
    game.session.remember(plan={"name": "gone", "minute": 7})
    restart(game)
    assert "Scan to play" in game.wall()
    assert large_button(game.take("menu"))[0] == "paper"


def test_every_figure_of_a_plan_is_drawn_at_both_ends_of_its_slider():
    parts = [part for plan in PLANS.values() for part in plan.values()]
    assert {part.key for part in parts if part.kind in ("poll", "figure")} == set(FIGURES)
    for key in FIGURES:
        slider = figure({"key": key})["slider"]
        steps = (slider["value"] - slider["min"]) / slider["step"]
        assert steps == pytest.approx(round(steps))
        drawn = (figure({"key": key, "value": slider[end]})["charts"] for end in ("min", "max"))
        low, high = (re.findall(r"<p>(.*?)</p>", cards) for cards in drawn)
        assert low != high


def test_only_the_host_gets_a_figure_and_bad_requests_are_explained(tmp_path):
    with live(tmp_path) as server:
        phone, host = Phone(links(server)[0]), Host(links(server)[1])
        slack = "3-the-contract/slack"
        assert phone.post("figure", key=slack).status_code == 403
        assert "no figure" in host.post("figure", key=["x"]).json()["refusal"]
        for value in (-1, 1000, "far", None):
            assert " must be " in host.post("figure", key=slack, value=value).json()["refusal"]
        # Her gain is x − a x² and a constant, which peaks at 1 / (2 a).
        for sent, best in (({}, 2), ({"value": 0.1}, 5)):
            cards = host.post("figure", key=slack, **sent).json()["charts"]
            chart = json.loads(re.search(r"data-figure='(.*?)'", cards)[1])
            (choice,) = (trace for trace in chart["data"] if trace["name"] == "her choice")
            assert choice["x"] == pytest.approx([best])


@pytest.mark.parametrize("seed", range(6))
def test_no_way_leads_from_a_game_in_progress_to_a_new_one_without_the_question(new_game, seed):
    choose, game, asked = random.Random(seed), new_game(honest=2), False
    game.take("50 minutes/20", "open", *ROUND, "menu")
    for _ in range(150):
        steps, before = offered_steps(game.state), game.state
        key = choose.choice([key for key in steps if steps[key].in_footer or "minutes/" in key])
        asked = asked or bool(step_warning(before, steps[key]))
        opened = game.take(key).state.rounds[len(before.rounds) :]
        if opened and opened[0].game == "paper":
            last = [each for each in before.rounds if each.game == "paper"][-1]
            over = last.terms["stage"] == 3 and last.terms["number"] >= 3
            assert asked or over or opened[0].run != opened[0].id
            asked = False


def test_going_back_in_a_plan_asks_once_and_going_on_does_not(tmp_path):
    with live(tmp_path) as server:
        host = Host(links(server)[1])

        def question(step):
            return host.post("command", at=host.at(), step=step).json()["question"]

        assert not any(map(question, ["50 minutes/8", "open", *ROUND, "menu"]))
        assert "in progress" in question("50 minutes/0") == question("paper")
        assert not any(map(question, ["50 minutes/20", "menu", "dots", "menu"]))
        host.take("50 minutes/0")
        assert not question("open")
