"""Objective 3: the least delay and the fewest moves, once it is known how much must be late."""

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.construction import add_late, keep_references
from retakt_solver.heuristics.descent import descend, unsettled
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.objectives.context import Context


def stabilise(schedule: PartialSchedule, context: Context, deadline: Deadline) -> PartialSchedule:
    """From on-time runs to the runs of every job. The late weight never rises."""
    complete(schedule, context)
    return context.run(anneal_moves, schedule, context, deadline) or schedule


def complete(schedule: PartialSchedule, context: Context) -> None:
    with context.statistics.step(add_late.__name__):
        keep_references(schedule, late_too=True)
        add_late(schedule)
    with context.statistics.step(descend.__name__):
        # Whatever the timing, work that is made early leaves the most room for late jobs.
        descend(schedule, early=avoidable(schedule) > 0)


def anneal_moves(
    schedule: PartialSchedule, context: Context, deadline: Deadline
) -> PartialSchedule | None:
    params, count = context.params.stability, avoidable(schedule)
    if not (annealer := count and Annealer.of(schedule, list(schedule.runs), deadline)):
        return None
    work = min(params.work * count, params.most_work)
    for _ in range(params.coolings):
        annealer.cool(params.annealing, work, deadline)
    schedule = annealer.best()
    descend(schedule, early=True)
    return schedule


def avoidable(schedule: PartialSchedule) -> int:
    """How many jobs have moved, or are later than they would be alone."""
    count, alone = 0, schedule.part.offered
    for job in unsettled(schedule):
        runs = schedule.runs[job]
        end = max(runs)
        moved = job.reference is not None and runs != job.reference
        count += moved or (
            end > job.due and any(alone.spans(job, range(job.release, end), end - 1))
        )
    return count
