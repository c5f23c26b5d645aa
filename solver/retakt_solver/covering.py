"""The covering MILP behind `freeing`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers.highs import Highs

from retakt_solver.spare import Cell


def least_cover(
    claims: Sequence[Mapping[Cell, int]], excess: Mapping[Cell, int], seconds: float
) -> list[int] | None:
    """The indices of the fewest claims that add up to each excess; None if none were found."""
    model = pyo.ConcreteModel()
    model.free = pyo.Var(range(len(claims)), domain=pyo.Binary)
    shares = defaultdict(list)
    for index, claim in enumerate(claims):
        for cell, ticks in claim.items():
            shares[cell].append(min(1, ticks / excess[cell]) * model.free[index])
    model.relief = pyo.Constraint(list(shares), rule=lambda _, *cell: sum(shares[cell]) >= 1)
    model.count = pyo.Objective(expr=sum(model.free.values()))
    solver = Highs()
    solver.config.time_limit, solver.config.mip_gap = seconds, 0
    solver.config.load_solution = False
    result = solver.solve(model)
    if result.best_feasible_objective is None:
        return None
    result.solution_loader.load_vars()
    return [index for index, free in model.free.items() if free.value > 0.5]
