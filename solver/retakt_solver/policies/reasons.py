"""Why each late order is late, read off the schedule without another search."""

from collections.abc import Collection, Mapping

from retakt_solver.model.problem import Order, Problem
from retakt_solver.model.runs import Runs, without
from retakt_solver.model.schedule import LateReason
from retakt_solver.policies.fixing import Fixed
from retakt_solver.policies.reactive import keeps
from retakt_solver.rules.load import Row
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.window import OpenOrder, Shape


def late_reasons(
    late: Collection[Order], fixed: Fixed, runs: Mapping[str, Runs], max_earliness: int
) -> dict[str, LateReason]:
    """A reason for each late order. What no plan could avoid is named before what was chosen."""
    problem, reasons = fixed.free.problem, {}
    spare = fixed.beside(runs if late else {})
    for terms in sorted(late, key=lambda order: order.id):
        begun = fixed.in_process.get(terms.id, ())
        if terms.due < problem.now:
            reasons[terms.id] = LateReason("overdue")
        elif any(run.finish > terms.due for run in begun):
            reasons[terms.id] = LateReason("in_process")
        else:
            order, own = fixed.orders[terms.id], without(runs[terms.id], begun)
            window = range(order.first(max_earliness), order.due + 1)
            spare.give_back(order, own)
            reasons[order.id] = (
                _hopeless(spare, order, window, max_earliness)
                or _held(problem, order, fixed)
                or _not_worth_a_move(problem, spare, order, own, window)
                or _lacking_capacity(spare, order, window)
            )
            spare.take(order, own)
    return reasons


def _hopeless(
    spare: Spare, order: OpenOrder, window: range, max_earliness: int
) -> LateReason | None:
    """Why the order would be late even if it had the plant to itself."""
    soonest = order.paces.now + order.routing.lead
    if order.due < soonest:
        return LateReason("lead")
    if order.fits_alone(window):
        return None
    first = max(soonest, order.due - max(max_earliness, order.span - 1))
    if not window or order.fits_alone(range(first, order.due + 1)):
        return LateReason("material")
    if order.paces.nominal(order.routing, order.left)[1] <= len(window):  # Downtime is at fault.
        reason = _fullest(spare, order, order.left, window)
        if reason.free < reason.needed:
            return reason
    return LateReason("too_large")


def _held(problem: Problem, order: OpenOrder, fixed: Fixed) -> LateReason | None:
    if order.id not in fixed.runs:
        return None
    if order.order.pin and order.id not in fixed.ignored_pins:
        return LateReason("pin")
    return LateReason("policy") if keeps(problem, order) else None


def _not_worth_a_move(
    problem: Problem, spare: Spare, order: OpenOrder, runs: Runs, window: range
) -> LateReason | None:
    stays = problem.objective == "steady" and problem.move_cost and runs == order.reference
    fits = stays and spare.earliest(order, window.start, order.due)
    return LateReason("move_cost") if fits else None


def _lacking_capacity(spare: Spare, order: OpenOrder, window: range) -> LateReason:
    """What is lacking in the periods where the order comes nearest to fitting.

    Idle time on the other days of its window is no use to an order that cannot be split so far.
    """

    def room(shape: Shape) -> dict[int, int]:
        return {period: spare.units(order, period, shape) for period in shape}

    starts = (start for start in window if order.fits_alone(range(start, window.stop)))
    if order.single:
        shapes = [{period: order.left} for period, _ in order.pace(window)]
    else:
        shapes = [
            {period: least for period, least in shape.items() if period <= order.due}
            for shape in map(order.shape, starts)
            if shape
        ]
    best = max(shapes, key=lambda shape: sum(room(shape).values()))
    reason = _fullest(spare, order, order.left, best)
    if reason.free < reason.needed:
        return reason
    # Each stage has the time in all, but one day cannot take its share.
    units = room(best)
    missing = order.left - sum(units.values())
    period = min(best, key=lambda t: units[t] - best[t])
    return _fullest(spare, order, max(best[period], units[period] + missing), [period], best)


def _fullest(
    spare: Spare,
    order: OpenOrder,
    units: int,
    periods: Collection[int],
    beside: Collection[int] = (),
) -> LateReason:
    """The row of the profile with the least room for `units` finished in `periods`."""
    sets_up, capacity = order.sets_up(min(periods), beside), spare.capacity

    def free(row: Row) -> int:
        return sum(spare.ticks((period - row.lag, row.stage)) for period in periods)

    loads = (ticks for _, _, ticks in order.routing.load(units, sets_up))
    rows = [(row, ticks) for row, ticks in zip(order.routing.profile, loads, strict=True) if ticks]
    if not rows:
        return LateReason("capacity", periods=tuple(periods))
    row, needed = min(rows, key=lambda pair: free(pair[0]) * units // pair[1])
    scale, days = capacity.scale[row.stage], tuple(period - row.lag for period in periods)
    stage = capacity.stages[row.stage]
    return LateReason("capacity", stage, days, -(-needed // scale), free(row) // scale)
