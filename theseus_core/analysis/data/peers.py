"""How far each worker of a user's table is from her peers, for the payments of Algorithm 2.

A worker's peers are those who share a task with her, and only the shared tasks count.
"""

from dataclasses import dataclass

import numpy as np

from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.discovery.readings import Readings

_MOST_WORK, _WORK_PER_GROUP = 2e8, 2000
"""Work is counted in pairs of groups on one task."""

SAMPLED_PEERS = 16


@dataclass(frozen=True)
class Draw:
    """Each worker's reference worker (−1 without one), and their mean squared difference."""

    peer: Ints
    disagreement: Floats


def draw_peers(readings: Readings, rng: np.random.Generator) -> Draw:
    """One peer for each worker, every one equally likely, without listing the pairs.

    Workers stand on a circle in random order. Each starts at a random place, and takes the
    first one who shares a task with her.
    """
    count, worker, task = readings.workers, readings.worker, readings.task.astype(np.int64)
    place, start = rng.permutation(count), rng.integers(count, size=count)
    order = np.argsort(keys := task * count + place[worker])
    keys, readers = keys[order], readings.per_task().astype(int)
    first, size = (np.cumsum(readers) - readers)[task], readers[task]
    step = np.searchsorted(keys, task * count + start[worker]) - first
    step += worker[order[first + step % size]] == worker
    walk = (place[worker[order[first + step % size]]] - start[worker]) % count
    nearest = np.full(count, count)
    np.minimum.at(nearest, worker[size > 1], walk[size > 1])
    peer = np.where(nearest < count, np.argsort(place)[(start + nearest) % count], -1)

    wanted = task * count + place[peer[worker]]
    found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    shared = (keys[found] == wanted) & (peer[worker] >= 0)
    squares = shared * (readings.value - readings.value[order[found]]) ** 2
    with np.errstate(invalid="ignore"):
        return Draw(peer, readings.per_worker(squares) / readings.per_worker(shared * 1.0))


def mean_disagreement(readings: Readings) -> tuple[Floats, bool]:
    """Each worker's disagreement, averaged over all her peers, and whether that is exact.

    Workers who answered the same tasks are summed as one group, so complete data take linear
    time. Where very many different groups overlap, `SAMPLED_PEERS` draws stand in for all.
    """
    error = readings.value - readings.task_means()[readings.task]
    group = _groups(readings)
    groups = int(group.max()) + 1
    keys = readings.task.astype(np.int64) * groups + group[readings.worker]
    keys, cell = np.unique(keys, return_inverse=True)  # A cell is one group's readings of one task.
    task, owner = (part.astype(np.intp) for part in np.divmod(keys, groups))
    sizes = np.bincount(task)
    if np.sum(sizes**2.0) + _WORK_PER_GROUP * groups > _MOST_WORK:
        rng = np.random.default_rng(0)
        draws = (draw_peers(readings, rng).disagreement for _ in range(SAMPLED_PEERS))
        return np.asarray(sum(draws)) / SAMPLED_PEERS, False

    sums = np.array([np.bincount(cell, error**power) for power in (0, 1, 2)])
    pulls, shared, starts = np.empty_like(sums), np.zeros(groups), np.cumsum(sizes) - sizes
    for own in np.split(np.argsort(owner), np.cumsum(np.bincount(owner))[:-1]):
        size = sizes[task[own]]
        first = size.cumsum() - size
        cells = (starts[task[own]] - first).repeat(size) + np.arange(size.sum())  # of its tasks
        others = owner[cells]
        np.add.at(shared, others, 1.0)
        overlap = shared[others]
        pulls[:, own] = [np.add.reduceat(total[cells] / overlap, first) for total in sums]
        shared[others] = 0
    ones, firsts, seconds = pulls[:, cell]
    total = np.maximum(readings.per_worker(error**2 * ones - 2 * error * firsts + seconds), 0)
    count = np.rint(readings.per_worker(ones)) - 1
    return np.where(count > 0, total / np.maximum(count, 1), np.nan), True


def _groups(readings: Readings) -> Ints:
    """The same number for workers who answered the same tasks."""
    tasks = readings.task[np.lexsort((readings.task, readings.worker))]
    ends = np.cumsum(readings.per_worker()).astype(int).tolist()
    seen: dict[bytes, int] = {}
    patterns = (tasks[start:end].tobytes() for start, end in zip([0, *ends], ends, strict=False))
    return np.array([seen.setdefault(pattern, len(seen)) for pattern in patterns])
