"""Lesson 1, Be a worker: choose an effort, play for a score, and then see the curve."""

from collections.abc import Callable, Iterator
from functools import partial

import ipywidgets
import numpy as np

from theseus_core.analysis.charts.worker_icons import mood_at
from theseus_core.dashboard.widgets.board import Board, card, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import amount, coins, counted, degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import (
    BEST_NOISE,
    GAME,
    WORST_NOISE,
    effort_cost,
    game_design,
    noise_at,
    play,
)

from .demo_layout import Demo, tiles
from .illustrations import coin_stack, frame, icon, label, path, speech, strip
from .round_results import effort_chart, luck_chart, net_at_effort, readings_chart, receipt

_EFFORT = Input(
    "whole", "Your effort", "%", "More effort, less noise, more cost.", limits=(0, 100), step=5
)
_KEPT_PLAYS, SCORED_ROUNDS = 200, 10

Rounds = list[list[float]]
"""The scored rounds of a contest, each as the effort in percent and the profit."""

_TYPICAL_SEED = 787
"""Its luck is typical, so a student's first rounds do not contradict the lesson. Tests check it."""


def picture() -> ipywidgets.Box:
    """Three frames: the job, what care costs, and the problem."""
    cost = float(effort_cost(BEST_NOISE))
    return strip(
        frame(
            "The job.",
            f"An app pays you to measure the temperature of {GAME.tasks} rooms.",
            path("M130 140V62L200 18L270 62V140Z", "ink", "orange-tint"),
            label(200, 105, "? °C", size=32),
            icon(70, "keen"),
        ),
        frame(
            "Care has a price.",
            f"Full effort costs you {coins(cost)}. A quick glance is free, and far off.",
            icon(65, "keen"),
            speech(75, 66, f"off by {degrees(BEST_NOISE)}"),
            coin_stack(110, cost),
            icon(225, "idle", "grey"),
            speech(225, 62, f"off by {degrees(WORST_NOISE)}", "grey"),
        ),
        frame(
            "Nobody can check.",
            "The app sees only the reports. It cannot tell who tried.",
            icon(70, "plain"),
            speech(70, 66, "21 °C"),
            label(150, 115, "?", "red", 56),
            icon(230, "plain", "orange"),
            speech(230, 66, "17 °C", "orange"),
        ),
    )


def game(flat: bool = False, luck: bool = False) -> Demo:
    """The game under Theseus or `flat` pay. With `luck` she plays at full effort, unscored."""
    return partial(EffortGame, flat, luck)


class EffortGame(ipywidgets.Box):  # type: ignore[misc]
    """Its prediction sets `save`, which stores the scored rounds, and `finish`, which reveals."""

    def __init__(self, flat: bool, luck: bool) -> None:
        name = "flat" if flat else "luck" if luck else "theseus"
        self._design, self._flat, self._luck = game_design(flat), flat, luck
        self._rng = np.random.default_rng(_TYPICAL_SEED)
        self._history: list[tuple[float, Floats]] = []  # each play's effort, and its profits
        self._scored: Rounds = []  # of all her contests, one after the other
        self._free = luck  # In free play there is no score, and the expectation is in view.
        self._revealed = False
        self._effort = Controls({"effort": _EFFORT}, {"effort": 100 if luck else 50}, self._moved)
        self._score, self._buttons = Board("verdicts"), Board("play")
        self._receipt = Board("players")
        self._readings, self._earnings = Panel(f"{name}-readings"), Panel(f"{name}-earnings")
        top = self._buttons if luck else box("playing", self._effort, self._buttons)
        plots = tiles(self._readings, self._earnings)
        super().__init__((top, self._receipt, self._score, plots), _dom_classes=["ts-column"])
        self.save: Callable[[Rounds], None] = lambda rounds: None
        self.finish: Callable[[], None] = lambda: None
        self._play(1)

    def follow(self, scored: Rounds, revealed: bool) -> None:
        """Show the stored rounds, and go on to free play once the answer is revealed."""
        if (scored, revealed) == (self._scored, self._revealed):
            return
        if scored != self._scored:
            self._scored = scored
            self._history = [(effort / 100, np.array([net])) for effort, net in scored]
            self._history.append((self._last.effort, self._last.net))
        self._revealed, self._free = revealed, revealed or self._luck
        self._show()

    def _moved(self, _: object) -> None:
        if self._free:
            self._play(1)

    def _start_over(self) -> None:
        self._history.clear()
        self._free = self._luck
        self._play(1)

    def _play_for_a_score(self) -> None:
        if self._free:
            return
        self._play(1, scored=True)
        self.save(self._scored)
        if self._free:
            self.finish()

    def _play(self, rounds: int, scored: bool = False) -> None:
        effort = self._effort.values["effort"]
        self._last = play(self._design, effort / 100, rounds, self._rng)
        self._history = [*self._history[1 - _KEPT_PLAYS :], (self._last.effort, self._last.net)]
        if scored:
            self._scored = [*self._scored, [effort, round(float(self._last.net[0]), 2)]]
            self._free = not self._rounds_played()
        self._show()

    def _rounds_played(self) -> int:
        """Those of the contest that is not yet over."""
        return len(self._scored) % SCORED_ROUNDS

    def _show(self) -> None:
        last = self._last
        does = f"{last.effort:.0%} effort: noise {degrees(float(noise_at(last.effort)))}"
        peer = ("idle", "does not try") if self._flat else ("keen", "tries her hardest")
        if not self._free:
            peer = ("plain", "a stranger")
        efforts = np.concatenate([np.full(len(net), effort) for effort, net in self._history])
        nets = np.concatenate([net for _, net in self._history])
        self._receipt.show(receipt(self._design.contract, last, (mood_at(last.effort), does), peer))
        self._score.show(*self._score_cards(), *self._average_cards(nets[efforts == last.effort]))
        self._buttons.show(tag("div", *self._play_buttons(), style="ts-buttons"))
        self._readings.show(readings_chart(last))
        if self._luck:
            self._earnings.show(luck_chart(self._design, last.effort, nets))
        else:
            self._earnings.show(effort_chart(self._design if self._free else None, efforts, nets))

    def _score_cards(self) -> Iterator[str]:
        profits, played = [net for _, net in self._scored], self._rounds_played()
        starts = range(0, len(profits) - played, SCORED_ROUNDS)
        totals = [sum(profits[start : start + SCORED_ROUNDS]) for start in starts]
        if played or not self._free:
            total = sum(profits[len(profits) - played :])
            yield card(f"Your total: {coins(total)}", f"after {played} of {SCORED_ROUNDS} rounds")
        elif totals:
            best = SCORED_ROUNDS * net_at_effort(self._design, np.linspace(0, 1, 101)).max()
            against = f"the best effort would expect {amount(best)}"
            yield card(f"Your total: {coins(totals.pop())}", against)
        if totals:
            yield card(f"Earlier best: {coins(max(totals))}", f"in {SCORED_ROUNDS} rounds")
        if not (played or self._free):
            yield card("That was practice", "set your effort, and play")

    def _average_cards(self, nets: Floats) -> Iterator[str]:
        if self._free:
            yield card(f"Your average: {coins(nets.mean())}", f"over {counted(len(nets), 'round')}")
            expected = float(net_at_effort(self._design, self._last.effort))
            yield card(f"Expected: {coins(expected)}", "a round, at this effort")

    def _play_buttons(self) -> Iterator[str]:
        button, played = self._buttons.button, self._rounds_played()
        if not self._free:
            yield button("scored", f"Play round {played + 1}", self._play_for_a_score, "ts-primary")
            return
        for n in (1, 10, 1000):
            yield button(
                str(n), f"Play {counted(n, 'round')}", partial(self._play, n), "ts-primary"
            )
        again = "Finish the contest" if played else "New contest"
        yield button("again", "Start over" if self._luck else again, self._start_over)
