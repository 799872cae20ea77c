"""A lecturer starts a game from her dashboard, a student plays a round, and the lecturer ends it."""

import csv
import io
import zipfile

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from .test_live import coins, measure, plotted, step


def start_a_game(v, warning):
    """Press the dashboard's two buttons, and return the host's page and its decoded QR code."""
    v.press("Live game")
    expect(v.page.get_by_role("dialog").locator(".ts-warning")).to_contain_text(warning)
    with v.page.context.expect_page() as opened:
        v.press("Start a game")
    wall = opened.value
    wall.set_default_timeout(60_000)
    wall.on("pageerror", lambda error: v.errors.append(str(error)))
    wall.on("console", lambda note: "Security Policy" in note.text and v.errors.append(note.text))
    expect(wall.locator("#people")).to_contain_text("Nobody has come in")
    assert wall.url.endswith("/host")
    (qr,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(wall.screenshot())))
    return wall, qr.text


def play_a_round(wall, phone, link):
    """Under the flat pay of 3 coins, no effort costs nothing."""
    phone.goto(link)
    expect(phone.locator("h1")).to_have_text("You are Amber Otter")
    wall.get_by_text("Polls, robots").click()
    wall.get_by_label("honest robots").fill("3")
    wall.keyboard.press("Tab")
    expect(wall.locator("#count")).to_contain_text("3 robots")
    step(wall, "Start the paper's game", "Open round 1")
    measure(phone, 0)
    step(wall, "Close the round", "Reveal the results")
    assert coins(phone, ".net") == 3
    assert plotted(wall)


def end_the_game(wall, phone, notice):
    """End it from the menu, and return the download, in which the student's round must be."""
    step(wall, "Menu")
    wall.get_by_role("link", name="End the game").click()
    with wall.expect_download() as early:
        wall.get_by_role("link", name="Download the game").click()
    assert "theseus-live/game.sqlite" in zipfile.ZipFile(early.value.path()).namelist()
    wall.get_by_role("button", name="End the game for everybody").click()
    expect(wall.locator("h1")).to_have_text("The game has ended")
    wall.reload()
    expect(wall.locator("main")).to_contain_text(notice)
    expect(phone.locator("#offline")).to_contain_text("The lecturer has ended it")
    with wall.expect_download() as download:
        wall.get_by_role("link", name="Download the game").click()
    archive = zipfile.ZipFile(download.value.path())
    rows = csv.DictReader(io.StringIO(archive.read("theseus-choices-and-pay.csv").decode()))
    assert [float(row["pay"]) for row in rows if row["player"] == "Amber Otter"] == [3]
    return archive
