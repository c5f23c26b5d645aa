"""Objective 2: the least `max_earliness` that keeps the late weight (Sawik's MinME, 22).

A wider window never makes an order late, so one refuted value refutes all below it.
"""

from bisect import bisect_left
from collections.abc import Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.search.construction import construct
from retakt_solver.search.covers import disjoint_bound
from retakt_solver.search.intervals import overloads
from retakt_solver.search.layout import Layout
from retakt_solver.search.service import Service


class Earliness:
    """`bound` rises and `value` falls until they meet."""

    def __init__(self, layouts: Sequence[Layout], least: int) -> None:
        """`layouts` are the best of each part with no limit on earliness."""
        self.bound = least
        self._parts = [_Bracket(layout) for layout in layouts]

    @property
    def value(self) -> int:
        return max([self.bound, *(part.earliness for part in self._parts)])

    def layouts(self) -> list[Layout]:
        """Each part's on-time runs, with its jobs released by `value`."""
        return [construct(p.part.within(self.value), p.best.by_id()) for p in self._parts]

    def bracket(self, deadline: Deadline) -> None:
        """Narrow it by the interval bound and one quick try at each value, from below."""
        for part in reversed(self._parts):
            if self.bound < part.earliness and not part.may_hold(self.bound):
                values = range(part.earliness)
                self.bound = bisect_left(values, True, self.bound + 1, key=part.may_hold)
        for part in reversed(self._parts):
            low, stride = self.bound, 0
            while low < part.earliness:
                value = min(low + stride, (low + part.earliness) // 2)
                self._try(part, value, deadline)
                if part.earliness > value:
                    low, stride = value + 1, 2 * stride + 1

    def step(self, deadline: Deadline) -> bool:
        """Search on at one below `value`. Returns False if that is decided, or out of time."""
        value = self.value - 1
        above = [part for part in self._parts if part.earliness > value]
        return sum(self._try(part, value, deadline) for part in above if self.bound <= value) > 0

    def _try(self, part: "_Bracket", value: int, deadline: Deadline) -> bool:
        search = part.search(value)
        stepped = search.step(deadline)
        if search.weight <= part.weight:
            part.keep(search.best)
        elif search.bound > part.weight:
            self.bound = max(self.bound, value + 1)
        return stepped or search.decided


class _Bracket:
    """One part, and the layout with the least earliness that keeps its late weight."""

    def __init__(self, layout: Layout) -> None:
        self.part = layout.part
        self._search: tuple[int, Service] | None = None
        self.keep(layout)

    def keep(self, layout: Layout) -> None:
        self.best, self.weight, self.earliness = layout, layout.late_weight(), layout.earliness()
        self._search = None

    def may_hold(self, value: int) -> bool:
        part = self.part.within(value)
        empty = Layout(part)
        jobs = [job for job in part.jobs if empty.earliest(job, job.due)]
        sunk = sum(job.weight for job in part.jobs) - sum(job.weight for job in jobs)
        return sunk <= self.weight and sunk + disjoint_bound(overloads(part, jobs)) <= self.weight

    def search(self, value: int) -> Service:
        if self._search is None or self._search[0] != value:
            self._search = value, Service(self.part.within(value), goal=self.weight)
        return self._search[1]
