"""A part as a bin packing problem, where it is one: periods are bins, and jobs are items."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import Part
from retakt_solver.knapsack.depth_first import Array, Compiled
from retakt_solver.knapsack.multidimensional import Knapsack


@dataclass(frozen=True, slots=True, eq=False)
class Bins:
    """Periods that have the same room and are open to the same jobs."""

    periods: Sequence[int]
    numbers: list[int]
    """Of the jobs that are the items of the `knapsack`."""
    knapsack: Knapsack


Pattern = tuple[Bins, tuple[int, ...]]
"""The numbers of some jobs that fit one of the bins together."""


def is_item(job: Job) -> bool:
    """Whether all that it takes of the binding stages lies in one period."""
    return job.single and len({row.lag for row in job.loads}) == 1


class BinPacking:
    def __init__(self, compiled: Compiled, part: Part, jobs: Iterable[Job], columns: int) -> None:
        """The `jobs` are items, and each could be on time if it were alone."""
        self.part, self.jobs = part, sorted(jobs, key=lambda job: -job.size)
        sizes = [[0] * len(part.stages) for _ in self.jobs]
        open_to: defaultdict[int, list[int]] = defaultdict(list)
        for number, job in enumerate(self.jobs):
            for stage, _, ticks, setup in job.loads:
                sizes[number][stage] = job.left * ticks + setup
            for span in part.spans(job, job.due):
                open_to[min(span.least) - job.loads[0].lag].append(number)
        alike: defaultdict[tuple[tuple[int, ...], ...], list[int]] = defaultdict(list)
        for period in sorted(open_to):
            alike[part.room(period), tuple(open_to[period])].append(period)
        self.bins = []
        for (room, numbers), periods in alike.items():
            knapsack = Knapsack(compiled, [sizes[n] for n in numbers], room, columns)
            self.bins.append(Bins(periods, list(numbers), knapsack))

    def schedule(self, patterns: Iterable[Pattern]) -> PartialSchedule:
        """Each pattern gets a period. A job that is in several keeps its first."""
        schedule, periods = PartialSchedule(self.part), {b: iter(b.periods) for b in self.bins}
        for bins, numbers in patterns:
            if (period := next(periods[bins], None)) is not None:
                for job in (self.jobs[number] for number in numbers):
                    if job not in schedule.runs:
                        schedule.offer(job, {period + job.loads[0].lag: job.left})
        return schedule

    def patterns(self, schedule: PartialSchedule) -> list[Pattern]:
        """The reverse of `schedule`."""
        held: defaultdict[int, list[int]] = defaultdict(list)
        for number, job in enumerate(self.jobs):
            for period in schedule.runs.get(job, ()):
                held[period - job.loads[0].lag].append(number)
        return [(bins, tuple(held[period])) for bins in self.bins for period in bins.periods]


def patterns_of(bins: Bins, choices: Iterable[Array]) -> list[Pattern]:
    """From choices of their knapsack."""
    return [(bins, tuple([bins.numbers[item] for item in choice])) for choice in choices]
