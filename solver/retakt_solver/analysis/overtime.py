"""Proposals of overtime for a late order. Only a re-solve shows whether one works."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from retakt_solver.model.problem import Plant, Stage
from retakt_solver.model.runs import Runs, without
from retakt_solver.policies.fixing import Fixed
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.load import Cell, Load
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.window import OpenOrder

STEPS_PER_DAY = 2_400
"""Overtime comes in hundredths of an hour."""
STEP_SECONDS = 36


class Headroom:
    """How much overtime each cell can take, and in what steps, in the scale of `capacity`."""

    def __init__(self, plant: Plant, capacity: Capacity, round_the_clock: Sequence[Stage]) -> None:
        self.capacity = capacity
        self._least_step = STEP_SECONDS * plant.ticks_per_second
        given = {stage.id: stage for stage in round_the_clock}
        if given and given.keys() != set(capacity.stages):
            raise ValueError("round_the_clock must have the plant's stages, no more and no fewer")
        stages = [given[name] for name in capacity.stages if given]
        self._ceiling = Capacity(replace(plant, stages=stages)) if given else None

    def most(self, cell: Cell) -> int | None:
        """None where there is no limit."""
        if self._ceiling is None:
            return None
        ceiling = self._ceiling.of(cell) * self.capacity.scale[cell[1]]
        room = max(0, ceiling - self.capacity.of(cell))
        return room - room % self._step(cell)

    def covering(self, lacking: Load) -> Counter[Cell]:
        """The overtime for ticks that are lacking, in whole steps."""
        return Counter({c: n + -n % self._step(c) for c, n in lacking.items() if n > 0})

    def allows(self, overtime: Load) -> bool:
        return all((most := self.most(c)) is None or n <= most for c, n in overtime.items())

    def share(self, order: OpenOrder, window: range, divisor: int) -> Counter[Cell]:
        """A part of all the overtime that an order's stages can work for runs in a window."""
        cells = ((t - row.lag, row.stage) for t in window for row in order.routing.profile)
        return self.covering({cell: (self.most(cell) or 0) // divisor for cell in cells})

    def _step(self, cell: Cell) -> int:
        step = self._ceiling.of(cell) // STEPS_PER_DAY if self._ceiling else self._least_step
        return max(1, step) * self.capacity.scale[cell[1]]


def to_fit(
    headroom: Headroom, spare: Spare, order: OpenOrder, window: range
) -> Counter[Cell] | None:
    """The least overtime found that fits an order into its window with nothing else moved."""
    needed = order.paces.nominal(order.routing, order.left)[0]
    least = min(order.lot, order.left // needed)
    most = {period: _most_units(headroom, spare, order, period, {}) for period in window}
    proposals = []
    for periods in _stretches(order, most, {1, needed, max(needed, order.max_periods)}):
        planned = dict.fromkeys(periods, least)
        free = {period: spare.units(order, period, planned) for period in periods}
        limits = {t: _most_units(headroom, spare, order, t, planned) for t in periods}
        if runs := _spread(order.left, least, free, limits):
            lacking = {cell: ticks - spare.ticks(cell) for cell, ticks in order.load(runs).items()}
            proposals.append(headroom.covering(lacking))
    allowed = filter(headroom.allows, proposals)
    return min(allowed, key=lambda overtime: (overtime.total(), len(overtime)), default=None)


def to_go_on(headroom: Headroom, fixed: Fixed, order_id: str) -> Counter[Cell] | None:
    """The overtime with which an order's runs in process need no delay, beside all the others."""
    problem, routings = fixed.free.problem, fixed.paces.routings
    spare = Spare(headroom.capacity)
    own: Load = {}
    for order in problem.orders:
        spare.add(load := routings.load_ahead(order.in_process, problem.now))
        own = load if order.id == order_id else own
    overtime = headroom.covering({cell: -spare.ticks(cell) for cell in own})
    return overtime if headroom.allows(overtime) else None


def still_needed(headroom: Headroom, fixed: Fixed, runs: Mapping[str, Runs]) -> Counter[Cell]:
    """The overtime that `runs` take, once those that fit on time elsewhere have gone there."""
    spare = Spare(headroom.capacity, fixed.beside(runs).used)
    movable = (order for order in fixed.free.orders if order.id in runs)
    for order in sorted(movable, key=lambda order: (-order.left, order.id)):
        own = without(runs[order.id], order.in_process)
        if any(spare.ticks(cell) < 0 for cell in order.load(own)):
            spare.give_back(order, own)
            release = order.release(fixed.free.problem.max_earliness)
            spare.take(order, spare.earliest(order, release, order.due) or own)
    return headroom.covering(spare.excess())


def _most_units(
    headroom: Headroom, spare: Spare, order: OpenOrder, period: int, beside: Runs
) -> int:
    if headroom.most((period, 0)) is None:
        return order.left

    def room(cell: Cell) -> int:
        return spare.ticks(cell) + (headroom.most(cell) or 0)

    return min(order.left, order.routing.units(room, period, order.sets_up(period, beside)))


def _stretches(
    order: OpenOrder, most: Mapping[int, int], lengths: set[int]
) -> Iterator[Sequence[int]]:
    """Runs of consecutive periods, which pass over downtime or have it worked as overtime."""
    working = [period for period in most if order.paces.units(order.routing, period)]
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
