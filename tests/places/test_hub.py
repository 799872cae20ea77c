"""A real JupyterHub behind its proxy, on the versions that Binder locks."""

import re
import shutil
import subprocess
import sys
import textwrap
import warnings
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from tests.browser.fixtures import missing
from tests.browser.relay import Relay
from tests.browser.servers import TOKEN, eventually, free_port, jupyterlab, running
from tests.helpers import ROOT

from . import environments
from .checks import works_in_chromium
from .game_checks import a_class_plays
from .labs import TALL, works_through_lab_2

PAGE = "voila/render/notebooks/dashboard.ipynb"
CONFIG = """
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.JupyterHub.authenticator_class = "dummy"
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{homes}/{{username}}"
c.Spawner.http_timeout = 180
c.Spawner.args = [
    "--allow-root",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]

def prepare(spawner):
    if spawner.user.name == "plain":
        off = dict.fromkeys(
            ["theseus_core.server.jupyter_extension", "theseus_core.game.game_extension"], False
        )
        spawner.args = [*spawner.args, f"--ServerApp.jpserver_extensions={{off}}"]
    if spawner.user.name == "binder":
        spawner.cmd = ["jupyterhub-singleuser"]
        spawner.environment = dict(
            BINDER_LAUNCH_HOST="https://binder.example/",
            BINDER_PERSISTENT_REQUEST="v2/gh/o/r/abc",
            CPU_LIMIT="1",
        )

c.Spawner.pre_spawn_hook = prepare
"""


@pytest.fixture(scope="module")
def binder():
    return environments.binder()


@pytest.fixture(scope="module")
def hub(binder, tmp_path_factory):
    if not shutil.which("npm"):
        missing("npm, for the hub's proxy")
    with running_hub(binder, tmp_path_factory.mktemp("hub")) as server:
        yield server


def running_hub(binder, homes):
    """A hub that is set up as the docs say.

    The user "binder" starts in a copy of the repository's files, and "plain" without our extensions.
    """
    shutil.copytree(ROOT / "notebooks", homes / "binder/notebooks")
    shutil.copy(ROOT / "voila.json", homes / "binder")
    documented = re.search(r"```python\n(.*?) *```", (ROOT / "docs/hosting.md").read_text(), re.S)
    ports = [free_port() for _ in range(3)]
    config = CONFIG.format(ports=ports, homes=homes) + textwrap.dedent(documented[1])
    (homes / "jupyterhub_config.py").write_text(config)
    path = environments.on_path(f"{binder}:{environments.hub_proxy()}")
    ready = r"(?<=JupyterHub is now running at )http://127\.0\.0\.1:\d+"
    return running([binder / "jupyterhub"], ready, homes, PATH=path)


def log_in(v, hub, user, path):
    v.page.goto(f"{hub.url}/hub/user-redirect/{path}")
    v.page.get_by_label("Username").fill(user)
    v.page.get_by_role("button", name="Sign in").click()
    v.page.wait_for_url(f"{hub.url}/user/{user}/**", timeout=240_000, wait_until="commit")
    try:
        v.page.wait_for_load_state(timeout=90_000)
    except PlaywrightTimeout:  # On a busy machine, a new server's first page has been seen to hang.
        warnings.warn(f"The first page of {user} hung, and was reloaded.", stacklevel=2)
        v.page.reload()
    v.requests.clear()
    return v


def test_post_build_leaves_binders_locked_versions_in_place(binder):
    installed, locked = environments.versions(binder), environments.binder_lock()
    for name in (
        "ipykernel",
        "ipywidgets",
        "jupyter-server",
        "jupyterhub",
        "jupyterlab",
        "tornado",
    ):
        assert installed[name] == locked[name]


def test_post_build_installs_the_rest_at_our_locked_versions(binder):
    installed, ours = environments.versions(binder), environments.locked(binder / "python")
    for name in ("numpy", "scipy", "voila", "plotly", "anywidget", "python-calamine"):
        assert installed[name] == ours[name]


def test_a_binder_launch(hub, visit):
    v = log_in(visit(), hub, "binder", PAGE)
    works_in_chromium(v)
    v.press("Copy link")
    link = urlsplit(v.control("Link to this scenario", "textbox").input_value())
    assert parse_qs(link.query) == {"urlpath": [f"{PAGE}?workers=120"]}
    v.press("Sensitivity", "tab")
    assert len(v.idle().trace("sweep", "now")["x"]) == 1
    for until in ("commit", "commit", "load"):
        v.page.reload(wait_until=until)
        v.page.get_by_text("Starting Theseus").or_(v.page.locator(".ts-bar")).first.wait_for()
    v.page.locator(".ts-bar").wait_for()
    eventually(lambda: len(hub.kernels()) == 1)
    v.page.goto("about:blank")
    eventually(lambda: not hub.kernels())


def test_behind_a_proxy_that_holds_responses_back_the_opening_shows_and_reloads_strand_no_kernel(
    hub, visit
):
    with Relay(hub.url, buffering=True) as network:
        v = log_in(visit(), SimpleNamespace(url=network.url.rstrip("/")), "binder", "api/status")
        eventually(lambda: not hub.kernels())
        address, shown, started = f"{network.url}user/binder/{PAGE}?workers=150", [], set()
        v.page.expose_function("report", shown.append)
        v.page.add_init_script(
            "addEventListener('beforeunload', () => report(document.body.innerText))"
        )
        for reloads in range(1, 5):
            v.page.goto(address, wait_until="commit")
            v.sees(lambda: started.update(hub.kernels()) or len(started), reloads)
        assert "How do you pay for careful work" in shown[0]
        assert "Starting Theseus" in shown[0]
        v.idle().plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
        expect(v.page).to_have_url(address)
        eventually(lambda: len(hub.kernels()) == 1)
        v.page.goto("about:blank")
        eventually(lambda: not hub.kernels())


@pytest.mark.jupyter_errors
def test_a_student_on_a_hub_with_no_clone_and_the_extension_switched_off(hub, visit):
    v = log_in(visit(), hub, "plain", PAGE)
    works_in_chromium(v)
    assert not [url for url in v.requests if "/theseus/" in url]
    assert not v.foreign_requests(hub.url)
    assert not [url for url in v.requests if "jupyterlab-plotly" in url]
    v.press("Live game")
    expect(v.page.get_by_role("dialog")).to_contain_text("administrator has switched that off")
    v.press("Close")
    v.page.evaluate("""() => {
      const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
      const headers = { "X-XSRFToken": document.cookie.match(/_xsrf=([^;]+)/)[1] };
      return fetch(`${baseUrl}api/kernels/${kernelId}`, { method: "DELETE", headers });
    }""")
    expect(v.page.locator(".ts-lost")).to_be_visible()


@pytest.mark.parametrize("user", ["binder", "student"])
def test_a_first_visit_is_compressed_and_a_second_is_cached(hub, visit, user):
    with Relay(hub.url) as network:
        origin = SimpleNamespace(url=network.url.rstrip("/"))
        v, refused, carried = log_in(visit(), origin, user, "api/status"), [], []
        v.page.on("response", lambda reply: reply.status >= 400 and refused.append(reply.url))
        for _ in range(2):
            network.carried = 0
            v.open(f"{network.url}user/{user}/{PAGE}?preset=story")
            carried.append(network.carried)
        print(f"{user}: the two visits carried {carried} bytes")
        assert v.typed("Workers S") == 40
        assert (carried[0] < 3_500_000, carried[1] < 500_000) == (True, True), carried
        assert not [url for url in refused if "/theseus/" in url]
        plotly = next(url for url in v.requests if "/theseus/plotly" in url)
        assert requests.get(plotly, allow_redirects=False, timeout=60).status_code in (302, 403)
        v.page.goto("about:blank")


@pytest.mark.parametrize(
    ("user", "warning", "notice"),
    [
        ("lecturer", "anyone who can reach this site", "lecturer/theseus-live"),
        ("binder", "deleted when Binder stops", "Download the data now"),
    ],
)
def test_a_lecturer_starts_a_game_on_the_hub(hub, visit, user, warning, notice):
    v = log_in(visit(), hub, user, PAGE).idle()
    a_class_plays(v, visit, f"{hub.url}/user/{user}/", warning, notice)


def test_a_lecturer_starts_a_game_on_a_server_with_a_token_as_public_binders_have(binder, visit):
    options = ["--ServerApp.allow_origin=*"]
    with jupyterlab(binder / "python", options, BINDER_LAUNCH_HOST="https://x.example/") as server:
        v = visit(f"{server.url}{PAGE}?token={TOKEN}")
        a_class_plays(v, visit, server.url, "deleted when Binder stops", "Download the data now")


@pytest.mark.jupyter_errors
def test_jupyterlab_on_the_hub(hub, visit):
    v = log_in(visit(height=1400), hub, "student", "lab/tree/notebooks/dashboard.ipynb")
    works_in_chromium(v.run_all_cells())


@pytest.mark.jupyter_errors
def test_a_lab_on_binder(hub, visit):
    v = log_in(visit(height=TALL), hub, "binder", "lab/tree/notebooks/index.ipynb")
    v.press("Design a campaign", "link")
    works_through_lab_2(v)
    assert not v.foreign_requests(hub.url)


def test_repo2docker_uses_the_binder_folder():
    command = [
        sys.executable,
        "-m",
        "repo2docker",
        "--no-build",
        "--user-id=1000",
        "--user-name=jovyan",
        ROOT,
    ]
    dockerfile = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert re.search(r"env update .*binder/environment.yml", dockerfile)
    assert "RUN ./binder/postBuild" in dockerfile
