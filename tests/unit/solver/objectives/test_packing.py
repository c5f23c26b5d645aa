"""The methods for bin packing, each on its own, against brute force and planted optima."""

import random
from dataclasses import replace

import pytest

from retakt_solver import CapacityException, Operation, Order, Plant, Problem, Product, Stage, solve
from retakt_solver.instance.parts import split
from retakt_solver.milp.covering import least_cover
from retakt_solver.objectives.packing import Packing
from retakt_solver.policies.fixing import fix
from tests.oracles import brute_force, rules
from tests.unit.solver.bounds.test_each_bound import AMPLE, Blind
from tests.unit.solver.one_line import board, line


def items(seed):
    """Orders of one unit on two stages, with setups, a wait at the end, and short days."""
    draw = random.Random(seed)
    stages = [Stage(s, 20, [CapacityException(2, 2, draw.randint(8, 20))]) for s in "ab"]
    orders = []
    for number in range(7):
        work = [Operation(s, draw.randint(1, 12), setup=draw.randint(0, 3)) for s in "ab"]
        work += [Operation(wait=1)] * draw.randint(0, 1)
        terms = {"weight": draw.randint(1, 30), "operations": work}
        orders.append(Order(f"A{number}", "part", 1, draw.randint(2, 3), **terms))
    return Problem(Plant(stages, []), orders, max_earliness=3)


@pytest.fixture(scope="module")
def solved_books():
    return [(p, brute_force.least_late_weight(p, {}, 3)) for p in map(items, range(20))]


def packed(problem):
    (part,) = split(fix(problem, least_cover, AMPLE).free)
    return (blind := Blind(part)), Packing.of(blind)


def test_column_generation_gives_a_true_bound(solved_books):
    gaps = []
    for problem, optimum in solved_books:
        blind, packing = packed(problem)
        packing.column_generation(blind)
        gaps.append(optimum - blind.bound)
    assert min(gaps) == 0 and gaps.count(0) > len(gaps) / 2


def test_the_set_packing_model_is_exact_from_any_incumbent(solved_books):
    for problem, optimum in solved_books:
        for above in (1, 100):
            blind, packing = packed(problem)
            blind.weight = optimum + above
            packing.column_generation(blind)
            packing.set_packing_model(blind)
            assert (blind.bound, blind.weight) == (optimum, optimum)


def test_ten_days_cut_into_orders_are_put_together_again():
    draw, sizes = random.Random(1), []
    for _ in range(10):
        cuts = [0, *sorted(draw.sample(range(1, 1000), 3)), 1000]
        sizes += map(int.__sub__, cuts[1:], cuts)
    # An order weighs as much as it is large, and one is too many.
    products = [Product(f"P{n}", {"line": size}) for n, size in enumerate([*sizes, 137])]
    orders = [Order(p.id, p.id, 1, 10, weight=p.ticks["line"]) for p in products]
    problem = Problem(Plant([Stage("line", 1000)], products), orders, max_earliness=10)
    schedule = solve(problem, AMPLE)
    assert (schedule.objective, schedule.status) == (137, "optimal")
    assert not rules.faults(problem, schedule)


def test_thirty_orders_of_over_a_third_of_a_day_need_fifteen_days():
    problem = line(*(board(f"A{n}", 34 + n // 2, 40) for n in range(30)))
    schedule = solve(replace(problem, max_earliness=None), AMPLE)
    assert (schedule.max_earliness, schedule.status) == (14, "optimal")
