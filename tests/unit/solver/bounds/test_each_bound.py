"""Each bound on its own. Inside `solve`, a good schedule would hide one that is too high."""

from dataclasses import replace

import pytest

from retakt_solver import solve
from retakt_solver.bounds.intervals import overloads
from retakt_solver.bounds.surrogate import lightest_by_recursion
from retakt_solver.deadline import Deadline
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import split
from retakt_solver.milp.covering import least_cover
from retakt_solver.milp.max_sl import MaxSL
from retakt_solver.milp.patterns import PatternModel, Patterns
from retakt_solver.objectives import selecting
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.incumbent import Incumbent
from retakt_solver.policies.fixing import fix
from tests.oracles import books, brute_force, routed_books, rules
from tests.unit.solver.one_line import board, line

AMPLE = 240


class Blind(Incumbent):
    """It knows no schedule, so that none contradicts a bound."""

    def __init__(self, part):
        super().__init__(part, Context())
        self.best, self.deadline, self.round = PartialSchedule(part), Deadline(AMPLE), 1
        self.weight = sum(job.weight for job in part.jobs)


def by_intervals(blind):
    selecting.interval_bound(blind)


def by_knapsack(blind):
    selecting.interval_bound(blind)
    selecting.knapsack_selection(blind)


def by_recursion(blind):
    for cover in overloads(blind.part, blind.jobs, blind.deadline):
        late = lightest_by_recursion(cover, blind.jobs, 10**6)
        assert cover.is_met(late)
        blind.add_bound(sum(job.weight for job in late))


def by_selection(blind):
    selecting.interval_bound(blind)
    selecting.selection_model(blind)


def by_patterns(blind):
    part, jobs = blind.part, blind.jobs
    periods = range(part.now, max(job.due for job in jobs) + 1)
    model = PatternModel(Patterns(part, jobs, periods, 300))
    blind.add_bound(model.branch_and_bound(None, blind.deadline).bound)


def by_max_sl(blind, large=0):
    exact = [job for job in blind.jobs if job.size >= large]
    model = MaxSL(blind.best, exact, [job for job in blind.jobs if job not in exact])
    blind.add_bound(model.solve(10**6, blind.deadline)[0].bound)


def by_fluid_max_sl(blind):
    by_max_sl(blind, large=1.2)


def bound(problem, method):
    """Of the free orders."""
    blinds = [Blind(part) for part in split(fix(problem, least_cover, AMPLE).free)]
    for blind in blinds:
        if blind.jobs and blind.part.stages:
            method(blind)
    return sum(blind.bound for blind in blinds)


@pytest.fixture(scope="module", params=["flow line", "routed"])
def solved_books(request):
    """With splits, downtime and, if routed, setups, repeated stages and work in process."""
    draw = routed_books.any_book if request.param == "routed" else books.any_book
    solved = []
    for problem in (draw(seed, 6) for seed in range(1000, 1040)):
        problem = replace(problem, max_earliness=problem.max_earliness or 3)
        fixed = rules.fixed_in(problem, solve(problem, 0))
        if len([*rules.fixed_choices(problem)]) == 1:
            least = brute_force.least_late_weight(problem, fixed, problem.max_earliness)
            solved.append((problem, least - brute_force.costs(problem, fixed)[0]))
    return solved


@pytest.mark.parametrize(
    "method", [by_intervals, by_knapsack, by_recursion, by_selection, by_patterns, by_fluid_max_sl]
)
@pytest.mark.slow
def test_no_bound_is_above_the_optimum_and_many_reach_it(method, solved_books):
    gaps = [optimum - bound(problem, method) for problem, optimum in solved_books]
    assert min(gaps) == 0 and gaps.count(0) > len(gaps) / 3


def test_max_sl_is_exact(solved_books):
    for problem, optimum in solved_books:
        assert bound(problem, by_max_sl) == optimum


def test_overloads_that_share_no_order_each_count():
    orders = [board(f"A{due}-{n}", 60, due, available=due) for due in (2, 9) for n in range(2)]
    assert bound(line(*orders), by_intervals) == 2


@pytest.mark.parametrize("method", [by_knapsack, by_recursion, by_selection])
def test_whole_orders_are_late_where_the_interval_bound_has_parts_of_them(method):
    # 150 units are due in one period of 100. Two of the three orders of 30 weigh 6; the large, 7.
    small = [board(f"A{n}", 30, 2, weight=3) for n in range(3)]
    problem = line(*small, board("B", 60, 2, weight=7))
    assert (bound(problem, by_intervals), bound(problem, method)) == (5, 6)


def test_patterns_prove_that_long_orders_cannot_share_periods_enough():
    # Seven orders of 180 and four of 50 are 14.6 periods of work in 15. The long ones take 14
    # periods, and leave at most 20 units in any of them, so the short ones need two more.
    orders = [board(f"long{n}", 180, 16) for n in range(7)]
    problem = line(*orders, *(board(f"short{n}", 50, 16) for n in range(4)), max_earliness=14)
    assert (bound(problem, by_intervals), bound(problem, by_patterns)) == (0, 1)
    schedule = solve(problem, AMPLE)
    assert (schedule.objective, schedule.status) == (1, "optimal")
