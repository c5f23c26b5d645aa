"""The lightest late jobs that meet every cover."""

from collections.abc import Collection, Mapping, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.milp.program import ROW_SCALE, Program, Variable, share


class Selection(Program):
    """Only `jobs` may be late. Those in `start` meet the covers."""

    def __init__(
        self, covers: Sequence[Cover], jobs: Sequence[Job], start: Collection[Job]
    ) -> None:
        super().__init__()
        self.u = {job: self.variable("u", job in start) for job in jobs}
        cover_constraints(self, self.u, covers)
        self.minimise((job.weight, u) for job, u in self.u.items())

    def duals(self, deadline: Deadline) -> list[float]:
        """What each cover costs in the LP relaxation; none if HiGHS fails."""
        return [ROW_SCALE * dual for dual in self.relax(deadline).duals]

    def late(self) -> list[Job]:
        return [job for job, u in self.u.items() if u.value > 0.5]


def cover_constraints(
    program: Program, late: Mapping[Job, Variable], covers: Sequence[Cover]
) -> None:
    """Jobs that have no variable in `late` count as on time."""
    for cover in covers:
        shares = ((job, n) for job, n in cover.shares.items() if job in late)
        terms = ((ROW_SCALE * share(n, cover.excess), late[job]) for job, n in shares)
        program.constrain("cover", terms, least=ROW_SCALE)
