"""How an order may be spread over periods (Sawik's equations 3 to 9)."""

from typing import Literal

from retakt_solver.model.problem import Order, Runs
from retakt_solver.rules.capacity import Capacity

Shape = dict[int, int]
"""The least portion by period, ascending. Runs use its first period and go on without a gap."""


def shape(capacity: Capacity, order: Order, start: int, last: int) -> Shape | None:
    """The periods up to `last` that an order may use if its first run is in `start`.

    None if the product cannot be made in `start`, or an empty plant would not finish by `last`.
    """
    product, left = order.product, order.left
    if not capacity.units(product, start):
        return None
    nominal = capacity.units(product)
    needed = -(-left // nominal) if nominal else 1
    full: dict[int, int] = {}
    total = 0
    for period in range(start, last + 1):
        if total >= left and len(full) >= max(needed, order.max_periods):
            break
        if units := capacity.units(product, period):
            full[period] = units
            if total < left:
                needed = max(needed, len(full))
            total += units
    if total < left:
        return None
    least = min(capacity.lots[product], left // needed)
    return {period: min(least, units) for period, units in full.items()}


def fault(
    capacity: Capacity, order: Order, runs: Runs, release: int
) -> Literal["quantity", "material", "shape"] | None:
    """The first rule that `runs` break, if they may start in `release`. Load is not looked at.

    Runs that an empty plant could not hold have the wrong shape.
    """
    left = order.left
    if not runs or sum(runs.values()) != left or min(runs.values()) <= 0:
        return "quantity"
    start = min(runs)
    if start < release:
        return "material"
    if len(runs) == 1:
        return None if left <= capacity.units(order.product, start) else "shape"
    least = shape(capacity, order, start, max(runs))
    if least is None or least.keys() != runs.keys():
        return "shape"
    return "shape" if any(units < least[period] for period, units in runs.items()) else None
