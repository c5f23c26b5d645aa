"""Sawik's MaxSL [20, 21]: maximise the service level, which is to minimise the late weight."""

from collections.abc import Collection, Mapping, Sequence

from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.room import Span
from retakt_solver.milp.assignment import Assignment
from retakt_solver.milp.selection import cover_constraints


class MaxSL(Assignment):
    """The limit on earliness [14, 15] needs no rows: no span begins before a job's release.

    Leaving jobs out of `spans`, or relaxing them, only drops constraints. So the bound holds for
    the whole part, and with neither the model is exact.
    """

    def __init__(
        self,
        start: PartialSchedule,
        spans: Mapping[Job, Sequence[Span]],
        relaxed: Collection[Job] = (),
        covers: Sequence[Cover] = (),
    ) -> None:
        super().__init__(PartialSchedule(start.part), spans, start.runs, relaxed)
        cover_constraints(self, self.u, [c for c in covers if c.shares.keys() <= spans.keys()])
        self.minimise((job.weight, u) for job, u in self.u.items())  # [2]

    def late(self) -> list[Job]:
        return [job for job, u in self.u.items() if u.value > 0.5]
