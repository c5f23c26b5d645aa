"""The runs that a planner wants. They hold under every policy, if they are a valid placement."""

from collections.abc import Sequence

from retakt_solver.model.runs import Runs
from retakt_solver.model.schedule import IgnoredPin
from retakt_solver.policies.reservations import Reservations
from retakt_solver.rules.window import OpenOrder


def reserve_pins(
    reservations: Reservations, orders: Sequence[OpenOrder]
) -> tuple[dict[str, Runs], dict[str, IgnoredPin]]:
    """The pins that hold, and why each of the others is passed over."""
    ignored: dict[str, IgnoredPin] = {}
    wanted = []
    for order in orders:
        if order.order.pin:
            pin = _not_begun(order, order.order.pin)
            if fault := _fault(order, pin, reservations.problem.max_earliness):
                ignored[order.id] = fault
            else:
                wanted.append((order, pin))
    pins, displaced = reservations.reserve(wanted)
    for name, (period, stage) in displaced.items():
        ignored[name] = IgnoredPin("capacity", reservations.spare.capacity.stages[stage], period)
    return pins, ignored


def as_begun(order: OpenOrder, pin: Runs) -> bool:
    """Whether the pin is the rest of runs that have begun, which were valid as a whole."""
    terms = order.order
    return bool(terms.made or terms.in_process) and pin == terms.baseline and not terms.changed


def _not_begun(order: OpenOrder, pin: Runs) -> Runs:
    if not (order.order.made or order.in_process):
        return pin
    return {t: units for t, units in pin.items() if t - order.routing.lead >= order.paces.now}


def _fault(order: OpenOrder, pin: Runs, max_earliness: int | None) -> IgnoredPin | None:
    capacity = order.paces.capacity
    if sum(pin.values()) != order.left:
        return IgnoredPin("quantity")
    if max(pin) > order.paces.last:
        return IgnoredPin("beyond_horizon")
    for (period, stage), ticks in sorted(order.load(pin).items()):
        if ticks > capacity.of((period, stage)):
            return IgnoredPin("capacity", capacity.stages[stage], period)
    cause = None if as_begun(order, pin) else order.fault(pin, order.first(max_earliness))
    return IgnoredPin(cause) if cause else None
