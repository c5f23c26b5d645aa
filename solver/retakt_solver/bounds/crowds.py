"""Crowded intervals: large jobs nearly fill them, and may each go almost anywhere in them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.parts import Part
from retakt_solver.params import ServiceParams


def densest_intervals(
    part: Part, jobs: Sequence[Job], around: Iterable[Job]
) -> Iterator[tuple[range, list[Job]]]:
    """For the windows of some jobs, the interval a little wider that is fullest, and its jobs.

    The largest jobs come first.
    """
    windows = {job: (job.release - (lag := part.main_lag(job)), job.due - lag) for job in jobs}
    sizes: defaultdict[tuple[int, int], float] = defaultdict(float)
    for job, window in windows.items():
        sizes[window] += job.size
    own = dict.fromkeys(windows[job] for job in around)
    for first, last in dict.fromkeys(_densest(sizes, *window) for window in own):
        inside = [job for job, (start, end) in windows.items() if first <= start and end <= last]
        yield range(first, last + 1), sorted(inside, key=lambda job: -job.size)


def is_crowded(part: Part, jobs: Collection[Job], periods: range, params: ServiceParams) -> bool:
    """Whether the jobs nearly fill some stage, and their windows span most of the periods."""
    work = [0] * len(part.stages)
    for job in jobs:
        lag = part.main_lag(job)
        for row in job.loads:
            work[row.stage] += (job.left * row.ticks + row.setup) * (row.lag == lag)
    free = map(sum, zip(*map(part.room, periods), strict=True))
    spanned = sum(job.size * (job.due - job.release + 1) for job in jobs)
    is_full = any(own / (room + 1) > params.crowded for own, room in zip(work, free, strict=True))
    return is_full and spanned > params.shared * len(periods) * sum(job.size for job in jobs)


def _densest(sizes: dict[tuple[int, int], float], release: int, due: int) -> tuple[int, int]:
    margin = (due - release + 1) // 3
    near = {w: n for w, n in sizes.items() if release - margin <= w[0] and w[1] <= due + margin}
    ends, excesses = sorted({end for _, end in near if end >= due}), []
    for first in {start for start, _ in near if start <= release}:
        ending, total = dict.fromkeys(ends, 0.0), 0.0
        for (start, end), size in near.items():
            ending[max(end, due)] += size * (start >= first)
        for last in ends:
            total += ending[last]
            excesses.append((total - (last - first + 1), first, last))
    return max(excesses)[1:]
