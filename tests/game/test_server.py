"""What goes wrong in a classroom, against a real server."""

import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from urllib.parse import urlsplit

import pytest
import requests

from tests.browser.servers import eventually
from theseus_core.game.play.database import GameDatabase

from .clients import Host, Phone, links, live, words

pytestmark = pytest.mark.slow
HALF = {"do": "measure", "effort": 50}
DOWNLOADS = ("results.csv", "participation.csv", "theseus-live.zip")
SMALL_ROOM = "import sys, theseus_core.game.play.session as g, theseus_core.cli as c; g.MAX_PLAYERS = 60; sys.exit(c.main())"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with live(
        tmp_path_factory.mktemp("game"), program=(sys.executable, "-c", SMALL_ROOM)
    ) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture
def room(server):
    """The host of a new class, and a way to bring in a phone."""
    host = Host(links(server)[1])
    while not host.post("command", at=host.at(), step="new-class", confirmed=True).ok:
        host.take(re.findall(r'name="step" value="(close|reveal|menu)"', host.parts()["steps"])[0])
    code = re.search(r'class="code">(.*?)<', host.parts()["main"])[1]

    def come_in():
        phone = Phone(server.url)
        phone.arrival = phone.http.post(server.url, {"password": code.lower()}, timeout=60)
        phone.joined = phone.get("state")
        return phone

    return host, come_in


def refusal(reply, status):
    assert reply.status_code == status
    return reply.json()["refusal"]


def test_a_reload_or_a_second_scan_is_the_same_player_on_a_small_page(room, server):
    host, come_in = room
    phone = come_in()
    host.take("paper", "open")
    assert phone.answer(**HALF).ok
    again = phone.http.get(links(server)[0], timeout=60)
    assert len(again.content) < 30_000
    assert re.findall(r'\b(?:src|href)="(?!#|data:)(.*?)"', again.text) == ["phone.js"]
    for page in (again.text, host.arrival.text, *phone.parts().values(), *host.parts().values()):
        assert not re.search(r"<script(?![^>]* src=)|<[^>]* on\w+=", page)
    assert phone.reads("top").startswith("Amber Otter")
    assert "You chose 50% effort" in phone.reads()
    assert host.reads("people").endswith("come in Amber Otter")


def test_a_link_preview_joins_nobody_and_a_browser_without_cookies_is_told_why(room):
    host, come_in = room
    link = come_in().arrival.url.partition("&")[0]
    assert requests.get(link, timeout=60).ok
    redirect = requests.get(link, timeout=60, allow_redirects=False).headers["Location"]
    assert "refuses cookies" in requests.get(host.base + redirect, timeout=60).text
    assert host.reads("people").endswith("come in Amber Otter")


def test_a_seat_code_leads_back_to_her_seat_even_through_a_locked_door(room, server):
    host, come_in = room
    code = come_in().joined.json()["seat"]
    twice = come_in()
    wrong = twice.http.post(server.url, {"password": "12345678"}, timeout=60)
    assert (wrong.status_code, "nor a seat code" in wrong.text) == (401, True)
    assert twice.http.post(server.url, {"password": f"{code[:4].lower()} {code[4:]}"}).ok
    assert twice.reads("top") == "Amber Otter"
    assert host.post("command", locked=True).ok
    assert "locked the door" in come_in().arrival.text
    other = Phone(f"{server.url}?seat={code}")
    assert "Are you Amber Otter?" in other.arrival.text
    assert refusal(other.get("state"), 401)
    other.http.post(server.url, {"password": code}, timeout=60)
    assert other.reads("top") == "Amber Otter"
    assert host.reads("people").endswith("come in Amber Otter")


def test_a_latecomer_plays_the_next_round_and_nobody_waits_for_one_who_left(room):
    host, come_in = room
    stays, _leaves = come_in(), come_in()
    host.take("paper", "open")
    late = come_in()
    assert "You play the next round" in late.reads()
    assert "You play the next one" in refusal(late.answer(round=1, **HALF), 409)
    assert stays.answer(**HALF).ok
    eventually(lambda: host.reads("count") == "1 of 1 have answered")
    host.take("close", "reveal")
    for page in (host, stays):
        assert "Called off Fewer than two took part" in page.reads()
    host.take("again")
    assert late.answer(**HALF).ok


def test_double_taps_of_a_player_and_of_the_host_count_once(room):
    host, come_in = room
    phone, other = come_in(), come_in()
    host.take("paper", "open")
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda e: phone.answer(round=1, do="measure", effort=e), range(8))
        assert sorted(reply.status_code for reply in replies) == [200] * 8
    assert host.reads("count").startswith("1 of")
    at = host.at()
    assert host.post("command", at=at, step="close").ok
    assert "already moved on" in refusal(host.post("command", at=at, step="reveal"), 409)
    host.take("reveal", "again")
    assert "closed before your answer" in refusal(other.answer(round=1, **HALF), 409)
    assert host.reads("count").startswith("0 of")
    host.take("close", "reveal")
    assert "Called off Fewer than two took part" in other.reads()


@pytest.mark.parametrize(
    ("steps", "sent"), [(["paper", "open"], HALF), (["dots", "open", "next"], {"guess": 50})]
)
def test_undo_asks_about_answers_that_came_after_the_wall_was_drawn(room, steps, sent):
    host, come_in = room
    phone = come_in()
    host.take(*steps)
    assert not host.post("command", at=host.at(), step="undo").json()["question"]
    host.take(steps[-1])
    at = host.at()
    assert phone.answer(**sent).ok
    assert "(1 so far)?" in host.post("command", at=at, step="undo").json()["question"]
    assert (host.at(), "Your answer is in" in phone.reads()) == (at, True)
    assert host.post("command", at=at, step="undo", confirmed=True).ok
    assert "Your answer is in" not in phone.reads()


def test_a_waiting_page_hears_of_the_timer_closing_the_round(room):
    host, come_in = room
    phone = come_in()
    host.take("paper", "open")
    tag = phone.get("state").json()["tag"]
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(phone.get, "state", params={"tag": tag})
        assert host.post("command", seconds=1).ok
        assert waiting.result().json()["tag"] != tag
    eventually(lambda: "The round has closed" in phone.reads())
    assert "Reveal" in host.reads("steps")


def test_a_student_with_the_code_is_neither_host_nor_anybody_else(room, server):
    host, come_in = room
    phone, other = come_in(), come_in()
    key = links(server)[1].rpartition("=")[2]
    assert key not in host.arrival.url + host.arrival.text + "".join(host.parts().values())
    host.take("paper", "open")
    (cookie,) = phone.http.cookies
    phone.http.cookies.set(cookie.name.replace("player", "host"), cookie.value)
    for path in ("host", "host?key=", f"host?key={cookie.value}", "host-state", *DOWNLOADS):
        assert "Only the host" in refusal(phone.get(path), 403)
    assert refusal(phone.post("command", at=host.at(), step="close"), 403)
    assert phone.answer(player=2, **HALF).ok
    assert "How hard will you try?" in other.reads()
    forged = requests.get(server.url + "state", cookies={cookie.name: "2"}, timeout=60)
    assert "not in the game" in refusal(forged, 401)
    from_a_form = host.http.post(server.url + "command", '{"locked": true}', timeout=60)
    assert refusal(from_a_form, 400)


def test_bad_input_is_refused_in_words_and_the_game_goes_on(room, server):
    host, come_in = room
    phone = come_in()
    host.take("paper", "open")

    def raw(body, client=phone, path="answer"):
        kind = {"Content-Type": "application/json"}
        return client.http.post(server.url + path, body, headers=kind, timeout=60)

    for effort in ("NaN", "1e308", "1e999", "-1", '"<b>"', "true", "[1]", "null", "9" * 900):
        reply = raw(f'{{"round": 1, "do": "measure", "effort": {effort}}}')
        assert refusal(reply, 400).startswith(
            ("Your effort must be a number", "Your effort must be from 0 to 100")
        )
    for body in ("", "[]", "{", b"\xff\xfe", "[" * 1999):
        assert "could not be read" in refusal(raw(body), 400)
    for body in (b" " * 2001, b" " * 20_000_000, iter([b" " * 1500] * 40)):
        assert "may have 2,000 bytes" in refusal(raw(body), 413)
    for setting in ('"a": NaN', '"b": -1', '"honest": 201', '"lazy": 1.5', '"seconds": "x"'):
        assert " must be " in refusal(raw(f"{{{setting}}}", host, "command"), 400)
    assert refusal(phone.answer(round=[1], **HALF), 409)
    assert refusal(phone.get("favicon.ico"), 404)
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 60) as claim:
        claim.sendall(b"POST /answer HTTP/1.1\r\nHost: x\r\nContent-Length: 999999999999\r\n\r\n")
        assert claim.recv(100).startswith(b"HTTP/1.1 413")
    assert phone.answer(**HALF).ok


def test_a_class_behind_one_address_gets_in_and_a_flood_is_stopped_at_the_limit(room, server):
    host, come_in = room
    wrong = requests.post(server.url, {"password": '"><b>'}, timeout=60)
    assert (wrong.status_code, '"><b>' in wrong.text) == (401, False)
    with ThreadPoolExecutor(20) as pool:
        phones = list(pool.map(lambda _: come_in(), range(75)))
    inside = [phone for phone in phones if phone.joined.ok]
    assert len({phone.reads("top") for phone in inside}) == 60
    for phone in set(phones) - set(inside):
        assert "The room is full: it takes 60 players" in refusal(phone.joined, 409)
    host.take("paper", "open")
    assert inside[-1].answer(**HALF).ok


def test_a_killed_server_goes_on_with_every_answer_that_it_acknowledged(tmp_path):
    with live(tmp_path) as server:
        join, key = links(server)
        host, phones = Host(key), [Phone(join) for _ in range(40)]
        host.take("paper", "skip", "open")
        acknowledged = []

        def answer(number):
            with suppress(requests.RequestException):
                if phones[number].answer(round=1, do="measure", effort=number).ok:
                    acknowledged.append(number)
                if len(acknowledged) >= 20:
                    server.process.kill()

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(answer, range(39)))
        (tmp_path / "copy").mkdir()
        server.process.wait(60)
        shutil.copy(tmp_path / "game.sqlite", tmp_path / "copy")
    with closing(GameDatabase(tmp_path / "copy")) as copy:
        assert {who - 1 for who in copy.load().rounds[0].answers} >= set(acknowledged)
    with live(tmp_path, "--no-browser") as again:
        assert links(again) == [join, key]
        for number in acknowledged:
            assert f"You chose {number}% effort" in phones[number].reads()
        assert phones[39].answer(**HALF).ok
        host.take("close", "reveal")
        assert "Your peer," in phones[acknowledged[-1]].reads()
        assert "Average effort" in words(host.parts()["main"])

        command = [sys.executable, "-m", "theseus_core", "live", "--address", "127.0.0.1"]
        second = subprocess.run([*command, "--data", tmp_path], capture_output=True, text=True)
        assert (second.returncode, second.stderr.count("\n")) == (2, 1)
        with ThreadPoolExecutor() as pool:
            pool.submit(
                phones[0].get, "state", params={"tag": phones[0].get("state").json()["tag"]}
            )
            host.parts()
            again.process.send_signal(signal.SIGINT)
            assert again.process.wait(60) == 0
        assert again.log.read_text().endswith("goes on when you start it again.\n")
        assert "Traceback" not in again.log.read_text()


@pytest.mark.parametrize("way", ["typed", "link"])
def test_seat_codes_share_the_rate_limit_of_the_rooms_code(tmp_path, way):
    """Here the first wrong code uses up the limit, so that the test does not wait."""
    limit = "a.FREE_GUESSES, a.SECONDS_A_GUESS = 0, 1000"
    strict = f"import theseus_core.server.room.access_codes as a, theseus_core.cli as c; {limit}; c.main()"
    with live(tmp_path, program=(sys.executable, "-c", strict)) as server:
        seat = Phone(links(server)[0]).get("state").json()["seat"]
        room_code = re.search(r"with the code (.*)\.", server.log.read_text())[1]

        def send(code, way):
            with requests.Session() as browser:
                if way == "link":
                    return browser.get(
                        server.url, params={"seat": code}, allow_redirects=False, timeout=60
                    )
                return browser.post(server.url, {"password": code}, timeout=60)

        assert "Are you Amber Otter?" in send(seat, "link").text
        assert send(seat, "typed").status_code == 200
        send("12345678", way)
        assert [send(code, "typed").status_code for code in (seat, room_code)] == [429, 429]
        assert send(seat, "link").status_code == 303
        assert Phone(links(server)[0]).reads("top") == "Azure Badger"
