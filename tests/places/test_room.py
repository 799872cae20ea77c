"""A class joins `theseus --room` by its QR code or its login page."""

import io
import re

import requests
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.browser.servers import TOKEN, eventually, free_port, theseus


def own_room(*options):
    return theseus("--room", "127.0.0.1", *options, THESEUS_TOKEN=TOKEN)


def assert_ours_and_accessible(page):
    assert "jupyter" not in page.content().lower()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not Axe().run(page).response["violations"]


def test_from_the_projector_to_a_phone_and_through_a_restart(visit):
    port = ("--port", str(free_port()))
    with own_room(*port) as server:
        wall = visit().page
        wall.goto(re.search(r"QR code: (\S+)", server.log.read_text())[1])
        assert wall.url == server.url + "room"
        assert_ours_and_accessible(wall)
        expect(wall.get_by_role("link", name="Open the dashboard")).to_be_in_viewport(ratio=1)
        (qr,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(wall.screenshot())))
        scanned = visit().page.request.get(qr.text.replace("/?", "/room?"))
        assert (qr.text.partition("?")[0], scanned.url) == (server.url, server.url + "room")
        assert qr.text.endswith("&preset=story")
        assert f"running at {server.url}?token={TOKEN}&preset=story\n" in server.log.read_text()
        dashboard = wall.get_by_role("link", name="Open the dashboard")
        expect(dashboard).to_have_attribute("href", "/?preset=story")
        address, code = (wall.inner_text(part) for part in (".address", ".code"))
        assert f"open {address} and type the code {code}." in server.log.read_text()

        phone = visit(width=390, height=800)
        phone.page.goto(f"http://{address}/?workers=150&trials=200&token=last-weeks")
        expect(phone.page.get_by_role("alert")).to_contain_text("That link does not open")
        box = phone.page.get_by_label("The code on the lecturer's screen")
        box.fill('"><b>x')
        box.press("Enter")
        expect(phone.page.get_by_role("alert")).to_contain_text("not this room's code")
        expect(box).to_have_value('"><b>x')
        assert_ours_and_accessible(phone.page)
        assert not server.kernels()
        box.fill(code.lower())
        box.press("Enter")
        phone.page.wait_for_url("**/?workers=150&trials=200")
        phone.idle().plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
        phone.page.goto("about:blank")
    with own_room(*port) as server:
        assert phone.page.request.get(server.url + "room").url == server.url + "room"
        assert "/login" in phone.page.request.get(server.url + "logout").url
        assert "/login" in phone.page.request.get(server.url + "room").url


def test_a_refused_request_gets_our_page_and_prints_nothing():
    with own_room() as server:
        member = requests.Session()
        eventually(lambda: "Ctrl-C" in server.log.read_text())
        started = server.log.read_text()
        assert member.get(f"{server.url}room?token={TOKEN}", timeout=60).ok
        for http in (requests, member):
            for method, path in (("POST", "room"), ("PUT", "login"), ("GET", "login?next=%ff")):
                reply = http.request(method, server.url + path, timeout=60)
                assert 400 <= reply.status_code < 500
                assert "That did not work" in reply.text
            assert http.post(server.url + "theseus/api/game", timeout=60).status_code == 403
        assert server.log.read_text() == started


def test_a_full_room_keeps_its_visitors_and_lets_the_next_one_in_by_itself(visit):
    with own_room("--max-visitors", "1") as server:
        first, second = visit(f"{server.url}?token={TOKEN}&trials=200"), visit(width=390)
        assert second.page.goto(f"{server.url}?token={TOKEN}&workers=150&trials=200").status == 503
        expect(second.page.get_by_role("heading")).to_have_text("The room is full")
        assert len(server.kernels()) == 1
        other = visit(width=390).page
        other.goto(f"{server.url}?token={TOKEN}")
        assert_ours_and_accessible(other)
        other.goto("about:blank")

        assert first.page.goto(server.url + "lessons/1-be-a-worker.ipynb").status == 200
        first.idle().page.close(run_before_unload=True)
        second.idle().plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
        eventually(lambda: len(server.kernels()) == 1)
