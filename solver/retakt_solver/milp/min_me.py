"""Sawik's MinME [22]: minimise the maximum earliness that keeps a service level."""

from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.assignment import Assignment


class MinME(Assignment):
    """Its objective is how far the maximum earliness lies above `least`.

    `start` has the least late weight. No job starts earlier than its earliest one does.
    """

    def __init__(self, start: PartialSchedule, least: int) -> None:
        part, most, spans = start.part, start.earliness(), {}
        for job in part.jobs:
            starts = range(max(job.release, job.due - most), job.due + 1)
            spans[job] = list(part.offered.spans(job, starts, job.due))
        super().__init__(PartialSchedule(part), spans, start.runs)
        self.service_level_constraint(start.late_weight())
        self.maximum_earliness_constraints(range(least + 1, most + 1))
        self.minimise((1, e) for e in self.e.values())

    def service_level_constraint(self, late_weight: int) -> None:
        """[22]: no more weight is late."""
        late = ((job.weight, u) for job, u in self.u.items())
        self.constrain("service_level", late, most=late_weight)

    def maximum_earliness_constraints(self, values: range) -> None:
        """[14, 19], with a binary for each value that E_max reaches, which bounds more tightly."""
        self.e = {value: self.variable("e", 1) for value in values}
        for job, choices in self.x.items():
            for value, e in self.e.items():
                if early := [(1, x) for span, x in choices if job.due - min(span.least) >= value]:
                    self.constrain("maximum_earliness", [*early, (-1, e)], most=0)
