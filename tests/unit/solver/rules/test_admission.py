from dataclasses import replace

import pytest

from retakt_solver import Operation, Stage, solve
from retakt_solver.model.problem import MAX_LEAD, MAX_OPERATIONS
from retakt_solver.rules.admission import overlong_stage
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, one_off, shop
from tests.unit.solver.one_line import board, line


@pytest.mark.parametrize(
    ("operations", "cause"),
    [
        ([Operation("weld", 1)], "unknown_stage"),
        ([Operation()] * MAX_OPERATIONS, None),
        ([Operation()] * (MAX_OPERATIONS + 1), "routing_too_long"),
        ([Operation(wait=MAX_LEAD)], None),
        ([Operation(wait=MAX_LEAD + 1)], "routing_too_long"),
        ([Operation("cut", 10**30)], "routing_too_long"),
        ([Operation("cut", 8 * HOUR, setup=1, periods=1)], "no_capacity"),
    ],
)
def test_a_routing_that_the_plant_cannot_follow_blocks_no_other_order(operations, cause):
    schedule = solve(shop(one_off("X", 1, 9, *operations), frames("F", 10, 4)))
    assert (schedule.unplanned.get("X"), schedule.runs["F"]) == (cause, {4: 10})


def test_an_order_is_planned_once_its_stage_is_added():
    problem = shop(one_off("X", 1, 3, Operation("weld", 1)))
    plant = replace(problem.plant, stages=[*problem.plant.stages, Stage("weld", 1)])
    assert solve(replace(problem, plant=plant)).runs == {"X": {2: 1}}


def test_the_run_in_process_of_an_unplanned_order_goes_on_and_keeps_its_capacity():
    rerouted = one_off("X", 200, 9, Operation("weld", 1), in_process=[cut_in(1, 70)])
    schedule = solve(shop(rerouted, one_off("Y", 1, 3, Operation("paint", 3 * HOUR), available=3)))
    assert (schedule.unplanned, schedule.runs) == ({"X": "unknown_stage"}, {"Y": {4: 1}})
    assert schedule.in_process == {"X": [cut_in(1, 70)]}


def test_the_stage_is_named_at_which_a_flow_line_unit_fits_no_day():
    plant = line(ticks=2).plant
    slow = replace(plant, stages=[Stage("line", 1)])
    assert solve(replace(line(board("A", 1, 3)), plant=slow)).unplanned == {"A": "no_capacity"}
    assert (overlong_stage(slow, "board"), overlong_stage(plant, "board")) == ("line", None)


def test_operations_of_many_different_lengths_share_a_stage_in_exact_arithmetic():
    """Their shares of a period have a common denominator past 64 bits. Each is just over half."""
    lengths = 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53
    jobs = [
        one_off(f"X{n}", 1, 400, Operation("cut", n * 4 * HOUR + 1, periods=n)) for n in lengths
    ]
    runs = solve(shop(*jobs, max_earliness=400), time_limit=0).runs
    worked = [end - lag for n in lengths for end in runs[f"X{n}"] for lag in range(n)]
    assert len(worked) == len(set(worked)) == sum(lengths)
