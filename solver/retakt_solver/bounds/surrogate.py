"""The lightest late jobs that meet a few covers, by the knapsack solver."""

from collections.abc import Sequence

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.knapsack.depth_first import Compiled
from retakt_solver.knapsack.multidimensional import Knapsack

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
