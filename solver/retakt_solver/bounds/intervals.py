"""The interval bound: periods in which a stage must do more work than it can."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from retakt_solver.deadline import Deadline
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.parts import Part

MAX_SHARES = 500_000
"""A limit on memory. Past it only the worst overloads are kept, which weakens the bound."""


class _Work(NamedTuple):
    """Ticks that an on-time job takes of a stage somewhere from `first` to `last`."""

    first: int
    last: int
    ticks: int
    job: Job


def overloads(part: Part, jobs: Sequence[Job], deadline: Deadline) -> list[Cover]:
    """Sawik's equation 13 summed over each interval, for the work that must lie inside it."""
    by_stage: defaultdict[int, list[_Work]] = defaultdict(list)
    for job in sorted(jobs, key=lambda job: job.release):
        for stage, lag, ticks, setup in job.loads:
            if total := job.left * ticks + (setup if setup and job.sets_up else 0):
                by_stage[stage].append(_Work(job.release - lag, job.due - lag, total, job))
    found = [
        (excess, first, last, stretch)
        for stage, work in by_stage.items()
        for stretch in _stretches(work)
        for excess, first, last in _overloads(part, stage, stretch, deadline)
    ]
    found.sort(key=lambda overload: overload[:3], reverse=True)
    return [_cover(*overload) for overload in found[: max(1, MAX_SHARES // (len(jobs) or 1))]]


def _stretches(work: Sequence[_Work]) -> list[list[_Work]]:
    """Work whose windows overlap, directly or not. The periods between them do not matter."""
    stretches: list[list[_Work]] = []
    end = 0
    for piece in sorted(work, key=lambda piece: piece.first):
        if not stretches or piece.first > end:
            stretches.append([])
        stretches[-1].append(piece)
        end = max(end, piece.last)
    return stretches


def _overloads(
    part: Part, stage: int, work: Sequence[_Work], deadline: Deadline
) -> Iterator[tuple[int, int, int]]:
    """(excess, first, last) of the overloaded intervals that no interval inside them implies."""
    starting: defaultdict[int, list[_Work]] = defaultdict(list)
    for piece in work:
        starting[piece.first].append(piece)
    ends = sorted({piece.last for piece in work})
    free_before = {work[0].first: 0}
    for period in range(work[0].first, ends[-1] + 1):
        free_before[period + 1] = free_before[period] + part.free(stage, period)
    ending = dict.fromkeys(ends, 0)
    worst = dict.fromkeys(ends, 0)  # The greatest excess of any interval inside first ... last.
    total = 0
    for first in reversed(starting):
        if deadline.passed:
            return
        for piece in starting[first]:
            ending[piece.last] += piece.ticks
            total += piece.ticks
        inside = inner = 0
        for last in ends[bisect_left(ends, first) :]:
            free = free_before[last + 1] - free_before[first]
            if free >= total:
                break
            inside += ending[last]
            inner = max(inner, worst[last])
            if inside - free > inner:
                inner = inside - free
                yield inner, first, last
            worst[last] = inner


def _cover(excess: int, first: int, last: int, work: Sequence[_Work]) -> Cover:
    shares: dict[Job, int] = {}
    for start, end, ticks, job in work:
        if first <= start and end <= last:
            shares[job] = min(excess, shares.get(job, 0) + ticks)
    return Cover(shares, excess)
