"""What is known of one part's late weight: the best schedule, and the bounds below it."""

from collections.abc import Collection, Mapping, Sequence

from retakt_solver.bounds.knapsack import disjoint_bound
from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.construction import add_on_time, earliest_due_date, least_work_first
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import Part
from retakt_solver.milp.highs import Outcome, Stop
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.params import AnnealingParams

_SECONDS_AN_ENTRY = 1e-5
"""Generously, to build a model for each entry of its matrix."""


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
        self.settled: set[frozenset[Job]] = set()
        """Sets of jobs of which the pattern model has no more to say."""
        params = context.params.service
        self.work = self._first_work = min(params.work * len(self.jobs), params.most_work)
        """Of one cooling."""
        self.round, self.deadline = 0, Deadline(0)
        self.interrupted = False
        """No further step need be taken beside the model that is being solved."""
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
    def stop(self) -> Stop:
        """For a model of the late weight of `jobs`, in this round."""
        work = self.context.params.service.model_work << 2 * self.round
        enough = self.weight if self.goal is None else self.goal + 1
        return Stop(work, self.aim - self._sunk, enough - self._sunk)

    @property
    def selected(self) -> bool:
        """Whether it is of no use to look for lighter jobs than the `late` ones."""
        return self.weigh(self.late) <= self.aim

    def interrupt(self) -> None:
        """From another thread, whose bound will decide the search."""
        self.interrupted = True
        self.deadline.end()

    def can_build(self, entries: int) -> bool:
        """Whether there is time for a model, since building one cannot be cut short."""
        most = min(self.deadline.seconds / _SECONDS_AN_ENTRY, self.context.params.service.entries)
        return entries <= most

    def bound_up_to(self, weight: int) -> int:
        """The best bound that a schedule with this late weight does not show to be wrong."""
        return max((bound for bound in self._bounds if bound <= weight), default=0)

    def add_bound(self, weight: int) -> None:
        """Of `jobs`, at least this weight is late."""
        if self._sunk + weight > max(self._bounds):
            self.context.statistics.raised_bound()
        self._bounds.add(self._sunk + weight)

    def add_outcome(self, outcome: Outcome) -> None:
        """Of a relaxation. The annealer is then given about as long as that took."""
        self.add_bound(outcome.bound)
        params = self.context.params.service
        most = params.most_after_model * self._first_work << self.round
        self.work = max(self.work, min(params.work_after_model * outcome.work, most))

    def add_covers(self, covers: Sequence[Cover]) -> None:
        self.covers += covers
        self.add_bound(disjoint_bound(self.covers))
        if not all(cover.is_met(self.late) for cover in covers):
            self.late = self.missing()

    def select(self, late: list[Job]) -> None:
        if self.weigh(late) < self.weigh(self.late) and all(c.is_met(late) for c in self.covers):
            self.late = late

    def add_schedule(self, schedule: PartialSchedule) -> None:
        """It has runs only for jobs that are on time."""
        if (weight := schedule.late_weight()) < self.weight:
            self.best, self.weight = schedule, weight
            self.context.statistics.found_schedule()

    def weigh(self, late: Collection[Job]) -> int:
        """The part's late weight if, of `jobs`, these are late."""
        return self._sunk + sum(job.weight for job in late)

    def may_gain(self, late: Collection[Job]) -> bool:
        """Whether a schedule with just these jobs late would be better, and no bound refutes it."""
        return self.bound <= self.weigh(late) < self.weight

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
            for params in coolings:
                goal = max(0, self.aim - self.weigh(out))
                annealer.cool(params, self.work, self.deadline, goal=goal)
            start = annealer.best()
        self.add_schedule(start)


def add_least_work_first(incumbent: Incumbent) -> None:
    """On an overloaded part that there is no time to search, this rule is much the better."""
    incumbent.add_schedule(least_work_first(incumbent.part))
