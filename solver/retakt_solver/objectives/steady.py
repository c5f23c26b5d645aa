"""The steady objective: one cost for being late, for each period late and for each move."""

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.construction import add_on_time, keep_deadlines, keep_references
from retakt_solver.heuristics.descent import descend
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.highs import Stop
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
    stop = Stop(params.exact_work)
    _, found = MinCost(schedule, _last_ends(schedule), costs.of).solve(None, deadline, stop)
    if len(found.runs) < len(schedule.runs) or found.cost() >= schedule.cost():
        return None
    descend(found, deadline, early=True)
    return found


def _last_ends(schedule: PartialSchedule) -> dict[Job, int]:
    """The latest period in which each job is worth ending."""
    costs, soonest = schedule.part.costs, {}
    for job, runs in schedule.runs.items():
        spans = schedule.part.spans(job, max(runs))
        soonest[job] = max(job.due, min((max(span.least) for span in spans), default=0))
    excess = schedule.cost() - sum(costs.tardiness(job, end) for job, end in soonest.items())
    last = max(max(job.due, *runs, *(job.reference or ())) for job, runs in schedule.runs.items())
    ends = {}
    for job, runs in schedule.runs.items():
        # It is no later than the whole excess would pay for, nor than if it came after all others.
        paid = soonest[job] + excess // (job.weight * costs.period)
        after = last + job.order.routing.lead + max(runs) - min(runs) + 1
        ends[job] = max(min(paid, after, job.deadline), *runs)
    return ends
