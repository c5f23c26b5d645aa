"""Valid runs for every job, by priority rules and without any search."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import Part
from retakt_solver.model.problem import Runs


def keep_references(schedule: PartialSchedule, late_too: bool) -> None:
    """Give jobs without runs those that cost no move, where they fit."""
    for job in schedule.missing():
        runs = job.reference
        if runs and (late_too or max(runs) <= job.due) and schedule.room.holds(job, runs):
            schedule.place(job, runs)


def keep_deadlines(part: Part) -> PartialSchedule:
    """Runs for the jobs that may not slip: their references, if those fit together."""
    held = {job: part.no_slip[job.id] for job in part.jobs if job.id in part.no_slip}
    schedule = PartialSchedule(part)
    if all(schedule.offer(job, job.reference or runs) for job, runs in held.items()):
        return schedule
    return PartialSchedule(part, held)


def earliest_due_date(part: Part, hint: Mapping[str, Runs] | None = None) -> PartialSchedule:
    """On-time runs only: the hinted ones, or else the references, then the rest by due period."""
    schedule = PartialSchedule(part)
    if hint is None:
        keep_references(schedule, late_too=False)
    else:
        for job in part.jobs:
            if (runs := hint.get(job.id)) and max(runs) <= job.due:
                schedule.offer(job, runs)
    add_on_time(schedule)
    return schedule


def add_on_time(schedule: PartialSchedule, jobs: Iterable[Job] = ()) -> None:
    """Place those of `jobs`, or of all, that have no runs and can still be on time."""
    missing = (job for job in jobs or schedule.part.jobs if job not in schedule.runs)
    for job in sorted(missing, key=lambda job: (job.due, -job.weight, -job.size)):
        if runs := schedule.earliest(job, job.due):
            schedule.place(job, runs)


def least_work_first(part: Part) -> PartialSchedule:
    """On-time runs for an overloaded part: first the jobs that take least for their weight."""
    schedule = PartialSchedule(part)
    for job in sorted(part.jobs, key=lambda job: job.size / job.weight):
        runs = job.reference
        if not (runs and max(runs) <= job.due and schedule.room.holds(job, runs)):
            runs = schedule.latest(job)  # This leaves early room to the jobs that need it.
        if runs:
            schedule.place(job, runs)
    return schedule


def add_late(schedule: PartialSchedule) -> None:
    """Place the other jobs by Smith's rule. One that the horizon cannot hold stays out."""
    skips: defaultdict[object, dict[int, int]] = defaultdict(dict)
    for job in sorted(schedule.missing(), key=lambda job: (job.size / job.weight, job.left)):
        # Jobs of one kind come in rising size, so a period too full for one is so for the rest.
        skip = skips[job.order.routing, job.weight] if job.single else {}
        if runs := schedule.room.fit(job, _starts(skip, job.release, job.deadline), job.deadline):
            schedule.place(job, runs)


def _starts(skip: dict[int, int], period: int, last: int) -> Iterator[int]:
    """Periods from `period` on. One that was refused is passed over by every later call."""
    while period <= last:
        if period not in skip:
            yield period
            skip[period] = period + 1
        after = skip[period]
        skip[period] = skip.get(after, after)
        period = after
