"""The earliest due period for a further order that makes no other order late."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from retakt_solver.analysis.trials import was_cut_short
from retakt_solver.analysis.workload import Workload
from retakt_solver.deadline import Deadline
from retakt_solver.milp.covering import least_cover
from retakt_solver.model.problem import MAX_OPEN_ORDERS, Operation, Order, Problem
from retakt_solver.model.runs import without
from retakt_solver.model.schedule import Schedule, UnplannedCause
from retakt_solver.model.validation import whole
from retakt_solver.objectives.feasibility import all_on_time
from retakt_solver.policies.fixing import Fixed, fix
from retakt_solver.rules.admission import obstacle
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.verification import verify
from retakt_solver.rules.window import OpenOrder
from retakt_solver.solve import in_effect, solve, validated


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
    operations: Sequence[Operation] | None = None,
    schedule: Schedule | None = None,
    time_limit: float = 30.0,
) -> Quote:
    """The earliest due period at which a further order is on time, and all now on time stay so.

    `schedule` is `solve(problem)`, if it is at hand. A later period may fail where this one works.
    """
    whole("quantity", quantity, least=1)
    name = "?" * (1 + max((len(order.id) for order in problem.orders), default=0))
    terms = Order(name, product, quantity, problem.now, available, max_periods=max_periods)
    terms = replace(terms, operations=operations)
    # With no units yet, the order only makes its routing known.
    grown = replace(problem, orders=[*problem.orders, replace(terms, quantity=0)], settled=False)
    deadline = validated(grown, time_limit)
    fixed = fix(grown, least_cover, time_limit / 4)
    if isinstance(routing := fixed.paces.routings.of(terms), str):
        return Quote(None, True, routing)
    order, earliness = OpenOrder(terms, routing, fixed.paces), problem.max_earliness
    if obstacle(order, None) == "no_capacity":
        return Quote(None, True, "no_capacity")
    if len(fixed.orders) >= MAX_OPEN_ORDERS:
        return Quote(None, True, "too_many_orders")
    dues = range(order.first(None), fixed.paces.last + 1)
    if not any(map(_Room(order, Spare(fixed.paces.capacity), earliness).may_hold, dues)):
        too_long = order.span > len(dues) or not earliness
        return Quote(None, True, "beyond_horizon" if too_long else "too_large")

    schedule, exact = _best_schedule(problem, schedule, deadline)
    promises = _Promises(problem, fixed, schedule)
    beside_all = _Room(order, promises.spare, earliness)
    for due in filter(_Room(order, fixed.free.spare, earliness).may_hold, dues):
        dated = OpenOrder(replace(terms, due=due), routing, fixed.paces)
        has_room = beside_all.holds(due)
        kept = promises.kept_with(dated, has_room, deadline)
        exact = exact and kept is not None
        if kept or (has_room and kept is None):
            return Quote(due, exact)
    return Quote(None, exact, "no_capacity")


def _best_schedule(
    problem: Problem, schedule: Schedule | None, deadline: Deadline
) -> tuple[Schedule, bool]:
    """The schedule whose orders must stay on time, and whether no other has less late weight.

    That proof is what makes a quote hold. The re-solve that takes the order can keep this late
    weight; if it made the new order late, the others would have less than the least.
    """
    schedule = schedule or in_effect(problem, deadline.seconds / 2)
    if problem.objective == "steady":  # There a re-solve confirms the quote.
        return schedule, True
    if not problem.settled or not schedule.objective:
        return schedule, schedule.bound == schedule.objective
    # A settled schedule stands unproven, and placing the order will unsettle it.
    reopened = solve(replace(problem, settled=False), deadline.seconds / 2)
    best = reopened if reopened.objective < schedule.objective else schedule
    return best, reopened.bound == schedule.objective


class _Promises:
    """The orders that a schedule has on time, which a further order must leave so."""

    def __init__(self, problem: Problem, fixed: Fixed, schedule: Schedule) -> None:
        self._fixed, self._schedule = fixed, schedule
        self._problem = replace(problem, settled=False)
        runs = {name: own for name, own in schedule.runs.items() if name not in schedule.late}
        on_time = [order for order in fixed.free.orders if order.id in runs]
        self._free = replace(fixed.free, orders=on_time, no_slip={})
        self._workload = Workload(self._free)
        self._steady = self._problem.objective == "steady"
        self.spare = fixed.beside(schedule.runs if self._steady else runs)
        """The room that is sure to be given. A steady plant may not think a move worth it."""

    def kept_with(self, order: OpenOrder, has_room: bool, deadline: Deadline) -> bool | None:
        """Whether they and a further order are all on time. None if time ran out."""
        if has_room and not self._steady:
            return True
        if deadline.passed:
            return None
        if not has_room and self._workload.rules_out(order):
            return False
        if self._steady:
            return self._re_solved(order.order, has_room, deadline)
        return self._searched(order, deadline.share(0.5))

    def _searched(self, order: OpenOrder, deadline: Deadline) -> bool | None:
        fixed, runs = self._fixed, self._schedule.runs
        problem = replace(self._problem, orders=[*self._problem.orders, order.order])
        hint = {o.id: without(runs[o.id], o.in_process) for o in self._free.orders}
        free = replace(self._free, problem=problem, orders=[order, *self._free.orders])
        answer = all_on_time(free, deadline, hint)
        if answer.verdict == "yes":
            earliness = problem.max_earliness or fixed.paces.last
            verify(problem, earliness, fixed.in_process, fixed.runs, answer.runs, {})
        return None if answer.verdict == "unknown" else answer.verdict == "yes"

    def _re_solved(self, order: Order, has_room: bool, deadline: Deadline) -> bool | None:
        """A steady plant plans the order after the period's other changes, or bunched with them.

        Where it has room as things stand, no other order is late on its account.
        """
        problem, before = self._problem, self._schedule
        books = [[replace(o, previous=before.runs.get(o.id, {})) for o in problem.orders]]
        if any(o.baseline != without(o.previous or {}, o.in_process) for o in books[0]):
            books.append([replace(o, previous=None) for o in problem.orders])
        for orders in books:
            seconds = deadline.seconds / 2
            after = solve(replace(problem, orders=[*orders, order]), seconds)
            if was_cut_short(after, seconds):
                return None
            if order.id in after.late or order.id in after.unplanned:
                return False
            if orders is books[0] and not has_room and after.late.keys() - before.late.keys():
                return False
        return True


class _Room:
    """Where an order fits in spare capacity, for due period after due period."""

    def __init__(self, order: OpenOrder, spare: Spare, max_earliness: int | None) -> None:
        self._order, self._spare, self._max_earliness = order, spare, max_earliness
        self._soonest = order.first(None)
        self._units_before = [0]
        self._ends: dict[int, float] = {}

    def may_hold(self, due: int) -> bool:
        """False proves that it does not fit."""
        return any(self._end(start) <= due for start in self._starts(due))

    def holds(self, due: int) -> bool:
        starts = (start for start in self._starts(due) if self._end(start) <= due)
        return any(self._spare.runs_from(self._order, start, due) for start in starts)

    def _starts(self, due: int) -> range:
        """Its window, unless that lacks the room even with no setups and any split."""
        order, before, soonest = self._order, self._units_before, self._soonest
        first = order.first(self._max_earliness, due=due)
        for period in range(soonest + len(before) - 1, due + 1):
            before.append(before[-1] + order.routing.units(self._spare.ticks, period, False))
        enough = before[due + 1 - soonest] - before[first - soonest] >= order.left
        return range(first, due + 1) if enough else range(0)

    def _end(self, start: int) -> float:
        if start not in self._ends:
            stretches = self._spare.stretches(self._order, start, self._order.paces.last)
            self._ends[start] = max(next(stretches, [math.inf]))
        return self._ends[start]
