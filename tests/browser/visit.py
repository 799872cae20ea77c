"""A visitor's view of a page: its real controls, and the data that plotly has drawn."""

import json

import pytest

# Every event is answered, every widget has its view, and every plot is final and fits its frame.
IDLE = """() => {
  const shown = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.offsetParent);
  const unbuilt = '#ts-opening, [data-ts-waiting], .ts-app .widget-box > :not([class*=ts-]), .ts-app.widget-box > :not([class*=ts-]),'
    + '[data-voila] .celltag_predict:not(:has(.ts-question))';
  const drawn = (frame, size = frame.firstChild.layout) =>
    size?.width === frame.clientWidth && size?.height === frame.clientHeight;
  return shown('.js-plotly-plot, .ts-question, .ts-path-text h2, .ts-slide h2').length > 0 && !document.querySelector(unbuilt)
    && !shown('[aria-busy=true]').length && shown('.ts-panel:not(.ts-failed) .ts-plot').every((frame) => drawn(frame));
}"""


STICKING_OUT = """() => [document.documentElement, ...document.querySelectorAll('.ts-side, .ts-tile, .ts-table')]
  .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.className + e.innerText.slice(0, 40))"""

LEAST_GAP = """(cells) => {
  const texts = cells.map((cell) => (range = new Range(), range.selectNodeContents(cell), range.getBoundingClientRect()));
  return Math.min(...texts.slice(1).map((text, i) => text.left - texts[i].right));
}"""

SENSITIVITY_CHOICES = {
    "Outcome": "volunteers",
    "Input": "workers",
    "Across": "workers",
    "Up": "alpha",
}

LATE = "[anywidget] Failed to initialize model."
"""Said whenever a script takes 2 s to load, so by any busy machine. `widget.js` recovers from it."""


class Visit:
    def __init__(self, page):
        self.page, self.errors, self.requests, self.socket_bytes = page, [], [], 0
        self.late_widgets = 0
        page.set_default_timeout(60_000)
        page.on("pageerror", self._note)
        page.on("dialog", lambda dialog: (self.errors.append(dialog.message), dialog.accept()))
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("websocket", lambda socket: socket.on("framereceived", self._count))

    def _note(self, error):
        if error.message == LATE:
            self.late_widgets += 1
        else:
            self.errors.append(f"{error}\n{error.stack}")

    def _count(self, frame):
        self.socket_bytes += len(frame)

    def open(self, url):
        self.page.goto(url)
        return self.idle()

    def start_over(self, tab, fields):
        """Undo what a test may have left, by the page's own controls, and load these fields."""
        if self.page.locator(".ts-path").is_visible():
            self.press("Reset")
            self.press("1")
        self.press("Explore", "tab")
        for name in ("Unpin", "Hide details"):
            if self.idle().control(name, "button").count():
                self.press(name)
        self.page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = false))")
        self.load("scenario.json", json.dumps(fields).encode())
        self.page.wait_for_function("!document.querySelector('.ts-tools [type=file]').value")
        self.press(tab, "tab")
        if tab == "Sensitivity":
            for name, key in SENSITIVITY_CHOICES.items():
                self.idle().control(name, "combobox").select_option(key)
        return self.idle()

    def close(self):
        """Leave as a person does, which frees the kernel. Returns the text that was last shown."""
        text = ""
        if not self.page.is_closed():
            text = self.page.inner_text("body")
            self.page.goto("about:blank")
        self.page.context.close()
        return text

    def idle(self):
        """Wait until the page has nothing left to do."""
        self.page.wait_for_function(IDLE, timeout=240_000, polling=50)
        return self

    def run_all_cells(self):
        self.page.get_by_text("| Idle").wait_for()
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.get_by_text("Run All Cells", exact=True).click()
        return self.idle()

    def control(self, name, role="slider"):
        return self.page.get_by_role(role, name=name, exact=True).locator("visible=true")

    def press(self, name, role="button"):
        self.control(name, role).last.click()

    def type(self, name, value):
        box = self.control(f"{name}, typed", "textbox").last
        box.fill(str(value))
        box.press("Enter")

    def typed(self, name):
        return float(self.control(f"{name}, typed", "textbox").input_value())

    def drag(self, name, *shares):
        """Take a slider by its handle, pull it through these shares of its rail, and hold it."""
        slider = self.control(name)
        box = slider.bounding_box()
        now = slider.evaluate("e => (e.value - e.min) / (e.max - e.min)")
        x, y = (
            (lambda share: box["x"] + 8 + share * (box["width"] - 16)),
            box["y"] + box["height"] / 2,
        )
        self.page.mouse.move(x(now), y)
        self.page.mouse.down()
        for share in shares:
            self.page.mouse.move(x(share), y, steps=4)

    def panel(self, name):
        return self.page.locator(f'[data-panel="{name}"]')

    def traces(self, panel):
        data = self.panel(panel).locator(".js-plotly-plot").evaluate("plot => plot.data")
        return {trace.get("name", ""): trace for trace in data}

    def trace(self, panel, name):
        traces = self.traces(panel).items()
        return next(
            (t for key, t in traces if name in key and ("pinned" in key) == ("pinned" in name)), {}
        )

    def sees(self, read, expected, **tolerance):
        """Wait for `read()` to give the expected numbers."""
        wanted = pytest.approx(expected, **(tolerance or {"rel": 1e-4}))
        for _ in range(1200):
            if (found := read()) == wanted:
                return
            self.page.wait_for_timeout(50)
        assert found == wanted

    def plots(self, panel, name, axis, expected, **tolerance):
        self.sees(lambda: self.trace(panel, name).get(axis, []), expected, **tolerance)

    def saved(self, action):
        with self.page.expect_download() as download:
            action()
        return download.value.path().read_bytes()

    def upload(self, label, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(label)
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def choose(self, item):
        """Pick an item of the Scenario menu."""
        self.page.get_by_text("Scenario", exact=True).click()
        self.press(item)

    def load(self, name, content):
        self.page.get_by_text("Scenario", exact=True).click()
        self.upload("Load scenario", name, content)

    def answer_all(self):
        """Commit to the first answer of every prediction of a lesson, and see the right one."""
        open_question = self.page.locator(".ts-question button:visible")
        while open_question.count():
            open_question.first.click()
            self.idle().press("Show the answer")
            self.idle()

    def foreign_requests(self, url):
        origin = "/".join(url.split("/")[:3])
        return [r for r in self.requests if not r.startswith((origin, "blob:", "data:"))]
