"""One re-solve, from a problem to a verified schedule."""

import time

from retakt_solver.admission import admit
from retakt_solver.capacity import Capacity
from retakt_solver.deadline import Deadline
from retakt_solver.fixing import fix
from retakt_solver.milp.model import warm_up
from retakt_solver.problem import Problem
from retakt_solver.reasons import late_reasons
from retakt_solver.schedule import Schedule
from retakt_solver.search.intervals import overloads
from retakt_solver.search.parts import split
from retakt_solver.search.service import serve
from retakt_solver.validation import validate
from retakt_solver.verification import verify

__all__ = ["solve", "warm_up"]


def solve(problem: Problem, time_limit: float = 30.0, *, report=None) -> Schedule:
    began, deadline = time.monotonic(), Deadline(time_limit)
    validate(problem)
    capacity = Capacity(problem.plant)
    orders, unplanned = admit(problem, capacity)
    fixed = fix(problem, capacity, orders, time_limit / 4)
    parts = split(problem, capacity, orders, fixed.runs)
    hint = {o.id: o.baseline for o in orders}
    served = [serve(part, hint, deadline.share(0.1)) for part in parts]
    earliness, least = problem.max_earliness, None
    if earliness is None:
        earliness = least = fixed.least_earliness
        while True:
            for part in parts:
                part.limit_earliness(earliness)
            tried = [serve(part, hint, deadline.share(0.1)) for part in parts]
            pairs = list(zip(tried, served))
            if all(a[0].late_weight() <= b[0].late_weight() for a, b in pairs):
                served = [(a[0], b[1]) for a, b in pairs]
                break
            earliness += 1
            if any(a[1] > b[0].late_weight() for a, b in pairs):
                least = earliness
    runs = dict(fixed.runs)
    bound = sum(o.weight for o in orders if o.id in runs and max(runs[o.id]) > o.due)
    for layout, part_bound in served:
        bound += part_bound
        for job in sorted(layout.missing(), key=lambda job: job.size / job.weight):
            if own := layout.earliest(job, layout.part.last):
                layout.place(job, own)
            else:
                unplanned[job.order.id] = "beyond_horizon"
                bound -= job.weight
        runs |= {job.order.id: own for job, own in layout.runs.items()}
    orders = [o for o in orders if o.id in runs]
    verify(problem, capacity, orders, runs, fixed.runs, earliness)
    return Schedule(
        runs, earliness,
        max([problem.now, *(max(o.due, *runs[o.id]) for o in orders)]),
        sum(o.weight for o in orders if max(runs[o.id]) > o.due), max(0, bound), least,
        time.monotonic() - began,
        late_reasons(problem, capacity, runs, fixed, earliness), unplanned, fixed.freed, fixed.ignored_pins,
    )
