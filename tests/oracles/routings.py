"""What one order needs of the plant: its operations by period, its load and its pace."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import count
from typing import NamedTuple

from retakt_solver import Operation

UNLIMITED = 10**18


class Visit(NamedTuple):
    """An operation of a run that begins in period 0."""

    operation: Operation
    periods: range


def capacity(problem, stage_id, period=None):
    stage = next(stage for stage in problem.plant.stages if stage.id == stage_id)
    ticks = stage.capacity
    for exception in stage.exceptions if period is not None else ():
        if exception.first <= period <= exception.last:
            ticks = exception.capacity
    return ticks


def product_of(problem, order):
    return next((p for p in problem.plant.products if p.id == order.product), None)


def visits(problem, order):
    product = product_of(problem, order)
    operations = order.operations or product.operations
    if not operations:
        return [Visit(Operation(*step), range(1)) for step in product.ticks.items() if step[1]]
    stages = tuple((s.id, s.capacity, s.per_machine or s.capacity) for s in problem.plant.stages)
    return _timetable(tuple(operations), stages)


@cache
def _timetable(operations, stages):
    nominal = {name: ticks for name, ticks, _ in stages}
    machine = {name: ticks for name, _, ticks in stages}
    timetable, end, one_unit = [], 0, Counter()
    for operation in operations:
        stage, ticks = operation.stage, operation.setup + operation.ticks
        length = operation.periods or next(
            n for n in count(1) if not stage or ticks <= n * machine[stage]
        )
        start, share = end + operation.wait, Fraction(ticks, length)
        if stage and one_unit[stage, start] and one_unit[stage, start] + share > nominal[stage]:
            start += 1
        timetable.append(Visit(operation, range(start, start + length)))
        one_unit.update({(stage, period): share for period in timetable[-1].periods})
        end = timetable[-1].periods[-1]
    return timetable


def lead(problem, order):
    timetable = visits(problem, order)
    return timetable[-1].periods[-1] if timetable else 0


def begun(order):
    """Units by finishing period, of the runs that are made or in process."""
    runs = Counter(order.made)
    for run in order.in_process:
        runs[run.tasks[-1].periods[-1]] += run.units
    return dict(runs)


def sets_up(problem, order, finish, others):
    """It skips the setups if it begins by the period after an earlier run is finished."""
    begins = finish - lead(problem, order)
    return not any(units and begins <= t + 1 <= finish for t, units in others.items())


def order_load(problem, order, runs, earlier):
    """Ticks by (stage, period) of `runs`, which follow the `earlier` ones."""
    ticks, timetable = Counter(), visits(problem, order)
    for finish, units in runs.items():
        begins = finish - lead(problem, order)
        setting_up = sets_up(problem, order, finish, {**earlier, **runs})
        for operation, periods in timetable:
            work = operation.ticks * units + operation.setup * setting_up
            for period in periods if operation.stage else ():
                ticks[operation.stage, begins + period] += _share(work, periods)
    return ticks


def load_in_process(problem, runs=None):
    """What runs take from `now` on: by default, all that are in process."""
    ticks = Counter()
    for run in [r for o in problem.orders for r in o.in_process] if runs is None else runs:
        for task in (task for task in run.tasks if task.stage):
            work = _share(task.ticks * run.units + task.setup * run.sets_up, task.periods)
            ticks.update({(task.stage, t): work for t in task.periods if t >= problem.now})
    return ticks


def _share(ticks, periods):
    return ticks if len(periods) == 1 else Fraction(ticks, len(periods))


def most_units(problem, order, finish=None, earlier=None):
    """What an empty plant finishes in a period beside `earlier`. No period means a nominal one."""
    return _most_units(problem, order, finish or 0, earlier or {}, nominal=finish is None)


def _most_units(problem, order, finish, earlier, nominal):
    none, one = (order_load(problem, order, {finish: units}, earlier) for units in (0, 1))
    planned = earlier if nominal else Counter(earlier) - Counter(begun(order))
    near = {t: units for t, units in planned.items() if t >= finish - lead(problem, order)}
    taken, most = order_load(problem, order, near, earlier), UNLIMITED
    taken.update(load_in_process(problem, () if nominal else order.in_process))
    for stage, period in one:
        cell = stage, period
        room = capacity(problem, stage, None if nominal else period) - taken[cell] - none[cell]
        if room < 0:
            return 0
        if one[cell] > none[cell]:
            most = min(most, room // (one[cell] - none[cell]))
    return most


def pace(problem, order, first, earlier, nominal=False):
    """(period, units) for each period from `first` on in which an empty plant finishes any."""
    runs = dict(earlier)
    for finish in count(first):
        if units := _most_units(problem, order, finish, runs, nominal):
            runs[finish] = runs.get(finish, 0) + units
            yield finish, units


def nominal_runs(problem, order, units):
    """The periods, from 1, in which an empty plant finishes `units` from a fresh start."""
    periods, paces = [], pace(problem, order, 1, {}, nominal=True)
    while units > 0:
        period, made = next(paces)
        periods.append(period)
        units -= made
    return periods
