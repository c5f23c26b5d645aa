"""Changes that a planner could make, and the re-solves that try them."""

from collections.abc import Container
from dataclasses import dataclass, replace

from retakt_solver.analysis.workload import Workload
from retakt_solver.model.problem import CapacityException, Plant, Policy, Problem
from retakt_solver.model.schedule import Schedule
from retakt_solver.policies.fixing import Fixed, fix
from retakt_solver.rules.capacity import Capacity
from retakt_solver.solve import solve


@dataclass(frozen=True, slots=True)
class Overtime:
    """Ticks on top of a stage's capacity in a period."""

    stage: str
    period: int
    ticks: int


@dataclass(frozen=True, slots=True)
class Remedy:
    """Changes that, made together, gave a re-solve with the order on time."""

    overtime: tuple[Overtime, ...] = ()
    max_earliness: int | None = None
    policy: Policy | None = None
    unpin: bool = False
    objective: int = 0
    """The late weight of that re-solve."""
    newly_late: tuple[str, ...] = ()
    """The orders that are on time now, and late in that re-solve."""


def was_cut_short(schedule: Schedule, time_limit: float) -> bool:
    """Whether a steady search may have ended on the clock, so that the plant's may differ."""
    return schedule.seconds > 0.75 * time_limit


class Trial:
    """The problem after a change."""

    def __init__(self, problem: Problem, change: Remedy, order_id: str) -> None:
        unpinned = order_id if change.unpin else None
        self.problem = replace(
            problem,
            plant=_with_overtime(problem.plant, change.overtime),
            orders=[replace(o, pin=None) if o.id == unpinned else o for o in problem.orders],
            policy=change.policy or problem.policy,
            max_earliness=change.max_earliness or problem.max_earliness,
        )
        self.fixed: Fixed = fix(self.problem)
        self._result: Schedule | None = None
        self._seconds = 0.0

    def leaves_a_chance(self, order_id: str, rivals: Container[str]) -> bool:
        """False if the order is late with only fixed work and on-time `rivals` in its way."""
        fixed, order = self.fixed, self.fixed.orders.get(order_id)
        if order is None or fixed.freed or fixed.ignored_pins:
            return True  # A re-solve may choose others to give way.
        if order_id in fixed.runs:
            return max(fixed.runs[order_id]) <= order.due
        starts = range(order.release(self.problem.max_earliness), order.due + 1)
        if not any(any(fixed.free.spare.stretches(order, start, order.due)) for start in starts):
            return False
        others = [other for other in fixed.free.orders if other.id in rivals]
        return not Workload(replace(fixed.free, orders=others)).rules_out(order)

    def re_solve(self, seconds: float) -> Schedule:
        """Raises TimeoutError with no `seconds` left, or too few for a steady search."""
        # One that was cut short is worth doing again only with much more time.
        if self._result and (self._result.status == "optimal" or seconds < 2 * self._seconds):
            return self._result
        if not seconds:
            raise TimeoutError
        result = solve(self.problem, seconds)
        if self.problem.objective == "steady" and was_cut_short(result, seconds):
            raise TimeoutError
        self._result, self._seconds = result, seconds
        return result


class Trials:
    """Trials of one problem. Those under other rules alone serve for all of its late orders."""

    def __init__(self, problem: Problem) -> None:
        self.problem = replace(problem, settled=False)
        self._shared: dict[Remedy, Trial] = {}
        self._last: dict[tuple[Remedy, str], Trial] = {}

    def of(self, change: Remedy, order_id: str) -> Trial:
        if change.overtime or change.unpin:
            if (change, order_id) not in self._last:
                self._last = {(change, order_id): Trial(self.problem, change, order_id)}
            return self._last[change, order_id]
        if change not in self._shared:
            self._shared[change] = Trial(self.problem, change, order_id)
        return self._shared[change]


def _with_overtime(plant: Plant, overtime: tuple[Overtime, ...]) -> Plant:
    capacity = Capacity(plant)
    exceptions = {stage.id: list(stage.exceptions) for stage in plant.stages}
    for extra in overtime:
        total = capacity.of((extra.period, capacity.stages.index(extra.stage))) + extra.ticks
        exceptions[extra.stage].append(CapacityException(extra.period, extra.period, total))
    return replace(plant, stages=[replace(s, exceptions=exceptions[s.id]) for s in plant.stages])
