"""The free orders as the search sees them: jobs, in parts of the plant that share no stage."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from retakt_solver.model.problem import MAX_HORIZON, Order, Problem, Runs
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.shapes import Shape, fault, shape
from retakt_solver.search.lanes import Lanes
from retakt_solver.search.stages import independent_groups


@dataclass(slots=True, eq=False)
class Job:
    """A free order, with what the search asks of it most often."""

    order: Order
    left: int
    weight: int
    due: int
    release: int
    """The first period in which it may run."""
    home: Runs | None
    """The baseline's runs of an unchanged order, if valid. Any others cost a move."""
    ticks: tuple[int, ...]
    """Per unit, by lane."""
    unit: int
    """The load of one unit."""
    size: float
    """The share of a period that it takes of its busiest stage."""
    whole: bool
    """It runs in a single period, wherever it starts."""
    shapes: dict[int, Shape | None] = field(default_factory=dict)

    def released(self, period: int) -> "Job":
        """The same job, starting no sooner than `period`."""
        if period <= self.release:
            return self
        known = self.ticks, self.unit, self.size, self.whole, self.shapes
        return Job(self.order, self.left, self.weight, self.due, period, None, *known)


class Part:
    """Jobs that compete for the same stages, and the room that fixed work leaves them."""

    def __init__(
        self,
        problem: Problem,
        capacity: Capacity,
        stages: Sequence[int],
        orders: Sequence[Order],
        fixed: Iterable[tuple[str, Runs]],
    ) -> None:
        self.problem, self.capacity, self.stages = problem, capacity, stages
        self.now, self.last = problem.now, problem.now + MAX_HORIZON
        self._profiles = capacity.profiles(self.now, self.last)
        self.peak = [max(capacity.ticks(t)[stage] for t in self._profiles) for stage in stages]
        self.lanes = Lanes(len(stages), max(self.peak, default=0))
        self._products: dict[str, tuple[tuple[int, ...], int, float, int]] = {}
        self._rooms: dict[int, int] = {}
        for product, runs in fixed:
            for period, units in runs.items():
                self._rooms[period] = self.room(period) - units * self._product(product)[1]
        self.jobs = [self._job(order) for order in orders]

    @property
    def coupling(self) -> int:
        """How much harder than with one stage it is to find room: a factor for work budgets."""
        return min(7, max(1, 2 * len(self.stages) - 1)) if len(self.jobs) > 20 else 1

    def room(self, period: int) -> int:
        if period not in self._rooms:
            ticks = self.capacity.ticks(period)
            self._rooms[period] = self.lanes.room(ticks[stage] for stage in self.stages)
        return self._rooms[period]

    def shape(self, job: Job, start: int) -> Shape | None:
        if start not in job.shapes:
            job.shapes[start] = shape(self.capacity, job.order, start, self.last)
        return job.shapes[start]

    def units(self, job: Job, room: int) -> int:
        """How many of a job's units a room holds."""
        units, mask = job.left, self.lanes.mask
        for ticks, shift in zip(job.ticks, self.lanes.shifts, strict=True):
            if ticks and (most := (room >> shift & mask) // ticks) < units:
                units = most
        return units

    def within(self, max_earliness: int) -> "Part":
        """The same part of a first plan, with a limit on earliness."""
        part = copy.copy(self)
        part.jobs = [job.released(job.due - max_earliness) for job in self.jobs]
        return part

    def _job(self, order: Order) -> Job:
        ticks, unit, size, indivisible = self._product(order.product)
        left = order.left
        stays = self.problem.move_cost and not order.changed and not order.corrected
        home = order.baseline if stays and order.baseline else None
        whole = left <= indivisible and order.max_periods == 1
        earliness = self.problem.max_earliness
        release = max(self.now, order.available if earliness is None else order.arrival(earliness))
        if home and fault(self.capacity, order, home, release):
            home = None
        return Job(
            order, left, order.weight, order.due, release, home, ticks, unit, left * size, whole
        )

    def _product(self, product: str) -> tuple[tuple[int, ...], int, float, int]:
        """Ticks, load and size of a unit, and the most units that never need a second period."""
        if product not in self._products:
            routing = dict(self.capacity.routings[product])
            ticks = tuple(routing.get(stage, 0) for stage in self.stages)
            size = max((n / most for n, most in zip(ticks, self.peak, strict=True)), default=0.0)
            units = (self.capacity.units(product, t) for t in (None, *self._profiles))
            self._products[product] = ticks, self.lanes.load(ticks), size, min(filter(None, units))
        return self._products[product]


def split(
    problem: Problem, capacity: Capacity, orders: Sequence[Order], fixed: Mapping[str, Runs]
) -> list[Part]:
    """Parts that can be planned apart, the smallest first."""
    return sorted(parts(problem, capacity, orders, fixed), key=lambda part: len(part.jobs))


def parts(
    problem: Problem, capacity: Capacity, orders: Sequence[Order], fixed: Mapping[str, Runs]
) -> Iterator[Part]:
    """Each is built only when asked for, in the sequence of their first free orders."""
    groups = independent_groups(capacity, {order.product for order in orders}, problem.now)
    free: defaultdict[tuple[int, ...], list[Order]] = defaultdict(list)
    held: defaultdict[tuple[int, ...], list[tuple[str, Runs]]] = defaultdict(list)
    for order in orders:
        if order.id in fixed:
            held[groups[order.product]].append((order.product, fixed[order.id]))
        else:
            free[groups[order.product]].append(order)
    return (Part(problem, capacity, stages, own, held[stages]) for stages, own in free.items())
