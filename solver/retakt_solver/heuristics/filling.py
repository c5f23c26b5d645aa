"""Filling one period after another to the brim, for many small jobs that only just fit."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.knapsack.depth_first import Compiled
from retakt_solver.knapsack.multidimensional import Knapsack
from retakt_solver.params import PackingParams

_UNIT = 2**40
"""The value of a period's work."""


def fill_by_due_date(
    compiled: Compiled,
    start: PartialSchedule,
    jobs: Iterable[Job],
    params: PackingParams,
    deadline: Deadline,
) -> PartialSchedule:
    """On-time runs for `jobs`. Those that may be split keep the runs that they have in `start`.

    Each period takes the jobs that are due first. Of those around the first that finds no room,
    it takes the set that leaves least idle time (the core of Balas and Zemel, 1980).
    """
    schedule, released = PartialSchedule(start.part), defaultdict(list)
    for job in jobs:
        if job.single:
            released[job.release].append(job)
        elif job in start.runs:
            schedule.place(job, start.runs[job])
    waiting: list[Job] = []
    period = 0
    while (waiting or released) and not deadline.passed:
        period = period + 1 if waiting else min(released)
        waiting = sorted(waiting + released.pop(period, []), key=lambda job: (job.due, -job.size))
        taken = next((n for n, job in enumerate(waiting) if not _add(schedule, job, period)), None)
        if taken is not None:
            core = [job for job in _core(waiting, taken, params.core) if job.due > period]
            _refill(compiled, schedule, core, period, params, deadline)
            for job in waiting:
                _add(schedule, job, period)
        waiting = [job for job in waiting if job not in schedule.runs and job.due > period]
    return schedule


def _core(waiting: Sequence[Job], taken: int, count: int) -> list[Job]:
    """The last few that were taken, and `count` of all sizes from those that are due next."""
    due = waiting[min(taken + count, len(waiting) - 1)].due
    rest = [job for job in waiting[taken:] if job.due <= due]
    return [*waiting[max(0, taken - count // 4) : taken], *rest[:: -(-len(rest) // count)]]


def _add(schedule: PartialSchedule, job: Job, period: int) -> bool:
    if runs := job not in schedule.runs and schedule.room.fit(job, (period,), period):
        schedule.place(job, runs)
    return bool(runs)


def _refill(
    compiled: Compiled,
    schedule: PartialSchedule,
    core: Sequence[Job],
    period: int,
    params: PackingParams,
    deadline: Deadline,
) -> None:
    cells = sorted({offset for job in core for offset, _, _ in job.offsets})
    if not cells:
        return
    for job in core:
        if job in schedule.runs:
            schedule.remove(job)
    loads = [{cell: job.left * ticks + setup for cell, ticks, setup in job.offsets} for job in core]
    room = [schedule.room[period * schedule.room.width + cell] for cell in cells]
    sizes = [[load.get(cell, 0) for cell in cells] for load in loads]
    values = np.array([int(job.size * _UNIT) for job in core])
    knapsack = Knapsack(compiled, sizes, room, params.core_columns)
    for number in knapsack.good(values, params.core_nodes, deadline):
        _add(schedule, core[number], period)
