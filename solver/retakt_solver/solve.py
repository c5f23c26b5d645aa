"""One re-solve, from a problem to a verified schedule. docs/solver.md tells how it works."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.compilation import load_search
from retakt_solver.knapsack.depth_first import load_depth_first
from retakt_solver.milp.covering import least_cover
from retakt_solver.milp.program import load_highs
from retakt_solver.model.problem import Problem
from retakt_solver.model.runs import by_finish
from retakt_solver.model.schedule import Schedule
from retakt_solver.model.validation import validate
from retakt_solver.objectives.optimisation import Solution, optimise
from retakt_solver.policies import steady
from retakt_solver.policies.fixing import Fixed, fix
from retakt_solver.policies.reasons import late_reasons
from retakt_solver.rules.verification import InvalidScheduleError, verify
from retakt_solver.statistics import Statistics

__all__ = ["in_effect", "solve", "validated", "warm_up"]

_FIXING_SHARE = 0.25
"""Of the time limit, what the proof that the fewest orders are freed may take."""
_FINISHING_PASSES = 11
"""Completing and verifying a schedule takes about as long as validating the book this often."""
_WARM_UP_SECONDS = 40
"""A machine that needs longer to compile goes on with it in the background."""


def solve(
    problem: Problem,
    time_limit: float = 30.0,
    *,
    report: Callable[[Schedule], None] | None = None,
) -> Schedule:
    """The best schedule found within `time_limit` seconds, with its bound.

    With no time at all it is still valid. During a long search, `report` is given better and
    better schedules. Raises ValueError for a problem that makes no sense.
    """
    began, statistics = time.monotonic(), Statistics()

    # 1. Refuse a problem that makes no sense.
    with statistics.step("validate"):
        deadline = validated(problem, time_limit)

    # 2. Fix what may not move: runs in process, pins, and what the policy keeps.
    with statistics.step("fix"):
        fixed = fix(problem, least_cover, time_limit * _FIXING_SHARE)

    # 3. Place the free orders.
    def finished(solution: Solution) -> Schedule:
        with statistics.step("verify"):
            schedule = _schedule(fixed, solution)
        return replace(schedule, seconds=time.monotonic() - began, statistics=statistics.steps())

    tell = (lambda interim: report(finished(interim))) if report else None
    solution = optimise(fixed.free, deadline, statistics, tell)

    # 4. Verify, and say why each late order is late.
    return finished(solution)


def validated(problem: Problem, time_limit: float) -> Deadline:
    """Validate, and return a deadline that leaves a book of this size the time to be finished."""
    began = time.monotonic()
    validate(problem)
    finishing = _FINISHING_PASSES * (time.monotonic() - began)
    return Deadline(max(time_limit / 2, time_limit - finishing))


def in_effect(problem: Problem, time_limit: float) -> Schedule:
    """The schedule that quotes and explanations are about.

    That is `solve(problem)`, but a steady plant with no change keeps its previous revision, which
    one more search might better. That comes with no bound.
    """
    earliness = problem.max_earliness
    if problem.objective == "steady" and earliness and any(o.previous for o in problem.orders):
        validate(problem)
        fixed = fix(problem)
        runs = {order.id: steady.reference(problem, order) or {} for order in fixed.free.orders}
        if all(runs.values()) and not fixed.freed:
            with suppress(InvalidScheduleError):
                gap = sum(order.weight for order in problem.orders)
                return _schedule(fixed, Solution(runs, earliness, gap, None))
    return solve(problem, time_limit)


def warm_up() -> None:
    """Load HiGHS and the compiled search now, so that no re-solve pays for it."""
    load_highs()
    deadline = Deadline(_WARM_UP_SECONDS)
    load_search(deadline)
    load_depth_first(deadline)


def _schedule(fixed: Fixed, solution: Solution) -> Schedule:
    problem, earliness = fixed.free.problem, solution.max_earliness
    verify(problem, earliness, fixed.in_process, fixed.runs, solution.runs, fixed.free.no_slip)
    runs, unplanned = {**fixed.runs, **solution.runs}, dict(fixed.unplanned)
    unplanned |= {order.id: "beyond_horizon" for order in fixed.free.orders if order.id not in runs}
    for name, begun in fixed.in_process.items():
        if name not in unplanned:
            runs[name] = by_finish(begun, runs.get(name))
    ends = [(order, max(runs[order.id])) for order in problem.orders if order.id in runs]
    late = [order for order, end in ends if end > order.due]
    objective = sum(order.weight for order in late)
    return Schedule(
        runs=runs,
        max_earliness=earliness,
        horizon_end=max([problem.now, *(max(order.due, end) for order, end in ends)]),
        objective=objective,
        bound=max(0, objective - solution.gap),
        earliness_bound=solution.earliness_bound,
        late=late_reasons(late, fixed, runs, earliness) if late else {},
        unplanned=unplanned,
        freed=fixed.freed,
        ignored_pins=fixed.ignored_pins,
        in_process=fixed.in_process,
        cost=steady.cost(problem, runs) if problem.objective == "steady" else None,
    )
