"""What a move is, and the rules that `objective = "steady"` adds."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from retakt_solver.model.problem import Order, Problem
from retakt_solver.model.runs import Runs, by_finish, without
from retakt_solver.policies.reservations import Reservations
from retakt_solver.rules.window import OpenOrder


def reference(problem: Problem, order: OpenOrder) -> Runs | None:
    """The runs, not yet begun, at which an order counts as unmoved. None if no place is better."""
    terms = order.order
    if problem.objective != "steady":
        return None if terms.changed or terms.corrected else terms.baseline or None
    before = _previous(terms)
    ahead = without(before, order.in_process)
    # An order whose run in process is delayed has moved already.
    return ahead if ahead and by_finish(order.in_process, ahead) == before else None


def rank(order: OpenOrder) -> tuple[int, int, str, int, int, int, bool]:
    """The search's order of the free orders.

    Ids stay out of it, so that the trial of a quote is the very search that takes the order.
    """
    terms = order.order
    timing = terms.available, terms.max_periods, order.reference is None
    return order.due, order.left, terms.product, order.weight, *timing


def cost(problem: Problem, runs: Mapping[str, Runs]) -> float:
    """The sum of weight x (`late_cost` + periods late) over late orders, and of the moves."""
    weight = delay = moves = 0
    for order in problem.orders:
        if own := runs.get(order.id):
            if (late := max(own) - order.due) > 0:
                weight, delay = weight + order.weight, delay + order.weight * late
            moves += own != (_previous(order) or own)
    prices = Fraction(str(problem.late_cost)), Fraction(str(problem.move_cost))
    return float(weight * prices[0] + delay + moves * prices[1])


def hold_overdue(reservations: Reservations, orders: Sequence[OpenOrder]) -> dict[str, Runs]:
    """Reserve for each unchanged overdue order runs that end no later than its baseline's."""
    problem = reservations.problem
    if problem.objective != "steady":
        return {}
    overdue = [
        (order, terms.baseline, order.release(problem.max_earliness))
        for order in orders
        if (terms := order.order).due < problem.now
        and terms.baseline
        and not (terms.changed or terms.corrected)
    ]
    held, _ = reservations.reserve(
        [(o, runs) for o, runs, first in overdue if not o.fault(runs, first)]
    )
    for order, baseline, first in overdue:
        # The latest start keeps most of the freedom that the baseline left the search.
        for start in range(max(baseline), first - 1, -1) if order.id not in held else ():
            if runs := reservations.spare.runs_from(order, start, max(baseline)):
                reservations.spare.take(order, runs)
                held[order.id] = runs
                break
    return held


def _previous(order: Order) -> Runs:
    if order.previous is not None:
        return order.previous
    if order.changed or order.corrected:
        return {}
    return by_finish(order.in_process, order.baseline) if order.in_process else order.baseline
