"""Intervals of periods that must hold more work than a stage can do in them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from retakt_solver.search.covers import Cover
from retakt_solver.search.parts import Job, Part

MAX_SHARES = 500_000
"""Past this many entries only the worst overloads are kept, which weakens the bound."""

Overload = tuple[int, int, int, int]
"""(excess ticks, lane, first period, last period)."""


def overloads(part: Part, jobs: Sequence[Job]) -> list[Cover]:
    """Sawik's equation 13 summed over each interval, for the jobs whose windows lie inside it."""
    found = [(overload, own) for own in _stretches(jobs) for overload in _overloads(part, own)]
    found.sort(key=lambda entry: entry[0], reverse=True)
    return [_cover(own, *overload) for overload, own in found[: MAX_SHARES // (len(jobs) or 1)]]


def _stretches(jobs: Sequence[Job]) -> list[list[Job]]:
    """Jobs whose windows overlap, directly or not. The periods between them do not matter."""
    stretches: list[list[Job]] = []
    end = 0
    for job in sorted(jobs, key=lambda job: job.release):
        if job.release > end:
            stretches.append([])
        stretches[-1].append(job)
        end = max(end, job.due)
    return stretches


def _overloads(part: Part, jobs: Sequence[Job]) -> Iterator[Overload]:
    span = range(jobs[0].release, max(job.due for job in jobs) + 1)
    rooms = [part.lanes.ticks(part.room(period)) for period in span]
    for lane in range(len(part.stages)):
        before = {span.start: 0}
        for period, room in zip(span, rooms, strict=True):
            before[period + 1] = before[period] + room[lane]
        yield from _lane_overloads(lane, jobs, before)


def _cover(jobs: Sequence[Job], excess: int, lane: int, first: int, last: int) -> Cover:
    shares = {
        job: min(excess, job.left * job.ticks[lane])
        for job in jobs
        if first <= job.release and job.due <= last and job.ticks[lane]
    }
    return Cover(shares, excess)


def _lane_overloads(
    lane: int, jobs: Sequence[Job], before: Mapping[int, int]
) -> Iterator[Overload]:
    """Those that no interval inside them implies. `before` is the free ticks before each period."""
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
                yield inner, lane, first, due
            worst[due] = inner
