"""From operations to periods and ticks, worked out on paper."""

from fractions import Fraction

import pytest

from retakt_solver import Operation, Order, Plant, Product, Stage
from retakt_solver.rules.load import Routings

STAGES = [Stage("mill", 16, per_machine=8), Stage("oven", 10)]


def routing(*operations):
    routings = Routings(Plant(STAGES, [Product("P", operations=operations)]))
    return routings.products["P"], routings.capacity


@pytest.mark.parametrize(
    ("operations", "periods"),
    [
        ([Operation("mill", 1), Operation("oven", 1)], [(0,), (0,)]),
        ([Operation("mill", 1, wait=1), Operation("oven", 1, wait=2)], [(1,), (3,)]),
        ([Operation("mill", 5, setup=3)], [(0,)]),
        ([Operation("mill", 6, setup=3), Operation("oven", 1)], [(0, 1), (1,)]),
        ([Operation("oven", 1), Operation(wait=1), Operation(periods=3)], [(0,), (1,), (1, 2, 3)]),
        ([Operation("oven", 5), Operation("oven", 4, setup=1)], [(0,), (0,)]),
        ([Operation("oven", 5), Operation("oven", 4, setup=2)], [(0,), (1,)]),
    ],
)
def test_each_operation_gets_its_periods(operations, periods):
    made, _ = routing(*operations)
    assert [task.periods for task in made.tasks] == periods
    assert made.lead == periods[-1][-1]


def test_a_run_takes_its_setup_and_units_at_each_lag():
    made, _ = routing(Operation("mill", 2, 3), Operation("oven", 1, wait=2), Operation("mill", 1))
    assert made.load(4, True) == [(0, 0, 4), (0, 2, 11), (1, 0, 4)]
    assert made.load(4, False) == [(0, 0, 4), (0, 2, 8), (1, 0, 4)]


def test_a_long_operation_takes_exact_shares_of_its_periods():
    made, capacity = routing(Operation("mill", 20), Operation("oven", 1))
    shares = [Fraction(n, capacity.scale[stage]) for stage, _, n in made.load(1, True)]
    assert shares == [Fraction(20, 3)] * 3 + [1]
    assert made.units(capacity.of, 5, True) == 2


def test_only_a_run_that_follows_without_a_break_skips_the_setups():
    made, _ = routing(Operation("mill", 1, setup=1), Operation("oven", 1, wait=2))
    assert [t for t in range(3, 12) if not made.sets_up(t, {5})] == [6, 7, 8]


def test_a_flow_line_is_its_stages_in_the_order_of_the_plant():
    routings = Routings(Plant(STAGES, [Product("P", {"oven": 2, "mill": 1})]))
    line = routings.of(Order("A", "P", 1, 1))
    assert [(task.operation, task.stage) for task in line.tasks] == [(1, "mill"), (2, "oven")]
    assert (line.lead, line.load(3, True)) == (0, [(0, 0, 3), (1, 0, 6)])
