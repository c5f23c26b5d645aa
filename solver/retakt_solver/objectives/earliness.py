"""Objective 2: the least `max_earliness` that keeps the late weight (Sawik's MinME, 22).

A wider window never makes an order late, so one refuted value refutes all below it.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial

from retakt_solver.bounds.intervals import overloads
from retakt_solver.bounds.knapsack import disjoint_bound
from retakt_solver.deadline import Deadline
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.highs import Stop
from retakt_solver.milp.min_me import MinME
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.service_level import ServiceLevel


class Earliness:
    """`bound` rises and `value` falls until they meet."""

    def __init__(self, schedules: Sequence[PartialSchedule], least: int, context: Context) -> None:
        """`schedules` are the best of each part with no limit on earliness."""
        self.bound, self._context = least, context
        self._modelled = False
        self._parts = [_Bracket(schedule, context) for schedule in schedules]

    @property
    def value(self) -> int:
        return max([self.bound, *(part.earliness for part in self._parts)])

    def schedules(self) -> list[PartialSchedule]:
        """Each part's on-time runs, with its jobs released by `value`."""
        value, schedules = self.value, []
        for bracket in self._parts:
            part, runs = bracket.part.within(value, widened=True), bracket.best.by_id()
            schedules.append(
                PartialSchedule(part, {j: runs[j.id] for j in part.jobs if j.id in runs})
            )
        return schedules

    def bracket(self, deadline: Deadline) -> None:
        """Narrow it by the interval bound and one quick try at each value, from below."""
        with self._context.statistics.step("earliness_bound"):
            for part in reversed(self._parts):
                may_hold = partial(part.may_hold, deadline=deadline)
                if self.bound < part.earliness and not may_hold(self.bound):
                    values = range(part.earliness)
                    self.bound = bisect_left(values, True, self.bound + 1, key=may_hold)
                    self._context.statistics.raised_bound()
        for part in reversed(self._parts):
            low, stride = self.bound, 0
            while low < part.earliness:
                value = min(low + stride, (low + part.earliness) // 2)
                self._try(part, value, deadline)
                if part.earliness > value:
                    low, stride = value + 1, 2 * stride + 1

    def step(self, deadline: Deadline) -> bool:
        """Search on at one below `value`. Returns False if that is decided, or out of time."""
        if not self._modelled:
            self._modelled = True
            for part in self._parts:
                self._context.run(self.min_me_model, part, deadline)
        value = self.value - 1
        above = [part for part in self._parts if part.earliness > value]
        return sum(self._try(part, value, deadline) for part in above if self.bound <= value) > 0

    def min_me_model(self, part: "_Bracket", deadline: Deadline) -> None:
        """On a small part, one model can settle several values."""
        params, size = self._context.params.service, len(part.part.jobs) * part.earliness
        if self.bound < part.earliness and size <= params.few_starts and not deadline.passed:
            stop = Stop(params.model_work)
            outcome, schedule = MinME(part.best, self.bound).solve(None, deadline, stop)
            if schedule.late_weight() <= part.weight and schedule.earliness() < part.earliness:
                part.keep(schedule)
            if 0 < outcome.bound <= part.earliness - self.bound:
                self.bound += outcome.bound
                self._context.statistics.raised_bound()

    def _try(self, part: "_Bracket", value: int, deadline: Deadline) -> bool:
        search = part.search(value)
        stepped = search.step(deadline)
        if search.weight <= part.weight:
            part.keep(search.best)
        elif search.bound > part.weight:
            self.bound = max(self.bound, value + 1)
        return stepped or search.decided


class _Bracket:
    """One part, and the schedule with the least earliness that keeps its late weight."""

    def __init__(self, schedule: PartialSchedule, context: Context) -> None:
        self.part, self._context = schedule.part, context
        self._search: tuple[int, ServiceLevel] | None = None
        self.keep(schedule)

    def keep(self, best: PartialSchedule) -> None:
        self.best, self.weight, self.earliness = best, best.late_weight(), best.earliness()
        self._search = None

    def may_hold(self, value: int, deadline: Deadline) -> bool:
        """False if the interval bound refutes the value."""
        if deadline.passed:
            return True
        part, spare, jobs = self.part, self.weight, []
        for job in part.jobs:
            narrowed = job.released(job.due - value)
            # To ask this of every small job would double the time, and seldom add to the bound.
            if (job.single and job in self.best.runs) or part.may_be_on_time(narrowed):
                jobs.append(narrowed)
            else:
                spare -= job.weight
        return spare >= 0 and disjoint_bound(overloads(part, jobs, deadline)) <= spare

    def search(self, value: int) -> ServiceLevel:
        if self._search is None or self._search[0] != value:
            part = self.part.within(value, widened=False)
            self._search = value, ServiceLevel(part, self._context, goal=self.weight)
        return self._search[1]
