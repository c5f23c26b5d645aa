"""The free orders in parts that share no binding stage, and so can be planned apart."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from retakt_solver.instance.binding_stages import independent_groups
from retakt_solver.instance.costs import Costs
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.room import Room, Span
from retakt_solver.model.problem import MAX_HORIZON
from retakt_solver.rules.free_work import FreeWork
from retakt_solver.rules.load import Routing, Row
from retakt_solver.rules.window import OpenOrder


class Part:
    """Jobs that compete for the same stages, and the room that fixed work leaves them."""

    def __init__(self, free: FreeWork, stages: Sequence[int], orders: Iterable[OpenOrder]) -> None:
        problem, spare, width = free.problem, free.spare, len(stages)
        self.problem, self.stages, self.costs = problem, stages, Costs(problem)
        self.now, self.last = problem.now, problem.now + MAX_HORIZON
        capacities = [spare.capacity.ticks(t) for t in spare.capacity.profiles(self.now, self.last)]
        self.peak = [max(1, *(ticks[stage] for ticks in capacities)) for stage in stages]
        self.offered = Room(width, lambda cell: spare.ticks((cell // width, stages[cell % width])))
        self.no_slip = free.no_slip
        """By id, runs that fit together and keep every deadline."""
        self.jobs = self._jobs(orders)

    def free(self, stage: int, period: int) -> int:
        return self.offered[period * len(self.stages) + stage]

    def room(self, period: int) -> tuple[int, ...]:
        return tuple(self.free(stage, period) for stage in range(len(self.stages)))

    def spans(self, job: Job, end: int) -> list[Span]:
        """Every span that the job could use by `end`, if it were alone."""
        end = min(end, job.deadline)
        return list(self.offered.spans(job, range(job.release, end + 1), end))

    def may_be_on_time(self, job: Job) -> bool:
        """False proves that the job is late even if it is alone."""
        starts = range(job.release, job.due + 1)
        if job.single:
            return self.offered.fit(job, starts, job.due) is not None
        return any(self.offered.spans(job, starts, job.due))

    def main_lag(self, job: Job) -> int:
        """That of the row which takes most of its stage."""
        return max(job.loads, key=lambda r: (job.left * r.ticks + r.setup) / self.peak[r.stage]).lag

    def within(self, max_earliness: int, widened: bool) -> "Part":
        """The same part of a first plan, with a limit on earliness."""
        part = copy.copy(self)
        if widened:
            part.jobs = [job.released(job.order.release(max_earliness)) for job in self.jobs]
        else:
            part.jobs = [job.released(job.due - max_earliness) for job in self.jobs]
        return part

    def _jobs(self, orders: Iterable[OpenOrder]) -> list[Job]:
        numbers = {stage: number for number, stage in enumerate(self.stages)}

        @cache
        def rows(routing: Routing) -> tuple[tuple[Row, ...], tuple[tuple[int, int, int], ...]]:
            own = [Row(numbers[s], *rest) for s, *rest in routing.profile if s in numbers]
            return (*own,), (*((r.stage - r.lag * len(numbers), r.ticks, r.setup) for r in own),)

        @cache
        def size(routing: Routing, units: int) -> float:
            loads = routing.load(units, sets_up=True)
            shares = (n / self.peak[numbers[s]] for s, _, n in loads if s in numbers)
            return max(shares, default=0.0)

        jobs, earliness, moves_cost = [], self.problem.max_earliness, self.costs.move > 0
        for order in orders:
            release, reference = order.release(earliness), order.reference if moves_cost else None
            deadline = max(self.no_slip[order.id]) if order.id in self.no_slip else self.last
            if not reference or order.fault(reference, release) or max(reference) > deadline:
                reference = None
            terms = order, order.left, order.weight, order.due, release, deadline, reference
            jobs.append(
                Job(*terms, *rows(order.routing), size(order.routing, order.left), order.single)
            )
        return jobs


def split(free: FreeWork) -> list[Part]:
    """The smallest first."""
    spare, now = free.spare, free.problem.now
    stages = range(len(spare.capacity.stages))
    rooms = {spare.capacity.ticks(t) for t in spare.capacity.profiles(now, now + MAX_HORIZON)}
    used = {period for period, _ in spare.used if period >= now}
    rooms |= {tuple(spare.ticks((period, stage)) for stage in stages) for period in used}
    groups = independent_groups({order.routing: None for order in free.orders}, list(rooms))
    orders: defaultdict[tuple[int, ...], list[OpenOrder]] = defaultdict(list)
    for order in free.orders:
        orders[groups[order.routing]].append(order)
    parts = [Part(free, stages, own) for stages, own in orders.items()]
    return sorted(parts, key=lambda part: len(part.jobs))
