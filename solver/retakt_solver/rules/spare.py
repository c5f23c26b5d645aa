"""The capacity that a set of runs leaves over, and where a further order fits in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from retakt_solver.model.runs import Runs
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.load import Cell, Load, Routing
from retakt_solver.rules.window import OpenOrder, Shape


class Spare:
    """Unused ticks by cell; negative where more was taken than there is."""

    def __init__(self, capacity: Capacity, used: Load | None = None) -> None:
        self.capacity = capacity
        self.used: Load = dict(used or {})

    def copy(self) -> "Spare":
        return Spare(self.capacity, self.used)

    def ticks(self, cell: Cell) -> int:
        return self.capacity.ticks(cell[0])[cell[1]] - self.used.get(cell, 0)

    def excess(self) -> Load:
        """The ticks that each overloaded cell lacks."""
        return {cell: -ticks for cell in self.used if (ticks := self.ticks(cell)) < 0}

    def add(self, load: Load, times: int = 1) -> None:
        for cell, ticks in load.items():
            self.used[cell] = self.used.get(cell, 0) + ticks * times

    def take(self, order: OpenOrder, runs: Runs) -> None:
        self.add(order.load(runs))

    def give_back(self, order: OpenOrder, runs: Runs) -> None:
        self.add(order.load(runs), -1)

    def take_all(self, placed: Iterable[tuple[OpenOrder, Runs]]) -> None:
        """As `take`, with the load rule applied once to all runs of a routing and period."""
        units: defaultdict[tuple[Routing, int], int] = defaultdict(int)
        setups: defaultdict[tuple[Routing, int], int] = defaultdict(int)
        for order, runs in placed:
            routing = order.routing
            for period, portion in runs.items():
                units[routing, period] += portion
                if routing.has_setups:
                    setups[routing, period] += order.sets_up(period, runs)
        for (routing, period), total in units.items():
            routing.add(self.used, period, total, setups[routing, period])

    def units(self, order: OpenOrder, period: int, beside: Runs | Shape = {}) -> int:  # noqa: B006
        """The most units of a run in `period`. The runs `beside` it only spare it the setups."""
        return order.routing.units(self.ticks, period, order.sets_up(period, beside))

    def earliest(self, order: OpenOrder, release: int, last: int) -> Runs | None:
        """Valid runs that fit, from the first start that has any, and end by `last`."""
        options = (self.runs_from(order, start, last) for start in range(release, last + 1))
        return next(filter(None, options), None)

    def runs_from(self, order: OpenOrder, start: int, last: int) -> Runs | None:
        """Valid runs that fit, have their first in `start` and end soonest, by `last`."""
        options = (self._filled(order, least) for least in self.stretches(order, start, last))
        return next(filter(None, options), None)

    def stretches(self, order: OpenOrder, start: int, last: int) -> Iterator[Shape]:
        """The beginnings of a shape that have room, if the order's runs do not meet in a cell."""
        if not self.units(order, start):
            return
        shape = order.shape(start) or {}
        least: Shape = {}
        portions = room = 0
        for period, portion in shape.items():
            units = self.units(order, period, least)
            least[period] = portion
            portions, room = portions + portion, room + units
            if period > last or units < portion or portions > order.left:
                return
            if room >= order.left:
                yield dict(least)

    def _filled(self, order: OpenOrder, least: Shape) -> Runs | None:
        """The least portions, and the other units as early as they fit."""
        own = order.load(least)

        def room(cell: Cell) -> int:
            return self.ticks(cell) - own.get(cell, 0)

        if any(room(cell) < 0 for cell in own):
            return None
        runs, extra = {}, order.left - sum(least.values())
        for period, portion in least.items():
            more = min(extra, order.routing.units(room, period, False))
            order.routing.add(own, period, more, False)
            runs[period], extra = portion + more, extra - more
        return None if extra else runs
