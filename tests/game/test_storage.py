"""The game's database and its downloads, also when the disk is full."""

import csv
import io
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from dataclasses import replace
from datetime import date

import psutil
import pytest

from tests.helpers import ROOT
from theseus_core import InputError, __version__
from theseus_core.game.play.csv_exports import participation_csv, results_csv, zip_archive
from theseus_core.game.play.database import GameDatabase

from .clients import Host, Phone, links, live
from .offline_game import OfflineGame

THIRD = ROOT / "tests/released/third"
GUESSES = [{"guess": 50}, {"guess": 60}]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and modes")


def stored(folder):
    with closing(GameDatabase(folder)) as database:
        return database.load()


def copy_of_the_file_alone(folder):
    (folder / "copy").mkdir()
    shutil.copy(folder / "game.sqlite", folder / "copy")
    return stored(folder / "copy")


def theseus_with_no_space():
    """A limit of 0 bytes on files fails every write, as a full disk does."""
    limit = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (0, r.RLIM_INFINITY))"
    return [sys.executable, "-B", "-c", f"{limit}; from theseus_core.cli import main; exit(main())"]


def test_what_is_not_stored_does_not_happen(new_game):
    t = new_game(1).stage(1)
    t.database._db.execute("PRAGMA query_only = ON")
    for act in (lambda: t.answer(50), lambda: t.session.join("new"), lambda: t.take("close")):
        with pytest.raises(InputError, match="not saved"):
            act()
    assert t.state == t.database.load()


def test_a_new_class_leaves_the_old_game_whole_in_a_folder_of_its_own(new_game):
    t = new_game(2, lazy=1).stage(2)
    t.play(10, 90)
    old = t.take("menu").state
    t.session.new_class()
    assert (t.state.players, t.state.rounds, t.state.people_by_secret) == ({}, [], {})
    assert t.state.settings.token != old.settings.token
    assert t.state == t.database.load()
    (folder,) = (path for path in t.database.path.parent.iterdir() if path.is_dir())
    with closing(GameDatabase(folder)) as kept:
        assert kept.load() == old


def test_a_file_that_is_not_ours_to_open_is_refused_and_left_alone(new_game, tmp_path):
    used = new_game().database.path.parent
    newer, foreign, damaged = (tmp_path / name for name in ("newer", "foreign", "damaged"))
    OfflineGame(newer).database.close()
    foreign.mkdir()
    damaged.mkdir()
    for folder, statement in ((newer, "PRAGMA user_version = 3"), (foreign, "CREATE TABLE x (y)")):
        with closing(sqlite3.connect(folder / "game.sqlite")) as db:
            db.execute(statement)
    (damaged / "game.sqlite").write_text("not a database, " * 100)
    for folder, cause in (
        (newer, "version 3, which needs a newer Theseus"),
        (foreign, "some other program's"),
        (damaged, "not a database"),
    ):
        before = (folder / "game.sqlite").read_bytes()
        with pytest.raises(InputError, match=cause):
            GameDatabase(folder)
        assert (folder / "game.sqlite").read_bytes() == before
    with pytest.raises(InputError, match="another `theseus live` is using it"):
        GameDatabase(used)
    with pytest.raises(InputError, match=r"Cannot open .*: Not a directory"):
        GameDatabase(damaged / "game.sqlite" / "below")


def test_the_zip_holds_this_class_and_nothing_of_another_nor_any_secret(new_game, tmp_path):
    t = new_game(1, ask_student_id=True)
    t.session.identify(t.players[0], "Last Week 4711")
    earlier_secret = t.session.join("an-earlier-cookie").secret
    t.stage(1).play(10)
    t.take("menu").session.new_class()
    t.ids = [t.session.join(f"new-{number}").id for number in range(2)]
    t.session.adjust({"ask_student_id": True})
    t.session.identify(t.players[0], "This Week")
    t.take("dots", "open").play(*GUESSES)

    archive = zipfile.ZipFile(io.BytesIO(zip_archive(t.state)))
    assert [name for name in archive.namelist() if "/" in name] == ["theseus-live/game.sqlite"]
    content = b"".join(map(archive.read, archive.namelist()))
    for secret in ("Last Week", earlier_secret):
        assert secret.encode() not in content + t.database.path.read_bytes()
    keys = {name: getattr(t.state.settings, name) for name in ("host_key", "token")}
    for secret in (*keys.values(), *t.state.people_by_secret):
        assert secret.encode() not in content
    archive.extractall(tmp_path / "unpacked")
    copy = stored(tmp_path / "unpacked/theseus-live")
    assert len({each.seat_code for each in (*copy.people(), *t.players)}) == 4
    people = (replace(each, secret=t.state.players[each.id].secret) for each in copy.people())
    assert copy.with_settings(**keys, name=t.state.settings.name).with_players(*people) == t.state


def test_files_and_cells_count_the_plays_of_each_game_from_one(new_game):
    t = new_game(2).stage(1)
    t.play(0, 100)
    for _ in range(2):
        t.take("menu", "dots", "open", "next").play(*GUESSES)
    assert zipfile.ZipFile(io.BytesIO(zip_archive(t.state))).namelist()[:3] == [
        "theseus-paper-game-1-readings.csv",
        "theseus-dots-game-1-guesses.csv",
        "theseus-dots-game-2-guesses.csv",
    ]
    assert "; dots 1: Picture 2; dots 2: Picture 2" in participation_csv(t.state)


def test_the_files_name_rounds_alike_and_give_their_date_and_the_version(new_game):
    days, t = {date.today().isoformat()}, new_game(1, honest=2).stage(1)
    for steps in (["stage", "open"], ["again"], ["menu", "6-break-it/cheat"]):
        t.play(100)
        t.take(*steps)
    t.play({"choice": 0})
    days.add(date.today().isoformat())
    (credit,) = csv.DictReader(participation_csv(t.state).splitlines())
    own = [row for row in csv.DictReader(results_csv(t.state).splitlines()) if not row["robot"]]
    assert credit["rounds"] == "; ".join(f"{row['game']}: {row['round']}" for row in own)
    assert own[2]["round"] == "Stage 2 round 2"
    assert set(credit["dates"].split("; ")) == {row["date"] for row in own} <= days
    assert {row["theseus_version"] for row in (credit, *own)} == {__version__}


def test_a_new_class_that_cannot_be_saved_leaves_the_old_one_in_play(new_game):
    t = new_game(2)
    t.database._db.execute("PRAGMA query_only = ON")
    with pytest.raises(InputError, match="not saved"):
        t.session.new_class()
    assert len(t.state.players) == 2
    assert t.state == t.database.load()


@on_linux
def test_a_database_that_others_could_read_becomes_private(tmp_path):
    shutil.copyfile(THIRD / "game.sqlite", tmp_path / "game.sqlite").chmod(0o666)
    shutil.copyfile(THIRD / "crash.sqlite-wal", tmp_path / "game.sqlite-wal")
    with closing(GameDatabase(tmp_path)):
        assert (tmp_path / "game.sqlite").stat().st_mode & 0o777 == 0o600
        assert [path.name for path in tmp_path.glob("game*")] == ["game.sqlite"]


@pytest.mark.slow
def test_reading_the_file_in_the_servers_own_process_does_not_let_a_second_server_in(new_game):
    """Jupyter does so when the file is downloaded from its file browser."""
    path = new_game().database.path
    assert path.read_bytes()
    command = [sys.executable, "-m", "theseus_core", "live", "--address", "127.0.0.1"]
    command += ["--no-browser", "--data", path.parent]
    second = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert "another `theseus live` is using it" in second.stderr


@on_linux
@pytest.mark.slow
def test_a_disk_that_fills_up_refuses_in_words_and_leaves_the_file_whole(tmp_path):
    with live(tmp_path) as server:
        host, phones = Host(links(server)[1]), [Phone(links(server)[0]) for _ in range(2)]
        host.take("dots", "open")
        assert phones[0].answer(guess=50).ok
        limits = psutil.Process(server.process.pid).rlimit
        before = limits(psutil.RLIMIT_FSIZE)
        limits(psutil.RLIMIT_FSIZE, (0, before[1]))
        for reply in (phones[1].answer(guess=60), host.post("command", locked=True)):
            assert reply.status_code == 500
            assert "not saved, so it does not count: the disk is full" in reply.json()["refusal"]
        assert host.reads("count").startswith("1 of")
        assert copy_of_the_file_alone(tmp_path).rounds[0].answers == {1: {"guess": 50}}
        limits(psutil.RLIMIT_FSIZE, before)
        assert phones[1].answer(guess=60).ok
        assert host.reads("count").startswith("2 of")


@on_linux
@pytest.mark.slow
def test_a_log_that_cannot_be_moved_into_the_file_is_kept_and_the_cause_is_named(tmp_path):
    shutil.copyfile(THIRD / "game.sqlite", tmp_path / "game.sqlite")
    shutil.copyfile(THIRD / "crash.sqlite-wal", tmp_path / "game.sqlite-wal")
    options = ["live", "--no-browser", "--address", "127.0.0.1", "--data", tmp_path]
    done = subprocess.run(
        [*theseus_with_no_space(), *options], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "the disk is full" in done.stderr
    assert stored(tmp_path).rounds[-1].answers[1]["typed"] == 21.5
