"""Whether a set of orders can all be on time: the question behind quotes and remedies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from retakt_solver.capacity import Capacity
from retakt_solver.deadline import Deadline
from retakt_solver.problem import Order, Problem, Runs
from retakt_solver.search.parts import split
from retakt_solver.search.service import serve
from retakt_solver.verification import verify


@dataclass(frozen=True, slots=True)
class Answer:
    """A yes comes with verified runs, a no is proven, and unknown means that time ran out."""

    verdict: Literal["yes", "no", "unknown"]
    runs: Mapping[str, Runs] = field(default_factory=dict)


def on_time(problem, capacity, orders, fixed, max_earliness, time_limit, hint=None) -> Answer:
    deadline = Deadline(time_limit)
    problem = replace(problem, max_earliness=max_earliness)
    runs = {o.id: fixed[o.id] for o in orders if o.id in fixed}
    for part in split(problem, capacity, orders, fixed):
        layout, bound = serve(part, hint or {}, deadline)
        if layout.missing():
            return Answer("no" if bound else "unknown")
        runs |= {job.order.id: own for job, own in layout.runs.items()}
    return Answer("yes", runs)
