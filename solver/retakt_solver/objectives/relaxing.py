"""MaxSL on more and more jobs, until it is exact."""

from collections.abc import Collection, Sequence

from retakt_solver.instance.jobs import Job
from retakt_solver.milp.assignment import entries
from retakt_solver.milp.max_sl import MaxSL
from retakt_solver.objectives.incumbent import Incumbent


def max_sl_model(incumbent: Incumbent) -> None:
    """It holds the jobs near those that found no room, and the small ones among them are fluid.

    Each round reaches three times as far, and has three times as many jobs exact.
    """
    params, jobs, level = incumbent.context.params.service, incumbent.jobs, incumbent.round - 1
    missing, count = set(incumbent.missing()), len(jobs)
    if params.few_jobs < count > (exact := len(missing) + (params.exact_jobs * 3**level)):
        jobs, count = _near(jobs, missing, 3**level), exact
        jobs.sort(key=lambda job: (job not in missing, -job.size))
    if not incumbent.can_build(sum(map(entries, jobs))):
        return
    model = MaxSL(incumbent.best, jobs[:count], jobs[count:], incumbent.covers)
    outcome, schedule = model.solve(None, incumbent.deadline, incumbent.stop)
    incumbent.add_outcome(outcome)
    if outcome.solved and incumbent.weigh(late := set(model.late())) < incumbent.weight:
        for job, runs in incumbent.best.runs.items():
            if job not in schedule.runs and job not in late and schedule.room.holds(job, runs):
                schedule.place(job, runs)
        incumbent.add_schedule(schedule)
        incumbent.relaxed = schedule, late


def pack_relaxation(incumbent: Incumbent) -> None:
    """Try to fit the other jobs in around the model's runs, but for its late jobs."""
    if incumbent.relaxed:
        incumbent.pack(*incumbent.relaxed)


def _near(jobs: Sequence[Job], missing: Collection[Job], reach: int) -> list[Job]:
    """Those whose windows begin and end within `reach` half windows of a missing job's."""
    first, last = min(job.release for job in jobs), max(job.due for job in jobs)
    periods: set[int] = set()
    for release, due in {(job.release - job.order.routing.lead, job.due) for job in missing}:
        margin = (due - release + 4) * reach // 2
        periods.update(range(max(first, release - margin), min(last, due + margin) + 1))
    return [job for job in jobs if job.release in periods and job.due in periods]
