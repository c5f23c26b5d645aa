from dataclasses import replace

import pytest

from retakt_solver import Operation
from retakt_solver.rules.verification import InvalidScheduleError, verify
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, one_off, shop
from tests.unit.solver.one_line import board, line


@pytest.mark.parametrize(
    ("placed", "fault"),
    [
        ({"A": {3: 60}, "B": {4: 100, 5: 50}}, "kept runs"),
        ({"B": {4: 100, 5: 49}}, "quantity"),
        ({"B": {4: 151, 5: -1}}, "quantity"),
        ({"B": {2: 40, 3: 110}}, "material"),
        ({"B": {3: 100, 5: 50}}, "shape"),
        ({"B": {3: 50, 4: 50, 5: 50}}, "shape"),
        ({"B": {3: 145, 4: 5}}, "shape"),
        ({"B": {9000: 100, 9001: 50}}, "horizon"),
        ({"B": {6: 100, 7: 50}}, "slip"),
        ({"B": {3: 101, 4: 49}}, "over capacity in period 3"),
    ],
)
def test_each_broken_rule_of_a_flow_line_is_refused(placed, fault):
    problem = line(board("A", 60, 2), board("B", 150, 5))
    with pytest.raises(InvalidScheduleError, match=fault):
        verify(problem, 2, {}, {"A": {2: 60}}, placed, {"B": {5: 100, 6: 50}})


BEGUN = cut_in(1, 70)
ROUTED = shop(
    frames("A", 150, 6, in_process=[BEGUN]),
    frames("B", 71, 9),
    one_off("X", 1, 9, Operation("paint", 7 * HOUR + 1, periods=3), available=2),
    max_earliness=9,
)


def check(in_process=(BEGUN,), **placed):
    verify(ROUTED, 9, {"A": in_process}, {}, placed, {})


def test_a_valid_routed_schedule_passes_with_its_run_in_process_split_or_not():
    parts = replace(BEGUN, units=30), replace(BEGUN.delayed(2, 4), units=40)
    check(A={4: 80}, B={5: 70, 6: 1}, X={9: 1})
    check(parts, A={4: 80})


@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        ({"A": {7: 80}}, "'cut' is over capacity in period 5"),
        ({"B": {5: 71}}, "'cut' is over capacity in period 3"),
        ({"B": {3: 70, 4: 1}}, "horizon"),
        ({"A": {4: 80}, "X": {5: 1}}, "'paint' is over capacity in period 4"),
        ({"in_process": [replace(BEGUN, units=69)]}, "runs in process"),
        ({"in_process": [cut_in(1, 70, painted=2)]}, "runs in process"),
    ],
)
def test_setups_lags_and_runs_in_process_count(schedule, fault):
    with pytest.raises(InvalidScheduleError, match=fault):
        check(**schedule)
