"""The `tiny-routing` example of docs/model.md, from its first plan to its operations."""

from dataclasses import replace

import pytest

from retakt_solver import Operation, advance, solve
from retakt_solver.rules.dispatch import runs_of, stage_load, work_of
from retakt_solver.rules.inventory import Levels, inventory, material_supplied
from retakt_solver.rules.load import Routings
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, one_off, shop

FIRST = shop(frames("F1", 70, 3), frames("F2", 150, 6), frames("F3", 30, 2), now=1)


@pytest.fixture(scope="module")
def second():
    problem = advance(FIRST, solve(FIRST), 2)
    f1, *others = problem.orders
    jig = one_off("X", 1, 8, Operation("cut", 20 * HOUR))
    problem = replace(problem, orders=[replace(f1, quantity=40, changed=True), *others, jig])
    return problem, solve(problem)


def test_the_first_plan():
    schedule = solve(FIRST)
    assert schedule.runs == {"F1": {3: 70}, "F2": {5: 70, 6: 80}, "F3": {4: 30}}
    assert {name: why.cause for name, why in schedule.late.items()} == {"F3": "lead"}
    assert schedule.status == "optimal"


def test_a_run_in_process_is_finished_although_its_order_was_cut_and_nothing_moves(second):
    _, schedule = second
    assert schedule.runs == solve(FIRST).runs | {"X": {7: 1}}
    assert schedule.in_process == {"F1": [cut_in(1, 70)]}


def test_each_run_lists_its_work_by_period(second):
    problem, schedule = second
    routings = Routings(problem.plant, problem.orders)
    _, f2, _, jig = (runs_of(order, schedule, routings) for order in problem.orders)
    assert [work for run in f2 for work in work_of(run) if work.stage == "cut"] == [
        (1, "cut", 3, 8 * HOUR),
        (1, "cut", 4, 8 * HOUR),
    ]
    assert list(work_of(*jig)) == [(1, "cut", t, 6 * HOUR + 40 * 60) for t in (5, 6, 7)]


def test_the_load_of_each_stage_counts_the_runs_in_process(second):
    problem, schedule = second
    load = stage_load(problem, schedule, Routings(problem.plant, problem.orders))
    assert [load.get((t, 0), 0) // 60 for t in range(1, 9)] == [0, 240, 480, 480, 400, 400, 400, 0]
    assert [load.get((t, 1), 0) // 288 for t in range(2, 8)] == [0, 70, 30, 70, 80, 0]


def test_material_waits_until_its_units_are_finished(second):
    problem, schedule = second
    assert inventory(problem, schedule) == {
        "frame": Levels((220, 180, 150, 80, 0, 0, 0), (0, 0, 0, 70, 0, 0, 0)),
        "jig": Levels((0, 0, 1, 1, 1, 0, 0), (0, 0, 0, 0, 0, 1, 0)),
    }
    assert material_supplied(problem.orders, 2, 2, problem.plant) == {"frame": 30}


def test_units_done_elsewhere_are_neither_planned_nor_in_stock():
    problem = shop(frames("F", 100, 6, done_elsewhere=60))
    schedule = solve(problem)
    assert schedule.runs == {"F": {4: 40}}
    assert inventory(problem, schedule)["frame"] == Levels((40, 40, 0, 0, 0), (0, 0, 40, 40, 0))


def test_advancing_sorts_runs_into_made_in_process_and_not_begun():
    f1, f2, f3 = advance(FIRST, solve(FIRST), 4).orders
    assert (f1.made, f1.in_process, f3.in_process) == ({3: 70}, (), (cut_in(2, 30),))
    assert (f2.in_process, f2.baseline, f2.left) == ((cut_in(3, 70),), {6: 80}, 80)
