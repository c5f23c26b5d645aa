"""The earliest due period for a further order that makes no other order late."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from retakt_solver.analysis.feasibility import on_time
from retakt_solver.analysis.workload import Workload
from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import MAX_HORIZON, MAX_OPEN_ORDERS, Order, Problem, Runs
from retakt_solver.model.schedule import Schedule, UnplannedCause
from retakt_solver.model.validation import validate, whole
from retakt_solver.policies.fixing import fix, release
from retakt_solver.rules.admission import admit
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.spare import Spare
from retakt_solver.solve import solve


@dataclass(frozen=True, slots=True)
class Quote:
    """A due period, or the `cause` of there being none.

    too_large: no window from a material arrival to a due period holds the order.
    """

    due: int | None
    exact: bool
    """No earlier period works. Otherwise time ran out, and `due` is only a safe one."""
    cause: UnplannedCause | Literal["too_large"] | None = None


def quote(
    problem: Problem,
    product: str,
    quantity: int,
    *,
    available: int = 1,
    max_periods: int = 1,
    schedule: Schedule | None = None,
    time_limit: float = 30.0,
) -> Quote:
    """The earliest due period at which a further order is on time, and all now on time stay so.

    `schedule` is `solve(problem)`, if it is at hand. A later period may fail where this one works.
    """
    deadline = Deadline(time_limit)
    whole("quantity", quantity, least=1)
    name = "?" * (1 + max((len(order.id) for order in problem.orders), default=0))
    order = Order(name, product, quantity, problem.now, available, max_periods=max_periods)
    validate(replace(problem, orders=[*problem.orders, order]))
    capacity = Capacity(problem.plant)
    cause = admit(replace(problem, orders=[order]), capacity)[1].get(name)
    if cause in ("unknown_product", "no_capacity"):
        return Quote(None, True, cause)
    orders, _ = admit(problem, capacity)
    if len(orders) >= MAX_OPEN_ORDERS:
        return Quote(None, True, "too_many_orders")
    dues = range(max(problem.now, available), problem.now + MAX_HORIZON + 1)
    empty = _Room(problem, capacity, order, {})
    if not any(map(empty.holds, dues)):
        return Quote(
            None, True, "too_large" if dues and problem.max_earliness else "beyond_horizon"
        )

    schedule, exact = _best_schedule(problem, schedule, deadline)
    problem = replace(problem, settled=False)
    fixed = fix(problem, capacity, orders, deadline.seconds / 2).runs
    planned = (o for o in orders if o.id in schedule.runs)
    staying = [o for o in planned if o.id in fixed or o.id not in schedule.late]
    runs = {o.id: schedule.runs[o.id] for o in staying}
    beside_all = _Room(problem, capacity, order, runs)
    beside_fixed = _Room(problem, capacity, order, fixed)
    workload = Workload(problem, beside_fixed.spare, [o for o in staying if o.id not in fixed])
    for due in filter(beside_fixed.holds, dues):
        if beside_all.holds(due):
            return Quote(due, exact)
        verdict = "unknown"
        if seconds := deadline.seconds / 2:
            dated = replace(order, due=due)
            if workload.rules_out(dated):
                continue
            asked = [*staying, dated]
            earliness = problem.max_earliness or MAX_HORIZON
            grown = replace(problem, orders=asked)
            verdict = on_time(grown, capacity, asked, fixed, earliness, seconds, runs).verdict
        if verdict == "yes":
            return Quote(due, exact)
        exact = exact and verdict == "no"
    return Quote(None, exact, "no_capacity")


def _best_schedule(
    problem: Problem, schedule: Schedule | None, deadline: Deadline
) -> tuple[Schedule, bool]:
    """The schedule whose orders must stay on time, and whether no other has less late weight.

    That proof is what makes a quote hold. The re-solve that takes the order can keep this late
    weight; if it made the new order late, the others would have less than the least.
    """
    schedule = schedule or solve(problem, deadline.seconds / 2)
    if not problem.settled or not schedule.objective:
        return schedule, schedule.bound == schedule.objective
    # A settled schedule stands unproven, and placing the order will unsettle it.
    reopened = solve(replace(problem, settled=False), deadline.seconds / 2)
    best = reopened if reopened.objective < schedule.objective else schedule
    return best, reopened.bound == schedule.objective


class _Room:
    """Where an order fits without moving some runs."""

    def __init__(
        self, problem: Problem, capacity: Capacity, order: Order, runs: Mapping[str, Runs]
    ) -> None:
        self._problem, self._order = problem, order
        self.spare = Spare.beside(capacity, problem.orders, runs)
        self._units_before = [0]
        self._ends: dict[int, float] = {}

    def holds(self, due: int) -> bool:
        now, order, before = self._problem.now, self._order, self._units_before
        first = release(self._problem, replace(order, due=due), self._problem.max_earliness)
        for period in range(now + len(before) - 1, due + 1):
            before.append(before[-1] + self.spare.units(order.product, period))
        if before[due + 1 - now] - before[first - now] < order.left:
            return False
        return any(self._end(start) <= due for start in range(first, due + 1))

    def _end(self, start: int) -> float:
        if start not in self._ends:
            runs = self.spare.runs_from(self._order, start, self._problem.now + MAX_HORIZON)
            self._ends[start] = max(runs) if runs else math.inf
        return self._ends[start]
