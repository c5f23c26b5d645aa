"""The paper's equations on Pyomo and HiGHS, timed with their model building as retakt is."""

import time

from retakt_solver.solve import warm_up
from tests.benchmarks.solver.isolation import peak_mebibytes
from tests.benchmarks.solver.results import Result
from tests.oracles import literal, rules


def solve_all(solved, time_limit):
    warm_up()
    return [_solve(problem, schedule, time_limit) for problem, schedule in solved]


def _solve(problem, schedule, time_limit):
    orders, began = rules.open_orders(problem), time.monotonic()
    fixed = {order.id: order.baseline for order in orders if rules.kept_by_policy(problem, order)}
    # It is told a horizon that holds a best schedule, which spares it the search for one.
    found = literal.solve(problem, fixed, time_limit, schedule.horizon_end)
    seconds = min(time_limit, time.monotonic() - began)
    kept = [order for order in orders if order.baseline and not order.changed]
    moved = sum(found.runs[order.id] != order.baseline for order in kept) if found.runs else None
    figures = found.objective, found.bound, found.proven, moved
    return Result(seconds, *figures, mebibytes=peak_mebibytes())
