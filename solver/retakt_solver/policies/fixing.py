"""Which orders a re-solve may not move: pins, the policy's, and those that go on after a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import MAX_HORIZON, Order, Problem, Runs
from retakt_solver.model.schedule import Freed, IgnoredPin
from retakt_solver.policies.freeing import Claim, fewest_to_free
from retakt_solver.rules import shapes
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.spare import Cell, Spare, loads


@dataclass(frozen=True, slots=True)
class Fixed:
    """Runs that stand, all within capacity, and those that should have but could not."""

    runs: Mapping[str, Runs]
    freed: Mapping[str, Freed]
    ignored_pins: Mapping[str, IgnoredPin]
    least_earliness: int
    """The least `max_earliness` at which the pins in `runs` have their material."""


def fix(problem: Problem, capacity: Capacity, orders: Sequence[Order], seconds: float) -> Fixed:
    """Fix pins first, then what the policy keeps, then reported orders that can go on.

    `seconds` bounds the proof that the fewest orders are freed; with 0 a heuristic chooses them.
    """
    deadline = Deadline(seconds)
    spare = Spare(capacity)
    pins, ignored = _pins(problem, spare, orders, deadline)
    kept, freed = _kept(problem, spare, orders, pins, deadline)
    runs = pins | kept
    runs |= _going_on(problem, spare, [order for order in orders if order.id not in runs])
    earliness = [o.due - min(pins[o.id]) for o in orders if o.id in pins and not _as_begun(o)]
    return Fixed(runs, freed, ignored, max([1, *earliness]))


def release(problem: Problem, order: Order, max_earliness: int | None) -> int:
    """The first period in which a free order may run; None puts no limit on earliness."""
    arrival = order.available if max_earliness is None else order.arrival(max_earliness)
    return max(problem.now, arrival)


def policy_keeps(problem: Problem, capacity: Capacity, order: Order) -> bool:
    """Sawik's equations 27 (REALL), 29 to 32 (REMAT) and 35 (RENON)."""
    if order.changed or order.corrected or not order.baseline:
        return False
    first = min(order.baseline)
    if problem.policy == "RENON" or _unbroken(capacity, order, first):
        return True
    return problem.policy == "REMAT" and first <= problem.now + (problem.max_earliness or 0)


def _unbroken(capacity: Capacity, order: Order, period: int) -> bool:
    """Whether the order has begun, and no period that could make it lies idle before `period`."""
    if not order.made:
        return False
    return not any(capacity.units(order.product, t) for t in range(max(order.made) + 1, period))


def _as_begun(order: Order) -> bool:
    """Whether the pin is the rest of runs that have begun, which were valid as a whole."""
    return bool(order.made) and order.pin == order.baseline and not order.changed


def _pins(
    problem: Problem, spare: Spare, orders: Sequence[Order], deadline: Deadline
) -> tuple[dict[str, Runs], dict[str, IgnoredPin]]:
    ignored: dict[str, IgnoredPin] = {}
    wanted: list[tuple[Order, Runs]] = []
    for order in orders:
        if order.pin:
            if fault := _pin_fault(problem, spare.capacity, order, order.pin):
                ignored[order.id] = fault
            else:
                wanted.append((order, order.pin))
    pins, crowded = _seat(problem, spare, wanted, deadline)
    for name, (period, stage) in crowded.items():
        ignored[name] = IgnoredPin("capacity", spare.capacity.stages[stage], period)
    return pins, ignored


def _pin_fault(problem: Problem, capacity: Capacity, order: Order, pin: Runs) -> IgnoredPin | None:
    if sum(pin.values()) != order.left:
        return IgnoredPin("quantity")
    if max(pin) > problem.now + MAX_HORIZON:
        return IgnoredPin("beyond_horizon")
    for (period, stage), ticks in sorted(loads(capacity, order.product, pin)):
        if ticks > capacity.ticks(period)[stage]:
            return IgnoredPin("capacity", capacity.stages[stage], period)
    if _as_begun(order):
        return None
    cause = shapes.fault(capacity, order, pin, release(problem, order, problem.max_earliness))
    return IgnoredPin(cause) if cause else None


def _kept(
    problem: Problem,
    spare: Spare,
    orders: Sequence[Order],
    pins: Mapping[str, Runs],
    deadline: Deadline,
) -> tuple[dict[str, Runs], dict[str, Freed]]:
    capacity = spare.capacity
    freed: dict[str, Freed] = {}
    wanted: list[tuple[Order, Runs]] = []
    before = Spare(capacity)
    for order in orders:
        if order.id in pins:
            if order.pin == order.baseline:
                before.take(order.product, order.baseline)
        elif (problem.settled and order.baseline) or policy_keeps(problem, capacity, order):
            if sum(order.baseline.values()) == order.left:
                wanted.append((order, order.baseline))
            else:
                freed[order.id] = Freed("calendar")
    kept, crowded = _seat(problem, spare, wanted, deadline)
    if crowded:
        for order, runs in wanted:
            before.take(order.product, runs)
    for name, (period, stage) in crowded.items():
        # Only a new pin is to blame, and only where the work would fit without it.
        by_pin = before.ticks((period, stage)) >= 0
        freed[name] = Freed("pin" if by_pin else "capacity", capacity.stages[stage], period)
    return kept, freed


def _seat(
    problem: Problem, spare: Spare, wanted: Sequence[tuple[Order, Runs]], deadline: Deadline
) -> tuple[dict[str, Runs], dict[str, Cell]]:
    """Take as many of the wanted runs as fit. For each of the others, name a cell that is full."""
    for order, runs in wanted:
        spare.take(order.product, runs)
    excess = {cell: -spare.ticks(cell) for cell in spare.used if spare.ticks(cell) < 0}
    claims = []
    for order, runs in wanted if excess else ():
        ticks = {c: n for c, n in loads(spare.capacity, order.product, runs) if c in excess}
        if ticks:
            claims.append(Claim(order.id, ticks, _harm(problem, spare, order, runs)))
    dropped = {claim.order: claim for claim in fewest_to_free(claims, excess, deadline)}
    for order, runs in wanted:
        if order.id in dropped:
            spare.give_back(order.product, runs)
    crowded = {
        name: min(cell for cell, ticks in claim.ticks.items() if ticks > spare.ticks(cell))
        for name, claim in sorted(dropped.items())
    }
    return {order.id: runs for order, runs in wanted if order.id not in dropped}, crowded


def _harm(problem: Problem, spare: Spare, order: Order, runs: Runs) -> tuple[int, ...]:
    """How much is lost by freeing an order, to choose among equally few."""
    first = release(problem, order, problem.max_earliness)
    at_risk = max(runs) <= order.due and not spare.runs_on_time(order, first)
    return runs == order.baseline, order.weight * at_risk, bool(order.made), -order.due


def _going_on(problem: Problem, spare: Spare, orders: Sequence[Order]) -> dict[str, Runs]:
    """Orders that a report found under way go on in `now`, where the fixed work leaves room."""
    now = problem.now
    reported = [
        order
        for order in orders
        if order.corrected
        and not order.changed
        and _unbroken(spare.capacity, order, now)
        and release(problem, order, problem.max_earliness) == now
    ]
    going_on = {}
    for order in sorted(reported, key=lambda order: (order.due, -order.weight, order.id)):
        if runs := spare.runs_from(order, now, now + MAX_HORIZON):
            spare.take(order.product, runs)
            going_on[order.id] = runs
    return going_on
