"""The material and the finished units that a schedule leaves waiting (Sawik's section 5)."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from retakt_solver.model.problem import Order, Problem
from retakt_solver.model.schedule import Schedule


@dataclass(frozen=True, slots=True)
class Levels:
    """Units of one product at the end of each period from `now` to the end of the horizon."""

    input: tuple[int, ...]
    output: tuple[int, ...]


def inventory(problem: Problem, schedule: Schedule) -> dict[str, Levels]:
    """Equations 37 and 38 by product, as running sums of what arrives, is made and ships."""
    now = problem.now
    material: defaultdict[str, Counter[int]] = defaultdict(Counter)
    finished: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for order in problem.orders:
        if order.id in schedule.unplanned:
            continue
        arrival = max(now, order.arrival(schedule.max_earliness))
        waiting, ready = material[order.product], finished[order.product]
        waiting[arrival] += order.left
        runs = schedule.runs.get(order.id, {})
        for period, units in runs.items():
            waiting[max(period, arrival)] -= units
        for period, units in [(now, order.quantity - order.left), *runs.items()]:
            if period < order.due:
                ready[period] += units
                ready[order.due] -= units

    def levels(steps: Counter[int]) -> tuple[int, ...]:
        return tuple(accumulate(steps[t] for t in range(now, schedule.horizon_end + 1)))

    return {
        product: Levels(levels(material[product]), levels(finished[product]))
        for product in material
    }


def material_supplied(orders: Iterable[Order], now: int, max_earliness: int) -> Counter[str]:
    """By product, the unprocessed material that these orders count on having had before `now`.

    Its difference between two order books is equation 36.
    """
    units: Counter[str] = Counter()
    for order in orders:
        if order.arrival(max_earliness) < now:
            units[order.product] += order.left
    return units
