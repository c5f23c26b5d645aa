"""Periods and integers in, a verified schedule out. `__all__` is the public API."""

from retakt_solver.problem import CapacityException, Order, Plant, Problem, Product, Stage
from retakt_solver.schedule import Schedule

__all__ = ["CapacityException", "Order", "Plant", "Problem", "Product", "Schedule", "Stage"]
