"""Whether a set of orders can all be on time: the question behind quotes and remedies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from retakt_solver.deadline import Deadline
from retakt_solver.instance.parts import split
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.service_level import ServiceLevel, step_all
from retakt_solver.rules.free_work import FreeWork


@dataclass(frozen=True, slots=True)
class Answer:
    """A yes comes with runs, a no is proven, and unknown means that time ran out."""

    verdict: Literal["yes", "no", "unknown"]
    runs: Mapping[str, Runs] = field(default_factory=dict)


def all_on_time(
    free: FreeWork, deadline: Deadline, hint: Mapping[str, Runs] | None = None
) -> Answer:
    """The search starts from the runs in `hint`, or else from those that cost no move."""
    searches: list[ServiceLevel] = []
    # An order without a hint is the likely cause of a no, which then spares the other parts.
    for part in sorted(split(free), key=lambda p: all(job.id in (hint or ()) for job in p.jobs)):
        searches.append(search := ServiceLevel(part, Context(), hint, goal=0))
        search.step(deadline)
        if search.bound:
            return Answer("no")
    while not any(search.bound for search in searches) and step_all(searches, deadline):
        pass
    if any(search.weight for search in searches):
        return Answer("no" if any(search.bound for search in searches) else "unknown")
    return Answer("yes", {job.id: runs for s in searches for job, runs in s.best.runs.items()})
