"""The capacity that a set of runs leaves over."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from retakt_solver.model.problem import Order, Runs
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.shapes import shape

Cell = tuple[int, int]
"""(period, stage index)."""


def loads(capacity: Capacity, product: str, runs: Runs) -> Iterator[tuple[Cell, int]]:
    """The ticks that runs take in each cell."""
    for period, units in runs.items():
        for stage, ticks in capacity.routings[product]:
            yield (period, stage), units * ticks


class Spare:
    """Unused ticks by cell; negative where more was taken than there is."""

    def __init__(self, capacity: Capacity) -> None:
        self.capacity = capacity
        self.used: dict[Cell, int] = {}

    @classmethod
    def beside(cls, capacity: Capacity, orders: Iterable[Order], runs: Mapping[str, Runs]) -> Self:
        """What is left by those of `orders` that have `runs`."""
        totals: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for order in orders:
            if own := runs.get(order.id):
                total = totals[order.product]
                for period, units in own.items():
                    total[period] = total.get(period, 0) + units
        spare = cls(capacity)
        for product, total in totals.items():
            spare.take(product, total)
        return spare

    def take(self, product: str, runs: Runs) -> None:
        used = self.used
        for cell, ticks in loads(self.capacity, product, runs):
            used[cell] = used.get(cell, 0) + ticks

    def give_back(self, product: str, runs: Runs) -> None:
        for cell, ticks in loads(self.capacity, product, runs):
            self.used[cell] -= ticks

    def ticks(self, cell: Cell) -> int:
        period, stage = cell
        return self.capacity.ticks(period)[stage] - self.used.get(cell, 0)

    def units(self, product: str, period: int) -> int:
        routing = self.capacity.routings[product]
        fits = (self.ticks((period, stage)) // ticks for stage, ticks in routing)
        return max(0, min(fits, default=sys.maxsize))

    def runs_from(self, order: Order, start: int, last: int) -> Runs | None:
        """Valid runs that fit, begin in `start` and end soonest, by `last`; None if none do."""
        if not self.units(order.product, start):
            return None
        least = shape(self.capacity, order, start, last) or {}
        most: dict[int, int] = {}
        extra, room = order.left, 0
        for period, portion in least.items():
            most[period] = self.units(order.product, period)
            extra -= portion
            room += most[period]
            if most[period] < portion or extra < 0:
                return None
            if room >= order.left:
                break
        else:
            return None
        runs = {}
        for period, units in most.items():
            runs[period] = min(units, least[period] + extra)
            extra -= runs[period] - least[period]
        return runs

    def runs_on_time(self, order: Order, release: int) -> Runs | None:
        options = (self.runs_from(order, t, order.due) for t in range(release, order.due + 1))
        return next(filter(None, options), None)
