"""The paper's equations on Pyomo and HiGHS, timed with their model building as retakt is."""

import time

from retakt_solver.solve import warm_up
from tests.benchmarks.solver.results import Run, count_moved
from tests.oracles import literal


def solve_all(tasks, time_limit):
    warm_up()
    return [_solve(task, time_limit) for task in tasks]


def _solve(task, time_limit):
    began = time.monotonic()
    # It is told a horizon that holds a best schedule, which spares it the search for one.
    found = literal.solve(task.problem, task.fixed, time_limit, task.schedule.horizon_end)
    seconds = min(time_limit, time.monotonic() - began)
    moved = count_moved(task.problem, found.runs) if found.runs else None
    return Run(seconds, found.objective, found.bound, found.proven, moved)
