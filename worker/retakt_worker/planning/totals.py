"""A schedule's load and inventory. Both are sums over its orders, so they can be kept up."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

from retakt_solver import Order, Problem, Schedule
from retakt_solver.rules.dispatch import stage_load
from retakt_solver.rules.inventory import Levels, inventory
from retakt_solver.rules.load import Cell, Routings
from retakt_worker.planning.plants import only_for


@dataclass(frozen=True, slots=True)
class Totals:
    problem: Problem
    schedule: Schedule
    load: dict[Cell, Fraction]
    levels: dict[str, Levels]

    @classmethod
    def of(cls, problem: Problem, schedule: Schedule) -> Self:
        load = stage_load(problem, schedule, Routings(problem.plant, problem.orders))
        return cls(problem, schedule, load, inventory(problem, schedule))

    def updated(self, problem: Problem, schedule: Schedule) -> "Totals":
        """Those of the same plant's next schedule, from the orders in which the two differ."""
        if _frame(problem, schedule) != _frame(self.problem, self.schedule):
            return self.of(problem, schedule)
        old, went, came = self.schedule, {order.id: order for order in self.problem.orders}, []
        for order in problem.orders:
            name = order.id
            if (
                went.get(name) is order
                and old.runs.get(name) == schedule.runs.get(name)
                and old.in_process.get(name) == schedule.in_process.get(name)
                and (name in old.unplanned) == (name in schedule.unplanned)
            ):
                del went[name]
            else:
                came.append(order)
        if len(came) + len(went) > len(problem.orders):
            return self.of(problem, schedule)
        totals = Totals(problem, schedule, dict(self.load), dict(self.levels))
        totals._combine(operator.add, _part(problem, schedule, came))
        totals._combine(operator.sub, _part(self.problem, old, list(went.values())))
        return totals

    def _combine(self, how: Callable[..., Any], part: "Totals") -> None:
        for cell, ticks in part.load.items():
            self.load[cell] = how(self.load.get(cell, 0), ticks)
        for product, levels in part.levels.items():
            if known := self.levels.get(product):
                levels = Levels(
                    tuple(map(how, known.input, levels.input)),
                    tuple(map(how, known.output, levels.output)),
                )
            self.levels[product] = levels


def _frame(problem: Problem, schedule: Schedule) -> object:
    """What every order's share depends on, besides the routings."""
    return problem.now, problem.plant.ticks_per_second, schedule.max_earliness, schedule.horizon_end


def _part(problem: Problem, schedule: Schedule, orders: list[Order]) -> Totals:
    plant = only_for(problem.plant, {order.product for order in orders})
    return Totals.of(replace(problem, plant=plant, orders=orders), schedule)
