"""Intervals of periods that must hold more work than a stage can do in them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from retakt_solver.search.parts import Job, Part


@dataclass(frozen=True, slots=True)
class Overload:
    """Of the jobs that can be on time only inside the interval, `excess` ticks must be late."""

    lane: int
    first: int
    last: int
    excess: int

    def shares(self, jobs: Sequence[Job]) -> dict[Job, int]:
        """How much of the excess each job takes away by being late."""
        return {
            job: min(self.excess, job.left * job.ticks[self.lane])
            for job in jobs
            if self.first <= job.release and job.due <= self.last and job.ticks[self.lane]
        }


def overloads(part: Part, jobs: Sequence[Job]) -> list[Overload]:
    """Every overloaded interval, but for those that one inside them implies."""
    if not jobs:
        return []
    span = range(min(job.release for job in jobs), max(job.due for job in jobs) + 1)
    rooms = [part.lanes.ticks(part.room(period)) for period in span]
    found: list[Overload] = []
    for lane in range(len(part.stages)):
        before = {span.start: 0}
        for period, room in zip(span, rooms, strict=True):
            before[period + 1] = before[period] + room[lane]
        found += _lane_overloads(lane, jobs, before)
    return found


def _lane_overloads(lane: int, jobs: Sequence[Job], before: dict[int, int]) -> Iterator[Overload]:
    """`before` gives the ticks that are free before each period."""
    released: defaultdict[int, list[Job]] = defaultdict(list)
    for job in jobs:
        if job.ticks[lane]:
            released[job.release].append(job)
    dues = sorted({job.due for job in jobs})
    work = dict.fromkeys(dues, 0)
    worst = dict.fromkeys(dues, 0)  # The greatest excess of any interval inside first ... due.
    total = 0
    for first in sorted(released, reverse=True):
        for job in released[first]:
            ticks = job.left * job.ticks[lane]
            work[job.due] += ticks
            total += ticks
        inside, inner = 0, 0
        for due in dues[bisect_left(dues, first) :]:
            room = before[due + 1] - before[first]
            if room >= total:
                break
            inside += work[due]
            inner = max(inner, worst[due])
            if inside - room > inner:
                inner = inside - room
                yield Overload(lane, first, due, inner)
            worst[due] = inner
