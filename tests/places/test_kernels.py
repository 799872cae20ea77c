"""Each page has a kernel: visitors are kept apart, cannot run code, and leave no kernel behind."""

import json
import signal
import sys
from pathlib import Path

import psutil
from playwright.sync_api import expect

from tests.browser.servers import TOKEN, theseus

# Sends an execute_request and then a kernel_info_request down the page's own kernel connection.
RUN_CODE = """(code) => new Promise((done) => {
  const { kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernelId}/channels?session_id=t`);
  const send = (msg_type, content) => socket.send(JSON.stringify({
    header: { msg_id: msg_type, msg_type, session: "t", username: "", version: "5.3" },
    parent_header: {}, metadata: {}, channel: "shell", content }));
  socket.onopen = () => { send("execute_request", { code, silent: false }); send("kernel_info_request", {}); };
  socket.onmessage = ({ data }) => JSON.parse(data).msg_type === "kernel_info_reply" && done(true);
})"""


def test_visitors_are_apart_a_closed_page_frees_its_kernel_and_ctrl_c_frees_the_rest(visit):
    with theseus() as server:
        listening = [
            c for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"
        ]
        assert [c.laddr.ip for c in listening] == ["127.0.0.1"]
        assert f"Theseus is running at {server.url}?preset=story\n" in server.log.read_text()
        first, second = visit(server.url), visit(server.url)
        first.type("Workers S", 150)
        first.plots("feasible", "feasible range", "x", [0.1594, 0.2553], abs=1e-4)
        second.plots("feasible", "feasible range", "x", [0.168469, 0.304271])
        kernels = server.kernels()
        assert len(kernels) == 2
        first.page.close(run_before_unload=True)
        second.sees(lambda: len(server.kernels()), 1)

        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert not [kernel for kernel in kernels if kernel.is_running()]
        assert "Theseus has stopped" in server.log.read_text()
        assert "Traceback" not in server.log.read_text()
        expect(second.page.locator(".ts-lost")).to_be_visible()


# The private names that we use, as a later release of their library might rename them.
RENAMED = """
import importlib.machinery, sys
from theseus_core.cli import main

class Renaming(importlib.machinery.SourceFileLoader):
    def get_code(self, name):
        source = self.get_source(name)
        for private in ("_send_status_message", "_pending_kernels"):
            source = source.replace("self." + private, "self._new" + private)
            source = source.replace("def " + private, "def _new" + private)
            source = source.replace("    " + private + " =", "    _new" + private + " =")
        return compile(source, self.path, "exec")

class Finder(importlib.machinery.PathFinder):
    @classmethod
    def find_spec(cls, name, path=None, target=None):
        if name.endswith((".channels", "kernelmanager")) and name.startswith("jupyter_"):
            spec = super().find_spec(name, path, target)
            spec.loader = Renaming(name, spec.origin)
            return spec

sys.meta_path.insert(0, Finder)
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
assert not hasattr(ZMQChannelsWebsocketConnection, "_send_status_message")
sys.exit(main())
"""


def test_ctrl_c_still_stops_everything_after_jupyter_renames_its_private_parts(visit):
    with theseus(program=[sys.executable, "-c", RENAMED]) as server:
        visit(server.url + "?trials=200")
        kernels = server.kernels() + server.kernels(spare=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert kernels
        assert not [kernel for kernel in kernels if kernel.is_running()]
        assert "Traceback" not in server.log.read_text()


def test_a_room_needs_its_token_and_offers_nothing_but_the_pages(room, visit, browser, tmp_path):
    kernels = set(room.kernels())
    stranger = browser.new_context()
    for path in ("", "lessons/1-be-a-worker.ipynb", "?token=wrong"):
        assert "/login" in stranger.request.get(room.url + path).url
    stranger.close()
    assert set(room.kernels()) <= kernels

    v = visit(f"{room.url}?token={TOKEN}")
    v.press("Copy link")
    expect(v.control("Link to this scenario", "textbox")).to_have_value(
        room.url + "?preset=default"
    )
    expect(v.page).to_have_url(room.url + "?preset=default")
    closed = ["voila/files/dashboard.ipynb", "voila/tree", "voila/api/contents", "api/contents"]
    closed += [
        "voila/render/dashboard.ipynb",
        "api/kernels",
        "voila/static/..%2f..%2fconf.json",
        "theseus/extensions/..%2fvoila/templates/lab/conf.json",
    ]
    for path in closed:
        assert v.page.request.get(room.url + path).status in (403, 404), path
    marker = tmp_path / "ran"
    assert v.page.evaluate(RUN_CODE, f"open({str(marker)!r}, 'w')")
    assert not marker.exists()


def test_a_kernel_needs_no_tcp_port_that_another_program_could_take(visit, tmp_path):
    too_long_for_a_socket = tmp_path / ("x" * 60)
    too_long_for_a_socket.mkdir()
    with theseus(TMPDIR=str(too_long_for_a_socket)) as server:
        v = visit(server.url + "?trials=200")
        v.plots("feasible", "feasible range", "x", [0.168469, 0.304271])
        command = server.kernels()[0].cmdline()
        connection = Path(command[command.index("-f") + 1])
        assert json.loads(connection.read_text())["transport"] == "ipc"
    assert not connection.parent.exists()
