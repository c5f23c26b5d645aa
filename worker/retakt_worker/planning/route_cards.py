"""Where an order's units are along a routing: its route card, corrected by production reports."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.dispatch import lags
from retakt_worker.planning.state import DatedRun, RouteCard

Reported = Mapping[tuple[date, int], int]
"""Units by day and operation."""


class Batch(NamedTuple):
    """Units that wait for an operation."""

    begins: date
    arrived: date
    units: int


class Queues:
    """The units in front of each operation, oldest first, when every day so far is counted.

    A planned figure holds only as far as units were there to pass. A reported one always holds:
    its units come from further back, or else began unplanned. Units that fall short of the first
    operation have not begun.
    """

    def __init__(self, card: RouteCard, reported: Reported, calendar: Calendar) -> None:
        self._card, self._calendar = card, calendar
        self._last = len(card.routing.operations)
        self._queues: defaultdict[int, list[Batch]] = defaultdict(list)
        planned = {
            (day, n): units for n, days in card.passed.items() for day, units in days.items()
        }
        for step in sorted({*planned, *reported}):
            self._pass(*step, planned.get(step, 0), reported.get(step))

    @property
    def finished(self) -> list[Batch]:
        return self._queues[self._last + 1]

    def waiting(self) -> Iterator[Batch]:
        """Those between two operations that no run has been given."""
        for number in range(2, self._last + 1):
            yield from self._queues[number]

    def carry_runs(self, today: date) -> list[DatedRun]:
        """Give the card's runs in process the units that are there for them. Their days stand."""
        runs = [(run, run.next_operation(today)) for run in self._card.runs]
        own = [self._count(number, run.units, _of(run)) for run, number in runs]
        carried = []
        for (run, number), units in zip(runs, own, strict=True):
            units += self._count(number, run.units - units, self._in_time(run, number))
            carried.append(self._with_those_ahead(run, number, units))
        return [run for run in carried if run.units]

    def resume(self, wanted: int, now: int) -> list[DatedRun]:
        """Runs for as many of the waiting units as are `wanted`, those furthest along first."""
        runs: list[DatedRun] = []
        for number in range(self._last, 1, -1):
            by_start: defaultdict[int, list[Batch]] = defaultdict(list)
            for batch in self._take(number, wanted):
                by_start[max(now, self._ready(batch, number))].append(batch)
                wanted -= batch.units
            runs += (self._resumed(batches, number, start) for start, batches in by_start.items())
        return runs

    def _pass(self, day: date, number: int, planned: int, reported: int | None) -> None:
        units = planned if reported is None else reported
        sources = range(number, 0, -1)
        passing: list[Batch] = []
        for source in sources[:1] if reported is None else sources:
            taken = self._take(source, units)
            passing += taken
            units -= sum(batch.units for batch in taken)
        if units and (reported or number == 0):
            passing.append(Batch(day, day, units))
        self._queues[number + 1] += (Batch(batch.begins, day, batch.units) for batch in passing)
        if number == 1 and reported is not None:
            self._take(1, planned - reported)

    def _take(
        self, number: int, units: int, suits: Callable[[Batch], bool] | None = None
    ) -> list[Batch]:
        taken, queue, place = [], self._queues[number], 0
        while units > 0 and place < len(queue):
            batch = queue[place]
            if suits and not suits(batch):
                place += 1
                continue
            taken.append(batch._replace(units=min(units, batch.units)))
            rest, units = batch.units - units, units - batch.units
            queue[place : place + 1] = [batch._replace(units=rest)] if rest > 0 else []
        return taken

    def _count(self, number: int, units: int, suits: Callable[[Batch], bool]) -> int:
        return sum(batch.units for batch in self._take(number, units, suits))

    def _ready(self, batch: Batch, number: int) -> int:
        return self._calendar.on_or_before(batch.arrived) + self._card.routing.gap(number)

    def _in_time(self, run: DatedRun, number: int) -> Callable[[Batch], bool]:
        start = self._calendar.on_or_after(run.days[number][0])
        return lambda batch: self._ready(batch, number) <= start

    def _with_those_ahead(self, run: DatedRun, number: int, units: int) -> DatedRun:
        """Units that are ahead of their run wait for it. An operation that all passed is over."""
        for later in range(number + 1, self._last + 1):
            ahead = self._count(later, run.units - units, _of(run))
            if ahead and not units:
                run = replace(run, days={n: days for n, days in run.days.items() if n >= later})
            units += ahead
        return run if units == run.units else replace(run, units=units)

    def _resumed(self, batches: list[Batch], number: int, start: int) -> DatedRun:
        routing, day = self._card.routing, self._calendar.day
        rest = routing.operations[number - 1 :]
        finish = start + lags(rest[0])[0]
        return DatedRun(
            routing,
            units=sum(batch.units for batch in batches),
            begins=min(batch.begins for batch in batches),
            days={step.operation: tuple(day(finish - lag) for lag in lags(step)) for step in rest},
            resumed=True,
        )


def _of(run: DatedRun) -> Callable[[Batch], bool]:
    return lambda batch: batch.begins == run.begins
