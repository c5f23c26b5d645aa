"""The objectives one after another, for the free orders of one re-solve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from retakt_solver.deadline import Deadline
from retakt_solver.instance.parts import split
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.earliness import Earliness
from retakt_solver.objectives.incumbent import add_least_work_first
from retakt_solver.objectives.selecting import interval_bound
from retakt_solver.objectives.service_level import ServiceLevel, step_all
from retakt_solver.objectives.stability import stabilise
from retakt_solver.objectives.steady import steady_schedule
from retakt_solver.objectives.timing import retime
from retakt_solver.params import Params
from retakt_solver.rules.free_work import FreeWork
from retakt_solver.statistics import Statistics


@dataclass(frozen=True, slots=True)
class Solution:
    runs: Mapping[str, Runs]
    """Of the free orders, but for those that the horizon cannot hold."""
    max_earliness: int
    gap: int
    """The late weight less its bound."""
    earliness_bound: int | None


def optimise(
    free: FreeWork,
    deadline: Deadline,
    statistics: Statistics,
    report: Callable[[Solution], None] | None = None,
    params: Params | None = None,
) -> Solution:
    """During a long search, `report` is given better and better solutions."""
    context = Context(params or Params(), statistics)
    objectives = _Objectives(free, context, report)
    proofs = deadline.share(context.params.service.share)
    if free.problem.max_earliness is None:
        objectives.maximise_service_level(proofs.share(context.params.service.share))
        objectives.minimise_earliness(proofs)
    elif free.problem.objective != "steady":
        objectives.maximise_service_level(proofs)
    return objectives.solution(deadline)


class _Objectives:
    """A solution can be taken from them at any time."""

    def __init__(
        self, free: FreeWork, context: Context, report: Callable[[Solution], None] | None
    ) -> None:
        self._free, self._context, self._report = free, context, report
        with context.statistics.step("split"):
            parts = split(free)
        self._searches = [ServiceLevel(part, context) for part in parts]
        self._earliness: Earliness | None = None
        self._reported: tuple[int, ...] = ()

    def maximise_service_level(self, deadline: Deadline) -> None:
        """Objective 1: Sawik's MaxSL (20, 21)."""
        step_all(self._searches, deadline)
        for search in self._searches:
            if not search.decided:
                self._context.run(add_least_work_first, search)
        while not deadline.passed and not all(search.decided for search in self._searches):
            self._tell(*(n for s in self._searches for n in (s.weight, s.bound)))
            if not step_all(self._searches, deadline):
                break

    def minimise_earliness(self, deadline: Deadline) -> None:
        """Objective 2: Sawik's MinME (22)."""
        earliness = self._earliness = self._bracketed(deadline)
        while earliness.bound < earliness.value:
            self._tell(earliness.bound, earliness.value)
            if not earliness.step(deadline):
                break

    def solution(self, deadline: Deadline) -> Solution:
        """Place the late orders, and go on to objectives 3 and 4."""
        problem, context, searches = self._free.problem, self._context, self._searches
        if problem.max_earliness is None:
            chosen = self._earliness or self._bracketed(Deadline(0))
            schedules, earliness, least = chosen.schedules(), chosen.value, chosen.bound
            if any(search.weight > search.bound for search in searches):
                # One part might make up for what a lower value costs another.
                least = self._free.least_earliness
        else:
            schedules = [search.best.copy() for search in searches]
            earliness, least = problem.max_earliness, None
        runs: dict[str, Runs] = {}
        gap = 0
        for search, schedule in zip(searches, schedules, strict=True):
            if problem.objective == "steady":
                if not (search.covers or search.decided or deadline.passed):
                    context.run(interval_bound, search)
                schedule = steady_schedule(schedule, context, deadline)
            else:
                schedule = stabilise(schedule, context, deadline)
            schedule = retime(schedule, context, deadline)
            runs |= schedule.by_id()
            weight = schedule.late_weight()
            gap += weight - search.bound_up_to(weight)
        return Solution(runs, earliness, gap, least)

    def _bracketed(self, deadline: Deadline) -> Earliness:
        schedules = [search.best for search in self._searches]
        earliness = Earliness(schedules, self._free.least_earliness, self._context)
        earliness.bracket(deadline)
        return earliness

    def _tell(self, *state: int) -> None:
        if self._report and state != self._reported:
            self._reported = state
            self._report(self.solution(Deadline(0)))
