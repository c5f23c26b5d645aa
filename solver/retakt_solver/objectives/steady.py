"""The steady objective: one cost for being late, for each period late and for each move."""

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.construction import add_on_time, keep_deadlines, keep_references
from retakt_solver.heuristics.descent import descend
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.min_cost import MinCost
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.stability import avoidable, stabilise


def steady_schedule(
    on_time: PartialSchedule, context: Context, deadline: Deadline
) -> PartialSchedule:
    """Start from the previous revision, and from `on_time` for the jobs that it does not place."""
    schedule = keep_deadlines(on_time.part)
    keep_references(schedule, late_too=True)
    for job in schedule.missing():
        if (runs := on_time.runs.get(job)) and schedule.room.holds(job, runs):
            schedule.place(job, runs)
    add_on_time(schedule)
    schedule = stabilise(schedule, context, deadline)
    return context.run(min_cost_model, schedule, context, deadline) or schedule


def min_cost_model(
    schedule: PartialSchedule, context: Context, deadline: Deadline
) -> PartialSchedule | None:
    """The exact model of a small part."""
    part, costs, params = schedule.part, schedule.part.costs, context.params.stability
    if len(part.jobs) > params.exact_jobs or deadline.passed or not any(avoidable(schedule)):
        return None
    soonest = {job: max(job.due, job.release) for job in schedule.runs}
    excess = schedule.cost() - sum(costs.tardiness(job, end) for job, end in soonest.items())
    # No job of a cheaper schedule is later than the whole excess would pay for.
    waits = {job: min(excess // (job.weight * costs.period), params.exact_wait) for job in soonest}
    ends = {j: max(min(t + waits[j], j.deadline), *schedule.runs[j]) for j, t in soonest.items()}
    _, found = MinCost(schedule, ends, costs.of).solve(params.exact_nodes, deadline)
    if len(found.runs) < len(schedule.runs) or found.cost() >= schedule.cost():
        return None
    descend(found, deadline, early=True)
    return found
