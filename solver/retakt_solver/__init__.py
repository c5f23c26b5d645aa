"""Periods and integers in, a verified schedule out. `__all__` is the public API."""

from retakt_solver.explanation import Explanation, explain
from retakt_solver.problem import CapacityException, Order, Plant, Problem, Product, Stage
from retakt_solver.quotation import Quote, quote
from retakt_solver.schedule import Freed, IgnoredPin, LateReason, Schedule
from retakt_solver.solving import solve
from retakt_solver.trials import Overtime, Remedy

__all__ = [
    "CapacityException",
    "Explanation",
    "Freed",
    "IgnoredPin",
    "LateReason",
    "Order",
    "Overtime",
    "Plant",
    "Problem",
    "Product",
    "Quote",
    "Remedy",
    "Schedule",
    "Stage",
    "explain",
    "quote",
    "solve",
]
