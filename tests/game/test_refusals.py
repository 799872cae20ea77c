"""The answer where no game is running."""

from tornado.testing import AsyncHTTPTestCase
from tornado.web import Application

from theseus_core.game.web.refusals import NoPageHandler


class TestNoGame(AsyncHTTPTestCase):
    def get_app(self):
        return Application(default_handler_class=NoPageHandler)

    def test_it_says_that_it_closes_the_connection(self):
        """Otherwise a browser or a proxy sends its next request into the closed one."""
        reply = self.fetch("/", method="POST", body="{}", headers={"Connection": "keep-alive"})
        assert (reply.code, reply.headers.get("Connection")) == (404, "close")
