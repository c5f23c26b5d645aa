"""The exact check that every schedule passes. It shares no state with the search."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from retakt_solver.model.problem import MAX_HORIZON, Order, Problem, Runs
from retakt_solver.rules import shapes
from retakt_solver.rules.capacity import Capacity


class InvalidScheduleError(Exception):
    """The search broke a rule. This is a fault in retakt, never in its input."""


def verify(
    problem: Problem,
    capacity: Capacity,
    orders: Iterable[Order],
    runs: Mapping[str, Runs],
    fixed: Mapping[str, Runs],
    max_earliness: int,
) -> None:
    """Raise unless `runs` are a valid schedule of `orders`, in integer arithmetic."""
    now, last = problem.now, problem.now + MAX_HORIZON
    units: defaultdict[tuple[int, str], int] = defaultdict(int)
    for order in orders:
        own = runs.get(order.id, {})
        if order.id in fixed:
            fault = None if own == fixed[order.id] else "fixed runs"
        else:
            fault = shapes.fault(capacity, order, own, max(now, order.arrival(max_earliness)))
            fault = fault or (None if max(own) <= last else "horizon")
        if fault:
            raise InvalidScheduleError(f"order {order.id!r} breaks the rule on its {fault}: {own}")
        for period, portion in own.items():
            units[period, order.product] += portion
    load: defaultdict[tuple[int, int], int] = defaultdict(int)
    for (period, product), made in units.items():
        for stage, ticks in capacity.routings[product]:
            load[period, stage] += made * ticks
    for (period, stage), ticks in load.items():
        if ticks > capacity.ticks(period)[stage]:
            name = capacity.stages[stage]
            raise InvalidScheduleError(f"stage {name!r} is over capacity in period {period}")
