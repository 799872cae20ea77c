"""A real `theseus live` on loopback, and plain HTTP clients that act as its pages do."""

import html
import re
import sys

import requests

from tests.browser.servers import running


def live(data, *options, program=(sys.executable, "-m", "theseus_core")):
    command = [*program, "live", "--no-browser", "--address", "127.0.0.1", "--data", str(data)]
    options = options or ("--port", "0")
    return running([*command, *options], r"http://127\.0\.0\.1:\d+/(?=host\?)")


def links(server):
    """The join address and the host's, as they are printed."""
    log = server.log.read_text()
    return [re.search(rf"^{who}.*(http://\S+)$", log, re.M)[1] for who in ("Students", "Host")]


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class Client:
    news = "state"

    def __init__(self, link):
        self.base, self.http = re.match(r".*/", link.partition("?")[0])[0], requests.Session()
        self.arrival = self.http.get(link, timeout=60)

    def get(self, path, **options):
        return self.http.get(self.base + path, timeout=60, **options)

    def post(self, path, **sent):
        return self.http.post(self.base + path, json=sent, timeout=60)

    def parts(self):
        return self.get(self.news).json()["parts"]

    def reads(self, part="main"):
        return words(self.parts()[part])


class Phone(Client):
    def __init__(self, link):
        """A page that was let in asks for its state at once, which makes it a player."""
        super().__init__(link)
        if self.http.cookies:
            self.parts()

    def round(self):
        return int(re.search(r'name="round" value="(\d+)"', self.parts()["main"])[1])

    def answer(self, **sent):
        return self.post("answer", **sent if "round" in sent else sent | {"round": self.round()})


class Host(Client):
    news = "host-state"

    def at(self):
        return int(re.search(r'name="at" value="(\d+)"', self.parts()["steps"])[1])

    def take(self, *steps):
        for step in steps:
            reply = self.post("command", at=self.at(), step=step, confirmed=True)
            assert reply.ok, (step, reply.text)
