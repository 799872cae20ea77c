"""The Explore tab: a row of verdicts and four live plots."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ..basics import number, percent
from ..experiments.simulation import Simulation, refine
from ..figures.accuracy import accuracy_chart, advantage
from ..figures.budget import budget_chart
from ..figures.feasible import feasible_chart
from ..figures.utility import typical_volunteer, utility_chart
from ..inputs import Input
from ..mechanism.blueprint import Design, thresholds_text
from ..mechanism.problems import outside_range, problems, setting_text
from ..presets import PRESETS
from ..scenario import INPUTS, differences
from .board import Board, card, notice, tag
from .controls import Controls
from .jobs import Job, Steps, painting
from .panel import Panel
from .widget import box

_SENDING = 0.03
"""Seconds for the closed forms to leave the kernel, before rounds take the interpreter."""

_WORKER = Input(
    "optional",
    "Her best noise",
    "δ̲ₛ",
    "Picks the worker on the right, who has mid-range costs.",
    limits=INPUTS["best_noise"].limits,
    log=True,
)


class Explore:
    """`change` takes changes to the scenario, such as a button's mend."""

    def __init__(self, change: Callable[[dict[str, Any]], None]) -> None:
        self._change, self._job = change, Job()
        self._plan: Design
        self._result: Simulation | None = None
        self._pinned: Design | None = None
        self._pinned_result: Simulation | None = None
        self.verdicts, self.notices = Board("verdicts"), Board("notices")
        self.feasible = Panel("feasible", "Which Δ is feasible?")
        self.budget = Panel("budget", "Does the budget hold?")
        self.utility = Panel("utility", "Who joins, and how hard do they try?")
        self.accuracy = Panel("accuracy", "How accurate is the result?")
        self.worker = Controls(
            {"worker": _WORKER}, {"worker": None}, lambda _: self._show_utility(), "inline"
        )
        plots = box(
            "plots",
            box("tile", self.feasible),
            box("tile", self.budget),
            box("tile", self.utility, self.worker),
            box("tile", self.accuracy),
        )
        self.view = box("tab explore", self.verdicts, self.notices, plots)

    def show(self, plan: Design) -> None:
        """Follow a design: closed forms first, then the rounds as they come in."""
        self._plan = plan
        pinned = self._pinned.scenario if self._pinned else None
        self._job.run((plan.scenario, pinned), self._start)

    def pause(self) -> None:
        """The tab is hidden."""
        self._job.pause()

    def _start(self) -> Steps:
        overtaken, self._result = self._result is None, None
        with self.feasible.guard():
            self.feasible.show(feasible_chart(self._plan, self._pinned))
        self._show_utility()
        self._show_budget()
        self._show_verdicts()
        self._show_notices()
        self.accuracy.mark_stale()
        return self._simulate(at_once=overtaken)

    def _simulate(self, at_once: bool) -> Steps:
        if not at_once:  # in a steady drag, waiting would never let the histograms through
            yield _SENDING
        with self.accuracy.guard():
            yield from painting(refine(self._plan), self._show_rounds)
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
            self.accuracy.show(accuracy_chart(result, self._pinned_result), result.progress)
        if first or result.progress >= 1:
            self._show_budget()
        self._show_verdicts()

    def _show_budget(self) -> None:
        before = self._pinned_result
        pinned = (self._pinned, before) if self._pinned and before else None
        with self.budget.guard():
            self.budget.show(budget_chart(self._plan, self._result, pinned))

    def _show_utility(self) -> None:
        span, best = self._plan.scenario.best_noise, self.worker.values["worker"]
        best = best and min(max(best, span[0]), span[1])
        auto = {"worker": typical_volunteer(self._plan)}
        self.worker.update(values={"worker": best}, auto=auto, spans={"worker": span})
        with self.utility.guard():
            self.utility.show(utility_chart(self._plan, best, self._pinned))

    def _show_verdicts(self) -> None:
        with self.verdicts.guard():
            self.verdicts.show(*_verdicts(self._plan, self._result))

    def _show_notices(self) -> None:
        board, scenario = self.notices, self._plan.scenario
        with board.guard():
            lines = []
            for found in problems(self._plan):
                mend = partial(self._change, found.mend)
                button = board.button(found.kind, found.action, mend) if found.mend else ""
                lines.append(notice("warning", found.sentence, button))
            hint = next((p.look_at for p in PRESETS.values() if p.scenario == scenario), "")
            if self._pinned:
                was = differences(self._pinned.scenario, scenario)
                differs = ", ".join(setting_text(name, value) for name, value in was.items())
                hint = f"Pinned, in faint lines: {differs or 'this scenario. Now move a slider'}."
            if hint or not lines:
                lines.append(notice("info", hint or "Every condition of the paper holds."))
            pin = board.button("pin", "Unpin" if self._pinned else "Pin to compare", self._pin)
            board.show(tag("div", *lines), pin)

    def _pin(self) -> None:
        if self._pinned:
            self._pinned = self._pinned_result = None
        else:
            self._pinned, self._pinned_result = self._plan, self._result
        self.show(self._plan)


def _verdicts(plan: Design, result: Simulation | None) -> Iterator[str]:
    s, feasible, budget, crowd = plan.scenario, plan.range, plan.budget, plan.equilibrium
    if feasible.upper is None or feasible.empty:
        yield card("The range is empty", f"opens at α ≈ {number(feasible.alpha_needed)}", False)
    else:
        inside = not outside_range(feasible, *plan.thresholds)
        span = f"Δ from {number(feasible.lower)} to {number(feasible.upper)}"
        yield card(span, thresholds_text(plan) + ("" if inside else ": outside"), inside)
    needs = f"Needs {number(budget.required)} of {number(s.budget)}"
    yield card(needs, f"spends about {number(budget.expected_spend, 2)} a round", budget.ok)
    yield card(
        f"{number(crowd.expected_volunteers, 2)} of {s.workers:,} volunteer",
        f"{percent(crowd.called_off)} of rounds called off",
        None if crowd.expected_volunteers else False,
    )
    if result is None:
        yield card("MAE …", "simulating")
    elif result.theseus.mean is None:
        yield card("No MAE", "every round was called off", False)
    else:
        so_far = "" if result.progress >= 1 else " so far"
        yield card(f"MAE {number(result.theseus.mean, 2)}{so_far}", advantage(result))
