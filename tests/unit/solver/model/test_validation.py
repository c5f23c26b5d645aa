from dataclasses import replace

import pytest

from retakt_solver import CapacityException, Plant, Problem, Product, Stage, solve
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
