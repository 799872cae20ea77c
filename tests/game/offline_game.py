"""A game with no server, for the tests of its rules and pages."""

import html
import json
import re

import numpy as np

from theseus_core.game.play.database import GameDatabase
from theseus_core.game.play.host_steps import offered_steps
from theseus_core.game.play.session import GameSession
from theseus_core.game.web.player_handlers import phone_parts
from theseus_core.game.web.wall_page import screen_parts

from .clients import words

STAY = {"do": "stay"}


def typed(number):
    return {"do": "type", "typed": number}


def figure(text):
    return float(text.replace("−", "-").replace(",", ""))


class OfflineGame:
    def __init__(self, folder, players=0, seed=0, **settings):
        self.database = GameDatabase(folder)
        self.session = GameSession(self.database, np.random.default_rng(seed))
        self.ids = [self.session.join(f"secret-{number}").id for number in range(players)]
        self.session.adjust(settings)

    @property
    def state(self):
        return self.session.state

    @property
    def players(self):
        return [self.state.players.get(who) for who in self.ids]

    @property
    def result(self):
        return self.state.rounds[-1].result

    def take(self, *keys):
        for key in keys:
            if key == "undo":
                self.session.undo()
            else:
                self.session.take(offered_steps(self.state)[key])
        return self

    def stage(self, number, **contract):
        """Open the first round of a stage, counted from 1."""
        self.take("paper", *["skip"] * (number - 1)).session.adjust(contract)
        return self.take("open")

    def unravelling(self):
        """Open the first round of the optional stage, after one round of stage 3."""
        return self.stage(3).take("close", "reveal", "unravel", "open")

    def answer(self, *answers):
        """A number is an effort, and None is no answer."""
        for player, sent in zip(self.players, answers, strict=False):
            if sent is not None:
                sent = sent if isinstance(sent, dict) else {"do": "measure", "effort": sent}
                self.send(player, sent | {"round": self.state.rounds[-1].id})
        return self

    def send(self, player, sent):
        (refusal,) = self.session.answer([(player.id, sent)])
        if refusal:
            raise refusal

    def play(self, *answers):
        return self.answer(*answers).take("close", "reveal").result

    def wall(self, part="main"):
        return screen_parts(self.session, ["http://127.0.0.1:1/"])[part]

    def headline(self):
        return words(re.search(r"<h1>(.*?)</h1>", self.wall())[1])

    def plots(self):
        """The traces of each plot on the wall, by the plot's name."""
        found = re.findall(r"data-chart=\"(\w+)\".*?data-figure='(.*?)'", self.wall(), re.S)
        return {name: json.loads(html.unescape(plot))["data"] for name, plot in found}

    def phone(self, number=0):
        parts = phone_parts(self.state, self.players[number])
        return parts["top"] + parts["main"]
