"""Making room for a job by taking out the jobs that are cheapest to place elsewhere."""

import random
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from retakt_solver.model.problem import Runs
from retakt_solver.search.layout import Layout, fill
from retakt_solver.search.parts import Job


class Eviction(NamedTuple):
    runs: Runs
    victims: list[Job]
    price: float


class Evictor:
    """Prices evictions from a layout. `work` counts the jobs and periods it has looked at."""

    def __init__(self, layout: Layout, draw: random.Random) -> None:
        self.layout, self.draw = layout, draw
        self.prices: dict[Job, float] = {}
        self.work = 0
        self._rates: dict[Job, float] = {}

    def set_price(self, job: Job, price: float) -> None:
        self.prices[job] = price
        self._rates[job] = price / (min(job.size, 1.0) + 1e-12)

    def force(self, job: Job, start: int, end: int, limit: float) -> Eviction | None:
        """The way to start a job in `start` and finish by `end`, if it costs under `limit`."""
        if job.whole:
            found = self._clear(start, job.left * job.unit, limit)
            return found and Eviction({start: job.left}, *found)
        runs = self._portions(job, start, end)
        return self._force_runs(job, runs, limit) if runs else None

    def _force_runs(self, job: Job, runs: Runs, limit: float) -> Eviction | None:
        victims: list[Job] = []
        price = 0.0
        for period, units in runs.items():
            found = self._clear(period, units * job.unit, limit - price, victims)
            if found is None:
                return None
            victims += found[0]
            price += found[1]
        return Eviction(runs, victims, price)

    def _portions(self, job: Job, start: int, end: int) -> Runs | None:
        """Runs that use the free room first, and take the rest from periods drawn at random."""
        part, rooms = self.layout.part, self.layout.rooms
        shape = part.shape(job, start) or {}
        most: dict[int, int] = {}
        spare, short = job.left, job.left
        for period, least in shape.items():
            self.work += 4
            units = part.units(job, part.room(period))
            if period > end or units < least or least > spare:
                break
            if short <= 0 and self.draw.random() < 0.3:
                break
            most[period] = units
            spare -= least
            short -= units
        if short > 0:
            return None
        free = fill(shape, {t: max(shape[t], part.units(job, rooms[t])) for t in most}, spare)
        periods = list(most)
        self.draw.shuffle(periods)
        runs = fill(free, {t: most[t] for t in periods}, job.left - sum(free.values()))
        return {period: runs[period] for period in most}

    def _clear(
        self, period: int, load: int, limit: float, gone: Iterable[Job] = ()
    ) -> tuple[list[Job], float] | None:
        """A cheap set of jobs whose leaving lets `load` into a period: a greedy knapsack cover."""
        layout, prices = self.layout, self.prices
        guard, loads = layout.guard, layout.loads[period]
        room = layout.rooms[period] - load
        if gone:
            room += sum(loads.get(job, 0) for job in gone)
            loads = {job: own for job, own in loads.items() if job not in gone}
        self.work += 4
        if room & guard == guard:
            return [], 0.0
        self.work += len(loads)
        short = layout.part.lanes.short(room)
        best: list[Job] | None = None
        taken: list[Job] = []
        after, spent = room, 0.0
        for job in sorted(loads, key=self._rates.__getitem__):
            price = prices[job]
            if price >= limit:
                continue
            own = loads[job]
            if (room + own) & guard == guard:
                best, limit = [job], price
            elif spent + price >= limit:
                continue
            elif (after + own) & guard == guard:
                best, limit = [*taken, job], spent + price
            elif own & short:
                taken.append(job)
                after += own
                spent += price
        if best is None:
            return None
        return (best, limit) if len(best) < 3 else self._pruned(best, room, loads)

    def _pruned(
        self, victims: list[Job], room: int, loads: Mapping[Job, int]
    ) -> tuple[list[Job], float]:
        guard = self.layout.guard
        room += sum(loads[job] for job in victims)
        needed = []
        for job in reversed(victims):
            if (room - loads[job]) & guard == guard:
                room -= loads[job]
            else:
                needed.append(job)
        return needed, sum(self.prices[job] for job in needed)
