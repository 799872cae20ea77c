"""A game on disk, in one SQLite file. Whatever `save` has returned from survives a crash."""

import json
import logging
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import asdict, astuple
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from theseus_core.game.common.game_state import Data, GameState, HostSettings, Player, Round
from theseus_core.model.common.errors import InputError

from .migrations import VERSION, from_version_1

FILE = "game.sqlite"
_APPLICATION = int.from_bytes(b"Thes")
_CAUSES = {
    "SQLITE_BUSY": "another `theseus live` is using it, or some other program is",
    "SQLITE_IOERR_WRITE": "the disk is full or failing, or your quota is used up",
    "SQLITE_FULL": "the disk is full",
    "SQLITE_CORRUPT": "it is damaged, or was copied without the -wal or -journal file beside it",
}
"""Plainer words for some of SQLite's errors."""

_SCHEMA = f"""
BEGIN;
CREATE TABLE settings (id INTEGER PRIMARY KEY, settings TEXT NOT NULL);
CREATE TABLE players (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, secret TEXT NOT NULL, robot TEXT NOT NULL,
    removed INTEGER NOT NULL, student_id TEXT);
CREATE TABLE rounds (
    id INTEGER PRIMARY KEY, run INTEGER NOT NULL, game TEXT NOT NULL, terms TEXT NOT NULL,
    roster INTEGER NOT NULL, phase TEXT NOT NULL, result TEXT NOT NULL);
CREATE TABLE answers (
    round INTEGER NOT NULL, player INTEGER NOT NULL, answer TEXT NOT NULL,
    PRIMARY KEY (round, player));
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


class StorageError(InputError):
    """The game could not be opened or saved, as on a full disk. What was stored is unchanged."""


@contextmanager
def storage_errors(sentence: str, *others: type[Exception]) -> Iterator[None]:
    """Raise a failure of the disk or of SQLite, or one of the `others`, as a StorageError.

    Its cause takes the place of `{cause}` in the sentence.
    """
    caught: tuple[type[Exception], ...] = (OSError, sqlite3.Error, *others)
    try:
        yield
    except caught as error:
        plain = _CAUSES.get(getattr(error, "sqlite_errorname", ""))
        cause = plain or getattr(error, "strerror", None) or str(error)
        raise StorageError(sentence.replace("{cause}", cause)) from None


class GameDatabase:
    """The game in `folder`. No other server can open it meanwhile."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE
        with self._opening(), ExitStack() as connections:
            folder.mkdir(parents=True, exist_ok=True)
            # A process loses its lock on a file when it closes any handle to it, as Jupyter does
            # after a download. So the lock is on an empty file that Jupyter hides.
            lock = connections.enter_context(closing(sqlite3.connect(folder / ".lock", timeout=1)))
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            self.path.touch(0o600)
            self._db = connections.enter_context(closing(sqlite3.connect(self.path, timeout=1)))
            self._prepare()
            self._connections = connections.pop_all()

    def load(self) -> GameState | None:
        """The stored state, or None if nothing has been saved yet."""
        read = self._db.execute
        with self._opening():
            saved = read("SELECT settings FROM settings").fetchone()
            if not saved:
                return None
            settings = HostSettings(**json.loads(saved[0]))
            players = {row[0]: Player(*row) for row in read("SELECT * FROM players ORDER BY id")}
            rounds = {}
            for row in read("SELECT * FROM rounds ORDER BY id"):
                key, run, game, terms, roster, phase, result = row
                outcome = json.loads(result) or {}  # Earlier releases stored null for no result.
                rounds[key] = Round(key, run, game, json.loads(terms), roster, phase, outcome)
            for key, player, answer in read("SELECT * FROM answers"):
                rounds[key].answers[player] = json.loads(answer)
        return GameState(settings, players, list(rounds.values()))

    def save(self, state: GameState, stored: GameState | None = None) -> None:
        """Write all that differs from the `stored` state, or else nothing."""
        write, before = self._db.execute, stored or GameState(state.settings)
        old, new = ({each.id: each for each in game.rounds} for game in (before, state))
        with storage_errors("That was not saved, so it does not count: {cause}."), self._db:
            if not stored or state.settings != stored.settings:
                write("REPLACE INTO settings VALUES (1, ?)", (_json(asdict(state.settings)),))
            for who, player in _differences(before.players, state.players):
                write("DELETE FROM players WHERE id = ?", (who,))
                if player:
                    write("INSERT INTO players VALUES (?, ?, ?, ?, ?, ?)", astuple(player))
            for key, played in _differences(old, new):
                write("DELETE FROM rounds WHERE id = ?", (key,))
                if played:
                    terms, result = _json(played.terms), _json(played.result)
                    row = key, played.run, played.game, terms, played.roster, played.phase, result
                    write("INSERT INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?)", row)
                answers = (rounds[key].answers if key in rounds else {} for rounds in (old, new))
                for who, answer in _differences(*answers):
                    write("DELETE FROM answers WHERE round = ? AND player = ?", (key, who))
                    if answer:
                        write("INSERT INTO answers VALUES (?, ?, ?)", (key, who, _json(answer)))

    def archive(self, state: GameState) -> None:
        """Write a class's game into a new dated folder inside this one's."""
        with storage_errors("This class's game could not be put aside: {cause}."):
            folder = mkdtemp(prefix=time.strftime("%Y-%m-%d-%H%M%S-"), dir=self.path.parent)
        write_copy(state, Path(folder))

    def close(self) -> None:
        """Release the file."""
        self._connections.close()

    def _opening(self) -> AbstractContextManager[None]:
        advice = "Mend that, or choose another folder with `theseus live --data`."
        sentence = f"Cannot open {self.path}: {{cause}}. {advice}"
        return storage_errors(sentence, ValueError, TypeError, KeyError)

    def _prepare(self) -> None:
        def value(statement: str) -> object:
            return self._db.execute(statement).fetchone()[0]

        # Earlier releases left a write-ahead log. Only in this mode is it read without a new file.
        value("PRAGMA locking_mode = EXCLUSIVE")
        empty = not value("SELECT count(*) FROM sqlite_master")
        version = value("PRAGMA user_version")
        if not empty and value("PRAGMA application_id") != _APPLICATION:
            raise ValueError("it is some other program's database")
        if not empty and version not in (1, VERSION):
            raise ValueError(f"it has version {version}, which needs a newer Theseus")
        self._make_private()
        value("PRAGMA journal_mode = DELETE")  # This moves the log into the file, and deletes it.
        value("PRAGMA locking_mode = NORMAL")
        value("PRAGMA secure_delete = ON")  # A new class leaves nothing of the last in the file.
        self._db.executescript(_SCHEMA if empty else "BEGIN IMMEDIATE; COMMIT;")
        if not empty and version == 1:
            from_version_1(self._db)

    def _make_private(self) -> None:
        """The file holds the host's key. Some drives, such as a USB stick, have no permissions."""
        try:
            self.path.chmod(self.path.stat().st_mode & 0o600)
        except OSError as error:
            logging.getLogger("theseus").warning(
                "Others may read %s: %s.", self.path, error.strerror
            )


def write_copy(state: GameState, folder: Path) -> Path:
    """Write a database with this state and nothing else into a new folder, and return its path."""
    try:
        with closing(GameDatabase(folder)) as copy:
            copy.save(state)
    except StorageError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return copy.path


def _differences(old: dict[int, Any], new: dict[int, Any]) -> list[tuple[int, Any]]:
    """The keys whose values were added, replaced or removed, each with its new value or None."""
    return [(key, new.get(key)) for key in old | new if old.get(key) is not new.get(key)]


def _json(data: Data) -> str:
    return json.dumps(data, separators=(",", ":"), allow_nan=False)
