"""A linear model on Pyomo, solved by HiGHS. Whatever HiGHS does, the caller gets an outcome."""

import logging
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from retakt_solver.deadline import Deadline

Variable = Any
Terms = Iterable[tuple[float, Variable]]

log = logging.getLogger(__name__)

WHOLE_GAP = 0.99
"""The gap that proves an objective of whole numbers."""

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_pscost_minreliable": 0,
    # The warm start is nearly always best, so the time goes into the bound.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True, slots=True)
class Outcome:
    solved: bool = False
    """The variables hold a solution, within HiGHS's tolerances."""
    bound: float = -math.inf
    finished: bool = False
    """The gap is closed."""

    @property
    def whole_bound(self) -> int:
        """The bound of an objective that is a whole number, with a margin for rounding."""
        if not math.isfinite(self.bound):
            return 0
        return max(0, math.ceil(self.bound - 1e-3 - 1e-9 * abs(self.bound)))


class Model:
    """A minimisation that has a solution by construction, so "infeasible" proves nothing."""

    def __init__(self) -> None:
        # Pyomo takes most of a second to import, and many re-solves need no MILP.
        import pyomo.core

        self._pyomo = pyomo.core
        self._model = pyomo.core.ConcreteModel()
        self._model.variables = pyomo.core.VarList()
        self._model.rows = pyomo.core.ConstraintList()

    def binary(self, start: bool) -> Variable:
        variable = self._model.variables.add()
        variable.domain = self._pyomo.Binary
        variable.set_value(int(start), skip_validation=True)
        return variable

    def amount(self, start: float, most: float, whole: bool = False) -> Variable:
        variable = self._model.variables.add()
        variable.domain = self._pyomo.Integers if whole else self._pyomo.Reals
        variable.bounds = 0, most
        variable.set_value(start, skip_validation=True)
        return variable

    def at_most(self, terms: Terms, limit: float) -> None:
        self._model.rows.add((None, self._sum(terms), limit))

    def at_least(self, terms: Terms, limit: float) -> None:
        self._model.rows.add((limit, self._sum(terms), None))

    def equal(self, terms: Terms, total: float) -> None:
        self._model.rows.add((self._sum(terms), total))

    def minimise(self, terms: Terms) -> None:
        self._model.del_component("objective")
        self._model.objective = self._pyomo.Objective(expr=self._sum(terms))

    def solve(self, deadline: Deadline, gap: float, nodes: int | None = None) -> Outcome:
        """Search from the variables' values until the gap is closed or `nodes` are spent."""
        options = _OPTIONS | {"mip_abs_gap": gap} | ({"mip_max_nodes": nodes} if nodes else {})
        for presolve in ("choose", "off"):
            if deadline.passed:
                break
            try:
                return _run_highs(self._model, options | {"presolve": presolve}, deadline)
            except Exception as error:  # The caller holds a valid schedule and goes on with it.
                log.warning("HiGHS failed with presolve %s: %s", presolve, error)
        return Outcome()

    def _sum(self, terms: Terms) -> Any:
        expr = self._pyomo.expr
        monomial = expr.numeric_expr.MonomialTermExpression
        return expr.LinearExpression([monomial(term) for term in terms])


def _run_highs(model: Any, options: dict[str, Any], deadline: Deadline) -> Outcome:
    from pyomo.contrib.appsi.solvers.highs import Highs

    solver = Highs(only_child_vars=True)
    solver.config.load_solution = False
    solver.config.warmstart = True
    solver.highs_options = options
    solver.set_instance(model)
    for check in solver.update_config:  # Nothing has changed since set_instance.
        if check.startswith(("check_", "update_")):
            solver.update_config[check] = False
    solver.config.time_limit = deadline.seconds
    results = solver.solve(model)
    status = results.termination_condition.name
    if status not in ("optimal", "maxTimeLimit", "maxIterations"):
        raise RuntimeError(f"it ended as {status}")
    solved = results.best_feasible_objective is not None
    if solved:
        solver.load_vars()
    bound = results.best_objective_bound
    return Outcome(solved, -math.inf if bound is None else bound, status == "optimal")


def load_highs() -> None:
    """Pyomo imports much of itself only in its first solve."""
    model = Model()
    choice = model.binary(start=True)
    model.at_least([(1, choice)], 1)
    model.minimise([(1, choice)])
    model.solve(Deadline(10), gap=0)
