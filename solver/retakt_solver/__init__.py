"""Periods and integers in, a verified schedule out. `__all__` is the public API."""

from retakt_solver.analysis.explanation import Explanation, explain
from retakt_solver.analysis.quotation import Quote, quote
from retakt_solver.analysis.trials import Overtime, Remedy
from retakt_solver.model.problem import (
    CapacityException,
    Operation,
    Order,
    Plant,
    Problem,
    Product,
    Stage,
)
from retakt_solver.model.runs import Run, Task
from retakt_solver.model.schedule import Freed, IgnoredPin, LateReason, Schedule, Step
from retakt_solver.rules.dispatch import advance
from retakt_solver.solve import solve

__all__ = [
    "CapacityException",
    "Explanation",
    "Freed",
    "IgnoredPin",
    "LateReason",
    "Operation",
    "Order",
    "Overtime",
    "Plant",
    "Problem",
    "Product",
    "Quote",
    "Remedy",
    "Run",
    "Schedule",
    "Stage",
    "Step",
    "Task",
    "advance",
    "explain",
    "quote",
    "solve",
]
