"""Which open orders can be planned at all."""

from collections.abc import Container, Mapping, Sequence

from retakt_solver.model.problem import MAX_HORIZON, MAX_OPEN_ORDERS, Plant, Problem
from retakt_solver.model.runs import Run
from retakt_solver.model.schedule import UnplannedCause
from retakt_solver.rules.pace import Paces
from retakt_solver.rules.window import OpenOrder


def admit(
    problem: Problem, paces: Paces, in_process: Mapping[str, Sequence[Run]], blocked: Container[str]
) -> tuple[list[OpenOrder], dict[str, UnplannedCause]]:
    """The orders with units left that an empty plant could make, by id, and why others are out."""
    admitted: list[OpenOrder] = []
    unplanned: dict[str, UnplannedCause] = {}
    for order in sorted(problem.orders, key=lambda order: order.id):
        if order.id in blocked:
            continue
        if not order.left:
            if order.in_process and order.due > paces.last:
                unplanned[order.id] = "beyond_horizon"
        elif isinstance(routing := paces.routings.of(order), str):
            unplanned[order.id] = routing
        else:
            candidate = OpenOrder(order, routing, paces, in_process.get(order.id, ()))
            if cause := obstacle(candidate, problem.max_earliness):
                unplanned[order.id] = cause
            else:
                admitted.append(candidate)
    if len(admitted) > MAX_OPEN_ORDERS:
        # Orders that are already planned keep their place; then the most urgent come first.
        ranked = sorted(admitted, key=lambda o: (not (o.order.baseline or o.in_process), o.due))
        unplanned |= {order.id: "too_many_orders" for order in ranked[MAX_OPEN_ORDERS:]}
        admitted = [order for order in admitted if order.id not in unplanned]
    return admitted, unplanned


def obstacle(order: OpenOrder, max_earliness: int | None) -> UnplannedCause | None:
    """Why an empty plant could not make an order within the horizon."""
    paces, terms = order.paces, order.order
    pace = paces.extremes(order.routing)
    if not pace.most:
        return "no_capacity"
    if max(terms.due, terms.available) > paces.last:
        return "beyond_horizon"
    certain = order.left <= pace.least and not order.in_process
    if certain and terms.available + order.routing.lead <= paces.last:
        return None
    if order.left <= pace.most_without_setups * (MAX_HORIZON + 1):
        first = order.release(None if terms.baseline else max_earliness)
        if order.fits_alone(range(first, paces.last + 1)):
            return None
    return "beyond_horizon" if paces.units(order.routing, paces.last) else "no_capacity"


def overlong_stage(plant: Plant, product: str) -> str | None:
    """A working stage at which one unit of a flow line takes more than a whole period."""
    ticks = next((each.ticks for each in plant.products if each.id == product), {})
    return next((s.id for s in plant.stages if 0 < s.capacity < ticks.get(s.id, 0)), None)
