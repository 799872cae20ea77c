"""The games that earlier releases saved. Their files are kept as they are, for good.

Release 3623132 wrote `second/game.sqlite`, of version 1, and release c443614 wrote
`third/game.sqlite`, of version 2. Beside each, `exports/` has the CSV files that the release gave,
and `game.json` has what its host and players held and saw. `third/crash.sqlite-wal` is the
write-ahead log that c443614 left when it was killed two steps and one answer later.
"""

import csv
import io
import json
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.game.clients import Host, Phone, links, live, words

pytestmark = pytest.mark.slow
SECOND, THIRD = (Path(__file__).parent / name for name in ("second", "third"))
RENUMBERED = {
    SECOND: {b"dots 13": b"dots 1", b"poll 23": b"poll 1"},
    THIRD: {b"paper 5": b"paper 1", b"poll 4": b"poll 1"},
}
"""Those releases numbered a game by the id of its first round. Plays are now counted from 1."""


def recorded(release):
    return json.loads((release / "game.json").read_bytes())


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def returning_player(server, cookies):
    phone = Phone(server.url)
    phone.http.cookies.update(cookies)
    return phone


def assert_same_exports(host, release):
    """Readings are the same bytes. The other files may gain columns."""
    exports = recorded(release)["exports"]
    assert set(re.findall(r'href="(\w+\.csv[^"]*)"', host.parts()["main"])) >= set(exports)
    for address, name in exports.items():
        then, now = (release / "exports" / name).read_bytes(), host.get(address).content
        if address.startswith("readings"):
            assert now == then
        else:
            for internal, counted in RENUMBERED[release].items():
                then = then.replace(internal, counted)
            old = rows(then)
            new = [{key: row[key] for key in old[0]} for row in rows(now)]
            for row in old + new:  # Rounds are now named, where they were numbered.
                row["rounds"] = re.findall(r"(\w+ \d+): ", row.get("rounds", ""))
            assert new == old


@pytest.mark.parametrize("release", [SECOND, THIRD], ids=["version 1", "version 2"])
def test_a_saved_game_opens_with_the_same_links_and_exports_and_goes_on(release, tmp_path):
    game = recorded(release)
    shutil.copy(release / "game.sqlite", tmp_path)
    with live(tmp_path) as server:
        queries = [urlsplit(link).query for link in links(server)]
        assert queries == [game["student_query"], game["host_query"]]
        host = Host(links(server)[1])
        assert_same_exports(host, release)
        before = rows(host.get("results.csv").content)
        host.take("debrief")
        assert "data-figure" in host.parts()["main"]
        host.take("menu", "dots", "open")
        for number, (name, cookies) in enumerate(game["players"].items(), 1):
            assert host.post("command", readmit=number).ok
            phone = returning_player(server, cookies)
            assert phone.reads("top") == name
            assert phone.round() == game["rounds"] + 1
            assert phone.answer(guess=60 + number).ok
        host.take("close", "reveal", "menu")
    with live(tmp_path) as server:
        after = rows(Host(links(server)[1]).get("results.csv").content)
        assert after[: len(before)] == before
        assert {row["player"] for row in after[len(before) :]} >= set(game["players"])
        assert "Traceback" not in server.log.read_text()


def test_version_2_keeps_its_plan_its_debrief_and_its_steps_to_undo(tmp_path):
    game = recorded(THIRD)
    shutil.copy(THIRD / "game.sqlite", tmp_path)
    with live(tmp_path) as server:
        host = Host(links(server)[1])
        large_button = re.search(r'class="go".*?>(.*?)<', host.parts()["steps"])[1]
        assert large_button == game["large_button"]
        host.take("undo")
        wall = host.parts()["main"]
        headlines = words(re.search(r"<h1>(.*?)</h1>", wall)[1]), game["debrief"]["headline"]
        now, then = (re.findall(r"[\d.]+(?=\s°C)", each) for each in headlines)
        assert now == then != []
        bars = json.loads(re.search(r"data-figure='(.*?)'", wall)[1])["data"]
        for drawn, heights in zip(bars, game["debrief"]["bars"], strict=True):
            assert drawn["y"] == pytest.approx(heights)
        phones = [returning_player(server, cookies) for cookies in game["players"].values()]
        assert [phone.reads("top") for phone in phones] == game["headings_at_the_debrief"]

        # The last player was removed in stage 3b, after she had answered.
        assert host.post("command", readmit=5).ok
        host.take(*["undo"] * 9)
        assert "Stage 3b" in host.reads("top")
        assert "Your answer is in" in phones[4].reads()


def test_version_2_opens_whole_with_the_log_that_a_crash_left_beside_it(tmp_path):
    shutil.copy(THIRD / "game.sqlite", tmp_path)
    shutil.copy(THIRD / "crash.sqlite-wal", tmp_path / "game.sqlite-wal")
    with live(tmp_path) as server:
        phone = returning_player(server, recorded(THIRD)["players"]["Amber Otter"])
        assert "You typed 21.5 °C" in " ".join(phone.reads().split())
        results = rows(Host(links(server)[1]).get("results.csv").content)
        assert len(results) == len(
            rows((THIRD / "exports/theseus-choices-and-pay.csv").read_bytes())
        )
