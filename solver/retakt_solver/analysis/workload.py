"""Work that may be cut anywhere. What cannot be on time even so needs no search."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush

from retakt_solver.model.problem import Order, Problem
from retakt_solver.policies.fixing import release
from retakt_solver.rules.spare import Spare

Window = tuple[int, int]
"""(release, due period)."""


class Workload:
    """The ticks that free orders need of each stage, in the room that fixed work leaves."""

    def __init__(self, problem: Problem, spare: Spare, orders: Sequence[Order]) -> None:
        self._problem, self._spare, self._orders = problem, spare, orders

    def rules_out(self, order: Order) -> bool:
        """True proves that a further order and these cannot all be on time."""
        window = self._window(order)
        return any(
            self._overruns(stage, self._ticks[stage] + Counter({window: order.left * ticks}))
            for stage, ticks in self._spare.capacity.routings[order.product]
        )

    @cached_property
    def _ticks(self) -> defaultdict[int, Counter[Window]]:
        """By stage and window. A quote that fits in free room never asks for them."""
        totals: defaultdict[int, Counter[Window]] = defaultdict(Counter)
        for order in self._orders:
            window = self._window(order)
            for stage, ticks in self._spare.capacity.routings[order.product]:
                totals[stage][window] += order.left * ticks
        return totals

    def _window(self, order: Order) -> Window:
        return release(self._problem, order, self._problem.max_earliness), order.due

    def _overruns(self, stage: int, work: Mapping[Window, int]) -> bool:
        """On one stage, earliest due first meets the due periods if any sequence does."""
        coming = sorted(work.items(), reverse=True)
        waiting: list[tuple[int, int]] = []
        period = 0
        while coming or waiting:
            period = period + 1 if waiting else coming[-1][0][0]
            while coming and coming[-1][0][0] <= period:
                (_, due), ticks = coming.pop()
                heappush(waiting, (due, ticks))
            if waiting[0][0] < period:
                return True
            room = self._spare.ticks((period, stage))
            while waiting and room > 0:
                due, ticks = heappop(waiting)
                if ticks > room:
                    heappush(waiting, (due, ticks - room))
                room -= ticks
        return False
