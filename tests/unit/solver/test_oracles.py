"""The oracles themselves, against figures worked out on paper and against each other."""

import random
from dataclasses import replace

import pytest

from retakt_solver import Schedule
from tests.oracles import brute_force, literal, rules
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


def test_the_literal_model_agrees_with_brute_force_on_first_plans():
    for seed in range(10):
        draw = random.Random(seed)
        sizes = [draw.choice([30, 50, 60, 90, 120]) for _ in range(6)]
        orders = [board(f"A{n}", size, draw.randint(2, 5)) for n, size in enumerate(sizes)]
        problem = replace(line(*orders), now=1, max_earliness=None)
        assert literal.expresses(problem)
        found = literal.solve(problem, {}, horizon=14)
        assert (found.objective, found.max_earliness) == brute_force.optimum(problem, {}), seed
