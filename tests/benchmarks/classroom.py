"""Thirty visitors arrive at one server over two minutes, each in Chromium, each moving sliders."""

import asyncio
import time

import numpy as np
import psutil
from playwright.async_api import async_playwright

from ..browser.servers import eventually, launch_chromium, theseus

VISITORS, ARRIVING, MOVES, THINKING = 30, 120, 5, 6
SHOWS = """(workers) => {
  const range = document.querySelector("[data-panel=feasible] .js-plotly-plot")?.data
    .find((trace) => trace.name === "printed range");
  return Math.abs(range?.x[0] - 0.1 - 3.9 * (1 - 0.1 ** (1 / workers))) < 1e-9
    && document.querySelectorAll(".ts-panel:not(.ts-stale) .js-plotly-plot").length === 4;
}"""


async def visit(browser, url, number):
    """Her crowd sizes are hers alone, so another visitor's state would show."""
    await asyncio.sleep(number * ARRIVING / VISITORS)
    page, start = await (await browser.new_context()).new_page(), time.perf_counter()
    page.set_default_timeout(240_000)
    await page.goto(url)
    await page.wait_for_function(SHOWS, arg=130, polling=100)
    loaded, answers = time.perf_counter() - start, []
    for move in range(MOVES):
        await asyncio.sleep(THINKING)
        workers, start = 40 + number + VISITORS * move, time.perf_counter()
        await page.get_by_role("slider", name="Workers S").fill(str(workers))
        await page.wait_for_function(SHOWS, arg=workers, polling=50)
        answers.append(time.perf_counter() - start)
    return page, workers, loaded, answers


async def lecture(server):
    async with async_playwright() as playwright:
        browser = await launch_chromium(playwright)
        start = time.perf_counter()
        visits = await asyncio.gather(*(visit(browser, server.url, n) for n in range(VISITORS)))
        own = [await page.evaluate(SHOWS, workers) for page, workers, *_ in visits]
        sizes = [kernel.memory_info().rss / 1e6 for kernel in server.kernels()]
        serving = [psutil.Process(server.process.pid), *server.kernels()]
        busy, took = sum(sum(p.cpu_times()[:2]) for p in serving), time.perf_counter() - start
        for page, *_ in visits:
            await page.close(run_before_unload=True)
        await asyncio.to_thread(eventually, lambda: not server.kernels(), 200)
        await browser.close()
    loads, answers = [v[2] for v in visits], np.concatenate([v[3] for v in visits])
    print(f"  {sum(own)} of {VISITORS} got their own plots; all {len(sizes)} kernels were freed")
    for name, times in (("first plots", loads), ("a slider's answer", answers)):
        print(f"  {name}: median {np.median(times):.1f} s, slowest {max(times):.1f} s")
    print(f"  server and kernels: {busy / VISITORS:.1f} processor seconds a visitor,", end=" ")
    print(f"{busy / took / psutil.cpu_count():.0%} of the machine over {took:.0f} s")
    print(f"  largest kernel {max(sizes):.0f} MB; all together {sum(sizes) / 1000:.1f} GB")


def main():
    with theseus() as server:
        asyncio.run(lecture(server))
