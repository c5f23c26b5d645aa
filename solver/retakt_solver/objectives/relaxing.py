"""MaxSL on the jobs near those that have found no room, with the small ones fluid."""

from collections.abc import Sequence

from retakt_solver.instance.jobs import Job
from retakt_solver.milp.max_sl import MaxSL
from retakt_solver.objectives.incumbent import Incumbent


def max_sl_model(incumbent: Incumbent) -> None:
    """Each round reaches further and has fewer jobs fluid, until the model is exact."""
    params, level = incumbent.context.params.service, incumbent.round - 1
    near = _near(incumbent.jobs, incumbent.missing(), level)
    large = 0 if len(near) <= params.few_jobs or level > 3 else params.large / 2**level
    if sum(job.due - job.release + 1 for job in near) > params.most_starts:
        return
    exact, fluid = [j for j in near if j.size >= large], [j for j in near if j.size < large]
    model = MaxSL(incumbent.best, exact, fluid, incumbent.covers)
    outcome, schedule = model.solve(incumbent.nodes, incumbent.deadline)
    incumbent.add_bound(outcome.bound)
    late = set(model.late())
    if outcome.solved and incumbent.weigh(late) < incumbent.weight:
        for job, runs in incumbent.best.runs.items():
            if job not in schedule.runs and job not in late and schedule.room.holds(job, runs):
                schedule.place(job, runs)
        incumbent.suggestion = schedule, late
        incumbent.add_schedule(schedule)


def pack_relaxation(incumbent: Incumbent) -> None:
    """Try to fit the other jobs in around the model's runs, with only its late jobs left out."""
    if incumbent.suggestion and incumbent.weigh(incumbent.suggestion[1]) < incumbent.weight:
        incumbent.anneal([incumbent.context.params.service.packing], *incumbent.suggestion)


def _near(jobs: Sequence[Job], missing: Sequence[Job], level: int) -> list[Job]:
    """The jobs whose windows begin and end within a margin of a missing job's."""
    first, last = min(job.release for job in jobs), max(job.due for job in jobs)
    periods: set[int] = set()
    for release, due in {(job.release, job.due) for job in missing}:
        margin = ((due - release + 4) << level) // 2
        periods.update(range(max(first, release - margin), min(last, due + margin) + 1))
    return [job for job in jobs if job.release in periods and job.due in periods]
