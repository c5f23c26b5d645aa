"""A whole layout under repair: its objectives 1 and 3, kept up to date, and an undo."""

from collections import defaultdict

from retakt_solver.problem import Runs
from retakt_solver.search.costs import Costs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job

Jobs = dict[Job, None]
"""A set that keeps its order, so that the search is the same in every run."""


class Ledger:
    def __init__(self, layout: Layout, costs: Costs) -> None:
        self.layout, self.costs = layout, costs
        self.upset = self.late_weight = 0
        self.upsets: dict[Job, int] = {}
        self.late: Jobs = {}
        """A late job stays here while it is lifted, so that no other takes its place."""
        self.strays: defaultdict[int, Jobs] = defaultdict(dict)
        """The moved jobs, by the periods of their baseline."""
        self.before: dict[Job, Runs] = {}
        """The runs, at `begin`, of the jobs lifted since."""
        for job, runs in layout.runs.items():
            self._enter(job, runs)

    def begin(self) -> None:
        self.before = {}

    def lift(self, job: Job) -> Runs:
        runs = self.layout.remove(job)
        self.before.setdefault(job, runs)
        self.upset -= self.upsets.pop(job, 0)
        if job.home and runs != job.home:
            for period in job.home:
                del self.strays[period][job]
        return runs

    def place(self, job: Job, runs: Runs) -> None:
        self.layout.place(job, runs)
        self._enter(job, runs)

    def undo(self) -> None:
        for job in self.before:
            if job in self.layout.runs:
                self.lift(job)
        for job, runs in self.before.items():
            self.place(job, runs)

    def end(self, job: Job, allowance: int) -> int:
        """The last period for a lifted job, if the late weight may not pass `allowance`."""
        may_be_late = job in self.late or self.late_weight + job.weight <= allowance
        return self.layout.part.last if may_be_late else job.due

    def _enter(self, job: Job, runs: Runs) -> None:
        if cost := self.costs.upset(job, runs):
            self.upsets[job] = cost
            self.upset += cost
        if cost and max(runs) > job.due:
            if job not in self.late:
                self.late[job] = None
                self.late_weight += job.weight
        elif job in self.late:
            del self.late[job]
            self.late_weight -= job.weight
        if cost and job.home and runs != job.home:
            for period in job.home:
                self.strays[period][job] = None
