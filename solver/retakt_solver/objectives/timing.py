"""Objective 4: earlier or later runs, as the plant's timing says, at no other cost."""

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.descent import descend
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.objectives.context import Context


def retime(schedule: PartialSchedule, context: Context, deadline: Deadline) -> PartialSchedule:
    if not schedule.part.costs.early:
        with context.statistics.step(descend.__name__):
            descend(schedule, deadline)
    return context.run(anneal_timing, schedule, context, deadline) or schedule


def anneal_timing(
    schedule: PartialSchedule, context: Context, deadline: Deadline
) -> PartialSchedule | None:
    """Only jobs that are new or have moved already can move for nothing."""
    params, early = context.params.timing, schedule.part.costs.early
    jobs = [j for j, r in schedule.runs.items() if r != j.reference and (early or max(r) <= j.due)]
    if not 1 < len(jobs) <= params.most_jobs or not (
        annealer := Annealer.of(schedule, jobs, deadline)
    ):
        return None
    annealer.freeze()
    if not annealer.cool(params.annealing, params.work * len(jobs), deadline):
        return None
    schedule = annealer.best()
    descend(schedule, deadline)
    return schedule
