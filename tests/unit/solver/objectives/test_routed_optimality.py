"""`solve` against brute force, on books with routings and under the steady objective."""

from dataclasses import replace

import pytest

from retakt_solver import solve
from tests.oracles import books, brute_force, routed_books, rules

AMPLE = 240


@pytest.mark.slow
def test_routed_books_have_the_late_weight_and_the_earliness_of_brute_force():
    for seed in range(120):
        problem = routed_books.any_book(seed)
        schedule = solve(problem, AMPLE)
        assert not rules.faults(problem, schedule), seed
        assert not rules.left_waiting(problem, schedule), seed
        expected = brute_force.optimum(problem, rules.fixed_in(problem, schedule))
        assert (schedule.objective, schedule.max_earliness) == expected, seed
        assert schedule.status == "optimal", seed


@pytest.mark.parametrize("routed", [False, True], ids=["flow line", "routed"])
@pytest.mark.slow
def test_the_steady_cost_is_that_of_brute_force(routed):
    for seed in range(40):
        problem = routed_books.any_book(seed, 4) if routed else books.re_solve(seed, 5, False)
        problem = replace(problem, objective="steady", late_cost=[0, 2.5, 10][seed % 3])
        schedule = solve(problem, AMPLE)
        assert not rules.faults(problem, schedule), seed
        fixed, plan = rules.fixed_in(problem, schedule), rules.plan_of(problem, schedule)
        fewest_late, earliness = brute_force.optimum(problem, fixed)
        assert schedule.max_earliness == earliness, seed
        assert schedule.bound <= fewest_late, seed
        least = brute_force.least_steady_cost(problem, fixed, earliness)
        assert schedule.cost == brute_force.steady_cost(problem, plan) == least, seed
        for order in problem.orders:
            if last := rules.deadline(problem, order):
                assert max(plan[order.id]) <= last, seed
