"""What is measured, in the same terms for every contender."""

from dataclasses import dataclass

from retakt_solver import Problem, Schedule


@dataclass
class Task:
    """One revision as retakt met it. The rivals get the same problem and the same fixed runs."""

    problem: Problem
    fixed: dict
    schedule: Schedule


@dataclass
class Run:
    """One revision by one contender. `objective` is None if it found no schedule."""

    seconds: float
    objective: int | None
    bound: int
    proven: bool
    moved: int | None = None
    cpu_seconds: float = 0.0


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

    def re_solves(self):
        return Entry(self.runs[1:], self.mebibytes)


@dataclass
class Verdict:
    work: str
    target: str
    measured: str
    met: bool


def moved(order, runs):
    """Whether `runs` move an unchanged order from its baseline."""
    unchanged = bool(order.baseline) and not order.changed and not order.corrected
    return unchanged and runs != order.baseline


def count_moved(problem, plan):
    return sum(moved(order, plan[order.id]) for order in problem.orders if order.id in plan)


def contradicts(ours, theirs):
    """Whether one contender has a schedule below the other's bound."""
    found = theirs.objective is not None
    return theirs.bound > ours.objective or (found and theirs.objective < ours.bound)
