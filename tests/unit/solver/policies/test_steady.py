from dataclasses import replace

import pytest

from retakt_solver import solve
from tests.unit.solver.one_line import board, line


def steady(*orders, **settings):
    return line(*orders, **{"objective": "steady", "move_cost": 1} | settings)


OVERDUE, URGENT = board("A", 100, 1, baseline={2: 100}), board("N", 100, 2, weight=50)


def test_an_overdue_order_waits_under_fewest_late_and_slips_no_further_if_steady():
    assert solve(line(OVERDUE, URGENT)).runs["A"] == {3: 100}
    assert solve(steady(OVERDUE, URGENT)).runs == {"A": {2: 100}, "N": {3: 100}}


@pytest.mark.parametrize(
    "problem",
    [
        steady(OVERDUE, replace(URGENT, pin={2: 100})),
        steady(OVERDUE, capacity={2: 0}),
        steady(replace(OVERDUE, changed=True), URGENT),
    ],
)
def test_only_a_pin_lost_capacity_or_a_change_lets_it_slip(problem):
    assert solve(problem).runs["A"] == {3: 100}


def test_an_overdue_order_that_lost_its_day_takes_an_earlier_one_rather_than_slip():
    problem = steady(replace(OVERDUE, baseline={3: 100}), URGENT, capacity={3: 0})
    assert solve(problem).runs == {"A": {2: 100}, "N": {4: 100}}


def test_the_cost_prices_late_orders_their_delay_and_the_moves():
    orders = board("A", 60, 1, weight=2), board("B", 60, 4, baseline={2: 60})
    schedule = solve(steady(*orders, late_cost=7, move_cost=0.5))
    assert (schedule.runs, schedule.cost) == ({"A": {2: 60}, "B": {3: 60}}, 2 * (7 + 1) + 0.5)
    assert solve(line(*orders)).cost is None


@pytest.mark.parametrize(("previous", "period"), [(None, 3), ({4: 60}, 4), ({}, 2)])
def test_moves_are_counted_from_the_previous_revision(previous, period):
    schedule = solve(steady(board("A", 60, 4, baseline={3: 60}, previous=previous)))
    assert (schedule.runs, schedule.cost) == ({"A": {period: 60}}, 0)


def test_an_order_that_is_not_worth_a_move_stays_late_and_says_so():
    schedule = solve(steady(board("A", 60, 3, baseline={4: 60}), late_cost=1, move_cost=3))
    assert (schedule.runs, schedule.late["A"].cause) == ({"A": {4: 60}}, "move_cost")
    assert (schedule.objective, schedule.bound, schedule.status) == (1, 0, "feasible")
