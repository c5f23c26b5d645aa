"""`solve` on books that can be worked out on paper."""

import subprocess
import sys
from dataclasses import replace

import pytest

from retakt_solver import Order, Plant, Problem, Product, Stage, solve
from retakt_solver.model.problem import MAX_HORIZON
from tests.oracles import rules
from tests.unit.solver.one_line import board, line, rush
from tests.unit.solver.planted import full_line

AMPLE = 240


def test_the_first_plan_of_the_worked_example():
    terms = [(40, 1), (70, 3), (60, 3), (50, 3), (150, 6), (40, 8), (80, 9)]
    orders = [board(f"A{number}", *own) for number, own in enumerate(terms, 1)]
    schedule = solve(line(*orders, now=1, max_earliness=None), AMPLE)
    assert (schedule.objective, schedule.max_earliness, schedule.status) == (0, 2, "optimal")
    assert schedule.runs == {
        "A1": {1: 40},
        "A2": {2: 70},
        "A3": {1: 60},
        "A4": {3: 50},
        "A5": {4: 100, 5: 50},
        "A6": {6: 40},
        "A7": {7: 80},
    }


@pytest.mark.parametrize(
    ("policy", "moved", "late"),
    [
        ("REALL", {"R1": {4: 90}, "A5": {5: 100, 6: 50}}, 0),
        ("REMAT", {"R1": {6: 90}, "A6": {8: 40}}, 1),
        ("RENON", {"R1": {8: 90}}, 1),
    ],
)
def test_the_rush_order_of_the_worked_example(policy, moved, late):
    problem = rush(policy)
    schedule = solve(problem, AMPLE)
    assert schedule.runs == {order.id: order.baseline for order in problem.orders} | moved
    assert (schedule.objective, schedule.status) == (late, "optimal")


def test_an_order_due_yesterday_is_planned_from_now_and_counted_late():
    schedule = solve(line(board("A", 30, due=4), now=5), AMPLE)
    assert (schedule.runs, schedule.objective, schedule.status) == ({"A": {5: 30}}, 1, "optimal")


def test_two_and_a_half_days_of_work_run_in_three_consecutive_periods():
    assert solve(line(board("A", 250, due=4)), AMPLE).runs == {"A": {2: 100, 3: 100, 4: 50}}


def test_a_long_order_passes_over_a_day_without_capacity():
    schedule = solve(line(board("A", 200, due=4), capacity={3: 0}), AMPLE)
    assert schedule.runs == {"A": {2: 100, 4: 100}}


def test_late_timing_makes_an_order_as_late_as_it_can_and_a_late_one_at_once():
    schedule = solve(line(board("A", 150, due=6), board("B", 10, due=1), timing="late"), AMPLE)
    assert schedule.runs == {"A": {5: 50, 6: 100}, "B": {2: 10}}


def test_the_lighter_orders_are_the_late_ones():
    orders = board("heavy", 90, 2, weight=3), board("A", 50, 2), board("B", 50, 2)
    assert solve(line(*orders), AMPLE).late.keys() == {"A", "B"}


def test_an_order_that_can_never_be_made_blocks_no_other():
    plant = Plant(
        [Stage("line", 100), Stage("oven", 0), Stage("unvisited", 5)],
        [Product("board", {"line": 1}), Product("cake", {"line": 1, "oven": 1})],
    )
    orders = [
        Order("far", "board", 1, due=2_900_000),
        Order("huge", "board", 10**12, due=3),
        Order("cake", "cake", 1, due=3),
        Order("what", "unheard of", 1, due=3),
        Order("fine", "board", 100, due=1),
    ]
    schedule = solve(Problem(plant, orders, max_earliness=2), AMPLE)
    assert schedule.unplanned == {
        "far": "beyond_horizon",
        "huge": "beyond_horizon",
        "cake": "no_capacity",
        "what": "unknown_product",
    }
    assert (schedule.runs, schedule.objective, schedule.status) == (
        {"fine": {1: 100}},
        0,
        "optimal",
    )


def test_of_two_orders_that_each_need_most_of_the_horizon_one_is_unplanned():
    orders = [board(name, 70 * MAX_HORIZON, due=3) for name in "AB"]
    schedule = solve(line(*orders), AMPLE)
    assert len(schedule.runs) == 1 and [*schedule.unplanned.values()] == ["beyond_horizon"]


def test_a_product_that_visits_no_stage_is_made_at_once():
    problem = Problem(
        Plant([Stage("line", 1)], [Product("pdf", {})]), [Order("A", "pdf", 10**9, 1)]
    )
    assert solve(problem, AMPLE).runs == {"A": {1: 10**9}}


def test_nothing_more_is_made_of_an_order_cut_below_what_is_made():
    assert solve(line(board("A", 30, 3, made={1: 50}, changed=True)), AMPLE).runs == {}


@pytest.mark.parametrize("half", [5_000_000, 5 * 10**14])
@pytest.mark.parametrize("periods", [1, 2])
def test_loads_one_tick_over_capacity_never_share_a_period(half, periods):
    ticks = [half, *[half + 1] * periods]
    products = [Product(f"P{n}", {"line": own}) for n, own in enumerate(ticks)]
    orders = [Order(product.id, product.id, 1, due=periods) for product in products]
    schedule = solve(Problem(Plant([Stage("line", 2 * half)], products), orders), AMPLE)
    assert len({min(runs) for runs in schedule.runs.values()}) == len(orders)
    assert (schedule.objective, schedule.status) == (1, "optimal")


@pytest.mark.parametrize("max_earliness", [None, 2])
def test_an_empty_book_is_a_normal_schedule(max_earliness):
    schedule = solve(line(now=7, max_earliness=max_earliness), AMPLE)
    assert (schedule.runs, schedule.horizon_end, schedule.status) == ({}, 7, "optimal")


def test_a_book_in_which_every_order_is_fixed_is_a_normal_schedule():
    orders = board("A", 10, 2, baseline={3: 10}), board("B", 90, 5, baseline={5: 90})
    schedule = solve(line(*orders, policy="RENON"), AMPLE)
    assert schedule.runs == {"A": {3: 10}, "B": {5: 90}}
    assert (schedule.objective, schedule.status) == (1, "optimal")


@pytest.mark.parametrize("max_earliness", [None, 4])
@pytest.mark.parametrize("time_limit", [0, 0.001])
def test_next_to_no_time_gives_a_valid_schedule_and_no_false_proof(time_limit, max_earliness):
    problem = replace(full_line(1, periods=50, per_period=10), max_earliness=max_earliness)
    schedule = solve(problem, time_limit)
    assert not rules.faults(problem, schedule)
    assert schedule.bound == 0 and (schedule.earliness_bound or 0) <= 4
    assert schedule.status == "feasible" or not schedule.objective


def test_with_no_time_neither_highs_nor_numba_is_loaded(pytestconfig):
    program = (
        "import sys; from retakt_solver import solve;"
        "from tests.unit.solver.planted import full_line;"
        "assert solve(full_line(1, 10, 4), 0).objective;"
        "assert not {'pyomo', 'highspy', 'numba'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=pytestconfig.rootpath)


def test_a_long_search_reports_valid_schedules_on_the_way():
    problem = line(*(board(f"A{number}", 60, due=4) for number in range(5)))
    reported = []
    schedule = solve(problem, AMPLE, report=reported.append)
    assert (reported[0].bound, schedule.bound, schedule.objective) == (0, 2, 2)
    assert not any(rules.faults(problem, each) for each in reported)
    assert schedule.runs == solve(problem, AMPLE).runs
