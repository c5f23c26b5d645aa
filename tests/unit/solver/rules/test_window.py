import pytest

from retakt_solver import Operation, solve
from retakt_solver.policies.fixing import fix
from tests.oracles import routed_books, rules
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, one_off, shop
from tests.unit.solver.one_line import board, line


def only(problem):
    [order] = fix(problem).orders.values()
    return order


def test_the_window_is_never_shorter_than_the_order():
    schedule = solve(line(board("A", 900, 80), max_earliness=5))
    assert (schedule.runs, schedule.late) == ({"A": dict.fromkeys(range(72, 81), 100)}, {})


def test_a_chosen_max_earliness_holds_the_order_without_that_widening():
    assert solve(line(board("A", 900, 80), max_earliness=None)).max_earliness == 8


def test_the_span_is_that_of_the_whole_quantity_however_much_is_left():
    order = only(line(board("A", 500, 20, made={1: 100}, done_elsewhere=350)))
    assert (order.left, order.span, order.first(2)) == (50, 5, 16)


def test_the_first_run_sets_up_and_the_next_does_not():
    order = only(shop(frames("F", 150, 9), lot=100))
    assert (order.span, order.first(2), order.shape(7)) == (2, 7, {7: 70, 8: 75})


def test_a_run_that_follows_one_in_process_makes_more():
    order = only(shop(frames("F", 150, 9, in_process=[cut_in(1, 70)])))
    assert [order.fault({t: 80}, 0) for t in (4, 5, 6, 7)] == [None, None, None, "shape"]


def test_the_runs_of_a_long_operation_wait_for_each_other():
    order = only(shop(one_off("X", 2, 20, Operation("cut", 20 * HOUR))))
    assert (order.span, order.shape(10)) == (4, {10: 1, 13: 1})


@pytest.mark.parametrize("seed", range(0, 120, 20))
def test_windows_and_shapes_equal_those_of_the_plain_rules(seed):
    for problem in map(routed_books.any_book, range(seed, seed + 20)):
        for order in fix(problem).orders.values():
            first = order.first(problem.max_earliness)
            assert first == rules.first_period(problem, order.order, problem.max_earliness)
            for start in range(first, first + 3):
                if shape := order.shape(start):
                    plain = rules.least_portions(problem, order.order, start)
                    assert shape == dict(list(plain.items())[: order.left])
