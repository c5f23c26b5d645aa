from dataclasses import replace

import pytest

from retakt_solver import CapacityException, Operation, Plant, Problem, Product, Stage, solve
from tests.unit.solver.frame_shop import cut_in, frames, one_off, shop
from tests.unit.solver.one_line import board, line

LINE = Stage("line", 100)


def plant(stages, *products):
    return Problem(Plant(stages, products), [])


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (line(board("A", 1, 3), board("A", 2, 3)), "order 'A' is given 2 times"),
        (line(board(7, 1, 3)), "order ids must be text, not 7"),
        (line(board("A", -1, 3)), "order 'A': quantity must be at least 0, not -1"),
        (line(board("A", 2.5, 3)), "order 'A': quantity must be an int, not 2.5"),
        (line(board("A", 1, "monday")), "order 'A': due must be an int"),
        (line(board("A", 1, 3, weight=0)), "order 'A': weight must be at least 1"),
        (
            line(board("A", 9, 3, made={2: 1})),
            "order 'A': made has a run in period 2, but now is 2",
        ),
        (line(board("A", 9, 3, pin={1: 9})), "order 'A': pin has a run in period 1, but now is 2"),
        (line(board("A", 9, 3, baseline={2: 0})), r"order 'A': baseline\[2\] must be at least 1"),
        (line(board("A", 9, 3, baseline={2: 9}), max_earliness=None), "only for a first plan"),
        (line(max_earliness=0), "max_earliness must be at least 1"),
        (line(policy="reall"), "policy must be one of REALL, REMAT, RENON, not 'reall'"),
        (line(move_cost=float("nan")), "move_cost must be a finite number"),
        (line(objective="calm"), "objective must be one of fewest_late, steady, not 'calm'"),
        (line(late_cost=-1), "late_cost must be a finite number"),
        (line(board("A", 9, 3, done_elsewhere=-1)), "order 'A': done_elsewhere must be at least 0"),
        (shop(one_off("X", 1, 3)), "order 'X': operations is empty"),
        (
            shop(one_off("X", 1, 3, Operation("cut", 1), Operation("cut", setup=-1))),
            "order 'X': operation 2: setup must be at least 0",
        ),
        (shop(one_off("X", 1, 3, Operation(ticks=5))), "order 'X': operation 1 has no stage"),
        (shop(one_off("X", 1, 3, Operation(periods=0))), "operation 1: periods must be at least 1"),
        (shop(one_off("X", 1, 3, {"stage": "cut"})), "operation 1 must be an Operation"),
        (
            shop(frames("A", 1, 9, in_process=[cut_in(2, 1)])),
            r"order 'A': in_process\[0\] lasts from period 2 to 4, but now is 2",
        ),
        (
            plant([LINE], Product("P", operations=[Operation(), Operation("lime", 1)])),
            "product 'P': operation 2: the plant has no stage 'lime'",
        ),
        (
            plant([LINE], Product("P", {"line": 1}, operations=[Operation()])),
            "product 'P': give ticks or operations, not both",
        ),
        (plant([LINE, LINE]), "stage 'line' is given 2 times"),
        (plant([LINE], Product("P", {"lime": 1})), "product 'P': the plant has no stage 'lime'"),
        (
            plant([LINE], Product("P", {"line": 0.5})),
            r"product 'P': ticks\['line'\] must be an int",
        ),
        (
            plant([replace(LINE, exceptions=[CapacityException(1, 2, -1)])]),
            r"stage 'line': exceptions\[0\].capacity must be at least 0",
        ),
    ],
)
def test_a_senseless_problem_is_refused_with_the_place_of_the_fault(problem, message):
    with pytest.raises(ValueError, match=message):
        solve(problem)
