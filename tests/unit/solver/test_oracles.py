"""The oracles themselves, against figures worked out on paper and against each other."""

import random
from dataclasses import replace

import pytest

from retakt_solver import Operation, Order, Plant, Problem, Product, Schedule, Stage
from tests.oracles import brute_force, literal, routings, rules
from tests.unit.solver.one_line import board, line, rush

PLAN = {"A2": {2: 70}, "A4": {3: 50}, "A5": {5: 100, 6: 50}, "A6": {6: 40}, "A7": {7: 80}}
PLAN |= {"R1": {4: 90}}


@pytest.mark.parametrize(("policy", "late"), [("REALL", 0), ("REMAT", 1), ("RENON", 1)])
def test_both_oracles_solve_the_worked_example(policy, late):
    problem = rush(policy)
    ((_, kept, _),) = rules.fixed_choices(problem)
    assert brute_force.optimum(problem, kept) == (late, 2)
    assert literal.solve(problem, kept).objective == late


def test_the_worked_example_has_the_least_costs():
    problem = rush("REALL")
    assert brute_force.least_costs(problem, {}, 2) == brute_force.costs(problem, PLAN)
    assert brute_force.costs(problem, PLAN) == (0, 0.25, 140 + 150 + 800 + 240 + 560 + 360)


@pytest.mark.parametrize(
    ("runs", "fault"),
    [
        ({}, None),
        ({"A4": {2: 50}}, "over capacity"),
        ({"A7": {7: 40, 8: 40}}, "A7 has no valid placement"),
        ({"A7": {3: 80}}, "A7 has no valid placement"),
        ({"A6": {9: 40}}, "wrong late orders"),
    ],
)
def test_the_rules_find_a_planted_fault(runs, fault):
    found = rules.faults(rush("REALL"), Schedule(PLAN | runs, 2, 9, 0, 0))
    assert fault in found if fault else not found


@pytest.mark.slow
def test_the_literal_model_agrees_with_brute_force_on_first_plans():
    for seed in range(10):
        draw = random.Random(seed)
        sizes = [draw.choice([30, 50, 60, 90, 120]) for _ in range(6)]
        orders = [board(f"A{n}", size, draw.randint(2, 5)) for n, size in enumerate(sizes)]
        problem = replace(line(*orders), now=1, max_earliness=None)
        assert literal.expresses(problem)
        found = literal.solve(problem, {}, horizon=14)
        assert (found.objective, found.max_earliness) == brute_force.optimum(problem, {}), seed


def frames():
    """The routed example of docs/model.md, in minutes."""
    frame = Product("frame", operations=[Operation("cut", 6, 60), Operation("paint", 1, wait=2)])
    orders = [
        Order("F1", "frame", 70, 3),
        Order("F2", "frame", 150, 6),
        Order("F3", "frame", 30, 2),
    ]
    return Problem(
        Plant([Stage("cut", 480), Stage("paint", 480)], [frame]), orders, max_earliness=2
    )


def test_the_rules_give_the_routed_example():
    problem, plan = frames(), {"F1": {3: 70}, "F2": {5: 70, 6: 80}, "F3": {4: 30}}
    cut = [rules.load(problem, plan)["cut", period] for period in (1, 2, 3, 4)]
    assert cut == [480, 240, 480, 480]
    assert list(rules.placements(problem, problem.orders[1], [5])) == [{5: 70, 6: 80}]
    assert brute_force.least_costs(problem, {}, 2) == brute_force.costs(problem, plan)
    # Only F3 is late, by two periods.
    assert brute_force.least_steady_cost(replace(problem, objective="steady"), {}, 2) == 10 + 2


def test_a_long_operation_is_spread_and_a_repeated_stage_waits_for_room():
    jig = Order("X", "jig", 1, 8, operations=[Operation("cut", 1200)])
    assert routings.order_load(frames(), jig, {7: 1}, {}) == {("cut", t): 400 for t in (5, 6, 7)}
    twice = replace(jig, operations=[Operation("cut", 300), Operation("cut", 200)])
    assert routings.order_load(frames(), twice, {7: 1}, {}) == {("cut", 6): 300, ("cut", 7): 200}


def test_the_window_is_never_shorter_than_the_order():
    nine_days = Order("long", "frame", 70 + 8 * 80, due=90)
    assert rules.first_period(frames(), nine_days, 5) == 82
    assert rules.first_period(frames(), nine_days, 5, widened=False) == 85
