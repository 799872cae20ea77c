"""The host's downloads. Readings, choices and pay are in them only once they are revealed."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from theseus_core.analysis.charts.chart import csv_text
from theseus_core.game import FOLDER_NAME
from theseus_core.game.common.game_state import GameState, HostSettings, Round
from theseus_core.game.games import GAMES
from theseus_core.version import __version__

from .database import FILE, storage_errors, write_copy

_CHOICES = ("a", "b", "best noise", "joined", "effort", "answer")
_RESULTS = ("game", "round", "player", "robot", *_CHOICES, "peer", "pay", "cost", "date")
_PARTICIPATION = ("name or number", "player", "removed", "rounds played", "rounds", "dates")


class CsvFile(NamedTuple):
    """`label` is its link on the menu, and `text` computes its content."""

    name: str
    label: str
    text: Callable[[], str]


def csv_files(state: GameState) -> dict[str, CsvFile]:
    """The CSV files that have something in them, by their addresses."""
    files, games = {}, {each.run: each.game for each in state.rounds if each.has_readings}
    for run, game in games.items():
        kind, number = GAMES[game].readings_label, state.run_number(run)
        files[f"readings.csv?run={run}"] = CsvFile(
            f"theseus-{game}-game-{number}-{kind}.csv",
            f"{kind} {number}" if number > 1 else kind,
            partial(readings_csv, state, run),
        )
    if any(each.revealed for each in state.rounds):
        files["results.csv"] = CsvFile(
            "theseus-choices-and-pay.csv", "all choices and pay", partial(results_csv, state)
        )
    if state.rounds or state.settings.ask_student_id or any(x.student_id for x in state.people()):
        files["participation.csv"] = CsvFile(
            "theseus-participation.csv", "participation", partial(participation_csv, state)
        )
    return files


def readings_csv(state: GameState, run: int) -> str:
    """A row for each player, a row of truths and a column for each task, as Your data reads it."""
    tasks, truths, rows = list[str](), list[float](), dict[int, dict[int, float]]()
    for each in (each for each in state.run(run) if each.has_readings):
        result = each.result
        asked = [i for i, estimate in enumerate(result["estimates"]) if estimate is not None]
        for who, own in result["players"].items():
            cells = {len(tasks) + column: own["readings"][i] for column, i in enumerate(asked)}
            rows.setdefault(int(who), {}).update(cells)
        tasks += [GAMES[each.game].task_name(each.terms, i + 1) for i in asked]
        truths += [result["truths"][i] for i in asked]
    table = [
        [state.players[who].name, *map(rows[who].get, range(len(tasks)))] for who in sorted(rows)
    ]
    return csv_text(["worker", *tasks], [*table, ["truth", *truths]])


def results_csv(state: GameState) -> str:
    """A row for each answer in all games, with what the player chose and what it paid."""
    revealed = (each for each in state.rounds if each.revealed)
    return _with_version(_RESULTS, (row for each in revealed for row in _result_rows(state, each)))


def participation_csv(state: GameState) -> str:
    """A row for each person, with the name or number that she gave and the rounds she answered."""
    rows, labels = [], {}
    for each in state.rounds:
        labels[each.id] = f"{_run_label(state, each)}: {GAMES[each.game].round_name(each.terms)}"
    for player in state.people():
        played = [each for each in state.rounds if player.id in each.answers]
        names = "; ".join(labels[each.id] for each in played)
        dates = "; ".join(sorted({each.terms.get("date", "") for each in played} - {""}))
        removed = "yes" if player.removed else "no"
        rows.append([player.student_id, player.name, removed, len(played), names, dates])
    return _with_version(_PARTICIPATION, rows)


def zip_archive(state: GameState) -> bytes:
    """This class's CSV files, and its database in a folder that `theseus live` opens."""
    content = io.BytesIO()
    with (
        storage_errors("The ZIP file needs a temporary folder: {cause}."),
        TemporaryDirectory() as temporary,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for file in csv_files(state).values():
            archive.writestr(file.name, file.text().encode("utf-8-sig"))
        copy = write_copy(_with_new_secrets(state), Path(temporary, FOLDER_NAME))
        archive.write(copy, f"{FOLDER_NAME}/{FILE}")
    return content.getvalue()


def _with_new_secrets(state: GameState) -> GameState:
    """Whoever is given this copy cannot enter the original, as its host or as any player."""
    new = HostSettings()
    keys = {"token": new.token, "host_key": new.host_key, "name": new.name}
    people = (replace(each, secret=token_hex(16)) for each in state.people())
    return state.with_settings(**keys, dashboard_url=None).with_players(*people)


def _with_version(header: Sequence[str], rows: Iterable[list[Any]]) -> str:
    return csv_text([*header, "theseus_version"], ([*row, __version__] for row in rows))


def _run_label(state: GameState, played: Round) -> str:
    return f"{played.game} {state.run_number(played.run)}"


def _result_rows(state: GameState, played: Round) -> Iterator[list[Any]]:
    game, terms = GAMES[played.game], played.terms
    about = {"game": _run_label(state, played), "round": game.round_name(terms)}
    for who in sorted(played.answers.keys() | played.profits().keys()):
        player, own = state.players[who], played.result_of(who) or {}
        peer = state.players[own["peer"]].name if own.get("peer") else None
        cells = about | own | game.exported_choices(played, who) | {"peer": peer}
        cells |= {"player": player.name, "robot": player.robot, "date": terms.get("date")}
        yield [cells.get(column) for column in _RESULTS]
