"""A bound from counting periods by the set of large jobs that share them.

Where many jobs have one window, the window model has every order of them to refute. This model
has no order: it is the pattern model of cutting stock (Gilmore and Gomory, 1961), with portions.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from retakt_solver.deadline import Deadline
from retakt_solver.milp.model import WHOLE_GAP, Model, Variable
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job, Part


class _Pattern(NamedTuple):
    kind: int
    """The room of the periods that it is for."""
    jobs: tuple[Job, ...]
    room: int
    """What the jobs' least portions leave."""


class PatternModel:
    """The largest of some jobs, as many as make at most `limit` variables."""

    def __init__(self, part: Part, jobs: Sequence[Job], limit: int) -> None:
        self._part = part
        first, last = min(job.release for job in jobs), max(job.due for job in jobs)
        self._periods = Counter(part.room(period) for period in range(first, last + 1))
        self._patterns = [_Pattern(room, (), room) for room in self._periods]
        self._size = 0
        self._least: dict[Job, int] = {}
        self._longest: dict[Job, int] = {}
        for job in sorted(jobs, key=lambda job: -job.size):
            if not self._add(job, limit):
                break
        self.jobs = list(self._least)

    def least_late_weight(self, nodes: int, deadline: Deadline) -> tuple[int, bool]:
        """A bound on the late weight of `jobs`, and whether more nodes cannot raise it."""
        model = Model()
        late = {job: model.binary(start=True) for job in self.jobs}
        counts = {p: model.amount(0, self._periods[p.kind], whole=True) for p in self._patterns}
        extras = {p: self._stage_capacity(model, p, count) for p, count in counts.items()}
        self._period_counts(model, counts)
        self._quantities(model, late, counts, extras)
        model.minimise((job.weight, variable) for job, variable in late.items())
        outcome = model.solve(deadline, WHOLE_GAP, nodes)
        return outcome.whole_bound, outcome.finished

    def _add(self, job: Job, limit: int) -> bool:
        part, guard = self._part, self._part.lanes.guard
        window = range(job.release, job.due + 1)
        spans = list(Layout(part).spans(job, window, job.due))
        least = min(units for span in spans for units in span.least.values())
        kinds, load = {part.room(period) for period in window}, least * job.unit
        grown = [
            _Pattern(kind, (*jobs, job), room - load)
            for kind, jobs, room in self._patterns
            if (room - load) & guard == guard and kind in kinds
        ]
        split = {other for other, units in self._least.items() if units < other.left}
        self._size += sum(1 + (least < job.left) + len(split & {*p.jobs}) for p in grown)
        if self._size > limit:
            return False
        self._patterns += grown
        self._least[job], self._longest[job] = least, max(len(span.least) for span in spans)
        return True

    def _stage_capacity(
        self, model: Model, pattern: _Pattern, count: Variable
    ) -> dict[Job, Variable]:
        """The shares of its jobs that a pattern's periods make above the least portions."""
        split = [job for job in pattern.jobs if self._least[job] < job.left]
        extras = {job: model.amount(0, 1) for job in split}
        for lane, room in enumerate(self._part.lanes.ticks(pattern.room)):
            peak = self._part.peak[lane]
            terms = [(j.left * j.ticks[lane] / peak, extras[j]) for j in split if j.ticks[lane]]
            if terms:
                model.at_most([*terms, (-room / peak, count)], 0)
        return extras

    def _period_counts(self, model: Model, counts: dict[_Pattern, Variable]) -> None:
        by_kind = defaultdict(list)
        for pattern, count in counts.items():
            by_kind[pattern.kind].append((1, count))
        for kind, terms in by_kind.items():
            model.at_most(terms, self._periods[kind])

    def _quantities(
        self,
        model: Model,
        late: dict[Job, Variable],
        counts: dict[_Pattern, Variable],
        extras: dict[_Pattern, dict[Job, Variable]],
    ) -> None:
        """A job that is on time is made in full, in no more periods than its longest span."""
        made = {job: [(1.0, variable)] for job, variable in late.items()}
        periods = {job: [(self._longest[job], variable)] for job, variable in late.items()}
        for pattern, count in counts.items():
            for job in pattern.jobs:
                made[job].append((self._least[job] / job.left, count))
                periods[job].append((1, count))
            for job, extra in extras[pattern].items():
                made[job].append((1, extra))
        for job in late:
            model.at_least(made[job], 1)
            model.at_most(periods[job], self._longest[job])
