"""Simulated visitors who arrive, set the number of workers, and leave."""

import asyncio
import json
import re
import uuid

from jupyter_server.services.kernels.connection.base import deserialize_binary_message
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

PANELS = ("feasible", "budget", "utility", "accuracy")


def lower_end(workers):
    return 0.1 + 3.9 * (1 - 0.1 ** (1 / workers))


class InChromium:
    """A visitor with the real page in a browser."""

    SHOWS = """(lower) => {
      const range = document.querySelector("[data-panel=feasible] .js-plotly-plot")?.data
        .find((trace) => trace.name === "feasible range");
      return !document.getElementById("ts-opening") && Math.abs(range?.x[0] - lower) < 1e-9
        && document.querySelectorAll(".ts-panel:not(.ts-stale) .js-plotly-plot").length === 4;
    }"""

    def __init__(self, browser):
        self.browser, self.errors, self.documents = browser, set(), 0

    async def arrive(self, url):
        self.page = await (await self.browser.new_context()).new_page()
        self.page.set_default_timeout(0)
        self.page.on("pageerror", lambda error: self.errors.add(error.message))
        self.page.on("request", self._count)
        await self.page.goto(url, wait_until="commit")

    def _count(self, request):
        self.documents += request.is_navigation_request()

    async def move(self, workers):
        box = self.page.get_by_role("textbox", name="Workers S, typed")
        await box.fill(str(workers))
        await box.press("Enter")

    async def sees(self, workers):
        await self.page.wait_for_function(self.SHOWS, arg=lower_end(workers), polling=200)

    async def leave(self):
        await self.page.close(run_before_unload=True)


class OnTheWire:
    """A visitor who exchanges the page's messages and draws nothing, so she costs no browser."""

    errors = ()

    async def arrive(self, url):
        self.url, self.models = url, {}
        html = (await AsyncHTTPClient().fetch(url, request_timeout=0)).body.decode()
        self.kernel = re.search(r'"kernelId": "(.*?)"', html)[1]
        channels = f"{url}api/kernels/{self.kernel}/channels?session_id={uuid.uuid4()}"
        self.socket = await websocket_connect(channels.replace("http", "ws", 1))
        self.reading = asyncio.create_task(self._read())
        control = {"comm_id": "control", "target_name": "jupyter.widget.control", "data": {}}
        await self._send("comm_open", control)
        await self._send("comm_msg", {"comm_id": "control", "data": {"method": "request_states"}})
        while not self.models:
            await asyncio.sleep(0.02)
        await self._event("tabs", {"arrived": ""})

    async def move(self, workers):
        await self._event("values", {"changes": {"workers": workers}, "id": "0"})

    async def sees(self, workers):
        while not self._shows(workers):
            await asyncio.sleep(0.02)

    async def leave(self):
        self.socket.close()
        headers = {"Cookie": "_xsrf=ab", "X-XSRFToken": "ab"}
        address = f"{self.url}voila/api/shutdown/{self.kernel}"
        await AsyncHTTPClient().fetch(address, method="POST", body="", headers=headers)

    def _shows(self, workers):
        panels = {m["state"]["name"]: m for m in self.models.values() if "library" in m}
        if not all(
            panels[name]["figure"] and not panels[name]["state"]["stale"] for name in PANELS
        ):
            return False
        drawn = {trace["name"]: trace["x"] for trace in panels["feasible"]["figure"]["data"]}
        return abs(drawn["feasible range"][0] - lower_end(workers)) < 1e-9

    async def _event(self, marker, content):
        """Send an event to the first widget whose state has the key `marker`."""
        comm = next(key for key, model in self.models.items() if marker in model.get("state", {}))
        await self._send(
            "comm_msg", {"comm_id": comm, "data": {"method": "custom", "content": content}}
        )

    async def _send(self, kind, content):
        header = {"msg_id": str(uuid.uuid4()), "msg_type": kind, "session": "s", "version": "5.3"}
        parts = {"parent_header": {}, "metadata": {"version": "1.0.0"}, "channel": "shell"}
        await self.socket.write_message(json.dumps({"header": header, "content": content} | parts))

    async def _read(self):
        while (raw := await self.socket.read_message()) is not None:
            content = (
                json.loads(raw) if isinstance(raw, str) else deserialize_binary_message(raw)
            )["content"]
            data = content.get("data", {})
            if data.get("method") == "update_states":
                self.models = {key: model["state"] for key, model in data["states"].items()}
            elif data.get("method") == "update" and content["comm_id"] in self.models:
                self.models[content["comm_id"]].update(data["state"])
            elif data.get("method") == "custom":
                for comm, state in data["content"].get("states", {}).items():
                    self.models[comm].update(state)
