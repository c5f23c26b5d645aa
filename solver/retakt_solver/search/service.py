"""Objective 1 for one part: a bound and a layout, brought together in steps of growing cost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from retakt_solver.deadline import Deadline
from retakt_solver.milp.relaxation import Relaxed, relax
from retakt_solver.milp.selection import lightest_late
from retakt_solver.model.problem import Runs
from retakt_solver.search.covers import Cover, disjoint_bound, greedy_late
from retakt_solver.search.crowds import Crowds
from retakt_solver.search.effort import Effort
from retakt_solver.search.intervals import overloads
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Part
from retakt_solver.search.standing import Standing

MOST_FAILURES = 3
"""Of HiGHS, before the search gives up the proof."""

WIDE_WINDOW = 10
"""In narrower windows the window model has few sequences to refute, so it goes first."""


class Service(Standing):
    def __init__(
        self, part: Part, hint: Mapping[str, Runs] | None = None, goal: int | None = None
    ) -> None:
        super().__init__(part, hint, goal)
        self._overloads: list[Cover] = []
        self._cuts: list[Cover] = []
        self._deadline = Deadline(0)
        self._steps = self._search()

    def step(self, deadline: Deadline) -> bool:
        """Take the next step. Returns False if there was none to take, or no time."""
        if self.decided or deadline.passed:
            return False
        self._deadline = deadline
        return next(self._steps, False)

    def _search(self) -> Iterator[bool]:
        self._overloads = overloads(self.part, self.jobs)
        self._select(Effort(0))
        yield True
        crowds, failures, stuck = Crowds(self.part, self.jobs), 0, False
        promise: Relaxed | None = None
        for effort in map(Effort, count()):
            wide = [job for job in self.missing() if job.due - job.release >= WIDE_WINDOW]
            crowded = self.missing() if stuck else wide
            if cuts := list(crowds.covers(crowded, effort.patterns, effort.nodes, self._deadline)):
                self._cuts += cuts
                self._select(effort)
                yield True
            scope = effort.scope(self.jobs, self.missing())
            relaxed = relax(self.best, scope, self._cuts, self._deadline)
            if relaxed:
                self.add_bound(relaxed.bound)
                if relaxed.solved and self.weigh(relaxed.late) < self.weight:
                    promise = relaxed
            if promise and self.weigh(promise.late) < self.weight:
                self._realise(promise, effort)
            failures += relaxed is None
            stuck = not (relaxed and relaxed.finished)
            yield True
            self.descend(effort, self._deadline)
            exact = scope.whole_units and len(scope.solid) == len(self.jobs)
            if failures == MOST_FAILURES or (exact and not stuck):
                return
            yield True

    def _select(self, effort: Effort) -> None:
        """Bound the late weight by the covers, and try to pack all but the lightest late jobs."""
        covers = [*self._overloads, *self._cuts]
        self.add_bound(disjoint_bound(covers))
        if self.decided:
            return
        late = greedy_late(covers)
        if self.weigh(late) > self.aim:
            bound, late = lightest_late(covers, late, effort.nodes, self._deadline)
            self.add_bound(bound)
        self.pack(self.best, late, effort, self._deadline)
        self.descend(effort, self._deadline)

    def _realise(self, relaxed: Relaxed, effort: Effort) -> None:
        """Anneal the other jobs in around the solid ones, leaving out those that it has late."""
        layout, late = Layout(self.part, relaxed.runs), set(relaxed.late)
        for job in sorted(relaxed.fluid_runs, key=lambda job: -job.size):
            layout.offer(job, relaxed.fluid_runs[job])
        for job, runs in self.best.runs.items():
            if job not in layout.runs and job not in late and layout.holds(job, runs):
                layout.place(job, runs)
        self.pack(layout, late, effort, self._deadline)
        self.squeeze(layout, late, effort, self._deadline)


def step_all(searches: Sequence[Service], deadline: Deadline) -> bool:
    """One step of each search, so that a hard part starves no other. False if none took one."""
    return sum(search.step(deadline) for search in searches) > 0
