"""The material and the finished units that a schedule leaves waiting (Sawik's section 5)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from retakt_solver.model.problem import Order, Plant, Problem
from retakt_solver.model.schedule import Schedule
from retakt_solver.rules.load import Routings
from retakt_solver.rules.pace import Paces


@dataclass(frozen=True, slots=True)
class Levels:
    """Units of one product at the end of each period from `now` to the end of the horizon."""

    input: tuple[int, ...]
    output: tuple[int, ...]


def inventory(problem: Problem, schedule: Schedule) -> dict[str, Levels]:
    """Equations 37 and 38 by product, as running sums of what arrives, is made and ships."""
    now, paces = problem.now, Paces(Routings(problem.plant, problem.orders), problem.now)
    material: defaultdict[str, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    finished: defaultdict[str, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    for order in problem.orders:
        if order.id in schedule.unplanned:
            continue
        waiting, ready = material[order.product], finished[order.product]
        quantity = max(0, order.quantity - order.done_elsewhere)
        made = min(quantity, sum(order.made.values()))
        wanted = quantity - made
        arrives = max(now, arrival(order, paces, schedule.max_earliness)) if wanted else now
        waiting[arrives] += wanted
        if now < order.due:
            ready[now] += made
            ready[order.due] -= made
        for period, run in sorted(schedule.runs.get(order.id, {}).items()):
            units = min(run, wanted)  # A run in process goes on although the quantity was cut.
            wanted -= units
            waiting[max(period, arrives)] -= units
            if period < order.due:
                ready[period] += units
                ready[order.due] -= units

    def levels(steps: defaultdict[int, int]) -> tuple[int, ...]:
        return tuple(accumulate(steps.get(t, 0) for t in range(now, schedule.horizon_end + 1)))

    return {
        product: Levels(levels(material[product]), levels(finished[product]))
        for product in material
    }


def material_supplied(
    orders: Iterable[Order], now: int, max_earliness: int, plant: Plant | None = None
) -> Counter[str]:
    """By product, the unprocessed material that these orders count on having had before `now`.

    Its difference between two order books is equation 36.
    """
    waiting: Sequence[Order] = [order for order in orders if order.left]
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
