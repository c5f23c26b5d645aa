import random
from dataclasses import replace

from retakt_solver import Order
from retakt_solver.rules.capacity import Capacity
from retakt_solver.search.unmoved import unmoved
from tests.oracles import books, brute_force, rules
from tests.unit.solver.one_line import board, line

PLANNED = board("A", 70, 4, baseline={3: 70}), board("B", 90, 4, baseline={2: 90})


def shortcut(problem, fixed=None):
    return unmoved(problem, Capacity(problem.plant), rules.open_orders(problem), fixed or {})


def test_a_further_order_takes_the_first_or_last_period_with_room():
    kept = {"A": {3: 70}, "B": {2: 90}}
    assert shortcut(line(*PLANNED, board("N", 30, 4))) == kept | {"N": {3: 30}}
    assert shortcut(line(*PLANNED, board("N", 30, 4), timing="late")) == kept | {"N": {4: 30}}


def test_no_room_a_breakdown_or_a_late_order_calls_for_a_search():
    assert shortcut(line(*PLANNED, board("N", 31, 3))) is None
    assert shortcut(line(*PLANNED, board("N", 5, 4), capacity={2: 80})) is None
    assert shortcut(line(*PLANNED, board("L", 5, 4, baseline={5: 5}))) is None


def test_where_it_answers_brute_force_finds_nothing_better():
    answered = 0
    for seed in range(300):
        problem, draw = books.re_solve(seed, orders=4), random.Random(seed)
        new = Order("new", draw.choice(problem.plant.products).id, 1, draw.randint(2, 7))
        problem = replace(problem, orders=[*(o for o in problem.orders if o.baseline), new])
        pins, kept, going_on = next(rules.fixed_choices(problem))
        fixed = pins | kept | going_on
        if runs := shortcut(problem, fixed):
            best = brute_force.least_costs(problem, fixed, problem.max_earliness)
            assert rules.fits(problem, runs) and brute_force.costs(problem, runs) == best, seed
            answered += 1
    assert answered > 50
