"""Local descent: each job that is late, moved or new takes a better place in free room."""

from retakt_solver.deadline import Deadline
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.model.problem import Runs


def unsettled(schedule: PartialSchedule) -> list[Job]:
    return [j for j, runs in schedule.runs.items() if runs != j.reference or max(runs) > j.due]


def descend(
    schedule: PartialSchedule, deadline: Deadline, early: bool = False, share: float = 0
) -> None:
    """Until a pass improves no more than `share` of the jobs. `early` overrides the plant's timing.

    Past the deadline only the late jobs go on, since none may wait for a slot that is free.
    """
    jobs = sorted(unsettled(schedule), key=lambda job: job.size / job.left)
    early, backward, few = early or schedule.part.costs.early, False, share * len(jobs)
    while sum(_improve(schedule, j, early) for j in jobs if _may_gain(schedule, j, early)) > few:
        if deadline.passed:
            jobs = [job for job in jobs if max(schedule.runs[job]) > job.due]
        # A job leaves room for the next in time, so in that sequence one pass settles a cascade.
        backward = not (early or backward)
        jobs.sort(key=lambda job: min(schedule.runs[job]), reverse=backward)


def _may_gain(schedule: PartialSchedule, job: Job, early: bool) -> bool:
    """A quick no for most jobs of a large book, whose own run is never in their way."""
    runs = schedule.runs[job]
    if not (early and job.single) or job.order.routing.revisits:
        return True
    if job.reference and job.reference != runs and schedule.room.holds(job, job.reference):
        return True
    return schedule.earliest(job, max(runs) - 1) is not None


def _improve(schedule: PartialSchedule, job: Job, early: bool) -> bool:
    """Unless the plant is steady, a late job takes the first free slot whatever the move costs."""
    costs, old = schedule.part.costs, schedule.remove(job)
    end = max(job.due, *old)

    def rank(runs: Runs) -> tuple[int, int, int]:
        delay = 0 if costs.steady else max(job.due, *runs)
        timing = sum([t * n for t, n in runs.items()]) if early else costs.timing(job, runs)
        return delay, costs.of(job, runs), timing

    options = [(None if early else schedule.latest(job)) or schedule.earliest(job, end)]
    if end > job.due and not job.single:
        options.append(schedule.earliest(job, end - 1))
    if job.reference and schedule.room.holds(job, job.reference):
        options.append(job.reference)
    others = [runs for runs in options if runs and runs != old]
    best = min([old, *others], key=rank) if others else old
    schedule.place(job, best)
    return best is not old
