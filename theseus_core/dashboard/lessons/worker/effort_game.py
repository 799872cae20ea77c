"""Be a worker: choose an effort, play for a score, and then see the curve."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from theseus_core.dashboard.lessons.demo_layout import Demo, tiles
from theseus_core.dashboard.lessons.prediction import Challenge
from theseus_core.dashboard.widgets.board import Board, card, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import amount, coins, counted, degrees
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import Played, game_design, noise_at, play

from .receipt import receipt
from .worker_charts import effort_chart, luck_chart, net_at_effort, readings_chart

_EFFORT = Input(
    "whole", "Your effort", "%", "More effort, less noise, more cost.", limits=(0, 100), step=5
)
_KEPT_PLAYS, SCORED_ROUNDS = 200, 10

_TYPICAL_SEED = 787
"""Its luck is typical, so a student's first rounds do not contradict the lesson. Tests check it."""


def game(flat: bool = False, luck: bool = False) -> Demo:
    """The game under Theseus or `flat` pay. With `luck` she plays at full effort, unscored."""
    return lambda: _Game(flat, luck).view


class _Game:
    def __init__(self, flat: bool, luck: bool) -> None:
        name = "flat" if flat else "luck" if luck else "theseus"
        self._plan, self._flat, self._luck = game_design(flat), flat, luck
        self._rng = np.random.default_rng(_TYPICAL_SEED)
        self._history, self._scores = list[Played](), list[float]()
        self._free = luck  # In free play there is no score, and the expectation is in view.
        self._effort = Controls({"effort": _EFFORT}, {"effort": 100 if luck else 50}, self._moved)
        self._score, self._buttons = Board("verdicts"), Board("play")
        self._receipt = Board("players")
        self._readings, self._earnings = Panel(f"{name}-readings"), Panel(f"{name}-earnings")
        top = self._buttons if luck else box("playing", self._effort, self._buttons)
        plots = tiles(self._readings, self._earnings)
        self.view = Challenge(top, self._receipt, self._score, plots, reveal=self._reveal)
        self._play(1)

    def _moved(self, _: object) -> None:
        if self._free:
            self._play(1)

    def _reveal(self) -> None:
        self._free = True
        self._show()

    def _again(self) -> None:
        self._history.clear()
        self._scores.clear()
        self._play(1)

    def _play_for_a_score(self) -> None:
        if not self._free:
            self._play(1, scored=True)
        if len(self._scores) == SCORED_ROUNDS:
            self.view.finish()

    def _play(self, rounds: int, scored: bool = False) -> None:
        last = play(self._plan, self._effort.values["effort"] / 100, rounds, self._rng)
        self._history = [*self._history[1 - _KEPT_PLAYS :], last]
        self._scores += [float(last.net[-1])] * scored
        self._show()

    def _show(self) -> None:
        last = self._history[-1]
        mood = "keen" if last.effort > 0.8 else "idle" if last.effort < 0.2 else "slack"
        does = f"{last.effort:.0%} effort: noise {degrees(float(noise_at(last.effort)))}"
        peer = ("idle", "does not try") if self._flat else ("keen", "tries her hardest")
        if not self._free:
            peer = ("plain", "a stranger")
        self._receipt.show(receipt(self._plan.contract, last, (mood, does), peer))
        self._score.show(*(self._free_play_cards() if self._free else self._contest_cards()))
        self._show_buttons()
        self._readings.show(readings_chart(last))
        if self._luck:
            self._earnings.show(luck_chart(self._plan, self._history))
        else:
            self._earnings.show(effort_chart(self._plan if self._free else None, self._history))

    def _contest_cards(self) -> Iterator[str]:
        played = f"after {len(self._scores)} of {SCORED_ROUNDS} rounds"
        yield card(f"Your total: {coins(sum(self._scores))}", played)
        if not self._scores:
            yield card("That was practice", "set your effort, and play")

    def _free_play_cards(self) -> Iterator[str]:
        if self._scores:
            best = net_at_effort(self._plan, np.linspace(0, 1, 101)).max() * len(self._scores)
            against = f"the best effort would expect {amount(best)}"
            yield card(f"Your total: {coins(sum(self._scores))}", against)
        effort = self._history[-1].effort
        net = np.concatenate([p.net for p in self._history if p.effort == effort])
        yield card(f"Your average: {coins(net.mean())}", f"over {counted(len(net), 'round')}")
        expected = float(net_at_effort(self._plan, effort))
        yield card(f"Expected: {coins(expected)}", "a round, at this effort")

    def _show_buttons(self) -> None:
        button = self._buttons.button
        buttons = [
            button(
                "scored",
                f"Play round {len(self._scores) + 1}",
                self._play_for_a_score,
                "ts-primary",
            )
        ]
        if self._free:
            buttons = [
                button(str(n), f"Play {counted(n, 'round')}", partial(self._play, n), "ts-primary")
                for n in (1, 10, 1000)
            ]
            buttons.append(button("again", "Start over", self._again))
        self._buttons.show(tag("div", *buttons, style="ts-buttons"))
