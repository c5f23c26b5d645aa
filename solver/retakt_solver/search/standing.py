"""What is known of one part's late weight: the best layout, and the bounds below it."""

import math
from collections.abc import Collection, Iterable, Mapping
from itertools import count, cycle, islice

from retakt_solver.annealing.annealer import Annealer, Mood
from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Runs
from retakt_solver.search.construction import construct, triage
from retakt_solver.search.effort import Effort
from retakt_solver.search.layout import Layout
from retakt_solver.search.levelling import level
from retakt_solver.search.packing import Packer
from retakt_solver.search.parts import Job, Part

_MANY_MISSING = 30
_MANY_JOBS = 300
_MOODS = (
    Mood(price=1, heat=(0.3, 0.3), rise=0.15, toll=0.6, hold=3_000),
    Mood(price=1, heat=(0.3, 0.3), rise=0.15, toll=0.1, hold=3_000, upset=0),
    Mood(price=1, heat=(0.3, 0.3), rise=0.07, toll=0.6, hold=10_000, upset=0),
    Mood(price=1, heat=(0.3, 0.3), rise=0.3, toll=0.2, hold=3_000, upset=0),
    Mood(price=1, heat=(0.1, 0.1), rise=0.1, toll=0.05, hold=10_000, upset=0),
)
"""Taken in turn, since no one suits every book. The first spares moves."""
_SQUEEZING = Mood(price=1, heat=(0.1, 0.1), rise=0.1, toll=0.05, hold=10**9, swap=0, upset=0)
"""It never goes back and lets no job out, since the relaxation has chosen who is late."""
_CONFINED = 0.5, math.inf, 0.25
"""The sizes from which jobs keep the periods that the relaxation gave them, one for each try."""


class Standing:
    """`best` has runs only for the jobs that are on time.

    With a `goal`, the question is only whether that late weight can be met.
    """

    def __init__(
        self, part: Part, hint: Mapping[str, Runs] | None = None, goal: int | None = None
    ) -> None:
        self.part, self.goal = part, goal
        self.best = construct(part, hint)
        missing, empty = self.best.missing(), Layout(part)
        self.weight = sum(job.weight for job in missing)
        hopeless = {job for job in missing if not empty.earliest(job, job.due)}
        self.jobs = [job for job in part.jobs if job not in hopeless]
        """Those that could be on time if they were alone."""
        self._sunk = sum(job.weight for job in hopeless)
        self._bounds = {self._sunk}
        self._seeds, self._moods = count(), cycle(_MOODS)

    @property
    def bound(self) -> int:
        return self.bound_up_to(self.weight)

    @property
    def aim(self) -> int:
        """The late weight at which there is nothing more to look for."""
        return max(self.bound, self.goal or 0)

    @property
    def decided(self) -> bool:
        return self.weight <= self.aim or (self.goal is not None and self.bound > self.goal)

    def bound_up_to(self, weight: int) -> int:
        """The best bound that a schedule with this late weight does not show to be wrong."""
        return max((bound for bound in self._bounds if bound <= weight), default=0)

    def add_bound(self, weight: int) -> None:
        """Of `jobs`, at least this weight is late."""
        self._bounds.add(self._sunk + weight)

    def weigh(self, late: Collection[Job]) -> int:
        """The part's late weight if, of `jobs`, these are late."""
        return self._sunk + sum(job.weight for job in late)

    def missing(self) -> list[Job]:
        return [job for job in self.jobs if job not in self.best.runs]

    def fall_back(self) -> None:
        """Where the best layout is still far from the bound, triage may be much better."""
        if len(self.missing()) > _MANY_MISSING and not self.decided:
            layout = triage(self.part)
            if (weight := layout.late_weight()) < self.weight:
                self.best, self.weight = layout, weight

    def pack(
        self, start: Layout, late: Collection[Job], effort: Effort, deadline: Deadline
    ) -> None:
        """Try to have all but `late` on time: by repair, then by pouring the small jobs anew."""
        if self.decided:
            return
        most, work = max(self.weigh(late), self.aim), effort.packing(len(self.jobs))
        self._run(start, late, most, effort.level, min(work, effort.repair), deadline)
        if len(self.jobs) > _MANY_JOBS and not self.decided and not deadline.passed:
            self._run(
                level(start, self.jobs, late, effort.level, deadline),
                late,
                most,
                effort.level,
                work,
                deadline,
            )

    def descend(self, effort: Effort, deadline: Deadline) -> None:
        """Anneal from the best layout, for any that has less late weight."""
        moods = islice(self._moods, effort.episodes)
        self._anneal(self.best, (), moods, effort.episode(len(self.jobs)), deadline)

    def squeeze(
        self, start: Layout, late: Collection[Job], effort: Effort, deadline: Deadline
    ) -> None:
        """Try to have all but `late` on time. It is slower than `pack`, and finds tighter fits."""
        work = effort.episodes * effort.episode(len(self.jobs))
        for size in _CONFINED:
            self._anneal(start, late, [_SQUEEZING], work, deadline, size)

    def _anneal(
        self,
        start: Layout,
        late: Collection[Job],
        moods: Iterable[Mood],
        work: int,
        deadline: Deadline,
        confined: float = math.inf,
    ) -> None:
        if self.decided or deadline.passed:
            return
        out = set(late)
        layout = Layout(self.part, {job: r for job, r in start.runs.items() if job not in out})
        parked = [job for job in self.jobs if job not in layout.runs and job not in out]
        if parked and (annealer := Annealer.of(layout, deadline, parked, next(self._seeds))):
            annealer.stop_at(max(0, self.aim - self.weigh(late)))
            annealer.confine(confined)
            for mood in moods:
                annealer.run(mood, work, deadline)
            layout = annealer.best() or layout
        if (weight := layout.late_weight()) < self.weight:
            self.best, self.weight = layout, weight

    def _run(
        self,
        start: Layout,
        late: Collection[Job],
        most: int,
        seed: int,
        work: int,
        deadline: Deadline,
    ) -> None:
        packer = Packer(start, self.jobs, late, most - self._sunk, seed)
        packer.run(self.aim - self._sunk, work, deadline)
        if self._sunk + packer.weight < self.weight:
            self.best, self.weight = Layout(self.part, packer.runs), self._sunk + packer.weight
