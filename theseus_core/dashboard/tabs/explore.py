"""The Explore tab: the problem in a few words, a verdict, and four live plots."""

from theseus_core.analysis.design import accuracy_chart, budget_chart, range_chart, utility_charts
from theseus_core.analysis.design.behaviour import explain_change
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.board import Board, notice, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.jobs import Job, Steps, painting
from theseus_core.dashboard.widgets.panel import Drag, Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import number
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS, setting_text
from theseus_core.display.words import money, worded
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import Scenario, differences
from theseus_core.model.scenario.presets import HINTS
from theseus_core.model.simulation.policies import Simulation, is_cached, refine

_SENDING = 0.03
"""The simulation waits so many seconds, so that the three quick plots reach the screen first."""

_FITTED = ("best_noise", "worst_noise", "shared_noise", "cost_slope", "cost_base")

_JOINING = "plots=joining&sliders=workers,alpha"

_WORKER = Input(
    "optional",
    "Her best noise",
    "δ̲ₛ",
    "Picks the worker, who has mid-range costs.",
    limits=INPUTS["best_noise"].limits,
    log=True,
)


class Explore:
    """`change` takes changes to the scenario, such as a fix button's."""

    def __init__(self, change: Change) -> None:
        self._job, self._change = Job(), change
        self._design: Design
        self._result: Simulation | None = None
        self._pinned: Design | None = None
        self._pinned_result: Simulation | None = None
        self._shown: Design | None = None
        self._before_move: Design | None = None
        self._details = False
        self.fitted: tuple[Scenario, str] | None = None
        """The scenario that was last fitted to a table, and what the table could not tell."""
        self.origin = Board("origin")
        self.intro, self.notices = Board("intro"), Warnings(change)
        self._start_button = self.intro.button(
            "start", "▶ Start here", lambda: change({"tab": "start"}), "ts-primary"
        )

        def panel(name: str, title: str, sliders: str) -> Panel:
            return Panel(name, title, on_drag=self._drag, embed=f"plots={name}&sliders={sliders}")

        self.utility = Panel("utility", utility_charts.TITLE, on_drag=self._drag, embed=_JOINING)
        self.feasible = panel("feasible", range_chart.TITLE, "workers,alpha")
        self.budget = panel("budget", budget_chart.TITLE, "workers,budget")
        self.accuracy = Panel(
            "accuracy", accuracy_chart.TITLE, embed="plots=accuracy&sliders=workers,tasks"
        )
        self.worker = Controls(
            {"worker": _WORKER}, {"worker": None}, lambda _: self._show_utility(), "inline"
        )
        self.worker.add_class("ts-hidden")
        plots = box(
            "plots",
            box("tile", self.utility, self.worker),
            box("tile", self.feasible),
            box("tile", self.budget),
            box("tile result", self.accuracy),
        )
        self.view = box("tab explore", self.intro, self.origin, self.notices, plots)

    def begin_move(self) -> None:
        """The change line compares what comes next with the design that was last shown."""
        self._before_move = self._shown

    def show(self, design: Design) -> None:
        """Draw the three closed-form plots at once, and the histograms as rounds come in."""
        self._design = self._shown = design
        pinned = self._pinned.scenario if self._pinned else None
        self._job.run((design.scenario, pinned, self._details), self._start)
        self._show_origin()

    def _show_origin(self) -> None:
        """The caveats of a fit stay for as long as the fields of which they speak."""
        fitted, caveats = self.fitted or (self._design.scenario, "")
        back = self.origin.button(
            "data", "Back to your data", lambda: self._change({"tab": "data"})
        )
        holds = caveats and not differences(fitted, self._design.scenario).keys() & _FITTED
        self.origin.show(notice("info", f"Fitted to your table. {caveats}", back) if holds else "")

    def pause(self) -> None:
        """The tab is hidden."""
        self._job.pause()

    def _start(self) -> Steps:
        interrupted, self._result = self._result is None, None
        self.intro.show(*_introduction(self._design), self._start_button)
        with self.feasible.guard():
            self.feasible.show(
                range_chart.feasible_chart(self._design, self._pinned, self._details)
            )
        self._show_utility()
        self._show_budget()
        if is_cached(self._design):
            self._show_rounds(last(refine(self._design)))
        else:
            self.accuracy.mark_stale()
        self._show_notices()
        return self._simulate(at_once=interrupted)

    def _simulate(self, at_once: bool) -> Steps:
        if not at_once:  # During a steady drag, waiting would starve the histograms.
            yield _SENDING
        with self.accuracy.guard():
            if not self._result:
                yield from painting(refine(self._design), self._show_rounds)
            before = self._pinned_result
            if self._pinned and not (before and before.progress >= 1):
                yield from painting(refine(self._pinned), self._show_pinned_rounds)

    def _show_pinned_rounds(self, result: Simulation) -> None:
        if self._result and result.progress >= 1:
            self._pinned_result = result
            self._show_rounds(self._result)

    def _show_rounds(self, result: Simulation) -> None:
        first, self._result = self._result is None, result
        with self.accuracy.guard():
            before, details = self._pinned_result, self._details
            chart = accuracy_chart.accuracy_chart(self._design, result, before, details)
            awaited = self._pinned and not (before and before.progress >= 1)
            self.accuracy.show(chart, result.progress / 2 if awaited else result.progress)
        if self._details and (first or result.progress >= 1):
            self._show_budget()

    def _show_budget(self) -> None:
        with self.budget.guard():
            self.budget.show(
                budget_chart.budget_chart(self._design, self._result, self._pinned, self._details)
            )

    def _show_utility(self) -> None:
        if not self._details:
            with self.utility.guard():
                self.utility.show(utility_charts.joining_chart(self._design, self._pinned))
            return
        span, best = self._design.scenario.best_noise, self.worker.values["worker"]
        best = best and min(max(best, span[0]), span[1])
        auto = {"worker": utility_charts.typical_volunteer(self._design)}
        self.worker.update(values={"worker": best}, auto=auto, spans={"worker": span})
        with self.utility.guard():
            self.utility.show(utility_charts.utility_chart(self._design, best, self._pinned))

    def _show_notices(self) -> None:
        board = self.notices
        with board.guard():
            details = "Hide details" if self._details else "Details"
            buttons = (
                board.button("details", details, self._toggle_details),
                board.button("pin", "Unpin" if self._pinned else "Compare", self._pin),
            )
            board.show(
                board.notice_of(self._design),
                tag("div", *buttons, style="ts-extras"),
                tag("p", self._change_line(), style="ts-change"),
            )

    def _change_line(self) -> str:
        scenario, before = self._design.scenario, self._before_move
        moved = explain_change(before, self._design) if before else ""
        if not self._pinned:
            return moved or HINTS.get(scenario, "")
        was = {n: x for n, x in differences(self._pinned.scenario, scenario).items() if n in INPUTS}
        if not was:
            return "Pinned. Move a slider, and this scenario stays in faint lines."
        settings = ", ".join(setting_text(name, value) for name, value in was.items())
        return f"Pinned, in faint lines: {settings}. {moved}"

    def _drag(self, drag: Drag) -> None:
        """The budget line, or a threshold's, was moved."""
        span = (
            INPUTS["budget"].limits if drag.name == "budget" else self._design.scenario.best_noise
        )
        self._change({drag.name: min(max(drag.x, span[0]), span[1]), "gesture": drag.gesture})

    def _toggle_details(self) -> None:
        self._details = not self._details
        self.utility.update(
            embed="plots=utility&sliders=penalty_scale" if self._details else _JOINING
        )
        (self.worker.remove_class if self._details else self.worker.add_class)("ts-hidden")
        self.show(self._design)

    def _pin(self) -> None:
        if self._pinned:
            self._pinned = self._pinned_result = None
        else:
            self._pinned, self._pinned_result = self._design, self._result
        self.show(self._design)


def _introduction(design: Design) -> list[str]:
    """The problem, a worker's choice and the pay rule, each beside a figure."""
    s, a, b = design.scenario, number(design.contract.a), number(design.contract.b)
    tasks = f"{s.tasks:,}" if s.tasks > 1 else "one of the"
    problem = (
        f"A platform asks {s.workers:,} people for ",
        tag("span", worded(f"{{readings}} of {tasks} {{tasks}}. ", s), style="ts-own-words"),
        tag("b", "Nobody can check them, so why try?"),
    )
    choice = (
        "Each chooses whether to join, and her effort. ",
        tag("b", "Effort costs money, but cuts her noise"),
        " (typical error).",
    )
    rule = (
        "Theseus pays for agreeing with a random peer: ",
        tag("b", money(f"{b} − {a} × gap²", s), style="ts-one-line"),
        " (gap between their readings).",
    )
    if not design.contract.a:
        rule = ("Here she earns ", tag("b", money(b, s)), ", whatever she reports.")
    return [
        tag("div", figure(*look), tag("p", *words), style="ts-idea")
        for look, words in (
            (("idle", "idler"), problem),
            (("plain", "out"), choice),
            (("keen", "you"), rule),
        )
    ]
