"""The dashboard's tabs. A new one takes a module or a folder here, and a line in `TABS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import ipywidgets

from theseus_core.dashboard.design_warnings import Change
from theseus_core.model.mechanism.design import Design

from . import explore, sensitivity, start
from .data.data_tab import YourData
from .paper.paper_tab import Paper


class Tab(Protocol):
    """A tab computes between `show` and `pause`, and at no other time."""

    view: ipywidgets.Box

    def show(self, design: Design, /) -> None:
        """The tab is open, on this design."""

    def pause(self) -> None:
        """The tab is hidden."""


@runtime_checkable
class LinkedTab(Tab, Protocol):
    """A tab whose own choices are part of a link."""

    @property
    def place(self) -> dict[str, str]:
        """The choices that differ from those that the tab starts with."""

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Take the choices of a link to this design, or raise an InputError. `show` comes next."""


@dataclass(frozen=True)
class TabEntry:
    """A tab is built when it is first opened. `sidebar` says whether it shows the sliders."""

    title: str
    build: Callable[[Change], Tab]
    sidebar: bool = True


TABS = {
    "start": TabEntry("Start here", start.StartHere, sidebar=False),
    "explore": TabEntry("Explore", explore.Explore),
    "sensitivity": TabEntry("Sensitivity", sensitivity.Sensitivity),
    "paper": TabEntry("The paper", Paper, sidebar=False),
    "data": TabEntry("Your data", YourData, sidebar=False),
}
"""The tabs in order, by the key that a link uses."""
