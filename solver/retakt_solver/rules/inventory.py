"""The material and the finished units that a schedule leaves waiting (Sawik's section 5)."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from retakt_solver.model.problem import Order, Plant, Problem
from retakt_solver.model.schedule import Schedule
from retakt_solver.rules.load import Routings
from retakt_solver.rules.pace import Paces

Steps = defaultdict[int, int]
"""By how much a level changes in each period."""


@dataclass(frozen=True, slots=True)
class Levels:
    """Units of one product at the end of each period from `now` to the end of the horizon."""

    input: tuple[int, ...]
    output: tuple[int, ...]


def inventory(problem: Problem, schedule: Schedule) -> dict[str, Levels]:
    """Equations 37 and 38 by product, as running sums of what arrives, is made and ships."""
    now, paces = problem.now, Paces(Routings(problem.plant, problem.orders), problem.now)
    steps: defaultdict[str, tuple[Steps, Steps]] = defaultdict(lambda: (Steps(int), Steps(int)))
    for order in problem.orders:
        if order.id in schedule.unplanned:
            continue
        material, finished = steps[order.product]
        due, wanted = order.due, order.quantity - order.done_elsewhere
        if order.made:
            made = min(wanted, sum(order.made.values()))
            wanted -= made
            if now < due and made > 0:
                finished[now] += made
                finished[due] -= made
        if wanted <= 0:
            continue
        if (arrives := arrival(order, paces, schedule.max_earliness)) < now:
            arrives = now
        material[arrives] += wanted
        runs = schedule.runs.get(order.id, {}).items()
        for period, run in sorted(runs) if order.in_process else runs:
            # A run in process goes on although the quantity was cut.
            units = run if run < wanted else wanted
            wanted -= units
            material[period if period > arrives else arrives] -= units
            if period < due:
                finished[period] += units
                finished[due] -= units

    def levels(steps: Steps) -> tuple[int, ...]:
        return tuple(accumulate(steps.get(t, 0) for t in range(now, schedule.horizon_end + 1)))

    return {product: Levels(*map(levels, both)) for product, both in steps.items()}


def material_supplied(
    orders: Iterable[Order], now: int, max_earliness: int, plant: Plant | None = None
) -> Counter[str]:
    """By product, the unprocessed material that these orders count on having had before `now`.

    Its difference between two order books is equation 36.
    """
    waiting = [order for order in orders if order.available < now and order.left]
    paces = Paces(Routings(plant or Plant((), ()), waiting), now)
    units: Counter[str] = Counter()
    for order in waiting:
        if arrival(order, paces, max_earliness) < now:
            units[order.product] += order.left
    return units


def arrival(order: Order, paces: Paces, max_earliness: int) -> int:
    routing = paces.routings.of(order)
    if isinstance(routing, str):
        return order.arrival(max_earliness)
    return order.arrival(max_earliness, routing.lead, paces.nominal(routing, order.quantity)[1])
