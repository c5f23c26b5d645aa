"""Who must be late if work could flow freely within its window: one binary for each job."""

from collections.abc import Collection, Mapping, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.milp.model import Model, Variable
from retakt_solver.search.intervals import Overload
from retakt_solver.search.parts import Job


def lightest_late(
    jobs: Sequence[Job], overloads: Sequence[Overload], start: Collection[Job], deadline: Deadline
) -> tuple[int, list[Job] | None]:
    """A bound on the late weight, and late jobs that relieve every overload."""
    model = Model()
    shares = [overload.shares(jobs) for overload in overloads]
    involved = dict.fromkeys(job for share in shares for job in share)
    late = {job: model.binary(job in start) for job in involved}
    for overload, share in zip(overloads, shares, strict=True):
        _interval_capacity(model, late, share, overload.excess)
    model.minimise((job.weight, variable) for job, variable in late.items())
    outcome = model.solve(deadline, gap=0.99)
    chosen = [job for job, variable in late.items() if variable.value > 0.5]
    return outcome.whole_bound, chosen if outcome.solved else None


def _interval_capacity(
    model: Model, late: Mapping[Job, Variable], share: Mapping[Job, int], excess: int
) -> None:
    """Sawik's equation 13, summed over an interval."""
    model.at_least(((100 * ticks / excess, late[job]) for job, ticks in share.items()), 100)
