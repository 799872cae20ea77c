"""Joining, answering and stepping, and what the database keeps of them."""

import copy
import csv
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import ROOT
from tests.server.test_access_codes import Clock
from theseus_core import InputError
from theseus_core.game.play import session
from theseus_core.game.play.classroom import Presence
from theseus_core.game.play.csv_exports import participation_csv, readings_csv, results_csv
from theseus_core.game.play.host_steps import offered_steps, step_warning, undo_warning

from .clients import words
from .offline_game import typed

POLL = "6-break-it/cheat"


def test_the_large_button_alone_plays_four_stages_of_three_rounds(new_game):
    t, seen = new_game(honest=3), []
    while t.state.settings.screen != "debrief":
        t.take(next(iter(offered_steps(t.state))))
    for each in t.state.rounds:
        seen.append((each.terms["stage"], each.terms["number"], each.phase, each.run))
    assert seen == [(stage, n, "shown", 1) for stage in range(4) for n in (1, 2, 3)]


def test_a_game_goes_on_after_the_dots_and_a_new_one_has_the_usual_contract(new_game):
    t = new_game(honest=2).stage(2, a=2, b=12)
    t.play()
    t.take("menu", "dots", "open", "close", "reveal", "menu", "resume", "open")
    last = t.state.rounds[-1]
    assert (last.run, last.terms["number"], last.terms["a"], last.terms["b"]) == (1, 2, 2, 12)
    t.session.adjust({"b": 50})
    assert t.state.rounds[-1].terms["b"] == 12
    t.take("close", "reveal", "menu", "paper", "skip", "open")
    assert (t.state.rounds[-1].run, t.state.rounds[-1].terms["a"]) == (4, 1)


@pytest.mark.parametrize("onward", [["stage"], ["unravel"], ["unravel", "skip"]])
@pytest.mark.parametrize(
    "detour", [["debrief"], ["menu", POLL, "close", "reveal", "menu"], ["menu", "dots", "menu"]]
)
def test_a_game_continues_at_the_stage_whose_rules_were_up(new_game, onward, detour):
    t = new_game(honest=9).stage(3).take("close", "reveal", *onward)
    title = t.wall("top")
    assert t.take(*detour, "resume").wall("top") == title


def test_undo_keeps_the_bonus_that_she_typed_for_each_stage(new_game):
    t = new_game(honest=9).stage(2).take("close", "reveal")
    t.session.adjust({"b": 20})
    t.take("stage").session.adjust({"b": 30})
    assert t.take("undo", "again").state.current.terms["b"] == 20
    assert t.take("undo", "stage", "open").state.current.terms["b"] == 30


@pytest.mark.parametrize(("steps", "sent"), [(["paper", "open"], 50), ([POLL], {"choice": 0})])
def test_a_player_whose_answer_was_dropped_is_not_told_that_she_gave_none(new_game, steps, sent):
    t = new_game(1, honest=2).take(*steps).answer(sent)
    t.session.adjust({"remove": 1})
    t.take("close").session.adjust({"readmit": 1})
    assert "of yours counted" in t.phone()
    assert "of yours counted" in t.take("reveal").phone()


def test_a_changed_contract_ends_with_its_stage(new_game):
    t = new_game(honest=9).stage(3, b=30)
    t.play()
    t.take("again").play()
    t.session.adjust({"b": 40})
    t.take("menu", "resume", "open").play()
    t.take("stage", "open")
    assert [each.terms["b"] for each in t.state.rounds] == pytest.approx([30, 30, 40, 28 / 3])


def test_an_answer_can_be_changed_until_its_round_closes(new_game):
    t = new_game(2).stage(1).answer(90).answer(40)
    t.take("close", "reveal", "again")
    t.send(t.players[0], {"round": 1, "do": "measure", "effort": 40})
    for player, effort in zip(t.players, (90, 40), strict=True):
        with pytest.raises(InputError, match="closed before your answer came"):
            t.send(player, {"round": 1, "do": "measure", "effort": effort})
    assert [each.answers for each in t.state.rounds] == [{1: {"ability": 1, "effort": 0.4}}, {}]


def test_a_latecomer_votes_in_an_open_poll(new_game):
    t = new_game().take(POLL)
    t.ids.append(t.session.join("late").id)
    assert 'name="choice"' in t.phone()
    assert t.answer({"choice": 1}).state.current.answers == {1: {"choice": 1}}


@pytest.mark.parametrize("seed", range(4))
def test_undo_restores_the_state_before_any_step(new_game, seed):
    def snapshot():
        settings = replace(t.state.settings, step=0, last_round_id=0)
        return copy.deepcopy((settings, t.state.rounds)), t.wall("top")

    t, rng, before = new_game(seed=seed, student=4), np.random.default_rng(seed), []
    for _ in range(25):
        before.append(snapshot())
        steps = [key for key in offered_steps(t.state) if "/" not in key or key == POLL]
        t.take(steps[0] if rng.random() < 0.5 else rng.choice(steps))
    while before:
        t.take("undo")
        assert snapshot() == before.pop()
        assert t.state == t.database.load()
    with pytest.raises(InputError, match="no step to undo"):
        t.take("undo")


def test_a_round_closed_too_soon_reopens_with_its_answers(new_game):
    t = new_game(3).stage(2).answer(100, 100).take("close", "undo")
    assert list(t.play(None, None, 0)["players"]) == ["1", "2", "3"]


def test_undo_resets_a_poll_and_a_vote_still_on_its_way_is_not_counted(new_game):
    t = new_game(2).take(POLL)
    t.play({"choice": 1}, {"choice": 0})
    assert not undo_warning(t.state)
    assert "discard its answers (2 so far)" in undo_warning(t.take("undo", "undo").state)
    t.take("undo", POLL)
    with pytest.raises(InputError, match="no round of this game"):
        t.send(t.players[0], {"round": 1, "choice": 1})
    assert [each.answers for each in t.state.rounds] == [{}]


def test_a_new_game_asks_first_and_leaves_the_earlier_one_in_reach(new_game):
    t = new_game(2)
    start = offered_steps(t.state)["paper"]
    assert not step_warning(t.state, start)
    t.stage(1).play(0, 100)
    assert "in progress" in step_warning(t.take("menu").state, start)
    t.stage(1).play(100, 100)
    assert 'value="debrief-1"' in t.take("menu").wall()
    assert "Average effort 50%" in words(t.take("debrief-1").wall())
    assert t.take("resume", "open").state.current.run == 1


def test_a_removed_player_counts_for_nothing_until_she_is_let_back_in(new_game):
    t = new_game(3).stage(4).answer(typed(20), typed(20), typed(40))
    t.session.adjust({"remove": 3})
    with pytest.raises(InputError, match="removed you"):
        t.answer(None, None, typed(0))
    assert t.play()["estimates"] == [20] * 10
    assert "removed you" in t.phone(2)
    assert "Bronze Heron" not in t.wall() + results_csv(t.state)
    assert t.state == t.database.load()
    t.session.adjust({"readmit": 3, "locked": True})
    assert len(t.take("again").play(100, 100, 100)["players"]) == 3
    with pytest.raises(InputError, match="no such player"):
        t.session.adjust({"remove": [3]})


def test_undo_returns_the_answers_of_a_player_who_was_removed_by_mistake(new_game):
    t = new_game(3).take("dots", "open").answer(*[{"guess": 50}] * 3)
    t.take("next").answer(*[{"guess": 70}] * 3).session.adjust({"remove": 3})
    assert list(t.play()["players"]) == ["1", "2"]
    t.session.adjust({"readmit": 3})
    assert t.take("undo", "undo").play()["players"]["3"]["readings"] == [50, 70]
    assert t.state == t.database.load()


@pytest.mark.parametrize("pictures_before", [0, 7])
def test_timed_dots_keep_the_guesses_of_a_player_who_is_let_back_in(new_game, pictures_before):
    """The timer takes the step "close". The last of ten pictures has steps of its own."""
    t = new_game(3).take("dots", "open", *["next"] * pictures_before)
    t.answer(*[{"guess": 50}] * 3).take("close", "next").answer(*[{"guess": 70}] * 3)
    t.session.adjust({"remove": 3})
    t.take("close", "next").answer({"guess": 90}, {"guess": 90}).take("close")
    t.session.adjust({"readmit": 3})
    result = t.take("reveal").result
    assert result["players"]["3"]["readings"][-3:] == [50, 70, None]
    assert "Bronze Heron,no,2," in participation_csv(t.state)
    assert t.take("undo", "reveal").result == result
    assert t.state == t.database.load()


def test_dots_that_are_revealed_without_a_player_keep_her_credit(new_game):
    t = new_game(3).take("dots", "open").answer(*[{"guess": 50}] * 3).take("close")
    t.session.adjust({"remove": 3})
    assert list(t.take("reveal").result["players"]) == ["1", "2"]
    t.session.adjust({"readmit": 3})
    assert "Bronze Heron,no,1," in participation_csv(t.state)
    assert "No guess of yours counted" in t.phone(2)
    assert list(t.take("undo", "reveal").result["players"]) == ["1", "2", "3"]


def test_one_refused_answer_does_not_stop_those_that_came_with_it(new_game):
    t = new_game(3).take(POLL)
    sent = [(who, {"round": 1, "choice": choice}) for who, choice in ((1, 0), (2, 99), (3, 1))]
    first, second, third = t.session.answer(sent)
    assert (first, third) == (None, None)
    assert "not 99" in str(second)
    assert t.database.load().rounds[0].answers == {1: {"choice": 0}, 3: {"choice": 1}}


def test_a_server_that_allows_no_names_neither_offers_nor_asks_for_them(new_game):
    t = new_game(1, ask_student_id=True)
    assert "Ask for names" in t.wall()
    t.session = session.GameSession(t.database, on_binder=True)
    assert "Ask for names" not in t.wall()
    assert "student_id" not in t.phone()
    with pytest.raises(InputError, match="personal information"):
        t.session.adjust({"ask_student_id": True})


def test_a_name_for_credit_is_text_in_the_hosts_export_and_nowhere_else(new_game):
    t = new_game(3)
    assert "student_id" not in t.phone()
    with pytest.raises(InputError, match="not asking"):
        t.session.identify(t.players[0], "007")
    t.session.adjust({"ask_student_id": True})
    assert "Your name or student number" in words(t.phone())
    for bad in ("x" * 81, 7, None):
        with pytest.raises(InputError, match="text of 80 characters"):
            t.session.identify(t.players[0], bad)
    for blank in (" ", "\u200b", "\0", "?"):
        with pytest.raises(InputError, match="one letter or digit"):
            t.session.identify(t.players[0], blank)
    for player, given in zip(t.players, ("00731x\a\ud83d", "\u202e =Zoë() ", ""), strict=True):
        t.session.identify(player, given)
    t.stage(1).play(0, 0, 0)
    t.take("again").play(0, None, 0)
    rows = list(csv.reader(participation_csv(t.database.load()).splitlines()))[1:]
    assert [(row[0], row[3]) for row in rows] == [("00731x", "2"), ("'=Zoë()", "1"), ("", "2")]
    assert rows[0][4] == "paper 1: Stage 1 round 1; paper 1: Stage 1 round 2"
    seen = [t.wall(), t.phone(0), t.phone(1), results_csv(t.state), readings_csv(t.state, 1)]
    assert not [page for page in seen if "00731x" in page or "Zoë" in page]


def test_the_second_releases_database_keeps_its_rounds_and_answers(new_game, tmp_path):
    def stored():
        with closing(sqlite3.connect(tmp_path / "0/game.sqlite")) as db:
            return [
                db.execute(f"SELECT * FROM {name}").fetchall() for name in ("rounds", "answers")
            ]

    (tmp_path / "0").mkdir()
    shutil.copyfile(ROOT / "tests/released/second/game.sqlite", tmp_path / "0/game.sqlite")
    before, t = stored(), new_game()
    t.ids = [1, 2, 3, 4]
    rounds, settings = t.state.rounds, t.state.settings
    for count in range(1, len(rounds) + 1):
        t.state.rounds, t.state.settings = rounds[:count], replace(settings, screen="round")
        assert all("<h1" in page for page in (t.wall(), *map(t.phone, range(4))))
    t.database.close()
    assert stored() == before


def test_the_second_releases_game_continues_with_the_bonus_that_the_host_had_set(
    new_game, tmp_path
):
    (tmp_path / "0").mkdir()
    path = shutil.copyfile(ROOT / "tests/released/second/game.sqlite", tmp_path / "0/game.sqlite")
    coming = '{"game": "paper", "run": 1, "stage": 3, "number": 4}'
    changes = "'$.screen', 'rules', '$.b', 17, '$.coming', json(?)"
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(f"UPDATE settings SET settings = json_set(settings, {changes})", (coming,))
    opened = new_game().take("open").state.current
    assert (opened.id, opened.run, opened.terms["b"], len(opened.answers)) == (24, 1, 17, 6)


def test_a_full_room_gives_away_only_a_seat_that_was_never_used(new_game, monkeypatch):
    monkeypatch.setattr(session, "MAX_PLAYERS", 3)
    t, clock = new_game(3).stage(1).answer(50), Clock()
    presence = Presence(clock)
    with pytest.raises(InputError, match="The room is full: it takes 3"):
        t.session.join("new", presence.long_gone)
    clock.now = 61
    presence.see(2)
    assert t.session.join("new", presence.long_gone).id == 4
    assert list(t.state.players) == [1, 2, 4]
    assert "secret-2" not in t.state.people_by_secret
    t.session.adjust({"locked": True})
    with pytest.raises(InputError, match="locked the door"):
        t.session.join("newer", lambda _: True)
