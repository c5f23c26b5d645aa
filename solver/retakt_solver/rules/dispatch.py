"""A schedule by operation and period, and what becomes of it as periods pass."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from retakt_solver.model.problem import Order, Problem
from retakt_solver.model.runs import Run, by_finish, without
from retakt_solver.model.schedule import Schedule
from retakt_solver.rules.load import Cell, Load, Routing, Routings


class Work(NamedTuple):
    """What one run takes of one stage in one period."""

    operation: int
    stage: str
    period: int
    ticks: Fraction


def runs_of(order: Order, schedule: Schedule, routings: Routings) -> list[Run]:
    """An order's runs with their tasks: those in process, then those that have not begun."""
    runs = list(schedule.in_process.get(order.id, ()))
    ahead = without(schedule.runs.get(order.id, {}), runs)
    routing = routings.of(order)
    if not isinstance(routing, str):
        finished = {t for t, units in by_finish(runs, order.made).items() if units}
        for period, units in sorted(ahead.items()):
            run = Run(units, 0, routing.tasks, routing.sets_up(period, finished))
            runs.append(run.delayed(0, period - routing.lead))
            finished.add(period)
    return runs


def work_of(run: Run) -> Iterator[Work]:
    """In the plant's ticks, past periods too."""
    for task in run.tasks:
        if task.stage is not None:
            share = Fraction(task.ticks * run.units + task.setup * run.sets_up, len(task.periods))
            yield from (Work(task.operation, task.stage, t, share) for t in task.periods)


def stage_load(problem: Problem, schedule: Schedule, routings: Routings) -> dict[Cell, Fraction]:
    """The plant's ticks that a schedule takes from `now` on."""
    load: Load = {}
    units: defaultdict[tuple[Routing, int], int] = defaultdict(int)
    for order in problem.orders:
        routing = routings.of(order)
        if order.in_process or isinstance(routing, str) or routing.has_setups:
            routings.load_ahead(runs_of(order, schedule, routings), problem.now, load)
        elif order.id in schedule.runs:
            for period, portion in schedule.runs[order.id].items():
                units[routing, period] += portion
    for (routing, period), total in units.items():
        routing.add(load, period, total, sets_up=False)
    scale = routings.capacity.scale
    return {cell: Fraction(ticks, scale[cell[1]]) for cell, ticks in load.items()}


def advance(problem: Problem, schedule: Schedule, now: int) -> Problem:
    """The problem of a later period `now`, if `schedule` took effect and all went as planned."""
    if now <= problem.now:
        raise ValueError(f"now must be after period {problem.now}, not {now}")
    routings = Routings(problem.plant, problem.orders)

    def advanced(order: Order) -> Order:
        runs = runs_of(order, schedule, routings)
        if order.id not in schedule.in_process:  # What fits nowhere waits where it is.
            runs += (run.delayed(problem.now, now - problem.now) for run in order.in_process)
        return replace(
            order,
            made=by_finish([run for run in runs if run.finish < now], order.made),
            in_process=tuple(run for run in runs if run.begins < now <= run.finish),
            baseline=by_finish([run for run in runs if run.begins >= now]),
            pin=order.pin and {t: units for t, units in order.pin.items() if t >= now},
            changed=False,
            corrected=False,
            previous=None,
        )

    orders = [advanced(order) for order in problem.orders]
    return replace(
        problem, orders=orders, now=now, max_earliness=schedule.max_earliness, settled=False
    )
