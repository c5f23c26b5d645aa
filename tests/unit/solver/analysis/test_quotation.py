import random
from dataclasses import replace

import pytest

from retakt_solver import Operation, Order, Quote, quote, solve
from retakt_solver.solve import in_effect
from tests.oracles import books, brute_force, routed_books, rules
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, shop
from tests.unit.solver.one_line import board, line, rush

AMPLE = 600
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


def test_an_order_longer_than_max_earliness_gets_a_date():
    assert quote(line(max_earliness=5), "board", 900, available=72) == Quote(80, True)


def test_a_quote_counts_the_lead_the_setup_and_the_runs_in_process():
    assert [quote(shop(), "frame", units).due for units in (70, 71, 150, 151)] == [4, 5, 5, 6]
    painting = frames("A", 70, 4, in_process=[cut_in(1, 70, painted=4)])
    assert [quote(shop(painting), "frame", units).due for units in (30, 31)] == [4, 5]


def test_a_one_off_part_is_quoted_by_its_own_routing():
    assert quote(shop(), "jig", 1, operations=[Operation("cut", 20 * HOUR)]) == Quote(4, True)
    unknown = quote(shop(), "jig", 1, operations=[Operation("weld", HOUR)])
    assert unknown == Quote(None, True, "unknown_stage")


@pytest.mark.parametrize(("move_cost", "due"), [(1, 2), (12, 3)])
def test_a_steady_plant_quotes_a_date_that_needs_a_move_only_if_it_would_make_it(move_cost, due):
    """A day late costs the new order 10 + 1."""
    planned = board("A", 60, 4, baseline={2: 60})
    problem = line(planned, objective="steady", move_cost=move_cost)
    assert quote(problem, "board", 60) == Quote(due, True)


def test_a_steady_plant_with_no_change_is_asked_about_its_previous_revision():
    late = board("A", 60, 3, baseline={4: 60}, previous={4: 60})
    problem = line(late, objective="steady", move_cost=1)
    assert (solve(problem).late, in_effect(problem, 30).runs) == ({}, {"A": {4: 60}})
    pending = replace(problem, orders=[late, board("N", 10, 9)])
    assert in_effect(pending, 30).runs == solve(pending).runs


def enquiry(problem, seed):
    draw = random.Random(seed)
    order = Order("B", draw.choice(problem.plant.products).id, 1, 1)
    day = min(12, rules.most_units(problem, order))
    quantity = draw.randint(1, draw.choice([1, 1, 3]) * day)
    order = replace(order, quantity=quantity, max_periods=draw.choice([1, 1, 2]))
    return order, {"product": order.product, "quantity": quantity, "max_periods": order.max_periods}


@pytest.mark.parametrize(
    ("book", "count"), [(books.any_book, 30), (routed_books.any_book, 15)], ids=["flow", "routed"]
)
@pytest.mark.slow
def test_a_quoted_date_holds_when_the_order_is_placed_and_no_earlier_one_would(book, count):
    by_moving_others = 0
    for seed in range(count):
        problem = book(seed, 5)
        (order, terms), schedule = enquiry(problem, seed), solve(problem, AMPLE)
        answer = quote(problem, **terms, schedule=schedule, time_limit=AMPLE)

        on_time, fixed = {*schedule.runs} - {*schedule.late}, rules.fixed_in(problem, schedule)
        earliest = brute_force.earliest_due(problem, fixed, on_time, order, last=60)
        assert (answer.due, answer.exact) == (earliest, True), seed
        orders = [*problem.orders, replace(order, due=answer.due)]
        placed = solve(replace(problem, orders=orders), AMPLE)
        assert order.id not in placed.late and placed.objective == schedule.objective, seed
        safe = quote(problem, **terms, schedule=schedule, time_limit=0).due
        assert safe >= answer.due, seed
        by_moving_others += safe > answer.due
    assert by_moving_others


@pytest.mark.slow
def test_a_steady_quote_holds_whether_the_order_comes_alone_or_with_the_other_changes():
    for seed in range(3):
        problem = replace(routed_books.shop_floor(seed), objective="steady")
        (order, terms), before = enquiry(problem, seed), solve(problem, AMPLE)
        order = replace(order, due=quote(problem, **terms, schedule=before, time_limit=AMPLE).due)
        planned = [replace(o, previous=before.runs.get(o.id, {})) for o in problem.orders]
        alone = solve(replace(problem, orders=[*planned, order]), AMPLE)
        bunched = solve(replace(problem, orders=[*problem.orders, order]), AMPLE)
        assert order.id in alone.runs and alone.late.keys() <= before.late.keys(), seed
        assert order.id not in bunched.late, seed
