"""Pace: what an empty plant finishes of a routing in each period, beside its own earlier runs."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile, tee
from typing import NamedTuple

from retakt_solver.model.problem import MAX_HORIZON
from retakt_solver.rules.load import Cell, Load, Routing, Routings


class Extremes(NamedTuple):
    """Bounds on the pace of a first run, over all periods of the horizon."""

    least: int
    least_positive: int
    most: int
    most_without_setups: int
    """No run is larger, first or not."""


class Paces:
    """The paces of one re-solve. What holds for all orders of a routing is worked out once."""

    def __init__(self, routings: Routings, now: int) -> None:
        self.routings, self.capacity = routings, routings.capacity
        self.now, self.last = now, now + MAX_HORIZON
        profiles = map(self.capacity.ticks, self.capacity.profiles(now, self.last))
        self._levels = [set(ticks) for ticks in zip(*profiles, strict=True)]
        self._units: dict[tuple[Routing, int, bool], int] = {}
        self._extremes: dict[Routing, Extremes] = {}
        self._nominal_paces: dict[Routing, Iterator[tuple[int, int]]] = {}
        self._nominal: dict[Routing, tuple[list[int], list[int], Iterator[tuple[int, int]]]] = {}

    def units(self, routing: Routing, period: int, sets_up: bool = True) -> int:
        """The most units of one run that an empty plant finishes in a period."""
        key = routing, period, sets_up
        if (units := self._units.get(key)) is None:
            units = self._units[key] = routing.units(self.capacity.of, period, sets_up)
        return units

    def pace(
        self, routing: Routing, periods: range, finished: Iterable[int], begun: Load
    ) -> Iterator[tuple[int, int]]:
        """(period, units) where the pace is above 0, for an order with work that has `begun`."""
        earlier = set(finished)
        if not (routing.revisits or begun):
            return self._apart(routing, periods, earlier)
        if not (earlier or begun) and self.capacity.is_nominal(periods.start - routing.lead):
            runs = ((periods.start + t - 1, units) for t, units in self._nominal_pace(routing))
            return takewhile(lambda run: run[0] < periods.stop, runs)
        return _beside_itself(routing, self.capacity.of, periods, earlier, dict(begun))

    def nominal(self, routing: Routing, units: int) -> tuple[int, int]:
        """The runs and the span in which nominal capacity makes `units` from a fresh start.

        Both are 1 where only an exception gives the capacity.
        """
        if routing not in self._nominal:
            self._nominal[routing] = [0], [0], self._nominal_pace(routing)
        periods, totals, runs = self._nominal[routing]
        if len(totals) > 1 and units <= totals[1]:
            return 1, 1
        while totals[-1] < units and (run := next(runs, None)):
            periods.append(run[0])
            totals.append(totals[-1] + run[1])
        count = min(bisect_left(totals, units), len(totals) - 1)
        return (count, periods[count]) if count else (1, 1)

    def extremes(self, routing: Routing) -> Extremes:
        """`least_positive` covers nominal capacity too, so an order within it is never split."""
        if routing not in self._extremes:
            levels, nominal = self._levels, self.capacity.nominal
            # The least capacity that still takes a setup and a unit.
            lowest = {
                (-lag, stage): min(
                    (n for n in (nominal[stage], *levels[stage]) if n >= ticks), default=0
                )
                for stage, lag, ticks in routing.load(1, True)
            }
            self._extremes[routing] = Extremes(
                routing.units(lambda cell: min(levels[cell[1]]), 0, True),
                routing.units(lowest.__getitem__, 0, True),
                routing.units(lambda cell: max(levels[cell[1]]), 0, True),
                routing.units(lambda cell: max(levels[cell[1]]), 0, False),
            )
        return self._extremes[routing]

    def _nominal_pace(self, routing: Routing) -> Iterator[tuple[int, int]]:
        """The pace from a fresh start in period 1, worked out only once and as far as needed."""
        if routing not in self._nominal_paces:
            ticks, horizon = self.capacity.nominal, range(1, MAX_HORIZON + 3)
            runs = _beside_itself(routing, lambda cell: ticks[cell[1]], horizon, set(), {})
            fits = routing.units(lambda cell: ticks[cell[1]], 1, True)
            self._nominal_paces[routing] = runs if fits else iter(())
        self._nominal_paces[routing], pace = tee(self._nominal_paces[routing])
        return pace

    def _apart(
        self, routing: Routing, periods: range, finished: set[int]
    ) -> Iterator[tuple[int, int]]:
        for period in periods:
            if units := self.units(routing, period, routing.sets_up(period, finished)):
                finished.add(period)
                yield period, units


def _beside_itself(
    routing: Routing, capacity: Callable[[Cell], int], periods: range, finished: set[int], own: Load
) -> Iterator[tuple[int, int]]:
    def room(cell: Cell) -> int:
        return capacity(cell) - own.get(cell, 0)

    for period in periods:
        sets_up = routing.sets_up(period, finished)
        if units := routing.units(room, period, sets_up):
            routing.add(own, period, units, sets_up)
            finished.add(period)
            yield period, units
