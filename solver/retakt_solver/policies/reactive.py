"""Sawik's three reactive policies: which unchanged orders keep their planned runs."""

from collections.abc import Callable

from retakt_solver.model.problem import Policy, Problem
from retakt_solver.rules.window import OpenOrder


def reall(order: OpenOrder, problem: Problem) -> bool:
    """REALL, equation 27: only an order that is under way is kept."""
    return goes_on(order, min(order.order.baseline))


def remat(order: OpenOrder, problem: Problem) -> bool:
    """REMAT, equations 29 to 32: so is one whose material has been supplied, or is on its way."""
    begins = min(order.order.baseline) - order.routing.lead
    return begins <= problem.now + (problem.max_earliness or 0) or reall(order, problem)


def renon(order: OpenOrder, problem: Problem) -> bool:
    """RENON, equation 35: every order is kept."""
    return True


POLICIES: dict[Policy, Callable[[OpenOrder, Problem], bool]] = {
    "REALL": reall,
    "REMAT": remat,
    "RENON": renon,
}


def keeps(problem: Problem, order: OpenOrder) -> bool:
    """New and changed orders are free under every policy."""
    terms = order.order
    if terms.changed or terms.corrected or not terms.baseline:
        return False
    return POLICIES[problem.policy](order, problem)


def goes_on(order: OpenOrder, period: int) -> bool:
    """Whether the order has begun, and a run finished in `period` goes on with it.

    It does so without a break, or in the first period after that which can make it.
    """
    if not (order.order.made or order.in_process):
        return False
    last = max([*order.order.made, *(run.finish for run in order.in_process)])
    return not any(order.pace(range(last + order.routing.lead + 1, period)))
