"""A game on a Jupyter server, where a browser with no account must reach the game and no more."""

import re
from importlib.resources import files

import requests

from tests.browser.lecture import end_the_game, play_a_round, start_a_game
from tests.browser.servers import eventually

API = (files("jupyter_server") / "services/api/api.yaml").read_text()
API_ROUTES = [
    re.sub(r"{\w+}", "0-0-0-0-0", path) for path in re.findall(r"^  /(api/\S+):", API, re.M)
]
OTHER_ROUTES = [
    *("lab", "lab/api/settings", "lab/api/workspaces", "metrics", "api/shutdown", "api/contents"),
    *("files/notebooks/dashboard.ipynb", "files/theseus-live/game.sqlite"),
    *("voila", "voila/tree", "voila/render/notebooks/dashboard.ipynb", "voila/api/contents"),
    *("theseus/api/game", "theseus/ended-game", "theseus/extensions/anywidget/package.json"),
]
HOST_ROUTES = [
    "host",
    "host-state",
    "command",
    "end",
    "results.csv",
    "theseus-live.zip",
    "plotly.js",
]
PLAYER_ROUTES = ["", "state", "answer", "student-id", "phone.js"]

# This is what a script could do, if one ever got into a page of the game.
TRY_THE_POLICY = """async (base) => {
  document.head.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
  const fetched = await fetch(base + "api/status").then(() => true, () => false);
  return { ran: Boolean(window.ran), fetched };
}"""


def let_through(page, base, routes):
    """The requests of this browser that get neither an error nor a redirect to a login page."""
    passed = []
    for route in routes:
        for method in ("GET", "POST", "PUT", "DELETE"):
            reply = page.request.fetch(base + route, method=method, data={}, max_redirects=0)
            to_login = re.search(r"/login\?|/oauth2/authorize\?", reply.headers.get("location", ""))
            if reply.status not in (403, 404, 405) and not to_login:
                passed.append((method, route, reply.status))
    return passed


def jupyter_token(v, base):
    """The lecturer's own token, which her JupyterLab page has."""
    page = v.page.request.get(base + "lab", headers={"Sec-Fetch-Mode": "navigate"}).text()
    return re.search(r'"token": "([^"]+)"', page)[1]


def a_class_plays(v, visit, base, warning, notice):
    """`v` is the lecturer at her dashboard, and `base` is the address of her server."""
    student, game = visit(width=360, height=640), base + "play/"
    phone, token = student.page, jupyter_token(v, base)
    owner = {"headers": {"Authorization": f"token {token}"}, "timeout": 60}

    def last_activity():
        return requests.get(base + "api/status", **owner).json()["last_activity"]

    assert not let_through(phone, game, HOST_ROUTES + PLAYER_ROUTES)
    wall, link = start_a_game(v, warning)
    assert link.startswith(game)
    assert wall.get_by_label("Ask for names").count() == ("Binder" not in warning)
    play_a_round(wall, phone, link)

    assert len(API_ROUTES) > 10
    assert not let_through(phone, base, API_ROUTES + OTHER_ROUTES)
    assert not let_through(phone, game, HOST_ROUTES)
    with_game_key = phone.request.get(f"{base}api/contents?{link.partition('?')[2]}")
    assert with_game_key.status == 403

    assert all(url.startswith(game) for url in student.requests)
    hers = [cookie for cookie in phone.context.cookies() if "theseus" in cookie["name"]]
    assert [(cookie["path"].endswith("/play"), cookie["httpOnly"]) for cookie in hers] == [
        (True, True)
    ]
    for text in (link, phone.content(), wall.content(), str(phone.context.cookies())):
        assert token not in text
    assert phone.evaluate(TRY_THE_POLICY, base) == {"ran": False, "fetched": False}

    v.page.goto("about:blank")  # The game outlives the dashboard's kernel, and is activity itself.
    eventually(lambda: not requests.get(base + "api/kernels?no_track_activity=1", **owner).json())
    phone.wait_for_timeout(2000)
    before = last_activity()
    phone.reload()
    eventually(lambda: last_activity() > before, 10)

    end_the_game(wall, phone, notice)
    assert not let_through(phone, game, HOST_ROUTES + PLAYER_ROUTES)
    assert not let_through(phone, base, OTHER_ROUTES)
    assert not let_through(wall, game, HOST_ROUTES)
