"""Local descent: each job that is late, moved or new takes a better place in free room."""

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.model.problem import Runs


def unsettled(schedule: PartialSchedule) -> list[Job]:
    return [j for j, runs in schedule.runs.items() if runs != j.reference or max(runs) > j.due]


def descend(schedule: PartialSchedule, early: bool) -> bool:
    """Until no job can do better. Returns whether any did. `early` overrides the plant's timing."""
    jobs = sorted(unsettled(schedule), key=lambda job: job.size / job.left)
    early, backward, improved = early or schedule.part.costs.early, False, False
    while sum(_improve(schedule, job, early) for job in jobs):
        # A job leaves room for the next in time, so in that sequence one pass settles a cascade.
        backward, improved = not (early or backward), True
        jobs.sort(key=lambda job: min(schedule.runs[job]), reverse=backward)
    return improved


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
