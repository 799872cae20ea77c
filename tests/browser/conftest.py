import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from .servers import launch_chromium, theseus
from .visit import Visit

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch_chromium(playwright)
        except Error as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no Chromium: {error}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server():
    with theseus() as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens pages, each as a visitor of its own, and fails the test on any error in one."""
    visits = []

    def open_page(url, width=1366, height=768, script=""):
        context = browser.new_context(viewport={"width": width, "height": height})
        context.add_init_script(script)
        visits.append(Visit(context.new_page()))
        return visits[-1].open(url)

    yield open_page
    for each in visits:
        if not each.page.is_closed():
            assert "Traceback" not in each.page.inner_text("body")
            each.page.goto("about:blank")
        each.page.context.close()
        assert not each.errors
