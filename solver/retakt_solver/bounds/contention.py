"""Which jobs a relaxation should keep: those that contend with the jobs that found no room.

Any choice gives a valid bound. A good one gives a strong bound from a small model.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.parts import Part

Cell = tuple[int, int]
"""(stage, period)."""


def near(jobs: Sequence[Job], missing: Collection[Job], reach: int) -> list[Job]:
    """Those whose windows begin and end within `reach` half windows of a missing job's."""
    first, last = min(job.release for job in jobs), max(job.due for job in jobs)
    periods: set[int] = set()
    for release, due in {(job.release - job.order.routing.lead, job.due) for job in missing}:
        margin = (due - release + 4) * reach // 2
        periods.update(range(max(first, release - margin), min(last, due + margin) + 1))
    return [job for job in jobs if job.release in periods and job.due in periods]


def by_contention(part: Part, jobs: Sequence[Job], missing: Collection[Job]) -> list[Job]:
    """The `missing` jobs, then those that put the largest loads where these could go."""
    demand: defaultdict[Cell, float] = defaultdict(float)
    bulk: dict[Job, list[tuple[Cell, float]]] = {job: [] for job in jobs}
    for job in jobs:
        window = range(job.release, job.due + 1)
        for stage, lag, ticks, setup in job.loads:
            size = (job.left * ticks + setup) / part.peak[stage]
            for period in window:
                demand[stage, period - lag] += size / len(window)
                # Small loads fill gaps, so a load is in the way by its square.
                bulk[job].append(((stage, period - lag), size * min(1, size) / len(window)))
    pressure = {
        cell: (load / max(load, part.free(*cell) / part.peak[cell[0]])) ** 2
        for cell, load in demand.items()
    }
    score = {job: float(job in missing) for job in jobs}
    heat: defaultdict[Cell, float] = defaultdict(float)
    for share in (1, 0.5):  # The missing jobs, and then those in their way.
        total = sum(score.values())
        for job, own in bulk.items():
            if weight := score[job] and share * score[job] / total / sum(n for _, n in own):
                for cell, load in own:
                    heat[cell] += weight * load * pressure[cell]
        score = {job: sum([heat[cell] * n for cell, n in own]) for job, own in bulk.items()}
    return sorted(jobs, key=lambda job: (job not in missing, -score[job]))
