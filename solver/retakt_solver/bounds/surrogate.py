"""The lightest late jobs that meet a few covers, as a knapsack problem."""

import math
from collections.abc import Sequence

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.knapsack.depth_first import Compiled
from retakt_solver.knapsack.multidimensional import Knapsack

_BYTES = 32
"""That the recursion takes for each excess, beside one for each job."""
_MOST_TABLE = 2**20
"""Entries of the table of bounds, so that it stays in the processor's cache."""


def lightest_by_knapsack(
    compiled: Compiled,
    covers: Sequence[Cover],
    duals: Sequence[float],
    jobs: Sequence[Job],
    below: int,
    nodes: int,
    deadline: Deadline,
) -> tuple[int, list[Job] | None]:
    """A bound on the weight of those `jobs` that are late, and any such that weigh `below` that.

    The on-time jobs are the knapsack's items, and each cover is a dimension. `duals` are what each
    cover costs in the LP relaxation. They only make the search faster.
    """

    def doubt(job: Job) -> float:
        prices = (d * c.shares.get(job, 0) / c.excess for c, d in zip(covers, duals, strict=True))
        return -abs(job.weight - sum(prices))

    jobs, total = sorted(jobs, key=doubt), sum(job.weight for job in jobs)
    sizes = [[cover.shares.get(job, 0) for cover in covers] for job in jobs]
    room = [sum(own) - c.excess for c, *own in zip(covers, *sizes, strict=True)]
    multipliers = [max(0, d) * n / c.excess for c, d, n in zip(covers, duals, room, strict=True)]
    knapsack = Knapsack(compiled, sizes, room, _MOST_TABLE // len(jobs) + 1, multipliers)
    best = knapsack.best(np.array([job.weight for job in jobs]), total - below, nodes, deadline)
    if not best.choices:
        return total - best.bound, None
    on_time = set(best.choices[0])
    return total - best.bound, [job for n, job in enumerate(jobs) if n not in on_time]


def lightest_by_recursion(cover: Cover, jobs: Sequence[Job], most: int) -> list[Job] | None:
    """The lightest `jobs` that meet one cover, by Bellman's recursion over every excess.

    It does not mind weights that follow the sizes. None if it would take over `most` steps.
    """
    jobs = [job for job in jobs if job in cover.shares]
    unit = math.gcd(*(cover.shares[job] for job in jobs if cover.shares[job] < cover.excess)) or 1
    short = -(-cover.excess // unit)
    if short * max(len(jobs), _BYTES) > most:
        return None
    least = np.full(short + 1, sum(job.weight for job in jobs) + 1)
    least[0], steps = 0, []
    for job in jobs:
        share = -(-cover.shares[job] // unit)
        with_it = np.concatenate([np.zeros(share, np.int64), least[:-share]]) + job.weight
        steps.append((job, share, with_it < least))
        np.minimum(least, with_it, out=least)
    late = []
    for job, share, is_late in reversed(steps):
        if is_late[short]:
            late.append(job)
            short = max(0, short - share)
    return late
