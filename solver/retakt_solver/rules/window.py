"""Where an order's units may go: its window, and its shapes in it (Sawik's equations 3 to 9).

Every period here is one in which a run is finished.
"""

from collections.abc import Container, Iterator, Sequence
from typing import Literal

from retakt_solver.model.problem import Order
from retakt_solver.model.runs import Run, Runs, by_finish
from retakt_solver.rules.load import Load, Routing
from retakt_solver.rules.pace import Paces

Shape = dict[int, int]
"""The least portion by period, ascending. Runs use its first period and go on without a gap."""

_NOTHING: Load = {}


class OpenOrder:
    """An order with units `left` to place, beside its runs `in_process` as they go on."""

    __slots__ = (
        "_begun",
        "_finished",
        "_shapes",
        "due",
        "id",
        "in_process",
        "left",
        "order",
        "paces",
        "reference",
        "routing",
        "weight",
    )

    def __init__(
        self, order: Order, routing: Routing, paces: Paces, in_process: Sequence[Run] = ()
    ) -> None:
        self.order, self.routing, self.paces, self.in_process = order, routing, paces, in_process
        self.id, self.left, self.due, self.weight = order.id, order.left, order.due, order.weight
        self.reference: Runs | None = None
        """The runs from which a move is counted. They may no longer be valid."""
        self._shapes: dict[int, Shape | None] | None = None
        self._begun = paces.routings.load_ahead(in_process, paces.now) if in_process else _NOTHING
        self._finished: Sequence[int] = ()
        if routing.has_setups:
            self._finished = [t for t, units in by_finish(in_process, order.made).items() if units]

    @property
    def lot(self) -> int:
        return self.paces.routings.lots.get(self.order.product, 1)

    @property
    def max_periods(self) -> int:
        return self.order.max_periods

    @property
    def span(self) -> int:
        """The periods from the first run to the last, when an empty plant makes all of it."""
        return self.paces.nominal(self.routing, self.order.quantity)[1]

    @property
    def single(self) -> bool:
        """From every start it is one run, which pays whatever setups its routing has."""
        follows = self._finished and self._finished[-1] >= self.paces.now - 1
        if self.order.max_periods > 1 or self._begun or follows:
            return False
        return self.left <= self.paces.extremes(self.routing).least_positive

    def first(self, max_earliness: int | None, widened: bool = True, due: int | None = None) -> int:
        """The first period of its window [28]. With no `max_earliness` only `available` counts."""
        order, lead = self.order, self.routing.lead
        first = max(self.paces.now, order.available) + lead
        due = self.due if due is None else due
        if max_earliness is None or due - max_earliness <= first:
            return first
        return max(first, due - (max(max_earliness, self.span - 1) if widened else max_earliness))

    def release(self, max_earliness: int | None, widened: bool = True) -> int:
        """The first period that the search may use.

        That is no sooner than a late run in process, so the runs placed alone give the lateness.
        """
        first = self.first(max_earliness, widened)
        for run in self.in_process:
            if run.finish > self.due:
                first = max(first, run.finish)
        return first

    def sets_up(self, period: int, runs: Container[int] = ()) -> bool:
        """Whether its run in `period` pays setups, if it also has `runs`."""
        return self.routing.sets_up(period, runs) and self.routing.sets_up(period, self._finished)

    def load(self, runs: Runs) -> Load:
        load: Load = {}
        for period, units in runs.items():
            self.routing.add(load, period, units, self.sets_up(period, runs))
        return load

    def pace(self, periods: range) -> Iterator[tuple[int, int]]:
        """(period, units) wherever an empty plant would finish any, from the first period on."""
        return self.paces.pace(self.routing, periods, self._finished, self._begun)

    def fits_alone(self, periods: range) -> bool:
        """Whether its pace makes what is left in these periods."""
        left = self.left
        return any((left := left - units) <= 0 for _, units in self.pace(periods))

    def shape(self, start: int) -> Shape | None:
        """The periods that it may use if its first run is in `start`.

        None if its pace is 0 there, or an empty plant would not finish within the horizon.
        """
        if self._shapes is None:
            self._shapes = {}
        if start not in self._shapes:
            self._shapes[start] = self._shape(start)
        return self._shapes[start]

    def fault(self, runs: Runs, release: int) -> Literal["quantity", "material", "shape"] | None:
        """The first rule that `runs` break. The load of other orders is not looked at."""
        if not runs or sum(runs.values()) != self.left or min(runs.values()) <= 0:
            return "quantity"
        start = min(runs)
        if start < release:
            return "material"
        if len(runs) == 1:
            return None if self.left <= self._first_pace(start) else "shape"
        least = self.shape(start) or {}
        if list(least)[: len(runs)] != sorted(runs):
            return "shape"
        return "shape" if any(units < least[period] for period, units in runs.items()) else None

    def _first_pace(self, period: int) -> int:
        if self._begun or self._finished:
            return sum(units for _, units in self.pace(range(period, period + 1)))
        return self.paces.units(self.routing, period)

    def _shape(self, start: int) -> Shape | None:
        if not self._first_pace(start):
            return None
        left, most_runs = self.left, self.order.max_periods
        needed, total = self.paces.nominal(self.routing, left)[0], 0
        full: dict[int, int] = {}
        for period, units in self.pace(range(start, self.paces.last + 1)):
            full[period] = units
            if total < left:
                needed = max(needed, len(full))
            total += units
            if total >= left and len(full) >= min(left, max(needed, most_runs)):
                break
        if total < left:
            return None
        least = min(self.lot, left // needed)
        return {period: min(least, units) for period, units in full.items()}
