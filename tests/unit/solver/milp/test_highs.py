"""HiGHS beside a caller that uses it too, and under a deadline."""

import subprocess
import sys
import threading

import highspy
import pytest

from retakt_solver.deadline import Deadline
from retakt_solver.milp.program import Program

CALLER = """
import highspy
from retakt_solver import solve
from tests.unit.solver.one_line import board, line

def own_model():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    x = highs.addIntegral(0, 10)
    highs.addConstr(2 * x <= 7)
    highs.maximize(x)
    assert highs.getObjectiveValue() == 3

own_model()
# No two orders of 60 share a period. Column generation shows it; with a split order, only MaxSL.
for periods in (1, 2):
    orders = [board(f"A{n}", 60, 4) for n in range(4)] + [board("B", 5, 4, max_periods=periods)]
    schedule = solve(line(*orders), 200)
    assert (schedule.objective, schedule.status) == (1, "optimal")
own_model()
"""


@pytest.mark.slow
def test_a_caller_may_use_highs_with_other_threads_before_and_after(pytestconfig):
    command = [sys.executable, "-c", CALLER]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_solve_that_ignores_its_time_limit_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(highspy.Highs, "run", lambda _: released.wait(200))
    program = Program()
    program.minimise([(1, program.variable("x", 1))])
    outcome = program.branch_and_bound(None, Deadline(0.05))
    released.set()
    assert (outcome.solved, outcome.bound) == (False, 0)
