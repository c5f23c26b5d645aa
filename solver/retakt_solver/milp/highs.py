"""Handing a linear Pyomo model to HiGHS. Whatever HiGHS does, the caller gets an outcome.

Pyomo's own interfaces take longer to hand these models over than HiGHS takes to solve most of
them, and they redirect the output of the whole process meanwhile.
"""

import logging
import math
import sys
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from retakt_solver.deadline import Deadline

log = logging.getLogger(__name__)

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    # The warm start is nearly always best, so the time goes into the bound.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
}
_SMALL = 800
_ANY_SIMPLEX = 0
"""HiGHS then takes the primal method after new columns, and the dual after new limits."""
_GRACE_SECONDS = 0.1
"""HiGHS looks at its clock only now and then. This long after the deadline it is left behind."""


@dataclass(frozen=True, slots=True)
class Stop:
    """What ends a branch and bound before its gap is closed. None of it depends on the clock."""

    work: int = sys.maxsize
    """Nodes, times the square of the rows and columns of the model."""
    target: int = 0
    """A solution that is this good."""
    enough: int = sys.maxsize
    """A bound that is this high."""


@dataclass(frozen=True, slots=True)
class Outcome:
    solved: bool = False
    """The variables hold a solution, within HiGHS's tolerances."""
    finished: bool = False
    """The gap is closed, or the target is met."""
    dual_bound: float = 0.0
    work: int = 0
    """Simplex iterations, times the rows and columns of the model."""
    duals: Sequence[float] = ()
    """Of an LP relaxation, for the rows in the order in which they were added."""

    @property
    def bound(self) -> int:
        """Every objective is a whole number, so the bound is rounded up."""
        return math.ceil(self.dual_bound - _margin(self.dual_bound))


def _margin(bound: float) -> float:
    """For HiGHS's rounding errors."""
    return 1e-3 + 1e-9 * abs(bound)


def run_highs(
    variables: Sequence[Any],
    rows: Sequence[Any],
    objective: Any,
    options: Mapping[str, object],
    stop: Stop,
    deadline: Deadline,
) -> Outcome:
    """Minimise from the variables' values, and leave the best solution in them.

    Every model here has a solution, so "infeasible" is a failure and proves nothing.
    """
    lp, start = _matrix_form(variables, rows, objective), [v.value for v in variables]
    # Strong branching pays only where an LP is cheap.
    options = {"mip_pscost_minreliable": 2 * (len(variables) + len(rows) <= _SMALL), **options}
    # The widest gap that the rounding of the bound still closes.
    known = sum(term.args[0] * term.args[1].value for term in objective.args)
    options["mip_abs_gap"] = max(0.0, 1 - 2 * _margin(known))
    for presolve in ("choose", "off"):
        if deadline.passed:
            break
        # HiGHS sizes a thread pool once for each calling thread. In a thread of its own, it
        # neither meets the size that our caller chose nor leaves one behind.
        thread = ThreadPoolExecutor(1, "retakt-highs")
        settings = {**_OPTIONS, "presolve": presolve, **options, "time_limit": deadline.seconds}
        future = thread.submit(_run, lp, start, settings, stop, deadline)
        thread.shutdown(wait=False)
        try:
            patience = min(deadline.seconds + _GRACE_SECONDS, threading.TIMEOUT_MAX)
            outcome, solution = future.result(patience)
        except TimeoutError:
            break
        except Exception as error:  # The caller holds a valid schedule and goes on with it.
            log.warning("HiGHS failed with presolve %s: %s", presolve, error)
            continue
        for variable, value in zip(variables, solution, strict=False):
            variable.set_value(value, skip_validation=True)
        return outcome
    return Outcome()


def _matrix_form(variables: Sequence[Any], rows: Sequence[Any], objective: Any) -> Any:
    import highspy

    column = {id(variable): number for number, variable in enumerate(variables)}
    costs, starts, terms = [0.0] * len(variables), [0], []
    for cost, variable in (term.args for term in objective.args):
        costs[column[id(variable)]] += cost
    lp, limits = highspy.HighsLp(), []
    for lower, body, upper in (row.to_bounded_expression() for row in rows):
        limits.append((-math.inf if lower is None else lower, math.inf if upper is None else upper))
        terms += [term.args for term in body.args]
        starts.append(len(terms))
    lp.num_col_, lp.num_row_, lp.col_cost_ = len(variables), len(rows), costs
    lp.col_lower_, lp.col_upper_ = [0] * len(variables), [v.ub for v in variables]
    lp.row_lower_, lp.row_upper_ = [low for low, _ in limits], [high for _, high in limits]
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    lp.integrality_ = [kinds[variable.is_integer()] for variable in variables]
    matrix = lp.a_matrix_
    matrix.format_, matrix.start_ = highspy.MatrixFormat.kRowwise, starts
    matrix.index_ = [column[id(variable)] for _, variable in terms]
    matrix.value_ = [coefficient for coefficient, _ in terms]
    return lp


def _run(
    lp: Any, start: Sequence[float], options: Mapping[str, object], stop: Stop, deadline: Deadline
) -> tuple[Outcome, Sequence[float]]:
    import highspy

    def interrupt(event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        if deadline.passed or bound - _margin(bound) > stop.enough - 1:
            event.interrupt()

    highs, solution = highspy.Highs(), highspy.HighsSolution()
    highs.cbMipInterrupt.subscribe(interrupt)
    for option in {**options, "objective_target": stop.target + 0.5}.items():
        highs.setOptionValue(*option)
    highs.passModel(lp)
    if not options.get("solve_relaxation"):
        solution.col_value = list(start)
        highs.setSolution(solution)
    highs.run()
    highs.clearCallbacks()
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    if status not in ("kOptimal", "kObjectiveTarget", "kTimeLimit", "kSolutionLimit", "kInterrupt"):
        raise RuntimeError(f"it ended as {status}")
    solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
    finished = solved and status in ("kOptimal", "kObjectiveTarget")
    if info.mip_node_count >= 0:
        work = info.simplex_iteration_count * (lp.num_row_ + lp.num_col_)
        outcome = Outcome(solved, finished, max(0.0, info.mip_dual_bound), work)
    else:
        bound = info.objective_function_value if finished else 0.0
        outcome = Outcome(solved, finished, bound, duals=solution.row_dual)
    return outcome, solution.col_value if solved else ()


class GrowingLP:
    """An LP that gains columns between its solves, each of which starts from the last basis.

    Its rows have only lower limits, and its columns are never negative.
    """

    def __init__(self, rows: int) -> None:
        import highspy

        self._highs, self._thread = highspy.Highs(), ThreadPoolExecutor(1, "retakt-highs")
        for option in {**_OPTIONS, "presolve": "off", "simplex_strategy": _ANY_SIMPLEX}.items():
            self._highs.setOptionValue(*option)
        for _ in range(rows):
            self._highs.addRow(0, math.inf, 0, [], [])

    def add_column(self, rows: Sequence[int], entries: Sequence[float]) -> None:
        self._highs.addCol(0, 0, math.inf, len(rows), rows, entries)

    def change(self, costs: Sequence[float], least: Sequence[float]) -> None:
        """The costs of the first columns, and the limits of the rows."""
        self._highs.changeColsCost(len(costs), range(len(costs)), costs)
        for row, limit in enumerate(least):
            self._highs.changeRowBounds(row, limit, math.inf)

    def duals(self, deadline: Deadline) -> Sequence[float] | None:
        """Solve it. None if time runs out or HiGHS fails."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.seconds)
        try:
            self._thread.submit(highs.run).result()
        except Exception as error:  # The caller holds a valid schedule and goes on with it.
            log.warning("HiGHS failed on an LP: %s", error)
            return None
        if deadline.passed or highs.getModelStatus().name != "kOptimal":
            return None
        return list(highs.getSolution().row_dual)

    def values(self) -> Sequence[float]:
        return list(self._highs.getSolution().col_value)
