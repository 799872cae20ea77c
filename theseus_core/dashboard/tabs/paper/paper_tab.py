"""The widgets of The paper: one step of the lecture at a time, with the sliders that move it."""

from typing import Any

from theseus_core.analysis.paper.paper_figures import FIGURE_TRIALS, SETTINGS, caption
from theseus_core.analysis.results.plots import DESIGN, refined_plot
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.sidebar import ScenarioControls
from theseus_core.dashboard.tabs.stepped_tab import SteppedTab
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.mechanism.design import Design, design_within
from theseus_core.model.scenario import Scenario, differences
from theseus_core.model.simulation.policies import is_cached
from theseus_core.model.simulation.single_round import choose, draw_crowd, play_round

from .conditions import budget_slide, contract_slide, range_slide
from .mechanism import aim_slide, algorithm_slide
from .scores import Scores

_DELTAS = "delta_t delta_l delta_h"
# fmt: off
STEPS = {
    "aim": ("Aim", "What does the paper set out to do?", f"information workers {_DELTAS}"),
    "algorithm": ("Algorithm 2", "Algorithm 2: the Theseus payment mechanism",
                  f"information tasks penalty_scale {_DELTAS}"),
    "contract": ("Contract", "Which penalty rate a, and which bonus b?",
                 f"{_DELTAS} rules cost_slope cost_base best_noise penalty_scale"),
    "budget": ("Budget", "Is the budget enough?", f"{_DELTAS} workers cost_slope cost_base budget"),
    "cap": ("Cap", "How near is Theseus to the optimum?", f"information workers alpha {_DELTAS}"),
    "range": ("Range", "Which thresholds Δ will do?", f"workers theta alpha beta {_DELTAS} rules"),
    "theorems-1": ("Theorems 1–5", "Do the theorems hold with complete information?",
                   "delta_t penalty_scale workers budget"),
    "theorems-6": ("6–10", "Do the theorems hold with incomplete information?",
                   "delta_l delta_h penalty_scale rules"),
    "figures-2": ("Figures 2, 3", "The experiments with complete information", "seed"),
    "figures-4": ("4, 5", "The experiments with incomplete information", "seed"),
}
"""Each step's button, title and sliders, by the key that a link uses."""
# fmt: on

_FIGURES = {"figures-2": ("I", "II"), "figures-4": ("III", "IV")}
_COMPARISONS = {"contract": contract_slide, "budget": budget_slide, "range": range_slide}
_CAP = (
    "The least total noise, OPT, would come from hiring only the ablest worker, but nobody knows "
    "who she is. So the paper settles for a cap: the volunteers' total noise, APP, may reach α "
    "times OPT only with a chance of β or less. That sets the upper end of Δ."
)


class Paper(SteppedTab):
    """The tab. Every step follows the scenario, but the figures follow only its seed."""

    def __init__(self, change: Change) -> None:
        super().__init__(STEPS, change)
        self._scenario, self._crowd = Scenario(), 0
        self.slide, self.scores = Board("slide"), Scores()
        self.warnings, self.sliders = Warnings(change), ScenarioControls(Scenario(), self._move)
        self.probability = Panel("probability", embed="plots=probability&sliders=workers")
        self.ratio = Panel("ratio", embed="plots=ratio&sliders=alpha,seed")
        self.figures = {
            name: Panel(f"setting-{name}", embed=f"plots=paper&figure={setting.figure}")
            for name, setting in SETTINGS.items()
        }
        self._pictures: dict[str, Any] = {"aim": self.probability, "cap": self.ratio} | {
            step: box("plots", *map(self.figures.get, names)) for step, names in _FIGURES.items()
        }
        self._pictures["theorems-1"] = self._pictures["theorems-6"] = self.scores
        screen = box("tile", self.slide, *dict.fromkeys(self._pictures.values()))
        self.view = box("tab paper", self.steps, self.sliders, self.warnings, screen)

    def show(self, design: Design) -> None:
        """Show the open step, and compute only what it needs."""
        self.pause()
        s = self._scenario = design.scenario
        known, unknown = (
            design_within(s.replace(information=kind), design.range)
            for kind in ("complete", "incomplete")
        )
        _, title, sliders = STEPS[self.step]
        self.sliders.offer(sliders.split())
        self.sliders.show(design, *(() if "information" in sliders else (known, unknown)))
        self.warnings.follow(design)
        buttons = (self._step_button(key, label) for key, (label, _, _) in STEPS.items())
        self._show_steps([tag("div", *buttons, style="ts-part")])
        for picture in self._pictures.values():
            shown = picture is self._pictures.get(self.step)
            (picture.remove_class if shown else picture.add_class)("ts-hidden")
        with self.slide.guard():
            self.slide.show(tag("h2", title), self._start(design, known, unknown))

    def pause(self) -> None:
        """The tab is hidden."""
        self.scores.pause()
        for panel in (self.probability, *self.figures.values()):
            panel.pause()

    def _start(self, design: Design, known: Design, unknown: Design) -> str:
        """Start to draw the step's picture, if it has one, and return its text."""
        s, again = design.scenario, self.slide.button("crowd", "Another crowd", self._next_crowd)
        match self.step:
            case "aim":
                rounds, draw = refined_plot("probability", design, {})
                self.probability.follow(s.replace(budget=0), rounds, draw, is_cached(design))
                return aim_slide(design, choose(design, draw_crowd(s, self._crowd)))
            case "algorithm":
                return algorithm_slide(design, play_round(design, self._crowd)) + again
            case step if step in _COMPARISONS:
                return _COMPARISONS[step](known, unknown)
            case "cap":
                self.ratio.show(DESIGN["ratio"](design, self._crowd))
                return tag("p", _CAP) + again
            case "theorems-1" | "theorems-6":
                self.scores.follow((known if self.step == "theorems-1" else unknown).scenario)
                return ""
        for name in _FIGURES[self.step]:
            self.figures[name].follow(s.seed, *refined_plot("paper", design, {"setting": name}))
        return tag("p", caption(FIGURE_TRIALS, stop_early=True))

    def _move(self, scenario: Scenario) -> None:
        self._change(differences(scenario, self._scenario) | {"gesture": self.sliders.gesture})

    def _next_crowd(self) -> None:
        self._crowd += 1
        self._change({})
