"""A host and three phones play, through a proxy that puts the game under a prefix."""

import io
import threading
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.game.clients import Host, links, live

FITS = (
    "main.scrollHeight <= main.clientHeight && document.documentElement.scrollWidth <= innerWidth"
)


@contextmanager
def proxy(target, strips):
    """Plain HTTP only, with no websockets, and each answer buffered whole."""

    class Forward(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith("/class/game/"):
                self.send_error(404)
                return
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            with suppress(OSError):
                far = HTTPConnection(urlsplit(target).netloc)
                path = self.path.removeprefix("/class/game" * strips)
                far.request(self.command, path, body, dict(self.headers))
                reply = far.getresponse()
                self.send_response_only(reply.status)
                for header in reply.getheaders():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(reply.read())

        do_GET = do_POST = forward

    with ThreadingHTTPServer(("127.0.0.1", 0), Forward) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{relay.server_port}/class/game/"
        relay.shutdown()


def step(wall, *labels):
    for label in labels:
        at = wall.locator("#steps [name=at]").first
        before = at.input_value()
        wall.get_by_role("button", name=label, exact=True).click()
        expect(at).not_to_have_value(before)


def click_on(wall, key="PageDown"):
    """Press the clicker, once the last press can no longer be taken for a bounce."""
    expect(wall.locator("#steps")).not_to_have_attribute("aria-disabled", "true")
    wall.keyboard.press(key)


def measure(phone, effort):
    phone.get_by_role("slider").fill(str(effort))
    expect(phone.locator("output").first).to_have_text(f"{effort}%")
    phone.locator("[value=measure]").click()
    expect(phone.locator("main")).to_contain_text(f"You chose {effort}% effort")


def plotted(wall, chart="headline"):
    if chart != "headline" and not wall.locator(".more[open]").count():
        wall.get_by_text("Details", exact=True).click()
    plot = wall.locator(f"[data-chart={chart}] .js-plotly-plot")
    return {trace["name"]: trace for trace in plot.evaluate("plot => plot.data")}


def assert_choices_in_view(phone):
    controls = phone.locator("main").locator("button, input:not([type=hidden])")
    expect(controls.first).to_be_visible()
    for control in controls.all():
        expect(control).to_be_in_viewport(ratio=1)


def coins(phone, part):
    return float(phone.inner_text(part).split()[0].replace("−", "-"))


def assert_fit_to_be_seen(*pages):
    for page in pages:
        assert page.evaluate(FITS)
        assert not Axe().run(page).response["violations"]


def test_a_whole_game(visit, tmp_path):
    with live(tmp_path) as server, proxy(server.url, strips=True) as url:
        wall = visit().page
        wall.goto(links(server)[1].replace(server.url, url))
        expect(wall.locator("#people")).to_contain_text("Nobody has come in")
        assert wall.url == url + "host"
        (qr,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(wall.screenshot())))
        visits = [visit(width=320, height=568) for _ in range(3)]
        phones = ann, bo, cy = [each.page for each in visits]
        ann.goto(qr.text)
        bo.goto(qr.text)
        cy.goto("http://" + wall.inner_text(".address"))
        expect(wall.locator(".invitation .bad")).to_have_text("No phone can reach this address.")
        for code in ("wrong", wall.inner_text(".code")):
            cy.get_by_label("The code on the lecturer's screen").fill(code)
            with cy.expect_navigation():
                cy.keyboard.press("Enter")
        cy.go_back()
        expect(wall.locator("#count")).to_have_text("3 here")
        assert ann.url.startswith(url + "?seat=")
        assert_fit_to_be_seen(wall, ann)

        step(wall, "Start the paper's game", "Open round 1")
        assert_fit_to_be_seen(wall, ann)
        ann.get_by_role("button", name="Measure").click()
        expect(ann.get_by_role("alert")).to_have_text("Choose your effort on the slider first.")
        measure(ann, 30)
        ann.get_by_text("Change my answer").click()
        for phone, effort in zip(phones, (0, 50, 100), strict=True):
            measure(phone, effort)
        expect(wall.locator("#count")).to_have_text("3 of 3 have answered")
        wall.get_by_role("button", name="Close the round").dblclick(delay=60)
        expect(wall.locator("main h1")).to_have_text("The round has closed")
        step(wall, "Reveal the results")
        assert plotted(wall)["a player"]["y"] == [3, 1, -1]
        expect(wall.locator(".headline .key li")).to_have_text(["●a player", "in theory"])
        expect(wall.locator(".headline .key path")).to_have_css("stroke-dasharray", "6px, 3px")
        assert [coins(phone, ".net") for phone in phones] == [3, 1, -1]
        assert_fit_to_be_seen(wall, ann)

        step(wall, "Next stage")
        wall.get_by_label("Bonus b").fill("12")
        click_on(wall)
        expect(bo.locator("h1")).to_have_text("How hard will you try?")
        expect(bo.locator(".rule")).to_have_text("12 − 1 × gap²")
        second_tab = ann.context.new_page()
        second_tab.goto(url)
        measure(second_tab, 100)
        expect(ann.locator("h1").first).to_have_text("Your answer is in")
        second_tab.close()
        bo.reload()
        measure(bo, 100)
        step(wall, "Close the round", "Reveal the results")
        mine, hers = zip(*[iter(plotted(wall, "estimates")["a reading"]["y"])] * 10, strict=True)
        pay = 12 - sum((x - y) ** 2 for x, y in zip(mine, hers, strict=True)) / 10
        expect(ann.locator("b.peer")).to_have_text("Azure Badger")
        assert [coins(ann, part) for part in (".pay", ".cost", ".total")] == pytest.approx(
            [pay, -4, 3 + pay - 4], abs=0.006
        )
        expect(cy.locator("h1")).to_have_text("No answer of yours counted")

        step(wall, "Next stage", "Open round 1")
        assert_choices_in_view(cy)
        cy.get_by_role("button", name="Stay out").click()
        for phone in (ann, bo):
            phone.get_by_role("button", name="Join").click()
        expect(wall.locator("#count")).to_have_text("3 of 3 have answered")
        step(wall, "Close the round", "Reveal the results", "Show unravelling", "Open round 1")
        assert_choices_in_view(cy)
        sensor = coins(cy, ".sensor")
        cy.get_by_role("button", name="Stay out").click()
        measure(ann, 0)
        measure(bo, 0)
        expect(wall.locator("#count")).to_have_text("3 of 3 have answered")
        step(wall, "Close the round", "Reveal the results")
        assert plotted(wall)["stayed out"]["x"] == [sensor]
        expect(wall.locator("main")).to_contain_text("these peers make joining a loss")
        assert wall.evaluate(FITS)

        step(wall, "Next stage", "Open round 1")
        assert_choices_in_view(ann)
        for phone, typed in ((ann, "warm"), (ann, "20,5"), (bo, "20.5"), (cy, "20.5")):
            phone.locator("#typed").fill(typed)
            phone.keyboard.press("Enter")
            if typed == "warm":
                expect(ann.get_by_role("alert")).to_contain_text("must be a number, not “warm”")
        expect(wall.locator("#count")).to_have_text("3 of 3 have answered")
        step(wall, "Close the round", "Reveal the results", "Menu", "Debrief")
        assert list(plotted(wall).values())[1]["y"][::4] == pytest.approx([9, 27.99])
        assert_fit_to_be_seen(wall)
        wall.get_by_text("Details", exact=True).click()
        efforts = wall.locator(".figures .card:nth-child(2) strong")
        expect(efforts).to_have_text(["50%", "100%", "100%", "0%", "0%"])
        assert_fit_to_be_seen(wall)
        step(wall, "Back to the menu")
        with wall.expect_download() as saved:
            wall.get_by_role("link", name="readings", exact=True).click()
        assert saved.value.path().read_text("utf-8-sig").count("20.5,") >= 27
        assert not [each.foreign_requests(url) for each in visits if each.foreign_requests(url)]


def test_the_dots_and_a_poll_with_robots_through_a_restart(visit, tmp_path):
    wall, phone = visit(width=1024).page, visit(width=390, height=700).page
    with live(tmp_path) as server, proxy(server.url, strips=False) as url:
        join, key = (link.replace(server.url, url) for link in links(server))
        wall.goto(key)
        phone.goto(join)
        wall.get_by_text("Polls, robots").click()
        wall.get_by_label("colluding robots").fill("1")
        wall.keyboard.press("Tab")
        expect(wall.locator("#count")).to_have_text("1 here, 1 robot")
        step(wall, "Start the dots", "Show picture 1")
        expect(wall.get_by_role("img", name="Many dots")).to_be_in_viewport(ratio=1)
        count = wall.locator("main circle").count()
        phone.get_by_role("textbox").fill("999")
        phone.keyboard.press("Enter")
        expect(phone.locator("#refusal")).to_contain_text("from 1 to 300")
        refusal, field = (phone.locator(each).bounding_box() for each in ("#refusal", "#guess"))
        assert refusal["y"] + refusal["height"] < field["y"]  # A keyboard covers what is below.
        phone.get_by_role("textbox").fill("60")
        server.process.kill()
        phone.keyboard.press("Enter")
        expect(phone.get_by_role("status")).to_contain_text("No answer from the game")
        with live(tmp_path, "--no-browser"):
            expect(phone.locator("main")).to_contain_text("You guessed 60")
            expect(wall.locator("#count")).to_have_text("2 of 2 have answered")
            step(wall, "Stop here")
            drawn = plotted(wall)
            assert (drawn["the estimate"]["y"], drawn["the truth"]["y"][0]) == ([70], count)
            assert coins(phone, ".pay") == 10 - 0.005 * 20**2
            assert_fit_to_be_seen(wall, phone)

            step(wall, "Back to the menu")
            wall.get_by_text("Polls, robots").click()
            wall.get_by_label("A lesson's prediction").select_option("6-break-it/cheat")
            step(wall, "Ask as a poll")
            phone.locator("[name=choice]").nth(1).click()
            expect(wall.locator("#count")).to_have_text("2 of 2 have answered")
            expect(wall.locator("dd b")).to_have_count(0)
            click_on(wall)
            expect(wall.locator("#steps")).to_contain_text("Reveal the results")
            step(wall, "Reveal the results")
            expect(wall.locator("dd b")).to_have_text(["0", "1", "0", "0"])
            step(wall, "Show the answer")
            expect(phone.locator("h1")).to_have_text("Not quite")
            assert_fit_to_be_seen(wall, phone)


def test_a_hurried_host_and_a_hurried_student(visit, tmp_path):
    wall, phone, moved = visit().page, visit(width=320, height=568).page, visit(width=390).page
    with live(tmp_path) as server:
        join, key = links(server)
        wall.goto(key)
        phone.goto(join)
        heading = wall.locator("main h1").first
        wall.get_by_label("Ask for names").check()
        phone.get_by_label("Your name or student number").fill("007")
        phone.keyboard.press("Enter")
        expect(phone.locator("h1")).to_have_text("You are Amber Otter")
        assert "\n007,Amber Otter," in Host(key).get("participation.csv").text

        wall.get_by_label("Lock the door").check()
        click_on(wall)
        wall.get_by_label("Timer").select_option("120")
        wall.get_by_label("Timer").focus()
        click_on(wall)
        wall.wait_for_timeout(250)
        wall.keyboard.press("PageDown")
        measure(phone, 70)
        click_on(wall, "PageUp")
        expect(wall.get_by_role("dialog")).to_contain_text("discard its answers (1 so far)?")
        wall.keyboard.press("PageUp")
        expect(wall.get_by_role("dialog")).to_have_count(0)
        expect(heading).to_have_text("Choose on your phone")
        expect(wall.get_by_label("Timer")).to_have_value("120")
        click_on(wall)
        expect(heading).to_have_text("The round has closed")
        click_on(wall, "PageUp")
        expect(heading).to_have_text("Choose on your phone")
        step(wall, "Close the round", "Reveal the results", "Open round 2")
        expect(phone.get_by_role("slider")).to_have_value("70")

        step(wall, "Close the round", "Reveal the results", "Menu")
        wall.get_by_role("button", name="Start the paper's game").click()
        expect(wall.get_by_role("dialog")).to_contain_text("A game is in progress")
        wall.get_by_role("button", name="Cancel").click()
        step(wall, "Start the dots", "Show picture 1")
        expect(phone.locator("#guess")).to_be_focused()
        phone.keyboard.type("7")
        step(wall, "Next picture")
        expect(phone.get_by_role("alert")).to_contain_text("Picture 1 closed before you sent")
        phone.keyboard.type("5\n")
        expect(phone.locator("#guess")).to_have_value("")
        expect(wall.locator("#count")).to_contain_text("0 of 1")

        wall.get_by_role("button", name="Players").click()
        wall.get_by_role("button", name="Remove").click()
        expect(phone.locator("h1")).to_have_text("You are out of the game")
        wall.get_by_role("button", name="Let back in").click()
        moved.goto(phone.url)
        moved.get_by_role("button", name="Yes, back to my seat").click()
        expect(moved.locator("#top")).to_have_text("Amber Otter")
        expect(moved.locator("h1")).to_have_text("Picture 2 of 10")
        again = visit(width=390).page
        wall.get_by_role("button", name="Close", exact=True).click()
        assert Host(key).post("command", locked=False).ok
        again.goto(join)
        again.get_by_text("Changing browsers?").click()
        again.get_by_label("Already had a seat?").fill(phone.url.rpartition("=")[2])
        again.keyboard.press("Enter")
        expect(again.locator("#top")).to_have_text("Amber Otter")
        moved.locator("#guess").fill("50")
        moved.keyboard.press("Enter")
        expect(wall.locator("#count")).to_contain_text("1 of 1")
        wall.get_by_role("button", name="Undo").click()
        step(wall, "Yes")
        expect(moved.locator("h1")).to_have_text("Picture 1 of 10")


def test_every_poll_fits_a_small_projector(visit, tmp_path):
    wall, overflowing = visit(width=1024).page, []
    with live(tmp_path) as server:
        wall.goto(links(server)[1])
        host = Host(links(server)[1])
        host.post("command", honest=9)
        options = wall.get_by_label("A lesson's prediction").locator("option")
        expect(options.first).to_be_attached()
        polls = options.evaluate_all("all => all.map((each) => each.value)")
        for poll in polls:
            for steps in ([poll], ["close", "reveal", "explain"]):
                host.take(*steps)
                expect(wall.locator("#steps [name=at]").first).to_have_value(str(host.at()))
                overflowing += [(poll, steps)] * (not wall.evaluate(FITS))
            host.take("menu")
    assert len(polls) > 7
    assert not overflowing
