"""The dashboard, a lesson and the game in Firefox, and in WebKit as a stand-in for Safari."""

import pytest

from tests.browser.servers import eventually, theseus
from tests.game.clients import Host, links, live

from .checks import SLIDER, follows_a_slider_to_the_last_round, settled
from .other_browsers import LEFT, evaluator, firefox, webkit


@pytest.mark.parametrize("start", [firefox, webkit])
def test_the_dashboard_a_lesson_and_back(start, tmp_path):
    with theseus() as server, start(tmp_path) as browser:
        evaluate = evaluator(browser)

        def works():
            follows_a_slider_to_the_last_round(
                evaluate, lambda: browser.find(SLIDER).send_keys(LEFT)
            )

        browser.open(server.url)
        works()
        browser.find(".ts-tools > button:nth-last-child(2)").click()
        eventually(lambda: evaluate("location.search === '?preset=default'"))
        browser.find(".ts-bar summary").click()
        browser.find(".ts-bar .ts-menu a").click()
        eventually(lambda: evaluate("Boolean(document.querySelector('.ts-question button'))"))
        settled(evaluate)
        browser.run("history.back()")
        eventually(lambda: evaluate("Boolean(document.querySelector('.ts-explore'))"))
        eventually(
            lambda: (
                evaluate("Boolean(document.querySelector('.ts-side'))")
                and len(server.kernels()) == 1
            )
        )
        works()


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_phone_and_the_wall_of_the_live_game(start, tmp_path):
    with live(tmp_path / "game") as server, start(tmp_path) as browser:

        def shows(words):
            eventually(lambda: words in browser.run("return document.body.innerText"))

        join, key = links(server)
        host = Host(key)
        browser.open(join)
        shows("You are Amber Otter")
        host.post("command", lazy=1)
        host.take("paper", "open")
        shows("How hard will you try?")
        browser.find("#effort").send_keys(LEFT)
        browser.find("[value=measure]").click()
        shows("You chose 45% effort")
        host.take("close", "reveal")
        shows("You made 1.2 coins")
        browser.open(key)
        netted = "return document.querySelector('[data-chart=headline] .js-plotly-plot')?.data[0].y"
        assert eventually(lambda: browser.run(netted)) == pytest.approx([1.2, 3])
