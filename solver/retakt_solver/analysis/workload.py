"""Work that may be cut anywhere. What cannot be on time even so needs no search."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from heapq import heappop, heappush

from retakt_solver.rules.free_work import FreeWork
from retakt_solver.rules.window import OpenOrder

Window = tuple[int, int]
"""The first and the last period in which a stage may do some work."""


class Workload:
    """The ticks that free orders need of each stage, in the room that fixed work leaves."""

    def __init__(self, free: FreeWork) -> None:
        self._free = free

    def rules_out(self, order: OpenOrder) -> bool:
        """True proves that a further order and these cannot all be on time."""
        further = self._work([order]).items()
        return any(self._overruns(stage, self._ticks[stage] + work) for stage, work in further)

    @cached_property
    def _ticks(self) -> defaultdict[int, Counter[Window]]:
        """A quote that fits in free room never asks for them."""
        return self._work(self._free.orders)

    def _work(self, orders: Iterable[OpenOrder]) -> defaultdict[int, Counter[Window]]:
        """By stage and window. An order that has not begun pays its setups at least once."""
        work: defaultdict[int, Counter[Window]] = defaultdict(Counter)
        for order in orders:
            first = order.release(self._free.problem.max_earliness)
            sets_up = not (order.order.made or order.in_process)
            for stage, lag, ticks in order.routing.load(order.left, sets_up):
                if ticks:
                    work[stage][first - lag, order.due - lag] += ticks
        return work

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
            room = self._free.spare.ticks((period, stage))
            while waiting and room > 0:
                due, ticks = heappop(waiting)
                if ticks > room:
                    heappush(waiting, (due, ticks - room))
                room -= ticks
        return False
