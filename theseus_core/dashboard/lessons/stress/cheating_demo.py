"""The student picks a way to cheat, and sees its profit."""

from functools import partial

import ipywidgets

from theseus_core.dashboard.lessons.demo_layout import Demo, tiles
from theseus_core.dashboard.lessons.worker.receipt import receipt
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.lesson_game import game_design

from .cheats import cheat
from .cheats_chart import CHEAT_NAMES, cheats_chart

_YOU = {
    "honest": ("keen", "report what you measure"),
    "idle": ("idle", "only glance in"),
    "shade": ("sly", "measure, then nudge it towards the middle"),
    "constant": ("sly", "stay home and report the middle"),
    "collude": ("sly", "stay home, as agreed"),
}


def cheating() -> Demo:
    """Each way gets its bar once she has tried it."""

    def build() -> ipywidgets.Box:
        buttons, scene, nets = Board("play"), Board("players"), Panel("cheats")
        tried: dict[str, float] = {}

        def attempt(how: str) -> None:
            played = cheat(how)
            tried[how] = float(played.net.mean())
            peer = ("sly", "is in on it") if how == "collude" else ("keen", "tries her hardest")
            scene.show(receipt(game_design().contract, played, _YOU[how], peer, typical=True))
            nets.show(cheats_chart(tried, how))

        row = (
            buttons.button(how, name, partial(attempt, how), "ts-primary")
            for how, name in CHEAT_NAMES.items()
        )
        buttons.show(tag("div", *row, style="ts-buttons"))
        attempt("honest")
        return box("column", buttons, scene, tiles(nets))

    return build
