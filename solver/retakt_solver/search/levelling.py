"""Small jobs poured around large ones in one pass, each period taking what later ones cannot.

If work could be split at will, meeting each period's needs would be enough to have all of it on
time (Horn, 1974). Small jobs come close to that, however many there are.
"""

import math
import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from operator import add, itemgetter, sub

from retakt_solver.deadline import Deadline
from retakt_solver.search.layout import Layout
from retakt_solver.search.packing import Packer
from retakt_solver.search.parts import Job

SMALL = 0.15
WASTE = 0.25
"""The share of an average small job that is expected to stay unused in each period."""
LOOK_AHEAD = 60
LARGE_WORK = 200
TRIES = 3_000
"""For one period, in jobs looked at."""

Needs = Sequence[tuple[int, Sequence[int]]]


def level(
    start: Layout, jobs: Sequence[Job], late: Collection[Job], seed: int, deadline: Deadline
) -> Layout:
    """Runs for `jobs` but the `late`, with the large ones where `start` has them if they fit."""
    out = set(late)
    small = {job: None for job in jobs if job not in out and job.whole and job.size < SMALL}
    large = [job for job in jobs if job not in out and job not in small]
    layout = Layout(start.part, {job: start.runs[job] for job in large if job in start.runs})
    packer = Packer(layout, large, late=[], allowance=0, seed=seed)
    packer.run(0, LARGE_WORK * len(large), deadline)
    layout = Layout(start.part, packer.runs)
    if small:
        _Pour(layout, list(small), seed).run(TRIES << seed, deadline)
    return layout


class _Pour:
    def __init__(self, layout: Layout, jobs: Sequence[Job], seed: int) -> None:
        self._draw = random.Random(seed)
        self._layout, self._lanes = layout, layout.part.lanes
        self._jobs = sorted(jobs, key=lambda job: -job.size)
        self._loads = {job: [job.left * ticks for ticks in job.ticks] for job in self._jobs}
        self._homes = {job: min(job.home) if job.home else 0 for job in jobs}
        self._work = {job.due: [0] * len(job.ticks) for job in jobs}
        """The ticks still to place, by due period and lane."""
        for job, load in self._loads.items():
            self._work[job.due] = list(map(add, self._work[job.due], load))
        totals = map(sum, zip(*self._loads.values(), strict=True))
        self._waste = [int(WASTE * total / len(jobs)) for total in totals]

    def run(self, tries: int, deadline: Deadline) -> None:
        released = defaultdict(list)
        for job in self._jobs:
            released[job.release].append(job)
        pool: list[Job] = []
        for period in range(min(released), max(self._work) + 1):
            pool = [job for job in pool if job not in self._layout.runs and job.due >= period]
            if (pool := pool + released[period]) and not deadline.passed:
                self._best_fill(period, pool, tries)

    def _best_fill(self, period: int, pool: Sequence[Job], tries: int) -> None:
        """Where a period may leave next to nothing idle, try several fills and keep the fullest."""
        needs, peak = list(self._needs(period)), self._layout.part.peak
        idle = [
            min(
                (max(0, room - need[lane]) // (due - period + 1) for due, need in needs),
                default=room,
            )
            for lane, room in enumerate(self._room(period))
        ]
        best: tuple[float, list[Job]] = math.inf, []
        for attempt in range(max(1, tries // (len(pool) + 100))):
            taken = self._fill(period, pool, needs, noise=min(attempt, 2))
            lanes = zip(self._room(period), idle, peak, strict=True)
            lost = sum(max(0, room - most) / ticks for room, most, ticks in lanes)
            best = min(best, (lost, taken), key=itemgetter(0))
            for job in taken:
                self._layout.remove(job)
            if not lost or len(taken) == len(pool):
                break
        for job in best[1]:
            self._take(job, period)
            self._work[job.due] = list(map(sub, self._work[job.due], self._loads[job]))

    def _fill(self, period: int, pool: Sequence[Job], needs: Needs, noise: int) -> list[Job]:
        """First the jobs that it costs no move to take, then the largest of the others."""
        homes, runs, luck = self._homes, self._layout.runs, self._draw.random
        queue = sorted(
            pool,
            key=lambda j: (homes[j] != period, homes[j] > period, -j.size * (1 + noise * luck())),
        )
        before = self._room(period)
        for due, need in needs:
            lanes = zip(before, need, self._waste, strict=True)
            most = [max(0, room - ticks - waste * (due - period)) for room, ticks, waste in lanes]
            self._take_down_to(most, period, (j for j in queue if j.due <= due and j not in runs))
        staying = [job for job in queue if homes[job] == period]
        for job in [*reversed(staying), *(job for job in queue if homes[job] < period)]:
            if job not in runs:
                self._take(job, period)
        return [job for job in queue if job in runs]

    def _needs(self, period: int) -> Iterator[tuple[int, list[int]]]:
        """For each due period, the ticks due by then that the periods after this cannot hold."""
        need = [0] * len(self._waste)
        for due in range(period, period + LOOK_AHEAD):
            if due > period:
                need = list(map(sub, need, self._room(due)))
            if due in self._work:
                need = list(map(add, need, self._work[due]))
                yield due, need

    def _take_down_to(self, most: Sequence[int], period: int, jobs: Iterator[Job]) -> None:
        """Take jobs until no lane has more room than `most`."""
        while lanes := [lane for lane, room in enumerate(self._room(period)) if room > most[lane]]:
            useful = (job for job in jobs if any(job.ticks[lane] for lane in lanes))
            if not any(self._take(job, period) for job in useful):
                return

    def _take(self, job: Job, period: int) -> bool:
        layout = self._layout
        fits = (layout.rooms[period] - job.left * job.unit) & layout.guard == layout.guard
        if fits:
            layout.place(job, {period: job.left})
        return fits

    def _room(self, period: int) -> list[int]:
        return self._lanes.ticks(self._layout.rooms[period])
