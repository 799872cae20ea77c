"""Jobs on a running loop, as in a kernel."""

import asyncio
import time
from contextvars import ContextVar
from itertools import pairwise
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


def follow(job, name, painted, step=lambda: None):
    def paint(result):
        painted.append((result.name, result.progress))

    job.run(name, lambda: painting(results(name, step), paint))


@on_a_loop
async def test_the_latest_job_wins_and_a_paused_one_resumes():
    job, done = Job(), []

    def steps(name):
        for i in range(3):
            done.append(f"{name}{i}")
            yield 0

    job.run("a", lambda: steps("a"))
    await until(lambda: "a0" in done)
    job.run("b", lambda: steps("b"))
    await until(lambda: "b0" in done)
    job.pause()
    await asyncio.sleep(0.02)  # in which it would have gone on
    done.append("paused")
    job.run("b", lambda: steps("restarted"))
    await until(lambda: "b2" in done)
    assert done == ["a0", "b0", "paused", "b1", "b2"]


@on_a_loop
async def test_a_change_is_heard_between_two_steps_and_the_old_work_is_dropped():
    job, painted = Job(), []
    follow(job, "old", painted)
    await until(lambda: painted)
    follow(job, "new", painted)
    await until(lambda: ("new", 1) in painted)
    assert painted == [("old", 0.5), ("new", 0.5), ("new", 1)]


@on_a_loop
async def test_no_result_is_lost_by_a_pause():
    jobs, painted = {"a": Job(), "b": Job()}, []
    while len(painted) < 4:
        for name, job in jobs.items():
            job.pause()
            follow(job, name, painted)
        await asyncio.sleep(0.01)
    assert sorted(painted) == [("a", 0.5), ("a", 1), ("b", 0.5), ("b", 1)]


@on_a_loop
async def test_the_loop_has_turns_of_its_own_between_the_steps_of_two_jobs():
    log = []

    def steps():
        for _ in range(5):
            time.sleep(0.005)
            log.append("step")
            yield 0

    for job in Job(), Job():
        job.run("", steps)
    await until(lambda: log.append("turn") or log.count("step") == 10)
    assert ("step", "step") not in pairwise(log)


@on_a_loop
async def test_a_failure_in_a_step_comes_back_as_a_sentence():
    said = []

    def steps():
        with reporting(said.append):
            yield from painting(results("", lambda: 1 / 0), lambda _: None)

    Job().run("", steps)
    await until(lambda: said)
    assert said == ["This part could not be computed (ZeroDivisionError). Try other values."]


@on_a_loop
async def test_every_step_runs_in_the_context_that_started_it():
    """ipykernel 7.0 keeps what it needs to send a message in a context variable with no default."""
    parent, seen = ContextVar("parent"), []
    parent.set("the cell")
    Job().run("", lambda: painting(results(""), lambda _: seen.append(parent.get(None))))
    await until(lambda: len(seen) == 2)
    assert seen == ["the cell"] * 2
