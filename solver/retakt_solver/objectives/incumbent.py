"""What is known of one part's late weight: the best schedule, and the bounds below it."""

from collections.abc import Collection, Mapping, Sequence

from retakt_solver.bounds.knapsack import disjoint_bound, greedy_late
from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.construction import add_on_time, earliest_due_date, least_work_first
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import Part
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.params import AnnealingParams


class Incumbent:
    """`best` has runs only for the jobs that are on time.

    With a `goal`, the question is only whether that late weight can be met.
    """

    def __init__(
        self,
        part: Part,
        context: Context,
        hint: Mapping[str, Runs] | None = None,
        goal: int | None = None,
    ) -> None:
        self.part, self.context, self.goal = part, context, goal
        with context.statistics.step(earliest_due_date.__name__):
            self.best = earliest_due_date(part, hint)
            missing = self.best.missing()
            hopeless = {job for job in missing if not part.may_be_on_time(job)}
            context.statistics.found_schedule()
        self.weight = sum(job.weight for job in missing)
        self.jobs = [job for job in part.jobs if job not in hopeless]
        """Those that could be on time if they were alone."""
        self.covers: list[Cover] = []
        self.late: list[Job] = []
        """The lightest jobs found so far that meet the covers."""
        self.selected = True
        """No lighter ones do."""
        self.settled: set[frozenset[Job]] = set()
        """Jobs of which the pattern model has no more to say."""
        self.round, self.deadline = 0, Deadline(0)
        self._sunk = sum(job.weight for job in hopeless)
        self._bounds = {self._sunk}
        self._seed = 0

    @property
    def bound(self) -> int:
        return self.bound_up_to(self.weight)

    @property
    def aim(self) -> int:
        """The late weight at which there is nothing more to look for."""
        return max(self.bound, self.goal or 0)

    @property
    def decided(self) -> bool:
        return self.weight <= self.aim or (self.goal is not None and self.bound > self.goal)

    @property
    def floor(self) -> int:
        """Of `jobs`, the late weight at which there is nothing more to look for."""
        return self.aim - self._sunk

    @property
    def enough(self) -> int:
        """Of `jobs`, the late weight that a bound must reach to decide, and a schedule to beat."""
        return (self.weight if self.goal is None else self.goal + 1) - self._sunk

    @property
    def nodes(self) -> int:
        """Of a MILP in this round."""
        return self.context.params.service.nodes << 2 * max(0, self.round - 1)

    def bound_up_to(self, weight: int) -> int:
        """The best bound that a schedule with this late weight does not show to be wrong."""
        return max((bound for bound in self._bounds if bound <= weight), default=0)

    def add_bound(self, weight: int) -> None:
        """Of `jobs`, at least this weight is late."""
        if self._sunk + weight > max(self._bounds):
            self.context.statistics.raised_bound()
        self._bounds.add(self._sunk + weight)

    def add_covers(self, covers: Sequence[Cover]) -> None:
        self.covers += covers
        self.add_bound(disjoint_bound(self.covers))
        if not self.decided:
            self.late = min(greedy_late(self.covers), self.missing(), key=self.weigh)
            self.selected = self.weigh(self.late) <= self.aim

    def select(self, bound: int, late: list[Job] | None) -> None:
        """A bound on the weight of jobs that meet the covers, and any lighter ones found."""
        self.add_bound(bound)
        if late is not None and all(cover.is_met(late) for cover in self.covers):
            self.late = min(self.late, late, key=self.weigh)
        self.selected = self.weigh(self.late) <= self.aim

    def add_schedule(self, schedule: PartialSchedule) -> None:
        """It has runs only for jobs that are on time."""
        if (weight := schedule.late_weight()) < self.weight:
            self.best, self.weight = schedule, weight
            self.context.statistics.found_schedule()

    def weigh(self, late: Collection[Job]) -> int:
        """The part's late weight if, of `jobs`, these are late."""
        return self._sunk + sum(job.weight for job in late)

    def missing(self) -> list[Job]:
        return [job for job in self.jobs if job not in self.best.runs]

    def anneal(
        self,
        coolings: Sequence[AnnealingParams],
        start: PartialSchedule,
        late: Collection[Job] = (),
    ) -> None:
        """Search from `start` for less late weight, with the `late` jobs left out for good."""
        out, start = set(late), start.copy()
        for job in out & start.runs.keys():
            start.remove(job)
        jobs = [job for job in self.jobs if job not in out]
        if out:
            add_on_time(start, jobs)
        self._seed += 1
        if len(start.runs) < len(jobs) and (
            annealer := Annealer.of(start, jobs, self.deadline, leaves_out=True, seed=self._seed)
        ):
            work = self.context.params.service.work * len(jobs) << self.round
            for params in coolings:
                annealer.cool(params, work, self.deadline, max(0, self.aim - self.weigh(out)))
            start = annealer.best()
        self.add_schedule(start)


def add_least_work_first(incumbent: Incumbent) -> None:
    """On an overloaded part that there is no time to search, this rule is much the better."""
    incumbent.add_schedule(least_work_first(incumbent.part))
