"""A mixed integer program in Pyomo, with a named component for each family of rows."""

from collections.abc import Iterable
from typing import Any

from retakt_solver.deadline import Deadline
from retakt_solver.milp.highs import Outcome, Stop, run_highs

Variable = Any
Terms = Iterable[tuple[float, Variable]]
"""A sum, in which no variable stands twice."""

ROW_SCALE = 100
"""Rows of ticks are scaled to this right-hand side, which suits HiGHS's absolute tolerances."""

NO_STOP = Stop()

_LEAST_SHARE = 1e-6
_MOST_NODES = 2**31 - 1


class Program:
    """A minimisation of a whole number that is never negative. `model` is the Pyomo model."""

    seed = 0
    """Of HiGHS's random choices."""
    presolves = True
    """A model with a column for each pattern loses more time to presolve than it gains."""

    def __init__(self) -> None:
        # Pyomo takes most of a second to import, and many re-solves need no MILP.
        import pyomo.core

        self._pyomo, self.model = pyomo.core, pyomo.core.ConcreteModel(type(self).__name__)
        self._variables: list[Variable] = []
        self._rows: list[Any] = []

    def variable(self, name: str, start: float, most: float = 1, whole: bool = True) -> Variable:
        """A further variable of the family `name`, from 0 to `most`, with its warm start."""
        variable = self._family(name, self._pyomo.VarList).add()
        variable.domain = self._pyomo.Integers if whole else self._pyomo.Reals
        variable.bounds = 0, most
        variable.set_value(float(start), skip_validation=True)
        self._variables.append(variable)
        return variable

    def constrain(
        self, name: str, terms: Terms, least: float | None = None, most: float | None = None
    ) -> None:
        rows = self._family(name, self._pyomo.ConstraintList)
        self._rows.append(rows.add((least, self._sum(terms), most)))

    def minimise(self, terms: Terms) -> None:
        self.model.del_component("objective")
        self.model.objective = self._pyomo.Objective(expr=self._sum(terms))

    def branch_and_bound(
        self, nodes: int | None, deadline: Deadline, stop: Stop = NO_STOP
    ) -> Outcome:
        """Search from the variables' values until the gap is closed or `nodes` are spent."""
        most = 1 + stop.work // (1 + len(self._variables) + len(self._rows)) ** 2
        return self._run(stop, deadline, mip_max_nodes=min(nodes or most, most, _MOST_NODES))

    def relax(self, deadline: Deadline) -> Outcome:
        """Solve the LP relaxation."""
        return self._run(NO_STOP, deadline, solve_relaxation=True)

    def _run(self, stop: Stop, deadline: Deadline, **options: object) -> Outcome:
        objective = self.model.objective.expr
        options["random_seed"] = self.seed
        if not self.presolves:
            options["presolve"] = "off"
        return run_highs(self._variables, self._rows, objective, options, stop, deadline)

    def _family(self, name: str, kind: Any) -> Any:
        if not hasattr(self.model, name):
            self.model.add_component(name, kind())
        return getattr(self.model, name)

    def _sum(self, terms: Terms) -> Any:
        expr = self._pyomo.expr
        monomial = expr.numeric_expr.MonomialTermExpression
        return expr.LinearExpression([monomial(term) for term in terms])


def share(part: int, whole: int) -> float:
    """An entry that helps to meet its row. HiGHS would drop a tiny one, so it is rounded up."""
    return part and max(part / whole, _LEAST_SHARE)


def load_highs() -> None:
    """Import Pyomo and HiGHS, and what they import only when first used."""
    program = Program()
    choice = program.variable("choice", 1)
    program.constrain("chosen", [(1, choice)], least=1)
    program.minimise([(1, choice)])
    program.branch_and_bound(1, Deadline(10))
