"""What may become of runs in process that lose their capacity, checked by enumeration."""

from dataclasses import replace
from itertools import combinations

from tests.oracles import routings

REACH = 30
"""No capacity of a book changes later than this many periods after `now`."""


def going_on(problem, in_process):
    """The same problem, with the runs in process as a schedule has them."""
    orders = [replace(o, in_process=in_process.get(o.id, ())) for o in problem.orders]
    return replace(problem, orders=orders)


def faults(problem, in_process):
    """Every way in which the runs by order id break the rules on delays and splits."""
    after = [run for runs in in_process.values() for run in runs]
    if not _fit(problem, after):
        return ["over capacity"]
    found, on_plan, stayed = [], [], 0
    for order in (order for order in problem.orders if order.in_process):
        if order.id not in in_process:
            if all(_fit_in_parts(problem, run, after) for run in order.in_process):
                found.append(f"{order.id} is given up although it fits")
            continue
        own = in_process[order.id]
        if sum(run.units for run in own) != sum(run.units for run in order.in_process):
            found.append(f"{order.id} has lost units")
        on_plan += [run for run in order.in_process if not run.resumed]
        stayed += sum(run in own for run in order.in_process if not run.resumed)
        if len(order.in_process) == 1 and len(in_process) == _count(problem):
            others = [run for name, runs in in_process.items() if name != order.id for run in runs]
            found += [f"{order.id} {fault}" for fault in _faults(problem, order, own, others)]
    more = combinations(on_plan, stayed + 1) if len(in_process) == _count(problem) else ()
    if any(_fit(problem, runs) for runs in more):
        found.append("more runs are delayed than must be")
    return found


def _faults(problem, order, parts, others):
    [run] = order.in_process
    delays = [part.tasks[-1].periods[-1] - run.tasks[-1].periods[-1] for part in parts]
    if parts != [_delayed(problem, run, n, p.units) for n, p in zip(delays, parts, strict=True)]:
        yield "does not move its remaining operations together"
    sooner = range(delays[0] if len(parts) == 1 else REACH)
    if any(_fit(problem, [*others, _delayed(problem, run, n, run.units)]) for n in sooner):
        yield "is delayed or split more than it must be"


def _count(problem):
    return sum(bool(order.in_process) for order in problem.orders)


def _fit_in_parts(problem, run, others):
    return _fit(problem, [*others, _delayed(problem, run, 10 * REACH, 1)])


def _delayed(problem, run, delay, units):
    tasks = tuple(
        replace(task, periods=tuple(t if t < problem.now else t + delay for t in task.periods))
        for task in run.tasks
    )
    return replace(run, units=units, tasks=tasks, resumed=False)


def _fit(problem, runs):
    load = routings.load_in_process(problem, runs)
    return all(ticks <= routings.capacity(problem, *cell) for cell, ticks in load.items())
