"""What is measured, in the same terms for every contender."""

from dataclasses import dataclass


@dataclass
class Run:
    """One revision by one contender. `objective` is None if it found no schedule."""

    seconds: float
    objective: int | None
    bound: int
    proven: bool
    moved: int | None = None


@dataclass
class Entry:
    """One contender's revisions of one case, and the peak memory of its process."""

    runs: list[Run]
    mebibytes: float

    @property
    def seconds(self):
        return sum(run.seconds for run in self.runs)

    @property
    def proven(self):
        return sum(run.proven for run in self.runs)

    @property
    def all_proven(self):
        return self.proven == len(self.runs)


def moved(order, runs):
    """Whether `runs` move an unchanged order from its baseline."""
    unchanged = bool(order.baseline) and not order.changed and not order.corrected
    return unchanged and runs != order.baseline


def count_moved(problem, plan):
    return sum(moved(order, plan[order.id]) for order in problem.orders if order.id in plan)
