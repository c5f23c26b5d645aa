"""Whatever HiGHS does, the schedule is valid and no bound rests on its failure."""

import highspy
import pytest

from retakt_solver import solve
from retakt_solver.solve import warm_up
from tests.oracles import books, brute_force, rules
from tests.unit.solver.policies.test_fixing import overloaded

TRUE_SOLUTION = highspy.Highs.getSolution


def says_infeasible(_):
    return highspy.HighsModelStatus.kInfeasible


def crashes(_):
    raise MemoryError("std::bad_alloc")


def answers_with(value):
    def solution(highs):
        found = TRUE_SOLUTION(highs)
        found.col_value = [value] * len(found.col_value)
        return found

    return solution


@pytest.fixture(
    params=[
        ("getModelStatus", says_infeasible),
        ("run", crashes),
        ("getSolution", answers_with(0.0)),
        ("getSolution", answers_with(1.0)),
    ],
    ids=["says infeasible", "crashes", "answers all zeros", "answers all ones"],
)
def unreliable_highs(request, monkeypatch):
    method, fault = request.param
    calls = []
    warm_up()
    monkeypatch.setattr(highspy.Highs, method, lambda highs: calls.append(1) or fault(highs))
    yield
    assert calls, "no book reached HiGHS"


@pytest.mark.slow
def test_the_schedule_is_valid_and_its_bounds_are_true(unreliable_highs):
    for seed in range(15):
        problem = books.first_plan(seed, orders=7)
        schedule = solve(problem, 1)
        assert not rules.faults(problem, schedule), seed
        weight, earliness = brute_force.optimum(problem, {})
        assert schedule.bound <= weight, seed
        if schedule.objective == weight:
            assert (schedule.earliness_bound or 0) <= earliness, seed


def test_a_breakdown_still_ends_within_capacity(unreliable_highs):
    for problem in map(overloaded, range(4)):
        schedule = solve(problem, 1)
        assert len(schedule.runs) == 10 and rules.fits(problem, schedule.runs)
