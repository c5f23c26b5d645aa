"""What a job's runs cost, in whole numbers."""

import math
from fractions import Fraction

from retakt_solver.instance.jobs import Job
from retakt_solver.model.problem import Problem, Runs


class Costs:
    """The price of a `move` and, at weight 1, of being `late` at all and of each `period` late.

    Unless the plant is `steady`, the late weight ranks before all costs and has no price.
    """

    def __init__(self, problem: Problem) -> None:
        self.steady, self.early = problem.objective == "steady", problem.timing == "early"
        move = Fraction(str(problem.move_cost))
        late = Fraction(str(problem.late_cost if self.steady else 0))
        self.period = math.lcm(move.denominator, late.denominator)
        self.move, self.late = int(move * self.period), int(late * self.period)

    def of(self, job: Job, runs: Runs) -> int:
        """Objective 3, or the steady cost."""
        cost = self.tardiness(job, max(runs))
        return cost + self.move if job.reference and runs != job.reference else cost

    def tardiness(self, job: Job, end: int) -> int:
        return job.weight * (self.late + (end - job.due) * self.period) if end > job.due else 0

    def timing(self, job: Job, runs: Runs) -> int:
        """Objective 4, as a cost."""
        total = sum([period * units for period, units in runs.items()])
        if self.early:
            return total
        return -total if max(runs) <= job.due else 0
