"""A page that fails while it loads tries again by itself, and in the end says what happened."""

import re

import pytest
from playwright.sync_api import expect

from .relay import Relay
from .servers import eventually

pytestmark = pytest.mark.jupyter_errors

LINK, LESSON = "?workers=150&trials=200", "lessons/2-truth-discovery.ipynb"
CHANNELS = re.compile("/channels")
LATE_TIMERS = """{
  const punctual = setTimeout;
  window.setTimeout = (act, ms, ...rest) => punctual(act, ms === 100 ? 8000 : ms, ...rest);
}"""


def documents(v):
    return [url for url in v.requests if re.search(r"/(\?|lessons/)", url)]


def shows_the_link(v, server, loads):
    v.idle().plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
    v.type("Workers S", 120)
    v.plots("feasible", "feasible range", "x", [0.1741, 0.3345], abs=1e-4)
    expect(v.page).to_have_url(server.url + "?workers=120&trials=200")
    assert len(documents(v)) == loads


def kill_kernel(v, server):
    """Kill this page's kernel. Its command line has its id."""
    name = v.page.locator("#ts-opening").get_attribute("data-kernel")
    eventually(lambda: [k.kill() or k for k in server.kernels() if name in " ".join(k.cmdline())])


def spoil_states(v, spoil, times):
    """Let `spoil` handle the message with all the widgets, on the first few sockets."""
    spoiled = []

    def connect(socket):
        def receive(message):
            message_bytes = message.encode() if isinstance(message, str) else message
            if b"update_states" in message_bytes and len(spoiled) < times:
                spoiled.append(socket)
                spoil(socket, message)
            else:
                socket.send(message)

        socket.connect_to_server().on_message(receive)

    v.page.route_web_socket(CHANNELS, connect)
    return spoiled


def drop(socket, _):
    socket.close(code=1011)


def lose_one_widget(socket, message):
    """Rename the last child of a box, so that its model is not found."""
    pattern, other = r'("children": ?\[[^\]]*IPY_MODEL_)\w{4}(\w*"\])', r"\g<1>lost\2"
    if isinstance(message, bytes):
        pattern, other = pattern.encode(), other.encode()
    changed, count = re.subn(pattern, other, message, count=1)
    assert count
    socket.send(changed)


def test_timers_that_run_late_on_a_busy_machine_do_not_even_cost_a_reload(server, visit):
    """The widget manager looks for a model every 100 ms, and gives up after 2 s."""
    v = visit(script=LATE_TIMERS)
    v.page.goto(server.url + LINK)
    shows_the_link(v, server, loads=1)


def test_a_kernel_that_dies_between_the_page_and_its_socket(server, visit):
    v = visit()
    v.page.route("**/voila.js", lambda route: (kill_kernel(v, server), route.continue_()), times=1)
    v.page.goto(server.url + LINK, wait_until="commit")
    shows_the_link(v, server, loads=2)


def test_a_kernel_that_dies_while_the_server_is_still_sending_the_page(server, visit):
    visit().page.goto(server.url, wait_until="commit")  # It takes the spare kernel.
    v = visit()
    v.page.goto(server.url + LINK, wait_until="commit")
    kill_kernel(v, server)
    shows_the_link(v, server, loads=2)


@pytest.mark.parametrize("spoil", [drop, lose_one_widget])
def test_a_socket_that_drops_or_a_widget_that_is_missing(server, visit, spoil):
    v = visit()
    spoil_states(v, spoil, times=1)
    v.page.goto(server.url + LINK, wait_until="commit")
    shows_the_link(v, server, loads=2)


def test_a_socket_that_stalls_for_good(server, visit):
    v = visit()
    v.page.clock.install()
    stalled = []
    v.page.route_web_socket(
        CHANNELS, lambda s: s.connect_to_server() if stalled else stalled.append(s)
    )
    v.page.goto(server.url + LINK)
    v.sees(lambda: len(stalled), 1)
    while len(documents(v)) == 1:
        v.page.clock.run_for(10_000)
        v.page.wait_for_timeout(100)
    shows_the_link(v, server, loads=2)


def test_after_three_attempts_a_lesson_says_why_and_its_button_brings_the_answers_back(
    server, visit
):
    v = visit(server.url + LESSON)
    v.page.locator(".ts-question button:visible").first.click()
    v.idle().press("Show the answer")
    answered = v.idle().page.locator(".ts-answered").all_inner_texts()
    spoil_states(v, drop, times=3)
    v.page.reload(wait_until="commit")
    opening = v.page.locator("#ts-opening")
    expect(opening).to_contain_text("could not start. The connection", timeout=240_000)
    assert len(documents(v)) == 1 + 3
    v.press("Try again")
    assert v.idle().page.locator(".ts-answered").all_inner_texts() == answered != []
    expect(v.page).to_have_url(server.url + LESSON)


def test_while_the_server_is_away_the_page_stays_and_is_not_replaced_by_the_browsers_error(
    server, visit
):
    v = visit()
    with Relay(server.url) as network:
        spoil_states(v, lambda socket, _: (network.cut(), drop(socket, _)), times=1)
        v.page.goto(network.url + LINK, wait_until="commit")
        expect(v.control("Try again", "button")).to_be_visible(timeout=240_000)
        network.restore()
        v.press("Try again")
        shows_the_link(v, network, loads=2)


def test_a_page_whose_own_response_breaks_off_is_loaded_again(server, visit):
    """The break comes while the parser waits for the first file that the page names."""
    with Relay(server.url) as network:
        v, held = visit(), []
        v.page.route("**/voila-style.js", lambda route: held.append(route), times=1)
        v.page.goto(network.url + LINK, wait_until="commit")
        v.sees(lambda: len(held), 1)
        network.cut()
        network.restore()
        held[0].abort()
        shows_the_link(v, network, 2)
        v.page.goto("about:blank")


def test_a_page_that_she_began_to_leave_offers_to_load_again(server, visit):
    v = visit()
    v.page.route("**/voila.js", lambda route: None)
    v.page.route("**/nowhere", lambda route: route.fulfill(status=204))
    v.page.goto(server.url + LINK, wait_until="commit")
    v.page.locator("#ts-opening").evaluate("() => location.assign('/nowhere')")
    v.control("Try again", "button").wait_for()
    v.page.unroute("**/voila.js")
    v.press("Try again")
    shows_the_link(v, server, 2)
