"""The assignment model with a price on each placement: lateness and moves, as a plant sets them."""

from collections.abc import Callable, Mapping

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.room import Span
from retakt_solver.milp.assignment import Assignment
from retakt_solver.model.problem import Runs


class MinCost(Assignment):
    """Places some jobs of a schedule again, each to finish by its end. The others stay.

    With all the jobs it is exact; with a few it is a step of a large-neighbourhood search.
    `cost` is a whole number, and depends on the portions only if they are the job's reference.
    """

    def __init__(
        self, start: PartialSchedule, ends: Mapping[Job, int], cost: Callable[[Job, Runs], int]
    ) -> None:
        around = start.copy()
        for job in ends:
            around.remove(job)
        spans = {job: _spans(around, job, end) for job, end in ends.items()}
        super().__init__(around, spans, start.runs)
        for u in self.u.values():
            u.setub(0)  # Here a tardy job has a span too.
        self.minimise((cost(job, span.least), x) for job in ends for span, x in self.x[job])


def _spans(around: PartialSchedule, job: Job, end: int) -> list[Span]:
    """The job's spans, after one that holds only the runs that cost no move."""
    spans, kept = list(around.spans(job, range(job.release, end + 1), end)), job.reference
    same = [span for span in spans if kept and span.holds(kept) and span.least != kept]
    return [Span(dict(kept), dict(kept), span.setups) for span in same if kept] + spans
