"""Getting jobs on time by guided ejection (after Nagata and Braysy, 2009).

A job with no room evicts others, which wait their turn. Each time a job has to force its way in,
its price rises, so the hard jobs come to stay and the easy ones move around them.
"""

import math
import random
from collections.abc import Collection, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Runs
from retakt_solver.search.eviction import Eviction, Evictor
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job

_MOST_STARTS = 64
_RISES = (1.0, 0), (0.3, 1), (10.0, 2)
"""A price rises by a factor times a power of the size. No one rule suits every book."""
_BLINK = 0.02
"""The chance of not looking further for a cheaper eviction, which breaks cycles."""


class Packer:
    """Looks for runs for all of `jobs`, but for some that weigh at most `allowance`."""

    def __init__(
        self, start: Layout, jobs: Sequence[Job], late: Collection[Job], allowance: int, seed: int
    ) -> None:
        """`late` is a first guess at who is left out. `start` is not changed."""
        out = self._late = dict.fromkeys(late)
        self._layout = Layout(start.part, {j: r for j, r in start.runs.items() if j not in out})
        self._weight = sum(job.weight for job in jobs if job not in self._layout.runs)
        self.runs, self.weight = dict(self._layout.runs), self._weight
        """The best runs so far, and the weight of the jobs without any."""
        self._draw = random.Random(seed)
        self._rise, self._power = _RISES[seed % len(_RISES)]
        self._evictor = Evictor(self._layout, self._draw)
        waiting = [job for job in jobs if job not in self._layout.runs and job not in out]
        self._waiting = sorted(waiting, key=lambda job: job.size)
        for job in jobs:
            self._evictor.set_price(job, job.size + (1 if job.home else 0.1) + 5 * (job in out))
        self._allow(allowance)

    def run(self, goal: int, work: int, deadline: Deadline) -> None:
        """Each time the allowance is met, lower it, until the weight left out is `goal`."""
        while self.weight > goal and self._evictor.work < work and not deadline.passed:
            if self._waiting:
                self._insert(self._waiting.pop())
            else:
                self._allow(self.weight - 1)
            if self._weight < self.weight:
                self.runs, self.weight = dict(self._layout.runs), self._weight

    def _allow(self, allowance: int) -> None:
        self._spare = allowance - sum(job.weight for job in self._late)
        for job in sorted(self._late, key=lambda job: job.size / job.weight):
            if self._spare >= 0:
                break
            del self._late[job]
            self._spare += job.weight
            self._waiting.append(job)

    def _insert(self, job: Job) -> None:
        layout, evictor = self._layout, self._evictor
        evictor.work += 10
        if job.home and max(job.home) <= job.due and layout.holds(job, job.home):
            runs: Runs | None = job.home
        else:
            runs = layout.earliest(job, job.due)
        if runs is None:
            evictor.set_price(job, evictor.prices[job] + self._rise * job.size**self._power)
            eviction = self._cheapest_eviction(job)
            if self._give_up(job, eviction.price if eviction else math.inf):
                return
            if eviction is None:
                self._waiting.insert(0, job)
                return
            runs = eviction.runs
            for victim in sorted(eviction.victims, key=lambda victim: victim.size):
                layout.remove(victim)
                self._weight += victim.weight
                self._waiting.append(victim)
        layout.place(job, runs)
        self._weight -= job.weight

    def _cheapest_eviction(self, job: Job) -> Eviction | None:
        best, limit = None, math.inf
        starts = range(job.release, job.due + 1)
        for start in self._draw.sample(starts, min(len(starts), _MOST_STARTS)):
            if eviction := self._evictor.force(job, start, job.due, limit):
                best, limit = eviction, eviction.price
                if self._draw.random() < _BLINK:
                    break
        return best

    def _give_up(self, job: Job, limit: float) -> bool:
        """Leave a job out in place of others, if they are cheaper than `limit` to bring back."""
        prices = self._evictor.prices
        self._evictor.work += len(self._late)
        short, price, back = job.weight - self._spare, 0.0, []
        for other in sorted(self._late, key=lambda j: prices[j] / min(j.weight, job.weight)):
            if short <= 0:
                break
            back.append(other)
            short -= other.weight
            price += prices[other]
        if short > 0 or price >= limit:
            return False
        self._spare = -short
        for other in back:
            del self._late[other]
        self._late[job] = None
        self._waiting += back
        return True
