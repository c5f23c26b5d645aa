"""The same input gives the same schedule, and the plan moves no more than it must."""

import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest

from retakt_solver import Order, solve
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.rules.capacity import Capacity
from tests.oracles import books, routed_books
from tests.unit.solver.one_line import board, line
from tests.unit.solver.planted import DAY, full_bins, full_line

AMPLE = 240


def rolled_on(problem, *new):
    """The same book as a re-solve, with its own schedule as the baseline."""
    runs = solve(problem, AMPLE).runs
    orders = [replace(order, baseline=runs[order.id]) for order in problem.orders]
    return replace(problem, orders=[*orders, *new])


def moved(problem, schedule):
    return {o.id for o in problem.orders if o.baseline and schedule.runs[o.id] != o.baseline}


def samples():
    yield from (books.any_book(seed, orders=8) for seed in range(10))
    yield from (routed_books.any_book(seed) for seed in range(5))
    yield full_bins(0, periods=6, per_period=3, stages=3)
    yield rolled_on(full_line(0, 10, 12, idle=500), Order("rush", "board", DAY // 3, due=8))


@pytest.mark.slow
def test_the_schedule_does_not_depend_on_the_hash_seed(pytestconfig):
    program = (
        "from retakt_solver import solve;"
        "from tests.unit.solver.objectives.test_stability import samples;"
        f"print([solve(problem, {AMPLE}).runs for problem in samples()])"
    )
    other = {"PYTHONHASHSEED": "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"}
    command, root = [sys.executable, "-c", program], pytestconfig.rootpath
    printed = subprocess.check_output(command, cwd=root, env=os.environ | other, text=True)
    assert printed.strip() == str([solve(problem, AMPLE).runs for problem in samples()])


def test_the_schedule_does_not_depend_on_the_order_of_the_book():
    for problem in samples():
        shuffled = random.Random(0).sample(problem.orders, len(problem.orders))
        assert solve(replace(problem, orders=shuffled), AMPLE).runs == solve(problem, AMPLE).runs


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("timing", ["early", "late"])
def test_small_orders_that_fit_move_nothing(count, timing):
    small = [Order(f"small{number}", "board", 5, due=20) for number in range(count)]
    problem = rolled_on(full_line(0, 20, 12, idle=1_000), *small)
    schedule = solve(replace(problem, timing=timing), AMPLE)
    assert not moved(problem, schedule) and (schedule.objective, schedule.status) == (0, "optimal")


def test_one_large_order_makes_way_rather_than_five_small_ones():
    small = [board(f"small{number}", 10, 3, baseline={2: 10}) for number in range(5)]
    problem = line(*small, board("large", 50, 3, baseline={2: 50}), board("rush", 50, 2))
    assert moved(problem, solve(problem, AMPLE)) == {"large"}


@pytest.mark.parametrize(("move_cost", "expected"), [(0.25, {"B"}), (2, set())])
def test_an_order_moves_for_a_late_one_only_if_the_delay_costs_more(move_cost, expected):
    problem = line(board("B", 60, 4, baseline={2: 60}), board("A", 60, 1), move_cost=move_cost)
    assert moved(problem, solve(problem, AMPLE)) == expected


def test_a_late_order_takes_a_free_slot_whatever_a_move_costs():
    problem = line(board("A", 60, 1, baseline={3: 60}), move_cost=100)
    assert solve(problem, AMPLE).runs == {"A": {2: 60}}


def test_a_rush_order_moves_a_few_of_hundreds():
    # Each period holds 19 orders of 500 and has room for one more. The rush order needs four to
    # leave period 1, and each can go straight to one of the next four periods.
    orders = [
        Order(f"O{period}-{number}", "board", 500, period + 4, baseline={period: 500})
        for period in range(1, 21)
        for number in range(19)
    ]
    problem = replace(full_line(0, 1, 2), orders=[*orders, Order("rush", "board", 2_500, due=1)])
    schedule = solve(problem, AMPLE)
    assert (schedule.objective, len(moved(problem, schedule))) == (0, 4)


def test_the_periods_before_a_distant_due_date_are_never_looked_at(monkeypatch):
    crowded = [board(f"A{number}", 60, due=4) for number in range(5)]
    seen, ticks = set(), Capacity.ticks
    monkeypatch.setattr(Capacity, "ticks", lambda self, t: seen.add(t) or ticks(self, t))
    schedule = solve(line(*crowded, board("far", 10, due=3_000)), AMPLE)
    assert (schedule.objective, schedule.runs["far"]) == (2, {2_998: 10})
    assert len(seen) < 100


def test_of_two_orders_the_one_that_waits_least_is_made_late():
    # Periods 3 to 9 are full of pinned work but for 40 in period 3. Either order fits in period 2.
    # "small" then ends one period late, and "large" eight.
    pinned = [board(f"P{t}", n, t, pin={t: n}) for t, n in enumerate([60, *[100] * 6], start=3)]
    problem = line(*pinned, board("small", 40, 2, baseline={2: 40}), board("large", 70, 2))
    runs = solve(problem, AMPLE).runs
    assert (runs["large"], runs["small"]) == ({2: 70}, {3: 40})


def waiting_for_room(*others):
    """W is a period late. It is on time if B moves to period 4, which costs less."""
    waiting, blocking = board("W", 60, 2, baseline={3: 60}), board("B", 60, 4, baseline={2: 60})
    return line(waiting, blocking, *others, objective="steady", move_cost=1)


def idle(count):
    """Orders that stand far ahead, and make the part too large for the exact model."""
    return [board(f"I{n}", 10, 20 + n, baseline={20 + n: 10}) for n in range(count)]


def test_room_that_a_cancellation_left_is_used_though_no_order_changed():
    schedule = solve(waiting_for_room(*idle(20)), AMPLE)
    assert (schedule.runs["W"], schedule.cost) == ({2: 60}, 2)


def test_in_a_steady_plant_one_further_order_that_fits_moves_no_other():
    problem = waiting_for_room(*idle(20), board("further", 10, 9))
    schedule = solve(problem, AMPLE)
    assert not moved(problem, schedule) and "further" not in schedule.late


def test_the_annealing_does_no_more_work_for_a_larger_book(monkeypatch):
    budgets, cool = [], Annealer.cool

    def noted(annealer, params, work, *others):
        budgets[-1] += work
        return cool(annealer, params, work, *others)

    monkeypatch.setattr(Annealer, "cool", noted)
    for count in 600, 2_400:
        budgets.append(0)
        assert solve(waiting_for_room(*idle(count)), AMPLE).cost == 2
    assert 0 < budgets[1] <= budgets[0]


def test_the_statistics_name_the_steps_that_found_the_schedule_and_the_bound():
    # Only one of A and B fits period 2. Then C is on time only if D leaves its baseline.
    orders = board("A", 60, 2), board("B", 60, 2), board("C", 60, 5, available=5)
    schedule = solve(line(*orders, board("D", 60, 6, baseline={5: 60})), AMPLE)
    steps = {step.name: step for step in schedule.statistics}
    assert (schedule.objective, schedule.bound) == (1, 1)
    assert [name for name, step in steps.items() if step.bounds] == ["interval_bound"]
    assert steps["pack_selection"].schedules and not steps["verify"].schedules
    assert 0 < sum(step.seconds for step in steps.values()) <= schedule.seconds
