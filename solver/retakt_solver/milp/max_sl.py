"""Sawik's MaxSL [20, 21]: maximise the service level, which is to minimise the late weight."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.assignment import Assignment
from retakt_solver.milp.program import Variable, share
from retakt_solver.milp.selection import cover_constraints
from retakt_solver.model.problem import Runs


class MaxSL(Assignment):
    """The limit on earliness [14, 15] needs no rows: no span begins before a job's release.

    To leave jobs out, or to have them `fluid`, only drops constraints. So the bound holds for the
    whole part, and with neither the model is exact.
    """

    def __init__(
        self,
        start: PartialSchedule,
        jobs: Sequence[Job],
        fluid: Sequence[Job] = (),
        covers: Sequence[Cover] = (),
    ) -> None:
        """Each job could be on time if it were alone."""
        part, self._fluid = start.part, fluid
        spans = {job: part.spans(job, job.due) for job in jobs}
        super().__init__(PartialSchedule(part), spans, start.runs)
        for job in (job for cover in covers for job in cover.shares if job not in self.u):
            self.u[job] = self.variable("u", job not in start.runs)
        cover_constraints(self, self.u, covers)
        self.minimise((job.weight, u) for job, u in self.u.items())  # [2]

    def further_orders(self, start: Mapping[Job, Runs]) -> None:
        """[6] alone: fluid jobs are on time or tardy as a whole, but may be spread in any way.

        Those with one routing and window share their variables, unless their setups count.
        """
        alike: defaultdict[tuple[object, tuple[int, ...]], list[Job]] = defaultdict(list)
        for job in self._fluid:
            periods = {t for span in self.around.part.spans(job, job.due) for t in span.least}
            sets_up = job.single and job.order.routing.has_setups
            alike[job if sets_up else job.order.routing, tuple(sorted(periods))].append(job)
        for (_, window), jobs in alike.items():
            units, terms = sum(job.left for job in jobs), []
            for period in window:
                made = sum(start[job].get(period, 0) for job in jobs if job in start)
                flow = self.variable("flow", made / units, whole=False)
                self._add_flow(jobs[0], units, period, flow)
                terms.append((1.0, flow))
            for job in jobs:
                self.u[job] = self.variable("u", job not in start)
                terms.append((share(job.left, units), self.u[job]))
            self.constrain("fluid_completion", terms, least=1)

    def _add_flow(self, job: Job, units: int, period: int, flow: Variable) -> None:
        for stage, lag, ticks, setup in job.loads:
            cell, load = (stage, period - lag), units * ticks + setup * job.single
            self.load[cell].append((load, flow))
            self.demand[cell] += load

    def late(self) -> list[Job]:
        return [job for job, u in self.u.items() if u.value > 0.5]
