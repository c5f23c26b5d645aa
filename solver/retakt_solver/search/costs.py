"""Objectives 3 and 4 of a job's runs, in whole numbers."""

from fractions import Fraction

from retakt_solver.model.problem import Problem, Runs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job


class Costs:
    """`move` is the cost of a move, and `period` that of a period late at weight 1."""

    def __init__(self, problem: Problem, early: bool) -> None:
        self.move, self.period = Fraction(str(problem.move_cost)).as_integer_ratio()
        self.early = early

    def upset(self, job: Job, runs: Runs) -> int:
        """Objective 3: weighted periods late, and the move from the baseline."""
        delay = max(runs) - job.due
        cost = job.weight * delay * self.period if delay > 0 else 0
        return cost + self.move if job.home and runs != job.home else cost

    def timing(self, job: Job, runs: Runs) -> int:
        """Objective 4, as a cost."""
        total = sum([period * units for period, units in runs.items()])
        if self.early:
            return total
        return -total if max(runs) <= job.due else 0

    def both(self, job: Job, runs: Runs) -> tuple[int, int]:
        return self.upset(job, runs), self.timing(job, runs)

    def best_fit(self, layout: Layout, job: Job, end: int) -> Runs | None:
        """The cheapest runs in free room that finish by `end`."""
        home = job.home
        if home and not (max(home) <= end and layout.holds(job, home)):
            home = None
        if home and max(home) <= job.due:
            return home
        runs = (None if self.early else layout.latest(job)) or layout.earliest(job, end)
        if home and runs and max(runs) > job.due and self.upset(job, home) <= self.upset(job, runs):
            return home
        return runs
