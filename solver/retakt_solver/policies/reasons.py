"""Why each late order is late, read off the schedule without another search."""

from collections.abc import Collection, Mapping

from retakt_solver.model.problem import Order, Problem, Runs
from retakt_solver.model.schedule import LateReason
from retakt_solver.policies.fixing import Fixed, policy_keeps, release
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.shapes import shape
from retakt_solver.rules.spare import Spare


def late_reasons(
    problem: Problem, capacity: Capacity, runs: Mapping[str, Runs], fixed: Fixed, max_earliness: int
) -> dict[str, LateReason]:
    """A reason for each late order. What no plan could avoid is named before what was chosen."""
    planned = [order for order in problem.orders if order.id in runs]
    late = sorted((o for o in planned if max(runs[o.id]) > o.due), key=lambda order: order.id)
    if not late:
        return {}
    spare = Spare.beside(capacity, planned, runs)
    reasons = {}
    for order in late:
        window = range(release(problem, order, max_earliness), order.due + 1)
        spare.give_back(order.product, runs[order.id])
        reasons[order.id] = (
            _hopeless(problem, spare, order, window, max_earliness)
            or _held(problem, capacity, order, fixed)
            or _crowded_out(spare, order, window)
        )
        spare.take(order.product, runs[order.id])
    return reasons


def _hopeless(
    problem: Problem, spare: Spare, order: Order, window: range, max_earliness: int
) -> LateReason | None:
    """Why the order would be late even if it had the plant to itself."""
    capacity = spare.capacity
    if order.due < problem.now:
        return LateReason("overdue")
    if _holds(capacity, order, window):
        return None
    with_material = range(max(problem.now, order.due - max_earliness), order.due + 1)
    if not window or _holds(capacity, order, with_material):
        return LateReason("material")
    if order.left <= capacity.units(order.product) * len(window):  # Downtime is at fault.
        reason = _fullest_stage(spare, order.product, order.left, window)
        if reason.free < reason.needed:
            return reason
    return LateReason("too_large")


def _holds(capacity: Capacity, order: Order, window: range) -> bool:
    return sum(capacity.units(order.product, period) for period in window) >= order.left


def _held(problem: Problem, capacity: Capacity, order: Order, fixed: Fixed) -> LateReason | None:
    if order.id not in fixed.runs:
        return None
    if order.pin and order.id not in fixed.ignored_pins:
        return LateReason("pin")
    return LateReason("policy") if policy_keeps(problem, capacity, order) else None


def _crowded_out(spare: Spare, order: Order, window: range) -> LateReason:
    """What is lacking in the periods where the order comes nearest to fitting.

    Idle time on the other days of its window is no use to an order that cannot be split so far.
    """
    shapes = filter(None, (shape(spare.capacity, order, start, order.due) for start in window))
    best = max(shapes, key=lambda periods: sum(spare.units(order.product, t) for t in periods))
    reason = _fullest_stage(spare, order.product, order.left, best)
    if reason.free < reason.needed:
        return reason
    # Each stage has the time in all, but one day cannot take its share.
    room = {period: spare.units(order.product, period) for period in best}
    missing = order.left - sum(room.values())
    period = min(best, key=lambda t: room[t] - best[t])
    return _fullest_stage(spare, order.product, max(best[period], room[period] + missing), [period])


def _fullest_stage(spare: Spare, product: str, units: int, periods: Collection[int]) -> LateReason:
    routing = spare.capacity.routings[product]
    free = {stage: sum(spare.ticks((t, stage)) for t in periods) for stage, _ in routing}
    stage, ticks = min(routing, key=lambda step: free[step[0]] // step[1])
    name = spare.capacity.stages[stage]
    return LateReason("capacity", name, tuple(periods), ticks * units, free[stage])
