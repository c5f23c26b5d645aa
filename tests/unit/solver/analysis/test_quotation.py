import random
from dataclasses import replace

import pytest

from retakt_solver import Order, Quote, quote, solve
from tests.oracles import books, brute_force, rules
from tests.unit.solver.one_line import board, line, rush

TOO_LARGE = Quote(None, True, "too_large")


def before_the_rush(policy):
    return replace(rush(policy), orders=rush(policy).orders[:-1])


@pytest.mark.parametrize(("policy", "due"), [("REALL", 4), ("REMAT", 6), ("RENON", 8)])
def test_the_quote_for_the_rush_order_is_the_day_on_which_each_policy_makes_it(policy, due):
    assert quote(before_the_rush(policy), "board", 90) == Quote(due, exact=True)


def test_a_settled_plan_may_still_move_for_the_new_order():
    assert quote(replace(before_the_rush("REALL"), settled=True), "board", 90).due == 4


def test_without_time_to_search_the_date_is_only_safe():
    assert quote(before_the_rush("REALL"), "board", 90, time_limit=0) == Quote(8, exact=False)


def test_a_late_order_makes_way_for_the_new_one():
    assert quote(line(board("A", 100, 1)), "board", 100) == Quote(2, exact=True)


def test_an_unproven_plan_gives_no_exact_quote():
    problem = line(board("A", 60, 2), board("B", 60, 2))
    assert quote(problem, "board", 50, schedule=replace(solve(problem), bound=0)) == Quote(3, False)


def test_material_and_splitting_count():
    problem = line(board("A", 60, 2), board("B", 60, 3))
    assert quote(problem, "board", 80).due == 4
    assert quote(problem, "board", 80, max_periods=2).due == 3
    assert quote(problem, "board", 10, available=7).due == 7


@pytest.mark.parametrize(
    ("problem", "product", "quantity", "expected"),
    [
        (line(), "board", 300, Quote(4, True)),
        (line(), "board", 301, Quote(5, True)),
        (line(capacity={4: 0}), "board", 301, Quote(8, True)),
        (line(capacity=dict.fromkeys(range(2, 3700, 3), 0)), "board", 301, TOO_LARGE),
        (line(max_earliness=None), "board", 30_100, Quote(302, True)),
        (line(), "board", 10**15, Quote(None, True, "beyond_horizon")),
        (line(max_earliness=None), "board", 10**15, Quote(None, True, "beyond_horizon")),
        (line(), "bored", 1, Quote(None, True, "unknown_product")),
    ],
)
def test_an_order_that_no_window_holds_gets_no_date_and_the_cause(
    problem, product, quantity, expected
):
    assert quote(problem, product, quantity) == expected


@pytest.mark.parametrize("quantity", [0, -5, 2.5])
def test_a_quantity_must_be_a_positive_whole_number(quantity):
    with pytest.raises(ValueError, match="quantity must be"):
        quote(line(), "board", quantity)


def test_a_quoted_date_holds_when_the_order_is_placed_and_no_earlier_one_would():
    dated = by_moving_others = 0
    for seed in range(150):
        problem, draw = books.any_book(seed), random.Random(seed)
        order = Order("new", draw.choice(problem.plant.products).id, 1, 1)
        quantity = draw.randint(1, draw.choice([1, 1, 3]) * rules.most_units(problem, order))
        order = replace(order, quantity=quantity, max_periods=draw.choice([1, 1, 2]))
        terms = {"product": order.product, "quantity": quantity, "max_periods": order.max_periods}
        answer, schedule = quote(problem, **terms), solve(problem)

        on_time, fixed = {*schedule.runs} - {*schedule.late}, rules.fixed_in(problem, schedule)
        earliest = brute_force.earliest_due(problem, fixed, on_time, order, last=30)
        assert (answer.due, answer.exact) == (earliest, True), seed
        if answer.due:
            orders = [*problem.orders, replace(order, due=answer.due)]
            placed = solve(replace(problem, orders=orders))
            assert "new" not in placed.late and placed.objective == schedule.objective, seed
            safe = quote(problem, **terms, schedule=schedule, time_limit=0).due
            assert safe >= answer.due, seed
            dated += 1
            by_moving_others += safe > answer.due
    assert dated > 100 and by_moving_others > 5
