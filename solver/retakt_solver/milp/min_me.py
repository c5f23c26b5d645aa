"""Sawik's MinME [22]: minimise the maximum earliness that keeps a service level."""

from collections.abc import Mapping, Sequence

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.room import Span
from retakt_solver.milp.assignment import Assignment


class MinME(Assignment):
    """Its objective is how far the maximum earliness lies above `least`."""

    def __init__(
        self, start: PartialSchedule, spans: Mapping[Job, Sequence[Span]], least: int
    ) -> None:
        super().__init__(PartialSchedule(start.part), spans, start.runs)
        self.service_level_constraint(sum(job.weight for job in spans if job not in start.runs))
        self.maximum_earliness_constraints(least, start.earliness())

    def service_level_constraint(self, late_weight: int) -> None:
        """[22]: no more weight is late than in the start."""
        late = ((job.weight, u) for job, u in self.u.items())
        self.constrain("service_level", late, most=late_weight)

    def maximum_earliness_constraints(self, least: int, most: int) -> None:
        """[14, 19], with a binary for each value that E_max reaches, which bounds more tightly."""
        reached = {value: self.variable("e", 1) for value in range(least + 1, most + 1)}
        for job, choices in self.x.items():
            for value, e in reached.items():
                if early := [(1, x) for span, x in choices if job.due - min(span.least) >= value]:
                    self.constrain("maximum_earliness", [*early, (-1, e)], most=0)
        self.minimise((1, e) for e in reached.values())
