"""Proposals of overtime for a late order. Only a re-solve shows whether one works."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from retakt_solver.model.problem import CapacityException, Order, Plant, Problem, Runs, Stage
from retakt_solver.policies.fixing import release
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.spare import Cell, Spare, loads

STEPS_PER_DAY = 2_400
"""Overtime comes in hundredths of an hour."""
STEP_SECONDS = 36


class Headroom:
    """How much overtime each cell can take, and in what steps."""

    def __init__(self, plant: Plant, round_the_clock: Sequence[Stage]) -> None:
        self.capacity = Capacity(plant)
        self._least_step = STEP_SECONDS * plant.ticks_per_second
        given = {stage.id: stage for stage in round_the_clock}
        if given and given.keys() != set(self.capacity.stages):
            raise ValueError("round_the_clock must have the plant's stages, no more and no fewer")
        stages = [given[name] for name in self.capacity.stages if given]
        self._ceiling = Capacity(replace(plant, stages=stages)) if given else None

    def most(self, cell: Cell) -> int | None:
        """None where there is no limit."""
        if self._ceiling is None:
            return None
        period, stage = cell
        room = max(0, self._ceiling.ticks(period)[stage] - self.capacity.ticks(period)[stage])
        return room - room % self._step(cell)

    def rounded(self, cell: Cell, ticks: int) -> int:
        return ticks + -ticks % self._step(cell)

    def share(self, product: str, window: range, divisor: int) -> Counter[Cell]:
        """A part of all the overtime that a product's stages can work in a window."""
        cells = ((t, stage) for t in window for stage, _ in self.capacity.routings[product])
        return +Counter({c: self.rounded(c, (self.most(c) or 0) // divisor) for c in cells})

    def _step(self, cell: Cell) -> int:
        if self._ceiling is None:
            return self._least_step
        return max(1, self._ceiling.ticks(cell[0])[cell[1]] // STEPS_PER_DAY)


def with_overtime(plant: Plant, overtime: Mapping[Cell, int]) -> Plant:
    capacity = Capacity(plant)
    exceptions = [list(stage.exceptions) for stage in plant.stages]
    for (period, stage), ticks in sorted(overtime.items()):
        total = capacity.ticks(period)[stage] + ticks
        exceptions[stage].append(CapacityException(period, period, total))
    stages = [replace(s, exceptions=e) for s, e in zip(plant.stages, exceptions, strict=True)]
    return replace(plant, stages=stages)


def to_fit(headroom: Headroom, spare: Spare, order: Order, window: range) -> Counter[Cell] | None:
    """The least overtime found that fits an order into its window with nothing else moved."""
    capacity = spare.capacity
    needed = -(-order.left // (capacity.units(order.product) or order.left))
    least = min(capacity.lots[order.product], order.left // needed)
    most = {period: _most_units(headroom, spare, order, period) for period in window}
    proposals = []
    for periods in _stretches(capacity, order, most, {1, needed, max(needed, order.max_periods)}):
        free = {period: spare.units(order.product, period) for period in periods}
        if runs := _spread(order.left, least, free, most):
            lacking = ((c, n - spare.ticks(c)) for c, n in loads(capacity, order.product, runs))
            proposals.append(Counter({c: headroom.rounded(c, n) for c, n in lacking if n > 0}))
    return min(proposals, key=lambda overtime: (overtime.total(), len(overtime)), default=None)


def still_needed(
    headroom: Headroom, problem: Problem, runs: Mapping[str, Runs], fixed: Collection[str]
) -> Counter[Cell]:
    """The overtime that `runs` take, once those that fit on time elsewhere have gone there."""
    spare = Spare.beside(headroom.capacity, problem.orders, runs)
    movable = (order for order in problem.orders if order.id in runs and order.id not in fixed)
    for order in sorted(movable, key=lambda order: (-order.left, order.id)):
        own = runs[order.id]
        if any(spare.ticks(cell) < 0 for cell, _ in loads(spare.capacity, order.product, own)):
            spare.give_back(order.product, own)
            elsewhere = spare.runs_on_time(order, release(problem, order, problem.max_earliness))
            spare.take(order.product, elsewhere or own)
    lacking = ((cell, -spare.ticks(cell)) for cell in spare.used)
    return Counter({cell: headroom.rounded(cell, ticks) for cell, ticks in lacking if ticks > 0})


def _most_units(headroom: Headroom, spare: Spare, order: Order, period: int) -> int:
    units = order.left
    for stage, ticks in spare.capacity.routings[order.product]:
        if (extra := headroom.most((period, stage))) is not None:
            units = min(units, (spare.ticks((period, stage)) + extra) // ticks)
    return units


def _stretches(
    capacity: Capacity, order: Order, most: Mapping[int, int], lengths: set[int]
) -> Iterator[Sequence[int]]:
    """Runs of consecutive periods, which pass over downtime or have it worked as overtime."""
    working = [period for period in most if capacity.units(order.product, period)]
    workable = sorted({*working, *(period for period, units in most.items() if units > 0)})
    for periods in [working] if working == workable else [working, workable]:
        for length in sorted(lengths):
            for first in range(len(periods)):
                yield periods[first : first + length]


def _spread(left: int, least: int, free: Mapping[int, int], most: Mapping[int, int]) -> Runs | None:
    """Give each period its least portion, then use up free time, then share the rest evenly."""
    runs = dict.fromkeys(free, least)
    left -= least * len(runs)
    if left < 0 or any(most[period] < least for period in runs):
        return None
    for period in runs:
        more = min(left, max(0, free[period] - least))
        runs[period] += more
        left -= more
    tightest_first = sorted(runs, key=lambda period: most[period] - runs[period])
    for done, period in enumerate(tightest_first):
        more = min(most[period] - runs[period], -(-left // (len(runs) - done)))
        runs[period] += more
        left -= more
    return None if left else runs
