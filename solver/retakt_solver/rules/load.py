"""The load rule. All that the solver knows of what a run takes comes from `Routing.load`."""

import math
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from retakt_solver.model.problem import Operation, Order, Plant
from retakt_solver.model.runs import Run, Task
from retakt_solver.model.schedule import UnplannedCause
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.routing import flow_line, tasks_of

Cell = tuple[int, int]
"""(period, stage index)."""

Load = dict[Cell, int]
"""Ticks by cell, in the scale of `Capacity`."""


class Row(NamedTuple):
    """A run takes `ticks` a unit, and `setup`, of `stage`, `lag` periods before it is finished."""

    stage: int
    lag: int
    ticks: int
    setup: int


@dataclass(frozen=True, slots=True, eq=False)
class Routing:
    """The profile of a run: one row for each stage and lag. Equal routings are one object."""

    profile: tuple[Row, ...]
    lead: int
    has_setups: bool
    revisits: bool
    """A stage is in several rows, so two runs of one order can meet in a cell."""
    tasks: tuple[Task, ...]

    def sets_up(self, period: int, finished: Container[int]) -> bool:
        """Whether a run finished in `period` pays setups: it follows none without a break."""
        unbroken = range(period - 1, period - self.lead - 2, -1)
        return self.has_setups and not any(earlier in finished for earlier in unbroken)

    def load(self, units: int, sets_up: int) -> list[tuple[int, int, int]]:
        """(stage, lag, ticks): a run finished in period t takes `ticks` of `stage` in t - `lag`."""
        return [(s, lag, ticks * units + setup * sets_up) for s, lag, ticks, setup in self.profile]

    def units(self, room: Callable[[Cell], int], period: int, sets_up: bool) -> int:
        """The inverse of `load`: the most units of a run finished in `period` that fit `room`."""
        most = sys.maxsize
        for stage, lag, ticks, setup in self.profile:
            free = room((period - lag, stage)) - setup * sets_up
            if free < ticks:
                return 0
            if ticks and free // ticks < most:
                most = free // ticks
        return most

    def add(self, load: Load, period: int, units: int, sets_up: int) -> None:
        """Add the load of `units` that are finished in `period`, in runs of which some set up."""
        for stage, lag, ticks in self.load(units, sets_up):
            if ticks:
                load[period - lag, stage] = load.get((period - lag, stage), 0) + ticks


class Routings:
    """The routings of a plant's products and of some orders, and the capacity in their scale."""

    def __init__(self, plant: Plant, orders: Iterable[Order] = ()) -> None:
        stages = {stage.id: stage for stage in plant.stages}
        self._index = {name: index for index, name in enumerate(stages)}
        products = {
            p.id: tasks_of(p.operations, stages) if p.operations else flow_line(p.ticks, stages)
            for p in plant.products
        }
        own: dict[tuple[Operation, ...], tuple[Task, ...] | UnplannedCause] = {}
        begun: list[Sequence[Task]] = []
        for order in orders:
            if order.operations and (key := tuple(order.operations)) not in own:
                own[key] = tasks_of(key, stages)
            if order.in_process:
                begun += (run.tasks for run in order.in_process)
        known = {t for t in (*products.values(), *own.values()) if not isinstance(t, str)}
        self.capacity = Capacity(plant, self._scale([*known, *begun]))
        routings = {tasks: self._routing(tasks) for tasks in known}
        self.products = {k: t if isinstance(t, str) else routings[t] for k, t in products.items()}
        self.lots = {product.id: product.lot for product in plant.products}
        self._own = {k: t if isinstance(t, str) else routings[t] for k, t in own.items()}

    def of(self, order: Order) -> Routing | UnplannedCause:
        """An order's own routing, or else its product's, or why it has none."""
        if order.operations:
            return self._own[tuple(order.operations)]
        return self.products.get(order.product, "unknown_product")

    def remaining(self, run: Run, now: int) -> Routing | UnplannedCause:
        """The part of a run's own routing that is worked in `now` or later."""
        ahead = [task for task in run.tasks if task.periods[-1] >= now]
        if any(task.stage is not None and task.stage not in self._index for task in ahead):
            return "unknown_stage"
        return self._routing(tuple(ahead), now)

    def load_ahead(self, runs: Iterable[Run], now: int, load: Load | None = None) -> Load:
        """What runs take from `now` on, added to `load`."""
        load = {} if load is None else load
        for run in runs:
            if not isinstance(rest := self.remaining(run, now), str):
                rest.add(load, run.finish, run.units, run.sets_up)
        return load

    def _routing(self, tasks: tuple[Task, ...], first: int = 0) -> Routing:
        finish = tasks[-1].periods[-1] if tasks else first
        cells: dict[tuple[int, int], tuple[int, int]] = {}
        for stage, task in self._on_stages(tasks):
            scale, count = self.capacity.scale[stage], len(task.periods)
            for lag in (finish - period for period in task.periods if period >= first):
                ticks, setup = cells.get((stage, lag), (0, 0))
                ticks += task.ticks * scale // count
                cells[stage, lag] = ticks, setup + task.setup * scale // count
        rows = tuple(Row(*cell, *times) for cell, times in sorted(cells.items()) if any(times))
        revisits = len({row.stage for row in rows}) < len(rows)
        return Routing(rows, finish - first, any(row.setup for row in rows), revisits, tasks)

    def _scale(self, routings: Iterable[Sequence[Task]]) -> list[int]:
        """By stage, the least factor that makes every task's share of a period whole."""
        scale = [1] * len(self._index)
        for tasks in routings:
            for stage, task in self._on_stages(tasks):
                if (count := len(task.periods)) > 1:
                    parts = count // math.gcd(count, task.ticks, task.setup)
                    scale[stage] = math.lcm(scale[stage], parts)
        return scale

    def _on_stages(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Task]]:
        index = self._index
        return ((index[t.stage], t) for t in tasks if t.stage is not None and t.stage in index)
