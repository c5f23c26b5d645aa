"""Objective 3: chain after chain, each aimed at one late or moved job."""

import math
import random

from retakt_solver.deadline import Deadline
from retakt_solver.search.chains import Chains
from retakt_solver.search.eviction import Eviction
from retakt_solver.search.layout import Layout
from retakt_solver.search.ledger import Ledger
from retakt_solver.search.parts import Job

MOST_WORK = 4_000_000
TEMPERATURE = 0.5
"""Of the annealing, in moves, just after a new best. It falls to 0 as patience runs out."""
AT_LATE, AT_NEW, ASIDE, ALSO = 0.25, 0.1, 0.1, 0.3
"""The chances of aiming at a late job, at a new one, at any start, and of lifting one more job."""


class Calming:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._layout = ledger, ledger.layout
        self._draw = random.Random(0)
        self._chains = Chains(ledger, self._draw)
        self._evictor = self._chains.evictor
        self._new = [job for job in self._layout.runs if not job.home]
        self._empty = Layout(self._layout.part)
        self._soonest: dict[Job, int] = {}

    def run(self, deadline: Deadline) -> Layout:
        """The best layout, once the work since it was found is more than it is worth."""
        ledger, evictor = self._ledger, self._evictor
        best, runs = (ledger.late_weight, ledger.upset), dict(self._layout.runs)
        end = patience = self._patience()
        while ledger.upsets and evictor.work < min(end, MOST_WORK) and not deadline.passed:
            heat = TEMPERATURE * ((end - evictor.work) / patience) ** 2
            if self._attempt(heat) and (ledger.late_weight, ledger.upset) < best:
                best, runs = (ledger.late_weight, ledger.upset), dict(self._layout.runs)
                evictor.work += len(runs) // 50 + len(ledger.late)
                patience = self._patience()
                end = evictor.work + patience
        return Layout(self._layout.part, runs)

    def _patience(self) -> float:
        """More where more of the plan has moved or waits, and where several stages bind at once."""
        ledger, runs = self._ledger, self._layout.runs
        moved = sum(1 for job in ledger.upsets if job.home and runs[job] != job.home)
        delays = ((job, max(runs[job]) - self._soonest_end(job)) for job in ledger.late)
        delayed = sum(min(delay, 4) * min(1 + job.size, 4) for job, delay in delays)
        work = moved * (4_000 + 30_000 * moved / (len(runs) + 50))
        work += delayed * min(1_500, 150 * len(runs))
        return work * self._layout.part.coupling

    def _soonest_end(self, job: Job) -> int:
        if job not in self._soonest:
            self._soonest[job] = max(self._empty.earliest(job, self._empty.part.last) or [0])
        return self._soonest[job]

    def _attempt(self, heat: float) -> bool:
        ledger, draw = self._ledger, self._draw
        upset = list(ledger.upsets)
        self._evictor.work += 20 + len(upset) // 50
        limit = ledger.upset - heat * self._chains.move * math.log(1 - draw.random())
        luck = draw.random()
        sooner = bool(ledger.late) and luck < AT_LATE
        aims = list(ledger.late) if sooner else self._new if luck > 1 - AT_NEW else upset
        job = draw.choice(aims or upset)
        ledger.begin()
        ledger.lift(job)
        eviction = self._sooner(job) if sooner else self._homeward(job)
        if eviction is None:
            ledger.undo()
            return False
        others = []
        while draw.random() < ALSO:
            others.append(draw.choice(upset))
        return self._chains.attempt(
            job, eviction, [j for j in others if j not in ledger.late], limit
        )

    def _sooner(self, job: Job) -> Eviction | None:
        start, draw = min(self._ledger.before[job]), self._draw
        first = job.release if draw.random() < 0.5 else max(job.release, start - 3)
        start = draw.randint(first, max(first, start - 1))
        return self._evictor.force(job, start, self._layout.part.last, math.inf)

    def _homeward(self, job: Job) -> Eviction | None:
        runs, home = self._ledger.before[job], job.home
        end = max(job.due, *runs)
        if home and runs != home and max(home) <= end and self._draw.random() > ASIDE:
            return self._evictor.force_runs(job, home)
        return self._evictor.force(job, self._draw.randint(job.release, end), end, math.inf)
