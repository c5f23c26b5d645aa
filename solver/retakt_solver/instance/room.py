"""The free capacity of a part's stages, and the ways in which a job fits it."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from retakt_solver.instance.jobs import Job
from retakt_solver.model.problem import Runs


class Span(NamedTuple):
    """Periods that a job may use together, with the least and the most units in each."""

    least: dict[int, int]
    most: dict[int, int]
    """Where two of the runs meet in a stage and period, they may not both reach it."""
    setups: frozenset[int]

    def holds(self, runs: Runs) -> bool:
        least, most, _ = self
        return least.keys() == runs.keys() and all(least[t] <= runs[t] <= most[t] for t in runs)


class Room(dict[int, int]):
    """Free ticks by cell, which is period x `width` + stage. Only visited cells take memory."""

    def __init__(self, width: int, offered: Callable[[int], int]) -> None:
        self.width, self._offered = width, offered

    def __missing__(self, cell: int) -> int:
        ticks = self[cell] = self._offered(cell)
        return ticks

    def take(self, job: Job, runs: Runs, sign: int = 1) -> None:
        """With a `sign` of -1, give back."""
        for period, units in runs.items():
            setups = sign if job.single or job.order.sets_up(period, runs) else 0
            first, units = period * self.width, sign * units
            for offset, ticks, setup in job.offsets:
                self[first + offset] -= units * ticks + setups * setup

    def holds(self, job: Job, runs: Runs) -> bool:
        if job.single:
            return self.fit(job, runs, job.deadline) is not None
        self.take(job, runs)
        cells = (t * self.width + offset for t in runs for offset, _, _ in job.offsets)
        fits = all(self[cell] >= 0 for cell in cells)
        self.take(job, runs, -1)
        return fits

    def units(self, job: Job, period: int, sets_up: bool) -> int:
        """The most units of one run."""
        units, first = job.left, period * self.width
        for offset, ticks, setup in job.offsets:
            free = self[first + offset] - sets_up * setup
            if free < units * ticks:
                if free < ticks:
                    return 0
                units = free // ticks
        return units

    def fit(self, job: Job, starts: Iterable[int], end: int) -> Runs | None:
        """The runs that finish soonest from the first of `starts` that has any, by `end`."""
        if not job.single:
            fills = (self.fill(job, span, span.least) for span in self.spans(job, starts, end))
            return next(filter(None, fills), None)
        left, width = job.left, self.width
        for start in starts:
            for offset, ticks, setup in job.offsets:
                if self[start * width + offset] < left * ticks + setup:
                    break
            else:
                return {start: left}
        return None

    def fill(self, job: Job, span: Span, periods: Iterable[int]) -> Runs | None:
        """The least portions, and the other units as far as they fit in `periods`, in turn."""
        runs = dict(span.least)
        spare = job.left - sum(runs.values())
        meet = job.order.routing.revisits and len(runs) > 1
        if meet:  # Its runs take room from each other, so they hold theirs meanwhile.
            self.take(job, runs)
        for period in periods:
            extra = min(spare, span.most[period] - runs[period])
            if meet and extra:
                extra = min(extra, self.units(job, period, False))
                for offset, ticks, _ in job.offsets:
                    self[period * self.width + offset] -= extra * ticks
            runs[period] += extra
            spare -= extra
        if meet:
            self.take(job, runs, -1)
        return None if spare or (meet and not self.holds(job, runs)) else runs

    def spans(self, job: Job, starts: Iterable[int], end: int) -> Iterator[Span]:
        """Every span with room for the job, from ascending `starts` and the shortest first."""
        order, blocked = job.order, 0
        # Otherwise the periods of a shape, and what they hold, depend on where it starts.
        uniform = not (order.routing.has_setups or order.routing.revisits)
        for start in starts:
            if start <= blocked or not self.units(job, start, job.single):
                continue
            shape = {start: job.left} if job.single else order.shape(start) or {}
            most: dict[int, int] = {}
            setups: frozenset[int] = frozenset()
            spare, slack = job.left, -job.left
            for period, least in shape.items():
                if period > end:
                    if slack < 0 and uniform:  # A later start has still less room by `end`.
                        return
                    break
                if order.routing.has_setups and order.sets_up(period, shape):
                    setups |= {period}
                units = most[period] = self.units(job, period, period in setups)
                if not units and slack < 0 and uniform:  # A later start must pass this period too.
                    blocked = period
                spare -= least
                slack += units
                if units < least or spare < 0:
                    break
                if slack >= 0:
                    portions = {t: max(shape[t], n - slack) for t, n in most.items()}
                    yield Span(portions, {**most}, setups)
