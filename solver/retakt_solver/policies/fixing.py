"""What a re-solve may not move, in the order of its claim on capacity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Problem
from retakt_solver.model.runs import Run, Runs, without
from retakt_solver.model.schedule import Freed, IgnoredPin, UnplannedCause
from retakt_solver.policies import steady
from retakt_solver.policies.freeing import Prover
from retakt_solver.policies.in_process import carry_on
from retakt_solver.policies.pins import as_begun, reserve_pins
from retakt_solver.policies.reactive import goes_on, keeps
from retakt_solver.policies.reservations import Reservations
from retakt_solver.rules.admission import admit
from retakt_solver.rules.free_work import FreeWork
from retakt_solver.rules.load import Routings
from retakt_solver.rules.pace import Paces
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.window import OpenOrder


@dataclass(frozen=True, slots=True)
class Fixed:
    """The work that stands, all within capacity; what should have but could not; and the rest."""

    paces: Paces
    orders: Mapping[str, OpenOrder]
    """All that have units left and can be planned."""
    in_process: Mapping[str, Sequence[Run]]
    runs: Mapping[str, Runs]
    """The kept runs, which have not begun."""
    unplanned: Mapping[str, UnplannedCause]
    freed: Mapping[str, Freed]
    ignored_pins: Mapping[str, IgnoredPin]
    free: FreeWork

    def beside(self, runs: Mapping[str, Runs]) -> Spare:
        """What the fixed work leaves, together with those of a schedule's `runs` that are free."""
        spare = self.free.spare.copy()
        placed = (order for order in self.free.orders if order.id in runs)
        spare.take_all((order, without(runs[order.id], order.in_process)) for order in placed)
        return spare


def fix(problem: Problem, prove: Prover | None = None, seconds: float = 0) -> Fixed:
    """Reserve capacity for runs in process, pins, what the policy keeps, and reported orders.

    Where they do not all fit, a heuristic chooses what gives way, and `prove` has `seconds` to
    make that the fewest.
    """
    paces = Paces(Routings(problem.plant, problem.orders), problem.now)
    spare = Spare(paces.capacity)
    reservations = Reservations(problem, spare, prove, Deadline(seconds))
    begun = carry_on(reservations, paces)
    orders, unplanned = admit(problem, paces, begun.runs, begun.blocked)
    pins, ignored = reserve_pins(reservations, orders)
    kept, freed = _reserve_kept(reservations, orders, pins)
    runs = pins | kept
    free = [order for order in orders if order.id not in runs]
    no_slip = steady.hold_overdue(reservations, free)
    runs |= _reserve_reported(problem, spare, free)
    free = [order for order in free if order.id not in runs]
    for order in free:
        order.reference = steady.reference(problem, order)
        if order.id in no_slip:
            spare.give_back(order, no_slip[order.id])
    if problem.objective == "steady":
        free.sort(key=steady.rank)
    by_id = {order.id: order for order in orders}
    early = (by_id[n].due - min(pin) for n, pin in pins.items() if not as_begun(by_id[n], pin))
    return Fixed(
        paces=paces,
        orders=by_id,
        in_process=begun.runs,
        runs=runs,
        unplanned=unplanned | begun.blocked,
        freed=freed | begun.delayed,
        ignored_pins=ignored,
        free=FreeWork(problem, spare, free, max([1, *early]), no_slip),
    )


def _reserve_kept(
    reservations: Reservations, orders: Sequence[OpenOrder], pins: Mapping[str, Runs]
) -> tuple[dict[str, Runs], dict[str, Freed]]:
    problem, stages = reservations.problem, reservations.spare.capacity.stages
    freed: dict[str, Freed] = {}
    wanted = []
    for order in orders:
        baseline = order.order.baseline
        if baseline and order.id not in pins and (problem.settled or keeps(problem, order)):
            begins = min(baseline) - order.routing.lead
            if sum(baseline.values()) == order.left and begins >= problem.now:
                wanted.append((order, baseline))
            else:
                freed[order.id] = Freed("calendar")
    kept, displaced = reservations.reserve(wanted)
    if displaced:
        # Only a new pin is to blame, and only where all the work would fit without it.
        unpinned = reservations.spare.copy()
        unpinned.take_all((order, runs) for order, runs in wanted if order.id in displaced)
        for order in orders:
            if pins.get(order.id, order.order.baseline) != order.order.baseline:
                unpinned.give_back(order, pins[order.id])
        for name, cell in displaced.items():
            by_pin = unpinned.ticks(cell) >= 0
            freed[name] = Freed("pin" if by_pin else "capacity", stages[cell[1]], cell[0])
    return kept, freed


def _reserve_reported(
    problem: Problem, spare: Spare, orders: Sequence[OpenOrder]
) -> dict[str, Runs]:
    """Orders that a report found under way go on in `now`, where the fixed work leaves room."""
    reported = (order for order in orders if order.order.corrected and not order.order.changed)
    going_on = {}
    for order in sorted(reported, key=lambda order: (order.due, -order.weight, order.id)):
        start = problem.now + order.routing.lead
        may = goes_on(order, start) and order.first(problem.max_earliness) == start
        if may and (runs := spare.runs_from(order, start, order.paces.last)):
            spare.take(order, runs)
            going_on[order.id] = runs
    return going_on
