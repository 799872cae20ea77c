"""The static site against the served dashboard, a bare Voila page and native Python."""

import gzip
import mimetypes
import os
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from tests.browser.servers import eventually, launch_chromium, theseus
from tests.browser.static_site import build_site
from tests.browser.visit import Visit
from theseus_core import Scenario, simulate

from .page import AT_REST, LOADS, bare_voila, leave, load, moves

TURNS, SIMULATIONS, MEMORY_MOVES = 5, 7, 200
SLIDER = '[data-field="workers"] [type=range]'
LIVE = "!document.getElementById('ts-opening') && performance.now()"
STORED = "Boolean(navigator.serviceWorker.controller)"
TIME_A_NEW_CROWD = """(button) => new Promise((done) => {
  const panel = document.querySelector("[data-panel=accuracy]"), start = performance.now();
  const scenario = () => panel.querySelector(".js-plotly-plot").layout.meta, before = scenario();
  const look = () => (scenario() !== before && panel.ariaBusy === "false" ? done(performance.now() - start) : setTimeout(look, 5));
  button.click();
  look();
})"""


@contextmanager
def like_pages(folder):
    """A file server that compresses and caches as GitHub Pages does. It notes each body's size."""
    sent, packed = [], cache(lambda path: gzip.compress(path.read_bytes(), 6))
    for path in folder.rglob("*.*"):
        packed(path)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = folder / (urlsplit(self.path).path[1:] or "index.html")
            known = "If-None-Match" in self.headers
            self.send_response(304 if known else 200)
            self.send_header("Content-Type", mimetypes.guess_type(path)[0])
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Cache-Control", "max-age=600")
            self.send_header("ETag", '"1"')
            self.end_headers()
            sent.append((path.name, self.wfile.write(b"" if known else packed(path))))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", sent
        server.shutdown()


def downloads(browser, url, sent):
    context = browser.new_context()
    v = Visit(context.new_page()).open(url)
    eventually(lambda: v.page.evaluate(STORED))
    names, sizes = zip(*sent, strict=True)
    print(f"  before Python is asked for: {sum(sizes[: names.index('worker.js')]) / 1e6:.2f} MB")
    sent.clear()
    v.open(url)
    print(f"  first visit {sum(sizes) / 1e6:.1f} MB; second {sum(size for _, size in sent)} bytes")
    context.close()


def loads(browser, site, served, bare):
    times = []
    for _ in range(LOADS):
        row = []
        for url in (bare, served, site):
            page, took = load(browser, url)
            row.append(took)
            if url == site:
                row.append(page.wait_for_function(LIVE, timeout=120_000).json_value())
            leave(page)
        times.append(row)
    plain, ours, first, live = np.median(times, axis=0) / 1000
    print(f"  first plots after {first:.1f} s: {first / ours:.2f}× the served page")
    print(f"  sliders work after {live:.1f} s: {live / plain:.2f}× the bare page's first plot")


def repaints(pages):
    """The pages take turns, each with a simulation running."""
    times = [[] for _ in pages]
    for _ in range(TURNS):
        for page, own in zip(pages, times, strict=True):
            page.get_by_role("button", name="New crowd").click()
            page.wait_for_timeout(700)
            own += moves(page, SLIDER, [["verdicts", "feasible", "utility", "budget"]])
    for name, share in (("median", 50), ("p95", 95)):
        site, served = (np.percentile(own, share) for own in times)
        print(f"  slider to repaint, {name}: {site:.0f} ms, {site / served:.2f}× the served page")


def rounds(page):
    os.environ["THESEUS_THREADS"], times = "1", []
    for seed in range(SIMULATIONS):
        shown = page.get_by_role("button", name="New crowd").evaluate(TIME_A_NEW_CROWD)
        start = time.perf_counter()
        simulate(Scenario(seed=seed + 1))
        times.append((shown / 1000, time.perf_counter() - start))
    site, native = np.median(times, axis=0)
    print(f"  10,000 rounds, from the click: {site:.2f} s, {site / native:.1f}× one native thread")


def memory(playwright, url):
    """The largest renderer of a new browser is the tab's, and holds its worker too."""
    before = set(psutil.Process().children(recursive=True))
    browser = launch_chromium(playwright)
    v = Visit(browser.new_page()).open(url)
    for _ in range(MEMORY_MOVES):
        v.page.press(SLIDER, "ArrowRight")
        v.page.wait_for_timeout(150)
    v.idle()
    new = set(psutil.Process().children(recursive=True)) - before
    sizes = [x.memory_info().rss for x in new if "--type=renderer" in " ".join(x.cmdline())]
    print(f"  the tab's memory after {MEMORY_MOVES} moves: {max(sizes) / 1e6:.0f} MB")
    browser.close()


def with_more_open(browser, url):
    page = load(browser, url)[0]
    Visit(page).idle().page.get_by_text("More", exact=True).click()
    page.wait_for_function(AT_REST, polling=200)
    return page


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        build_site("site", cwd=folder).check_returncode()
        browser = launch_chromium(playwright)
        with like_pages(Path(folder) / "site") as (url, sent):
            downloads(browser, url, sent)
            with theseus() as served, bare_voila() as bare:
                loads(browser, url, f"{served.url}?preset=story", bare.url)
                repaints([with_more_open(browser, f"{x}?trials=100000") for x in (url, served.url)])
            rounds(with_more_open(browser, f"{url}?preset=default"))
            browser.close()
            memory(playwright, url)
