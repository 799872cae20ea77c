"""The sliders and switches of a scenario, built from the descriptions of its fields."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from theseus_core.display.sliders import INPUTS, STRETCHED, inputs_for, slider_span
from theseus_core.model.common.arrays import Pair
from theseus_core.model.common.errors import InputError
from theseus_core.model.mechanism.design import Design, named_thresholds
from theseus_core.model.scenario import THRESHOLDS, WORDS, Scenario, differences

from .widgets.controls import Controls, Values

_SCALED = (*STRETCHED, *THRESHOLDS)
"""The fields whose slider track depends on the scenario."""


class ScenarioControls(Controls):
    """A control for each field. They show `scenario`, and report the next one."""

    def __init__(self, scenario: Scenario, on_scenario: Callable[[Scenario], None]) -> None:
        self._scenario, self._on_scenario = scenario, on_scenario
        self._dragged: dict[str, Pair] = {}
        self._offered: Iterable[str] | None = None
        values = {name: getattr(scenario, name) for name in INPUTS}
        super().__init__(inputs_for(scenario), values, self._change, "sidebar")

    def offer(self, names: Iterable[str] | None) -> None:
        """Show only the controls of these fields, in one group; or with None, all of them."""
        self._offered, inputs = names, inputs_for(self._scenario)
        self.describe(inputs if names is None else {n: replace(inputs[n], group="") for n in names})

    def show(self, design: Design, *beside: Design) -> None:
        """Follow a design's values, and the thresholds that it and those `beside` it use."""
        if design.scenario != self._scenario:  # the change did not come from these controls
            self._dragged = {}
        reworded = differences(design.scenario, self._scenario).keys() & WORDS
        self._scenario = design.scenario
        used = {name: x for d in (design, *beside) for name, x in named_thresholds(d).items()}
        if reworded:
            self.offer(self._offered)
        spans = {name: slider_span(design.scenario, name) for name in _SCALED}
        self.update(
            values={name: getattr(design.scenario, name) for name in self.values},
            hidden=[name for name in THRESHOLDS if name not in used],
            auto=used,
            spans=spans | self._dragged,
            error=None,
        )

    def _change(self, changes: Values) -> None:
        self._hold_tracks(changes)
        try:
            self._scenario = self._scenario.replace(**self._with_neighbours(changes))
        except InputError as error:
            raise InputError(_with_labels(str(error))) from None
        self._on_scenario(self._scenario)

    def _hold_tracks(self, changes: Values) -> None:
        """Keep a track's scale during a drag. It changes only for a value typed beyond it."""
        for name in changes.keys() & STRETCHED:
            span = self._dragged.pop(name, slider_span(self._scenario, name))
            if np.max(changes[name]) <= span[1]:
                self._dragged[name] = span

    def _with_neighbours(self, changes: Values) -> Values:
        """A Δ that was set by hand is pushed along when the range of best noises passes it."""
        low, high = changes.get("best_noise", self._scenario.best_noise)
        deltas = {name: getattr(self._scenario, name) for name in THRESHOLDS}
        return {n: min(max(d, low), high) for n, d in deltas.items() if d is not None} | changes


def _with_labels(message: str) -> str:
    """A scenario's refusal names fields as a program does, and the page by their labels."""
    names = "|".join(name for name in INPUTS if "_" in name)
    return re.sub(names, lambda found: INPUTS[found[0]].label, message)
