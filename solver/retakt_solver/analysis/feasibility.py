"""Whether a set of orders can all be on time: the question behind quotes and remedies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Order, Problem, Runs
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.verification import verify
from retakt_solver.search.parts import parts
from retakt_solver.search.service import Service, step_all


@dataclass(frozen=True, slots=True)
class Answer:
    """A yes comes with verified runs, a no is proven, and unknown means that time ran out."""

    verdict: Literal["yes", "no", "unknown"]
    runs: Mapping[str, Runs] = field(default_factory=dict)


def on_time(
    problem: Problem,
    capacity: Capacity,
    orders: Sequence[Order],
    fixed: Mapping[str, Runs],
    max_earliness: int,
    time_limit: float,
    hint: Mapping[str, Runs] | None = None,
) -> Answer:
    """Can all of `orders` be on time, apart from those that keep `fixed` runs?"""
    deadline = Deadline(time_limit)
    problem = replace(problem, max_earliness=max_earliness)
    searches: list[Service] = []
    # An order without a hint is the likely cause of a no, which then spares the other parts.
    for part in parts(problem, capacity, sorted(orders, key=lambda o: o.id in (hint or ())), fixed):
        searches.append(search := Service(part, hint, goal=0))
        search.step(deadline)
        if search.bound:
            return Answer("no")
    while not any(search.bound for search in searches) and step_all(searches, deadline):
        pass
    if any(search.weight for search in searches):
        return Answer("no" if any(search.bound for search in searches) else "unknown")
    runs = {order.id: fixed[order.id] for order in orders if order.id in fixed}
    for search in searches:
        runs |= search.best.by_id()
    verify(problem, capacity, orders, runs, fixed, max_earliness)
    return Answer("yes", runs)
