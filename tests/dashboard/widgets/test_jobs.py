"""Jobs on a running loop, as in a kernel."""

import asyncio
import threading
from collections import defaultdict
from concurrent.futures import Future
from contextvars import ContextVar
from types import SimpleNamespace

from theseus_core.dashboard.widgets.jobs import Job, painting
from theseus_core.dashboard.widgets.widget import reporting


def on_a_loop(test):
    return lambda: asyncio.run(asyncio.wait_for(test(), 20))


async def until(check):
    while not check():
        await asyncio.sleep(0)


def results(name, before_last=lambda: None):
    yield SimpleNamespace(name=name, progress=0.5)
    before_last()
    yield SimpleNamespace(name=name, progress=1)


class Held:
    """A step that lasts until it is let go."""

    def __init__(self):
        self.begun, self.let_go = threading.Event(), threading.Event()

    def __call__(self):
        self.begun.set()
        assert self.let_go.wait(10)


def follow(job, name, painted, step=lambda: None):
    def paint(result):
        assert threading.current_thread() is threading.main_thread()
        painted.append((result.name, result.progress))

    job.run(name, lambda: painting(results(name, step), paint))


@on_a_loop
async def test_the_latest_job_wins_and_a_paused_one_resumes():
    job, done, gates = Job(), [], defaultdict(Future)

    def steps(name):
        for i in range(3):
            done.append(f"{name}{i}")
            yield gates[done[-1]]

    job.run("a", lambda: steps("a"))
    await until(lambda: "a0" in done)
    job.run("b", lambda: steps("b"))
    await until(lambda: "b0" in done)
    gates["b0"].set_result(None)
    job.pause()
    for _ in range(10):  # turns of the loop in which it would have gone on
        await asyncio.sleep(0)
    done.append("paused")
    gates["b1"].set_result(None)
    job.run("b", lambda: steps("restarted"))
    await until(lambda: "b2" in done)
    assert done == ["a0", "b0", "paused", "b1", "b2"]


@on_a_loop
async def test_a_change_is_heard_during_a_long_step_whose_result_is_then_dropped():
    job, painted, step = Job(), [], Held()
    follow(job, "old", painted, step)
    await until(step.begun.is_set)
    follow(job, "new", painted)
    step.let_go.set()
    await until(lambda: ("new", 1) in painted)
    assert painted == [("old", 0.5), ("new", 0.5), ("new", 1)]


@on_a_loop
async def test_no_result_is_lost_by_a_pause_during_its_step_or_before_it():
    running, queued, painted, step = Job(), Job(), [], Held()
    idle = queued._queued
    follow(running, "running", painted, step)
    follow(queued, "queued", painted)
    await until(step.begun.is_set)
    await until(lambda: queued._queued is not idle)
    for job, name in ((running, "running"), (queued, "queued")) * 2:
        job.pause()
        follow(job, name, painted)
        await asyncio.sleep(0)
    step.let_go.set()
    await until(lambda: len(painted) == 4)
    assert sorted(painted) == [("queued", 0.5), ("queued", 1), ("running", 0.5), ("running", 1)]


@on_a_loop
async def test_a_failure_in_the_background_comes_back_as_a_sentence():
    said = []

    def steps():
        with reporting(said.append):
            yield from painting(results("", lambda: 1 / 0), lambda _: None)

    Job().run("", steps)
    await until(lambda: said)
    assert said == ["This part could not be computed (ZeroDivisionError). Try other values."]


@on_a_loop
async def test_work_comes_back_from_the_background_in_its_own_context():
    """ipykernel 7.0 keeps what it needs to send a message in a context variable with no default."""
    parent, seen, step = ContextVar("parent"), [], Held()
    parent.set("the cell")
    Job().run("", lambda: painting(results("", step), lambda _: seen.append(parent.get(None))))
    await until(step.begun.is_set)
    step.let_go.set()
    await until(lambda: len(seen) == 2)
    assert seen == ["the cell"] * 2
