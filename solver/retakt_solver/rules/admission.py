"""Which open orders can be planned at all."""

from collections.abc import Mapping
from functools import cache

from retakt_solver.model.problem import MAX_HORIZON, MAX_OPEN_ORDERS, Order, Problem
from retakt_solver.model.schedule import UnplannedCause
from retakt_solver.rules.capacity import Capacity


def admit(problem: Problem, capacity: Capacity) -> tuple[list[Order], Mapping[str, UnplannedCause]]:
    """The open orders that an empty plant could make, by id, and why each of the others is out."""
    now, last = problem.now, problem.now + MAX_HORIZON
    profiles = capacity.profiles(now, last)

    @cache
    def extremes(product: str) -> tuple[int, int]:
        units = [capacity.units(product, period) for period in profiles]
        return min(units), max(units)

    def cause(order: Order, left: int) -> UnplannedCause | None:
        if order.product not in capacity.routings:
            return "unknown_product"
        least, most = extremes(order.product)
        if not most:
            return "no_capacity"
        if max(order.due, order.available) > last:
            return "beyond_horizon"
        first = max(now, order.available)
        if problem.max_earliness is not None and not order.baseline:
            first = max(first, order.due - problem.max_earliness)
        if left <= least * (last - first + 1):
            return None
        for period in range(first, last + 1):
            left -= capacity.units(order.product, period)
            if left <= 0:
                return None
        return "beyond_horizon" if capacity.units(order.product, last) else "no_capacity"

    admitted: list[Order] = []
    unplanned: dict[str, UnplannedCause] = {}
    for order in sorted(problem.orders, key=lambda order: order.id):
        if left := order.left:
            if found := cause(order, left):
                unplanned[order.id] = found
            else:
                admitted.append(order)
    if len(admitted) > MAX_OPEN_ORDERS:
        # Orders that are already planned keep their place; then the most urgent come first.
        ranked = sorted(admitted, key=lambda order: (not order.baseline, order.due))
        unplanned |= {order.id: "too_many_orders" for order in ranked[MAX_OPEN_ORDERS:]}
        admitted = [order for order in admitted if order.id not in unplanned]
    return admitted, unplanned
