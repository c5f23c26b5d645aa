"""Changes that a planner could make, and the re-solves that try them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from retakt_solver.analysis.overtime import with_overtime
from retakt_solver.model.problem import Policy, Problem, Runs
from retakt_solver.model.schedule import Schedule
from retakt_solver.policies.fixing import Fixed, fix, release
from retakt_solver.rules.admission import admit
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.spare import Spare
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


class Trials:
    """Re-solves of one problem. Those under other rules alone serve for all of its late orders."""

    def __init__(self, problem: Problem) -> None:
        self.problem = replace(problem, settled=False)
        self._known: dict[Remedy, tuple[Schedule, float]] = {}

    def changed(self, change: Remedy, order_id: str) -> Problem:
        problem = self.problem
        stages = [stage.id for stage in problem.plant.stages]
        overtime = {(o.period, stages.index(o.stage)): o.ticks for o in change.overtime}
        unpinned = order_id if change.unpin else None
        return replace(
            problem,
            plant=with_overtime(problem.plant, overtime),
            orders=[replace(o, pin=None) if o.id == unpinned else o for o in problem.orders],
            policy=change.policy or problem.policy,
            max_earliness=change.max_earliness or problem.max_earliness,
        )

    def fixed_runs(self, change: Remedy, order_id: str) -> Mapping[str, Runs]:
        return _fixed(self.changed(change, order_id)).runs

    def leaves_a_chance(self, change: Remedy, order_id: str) -> bool:
        """False if the order is late even with nothing in its way but fixed work."""
        problem = self.changed(change, order_id)
        fixed, order = _fixed(problem), next(o for o in problem.orders if o.id == order_id)
        if fixed.freed or fixed.ignored_pins:  # A re-solve may choose others to give way.
            return True
        if order_id in fixed.runs:
            return max(fixed.runs[order_id]) <= order.due
        spare = Spare.beside(Capacity(problem.plant), problem.orders, fixed.runs)
        return bool(spare.runs_on_time(order, release(problem, order, problem.max_earliness)))

    def re_solve(self, change: Remedy, order_id: str, seconds: float) -> Schedule:
        """With no `seconds` left, it raises TimeoutError."""
        result, given = self._known.get(change, (None, 0.0))
        # One that was cut short is worth doing again only with much more time.
        if result and (result.status == "optimal" or seconds < 2 * given):
            return result
        if not seconds:
            raise TimeoutError
        result = solve(self.changed(change, order_id), seconds)
        if not change.overtime and not change.unpin:
            self._known[change] = result, seconds
        return result


def _fixed(problem: Problem) -> Fixed:
    capacity = Capacity(problem.plant)
    return fix(problem, capacity, admit(problem, capacity)[0], 0)
