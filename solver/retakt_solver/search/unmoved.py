"""The commonest re-solve: one further order that fits, in a plan with no late order to rescue."""

from collections.abc import Mapping, Sequence

from retakt_solver.model.problem import Order, Problem, Runs
from retakt_solver.policies.fixing import release
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.verification import InvalidScheduleError, verify


def unmoved(
    problem: Problem, capacity: Capacity, orders: Sequence[Order], fixed: Mapping[str, Runs]
) -> dict[str, Runs] | None:
    """Verified runs with no free order late or moved, which no search could better; or None."""
    if problem.max_earliness is None or not problem.move_cost:
        return None
    runs, new = dict(fixed), None
    for order in orders:
        if order.id in fixed:
            continue
        if order.baseline and not order.changed and not order.corrected:
            if max(order.baseline) > order.due:
                return None
            runs[order.id] = order.baseline
        elif new or order.max_periods > 1:
            return None
        else:
            new = order
    if new:
        window = range(release(problem, new, problem.max_earliness), new.due + 1)
        spare = Spare.beside(capacity, orders, runs)
        for period in window if problem.timing == "early" else reversed(window):
            if 0 < capacity.units(new.product, period) < new.left:
                return None  # It may be split here, which might be better.
            if spare.units(new.product, period) >= new.left:
                runs[new.id] = {period: new.left}
                break
    try:
        verify(problem, capacity, orders, runs, fixed, problem.max_earliness)
    except InvalidScheduleError:  # The new order has no room, or the baseline no longer holds.
        return None
    return runs
