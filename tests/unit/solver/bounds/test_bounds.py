"""Each bound on its own. Inside `solve`, a good schedule would hide one that is too high."""

from dataclasses import replace

import pytest

from retakt_solver import Order, Plant, Problem, Product, Stage, solve
from retakt_solver.deadline import Deadline
from retakt_solver.milp.patterns import PatternModel
from retakt_solver.milp.relaxation import Scope, relax
from retakt_solver.milp.selection import lightest_late
from retakt_solver.rules.capacity import Capacity
from retakt_solver.search.covers import disjoint_bound, greedy_late
from retakt_solver.search.intervals import overloads
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import split
from tests.oracles import books, brute_force
from tests.unit.solver.one_line import board, line

AMPLE = 240
NODES = 100_000


def by_intervals(part, jobs):
    return disjoint_bound(overloads(part, jobs))


def by_selection(part, jobs):
    covers = overloads(part, jobs)
    return lightest_late(covers, greedy_late(covers), NODES, Deadline(AMPLE))[0] if covers else 0


def by_patterns(part, jobs):
    return PatternModel(part, jobs, 300).least_late_weight(NODES, Deadline(AMPLE))[0]


def by_fluid_windows(part, jobs):
    solid, fluid = [j for j in jobs if j.size > 0.7], [j for j in jobs if j.size <= 0.7]
    return relax(Layout(part), Scope(solid, fluid, NODES), [], Deadline(AMPLE)).bound


def by_windows(part, jobs):
    return relax(Layout(part), Scope(jobs, [], NODES, True), [], Deadline(AMPLE)).bound


def parts_of(problem):
    return split(problem, Capacity(problem.plant), problem.orders, {})


def bound(problem, method):
    total = 0
    for part in parts_of(problem):
        jobs = [job for job in part.jobs if Layout(part).earliest(job, job.due)]
        total += sum(job.weight for job in part.jobs if job not in jobs)
        total += method(part, jobs) if jobs else 0
    return total


@pytest.fixture(scope="module")
def solved_books():
    drawn = (books.first_plan(seed, orders=7) for seed in range(1000, 1060))
    problems = [replace(problem, max_earliness=problem.max_earliness or 4) for problem in drawn]
    return [(p, brute_force.least_late_weight(p, {}, p.max_earliness)) for p in problems]


@pytest.mark.parametrize("method", [by_intervals, by_selection, by_patterns, by_fluid_windows])
def test_no_bound_is_above_the_optimum_and_most_reach_it(method, solved_books):
    gaps = [optimum - bound(problem, method) for problem, optimum in solved_books]
    assert min(gaps) == 0 and gaps.count(0) > len(gaps) / 2


def test_the_window_model_is_exact(solved_books):
    for problem, optimum in solved_books:
        assert bound(problem, by_windows) == optimum


def test_overloads_that_share_no_order_each_count():
    orders = [board(f"A{due}-{n}", 60, due, available=due) for due in (2, 9) for n in range(2)]
    assert bound(line(*orders), by_intervals) == 2


def test_patterns_prove_that_long_orders_cannot_share_periods_enough():
    # Seven orders of 180 and four of 50 are 14.6 periods of work in 15. The long ones take 14
    # periods, and leave at most 20 units in any of them, so the short ones need two more.
    orders = [board(f"long{n}", 180, 16) for n in range(7)]
    problem = line(*orders, *(board(f"short{n}", 50, 16) for n in range(4)), max_earliness=14)
    assert (bound(problem, by_intervals), bound(problem, by_patterns)) == (0, 1)
    schedule = solve(problem, AMPLE)
    assert (schedule.objective, schedule.status) == (1, "optimal")


@pytest.mark.parametrize(("packing", "stages"), [(200, [(0,), (1,)]), (199, [(0, 1, 2)])])
def test_a_stage_joins_the_lines_only_if_it_could_bind(packing, stages):
    plant = Plant(
        [Stage("a", 100), Stage("b", 100), Stage("pack", packing)],
        [Product(name, {name: 1, "pack": 1}) for name in "ab"],
    )
    problem = Problem(plant, [Order(name, name, 100, 1) for name in "ab"], max_earliness=1)
    assert [part.stages for part in parts_of(problem)] == stages
    assert solve(problem, AMPLE).objective == (packing < 200)
