"""Covers for crowds: large jobs that nearly fill the interval which holds all their windows."""

from collections.abc import Iterable, Iterator, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.milp.patterns import PatternModel
from retakt_solver.search.covers import Cover
from retakt_solver.search.parts import Job, Part

CROWDED = 0.9
"""The share of an interval that the modelled jobs must take, for the model to be worth solving."""

SHARED = 0.6
"""The share of an interval that their windows must span, since the model ignores windows."""


class Crowds:
    def __init__(self, part: Part, jobs: Sequence[Job]) -> None:
        self._part, self._jobs = part, jobs
        self._settled: set[frozenset[Job]] = set()

    def covers(
        self, missing: Iterable[Job], patterns: int, nodes: int, deadline: Deadline
    ) -> Iterator[Cover]:
        """What the pattern model proves of the crowds around jobs that have found no room."""
        windows = dict.fromkeys((job.release, job.due) for job in missing)
        for first, last in dict.fromkeys(self._densest(*window) for window in windows):
            if deadline.passed:
                return
            inside = [job for job in self._jobs if first <= job.release and job.due <= last]
            model = PatternModel(self._part, inside, patterns)
            crowd = frozenset(model.jobs)
            if crowd not in self._settled and self._is_crowd(model.jobs, first, last):
                weight, finished = model.least_late_weight(nodes, deadline)
                if finished:
                    self._settled.add(crowd)
                if weight:
                    yield Cover({job: min(job.weight, weight) for job in model.jobs}, weight)

    def _densest(self, release: int, due: int) -> tuple[int, int]:
        """Of the intervals a little wider than a window, the one that its jobs overfill most."""
        margin = (due - release + 1) // 3
        sizes = dict[tuple[int, int], float]()
        for job in self._jobs:
            if release - margin <= job.release and job.due <= due + margin:
                sizes[job.release, job.due] = sizes.get((job.release, job.due), 0) + job.size
        ends = sorted({end for _, end in sizes if end >= due})
        best = []
        for first in sorted({start for start, _ in sizes if start <= release}):
            inside = dict.fromkeys(ends, 0.0)
            for (start, end), size in sizes.items():
                if start >= first:
                    inside[max(end, due)] += size
            total = 0.0
            for last in ends:
                total += inside[last]
                best.append((total - (last - first + 1), first, last))
        return max(best)[1:]

    def _is_crowd(self, jobs: Sequence[Job], first: int, last: int) -> bool:
        part, periods = self._part, range(first, last + 1)
        rooms = (zip(part.lanes.ticks(part.room(t)), part.peak, strict=True) for t in periods)
        free = sum(min(room / peak for room, peak in lanes) for lanes in rooms)
        size = sum(job.size for job in jobs)
        spanned = sum(job.size * (job.due - job.release + 1) for job in jobs)
        return size > CROWDED * free and spanned > SHARED * size * len(periods)
