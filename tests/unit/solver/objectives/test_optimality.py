"""`solve` against brute force, the paper's own equations, and books with a planted optimum."""

from dataclasses import replace
from itertools import count, islice

import pytest

from retakt_solver import Order, solve
from tests.oracles import books, brute_force, literal, rules
from tests.unit.solver.planted import DAY, full_bins, full_line

AMPLE = 240


@pytest.mark.parametrize("first", range(0, 300, 75))
@pytest.mark.slow
def test_the_late_weight_and_the_earliness_are_those_of_brute_force(first):
    for seed in range(first, first + 75):
        problem = books.any_book(seed, orders=7)
        schedule = solve(problem, AMPLE)
        assert not rules.faults(problem, schedule), seed
        assert not rules.left_waiting(problem, schedule), seed
        expected = brute_force.optimum(problem, rules.fixed_in(problem, schedule))
        assert (schedule.objective, schedule.max_earliness) == expected, seed
        assert schedule.status == "optimal", seed


@pytest.mark.slow
def test_with_no_time_the_bounds_are_still_true_and_no_late_order_waits():
    for seed in range(300):
        problem = books.any_book(seed)
        if len([*rules.fixed_choices(problem)]) > 1:
            continue  # Which orders to free is itself a search.
        schedule = solve(problem, 0)
        assert not rules.faults(problem, schedule), seed
        assert not rules.left_waiting(problem, schedule), seed
        best = brute_force.optimum(problem, rules.fixed_in(problem, schedule))
        assert schedule.bound <= best[0], seed
        if schedule.status == "optimal":
            assert (schedule.objective, schedule.max_earliness) == best, seed


@pytest.mark.slow
def test_the_tie_breaks_are_those_of_brute_force_on_nearly_every_small_book():
    third = fourth = 0
    for seed in range(100):
        problem = books.any_book(seed, orders=5)
        schedule = solve(problem, AMPLE)
        fixed = rules.fixed_in(problem, schedule)
        least = brute_force.least_costs(problem, fixed, schedule.max_earliness)
        ours = brute_force.costs(problem, schedule.runs)
        assert ours >= least, seed
        third += ours[:2] == least[:2]
        fourth += ours == least
    assert third >= 97 and fourth >= 93


def as_in_the_paper(problem):
    """No downtime, and no order split unless it must be."""
    stages = [replace(stage, exceptions=()) for stage in problem.plant.stages]
    orders = [replace(order, max_periods=1) for order in problem.orders]
    return replace(problem, plant=replace(problem.plant, stages=stages), orders=orders)


@pytest.mark.slow
def test_the_papers_own_equations_give_the_same_optimum():
    drawn = (books.re_solve(n, 12, False) if n % 3 else books.first_plan(n, 12) for n in count())
    same = 0
    for problem in islice(filter(literal.expresses, map(as_in_the_paper, drawn)), 15):
        schedule = solve(problem, AMPLE)
        fixed = rules.fixed_in(problem, schedule)
        theirs = literal.solve(problem, fixed, AMPLE, horizon=schedule.horizon_end)
        assert theirs.proven and schedule.status == "optimal"
        optima = [(each.objective, each.max_earliness) for each in (theirs, schedule)]
        # The paper's portions may be fractions of a unit, and with those it can do better.
        assert optima[0] == optima[1] or (
            optima[0] < optima[1] and optima[1] == brute_force.optimum(problem, fixed)
        )
        same += optima[0] == optima[1]
    assert same >= 12


@pytest.mark.parametrize(("per_period", "idle"), [(4, 300), (12, 20), (100, 0)])
def test_a_line_that_is_full_for_weeks_has_nothing_late(per_period, idle):
    problem = full_line(per_period, periods=20, per_period=per_period, idle=idle)
    schedule = solve(problem, AMPLE)
    assert schedule.objective == 0 and rules.fits(problem, schedule.runs)


def test_one_more_day_of_work_on_a_full_line_makes_only_that_order_late():
    problem = full_line(3, periods=20, per_period=12, idle=20)
    problem = replace(problem, orders=[*problem.orders, Order("extra", "board", DAY, due=12)])
    schedule = solve(problem, AMPLE)
    assert (schedule.late.keys(), schedule.status) == ({"extra"}, "optimal")


@pytest.mark.parametrize("seed", range(3))
def test_orders_that_fill_eight_periods_of_three_stages_start_seven_periods_early(seed):
    schedule = solve(full_bins(seed, periods=8, per_period=3, stages=3), AMPLE)
    assert (schedule.objective, schedule.max_earliness, schedule.status) == (0, 7, "optimal")


def test_even_with_no_time_an_overloaded_line_gives_up_its_large_orders():
    # Each period can make one order of a day's work or ten of a tenth of it.
    orders = [
        Order(f"O{due}-{number}", "board", DAY // 10 if number else DAY, due, available=due)
        for due in range(1, 11)
        for number in range(11)
    ]
    assert solve(replace(full_line(0, 1, 2), orders=orders), 0).objective == 10
