"""Load the dashboard 40 times while other processes keep every core far overloaded."""

import asyncio
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
from playwright.async_api import async_playwright

from tests.browser.servers import launch_chromium, theseus

from .visitors import InChromium

LOADS, AT_ONCE, PATIENCE = 40, 8, 900
BUSY_PROCESSES_PER_CORE = 6
FAILED = "/Error displaying widget|could not start/.test(document.body?.innerText)"


@contextmanager
def overloaded():
    """Each busy process stops by itself once this one is gone."""
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(10**6))"
    count = BUSY_PROCESSES_PER_CORE * os.cpu_count()
    processes = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(count)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


async def works(visitor):
    await visitor.sees(130)
    await visitor.move(150)
    await visitor.sees(150)


async def load(browser, url, places):
    """Whether the sliders came to work, after how many seconds, and after how many page loads."""
    async with places:
        visitor, start = InChromium(browser), time.perf_counter()
        await visitor.arrive(url)
        working = asyncio.ensure_future(works(visitor))
        failing = asyncio.ensure_future(visitor.page.wait_for_function(FAILED, polling=1000))
        await asyncio.wait([working, failing], timeout=PATIENCE, return_when="FIRST_COMPLETED")
        worked, took = working.done() and not working.exception(), time.perf_counter() - start
        working.cancel()
        failing.cancel()
        await visitor.leave()
        print("." if worked else "F", end="", flush=True)
        return worked, took, visitor.documents, os.getloadavg()[0]


async def loads(url):
    async with async_playwright() as playwright:
        browser, places = await launch_chromium(playwright), asyncio.Semaphore(AT_ONCE)
        with overloaded():
            return await asyncio.gather(*(load(browser, url, places) for _ in range(LOADS)))


def main():
    with theseus() as server:
        worked, took, documents, load_average = np.array(asyncio.run(loads(server.url))).T
    print(
        f"\n  {worked.sum():.0f} of {LOADS} loads ended with working sliders, {AT_ONCE} at a time"
    )
    print(f"  {np.sum(documents > 1)} of them loaded the page again by themselves")
    print(
        f"  median {np.median(took):.0f} s, at a median load average of {np.median(load_average):.0f}"
    )
