"""Firefox, and WebKit as a stand-in for Safari. Each gives `open`, `run` and `find`."""

import glob
import shutil
import subprocess
from contextlib import contextmanager, suppress
from types import SimpleNamespace

from marionette_driver.errors import MarionetteException
from marionette_driver.marionette import Marionette
from selenium import webdriver
from selenium.common import WebDriverException

from tests.browser.fixtures import missing
from tests.browser.servers import free_port, running

LEFT = "\ue012"


@contextmanager
def firefox(folder):
    program = shutil.which("firefox-esr") or shutil.which("firefox") or missing("Firefox")
    port = free_port()
    # With a proxy that is not there, Firefox's own services reach nothing. Loopback goes direct.
    settings = {
        "marionette.port": port,
        "network.proxy.type": 1,
        "network.proxy.failover_direct": "false",
    }
    for kind in ("http", "ssl"):
        settings |= {
            f"network.proxy.{kind}": '"127.0.0.1"',
            f"network.proxy.{kind}_port": free_port(),
        }
    (folder / "user.js").write_text(
        "".join(f'user_pref("{k}", {v});\n' for k, v in settings.items())
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", folder]
    with running(command, f"Listening on port {port}", HOME=str(folder)):
        driver = Marionette("127.0.0.1", port=port)
        driver.start_session()
        driver.set_window_rect(width=1366, height=860)
        yield SimpleNamespace(
            open=driver.navigate,
            run=lambda script: driver.execute_script(script, sandbox=None),
            find=lambda selector: driver.find_element("css selector", selector),
        )
        driver.delete_session()


@contextmanager
def webkit(folder):
    program, screen = shutil.which("WebKitWebDriver"), shutil.which("Xvfb")
    browsers = glob.glob("/usr/lib*/**/webkit2gtk-*/MiniBrowser", recursive=False) or glob.glob(
        "/usr/lib*/webkit2gtk-*/MiniBrowser"
    )
    if not (program and screen and browsers):
        missing("WebKitWebDriver, MiniBrowser and Xvfb")
    with running(
        [screen, "-displayfd", "1", "-screen", "0", "1400x900x24"], r"(?m)^\d+$"
    ) as display:
        options = webdriver.WebKitGTKOptions()
        options.binary_location = browsers[0]
        options.add_argument("--automation")
        environment = {"DISPLAY": f":{display.url}", "HOME": str(folder), "PATH": "/usr/bin:/bin"}
        service = webdriver.WebKitGTKService(
            program, env=environment, log_output=subprocess.DEVNULL
        )
        with webdriver.WebKitGTK(options, service) as driver:
            driver.set_window_size(1366, 860)
            yield SimpleNamespace(
                open=driver.get,
                run=driver.execute_script,
                find=lambda selector: driver.find_element("css selector", selector),
            )


def evaluator(browser):
    """A function that gives an expression's value, or None between two pages."""

    def evaluate(expression):
        with suppress(MarionetteException, WebDriverException):
            return browser.run(f"return {expression}")

    return evaluate
