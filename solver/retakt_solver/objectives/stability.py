"""Objective 3, or the steady cost: the least delay and the fewest moves."""

import math
from collections.abc import Iterator
from statistics import fmean

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.construction import add_late, keep_references
from retakt_solver.heuristics.descent import descend, unsettled
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.objectives.context import Context
from retakt_solver.params import StabilityParams


def stabilise(schedule: PartialSchedule, context: Context, deadline: Deadline) -> PartialSchedule:
    """From the runs of some jobs to those of all. Unless steady, the late weight never rises."""
    with context.statistics.step(add_late.__name__):
        keep_references(schedule, late_too=True)
        add_late(schedule)
    with context.statistics.step(descend.__name__):
        # Whatever the timing, work that is made early leaves the most room for late jobs.
        descend(schedule, deadline, early=any(avoidable(schedule)))
    params = context.params.stability
    if deadline.passed or not (budgets := _budgets(schedule, params)):
        return schedule
    with context.statistics.step("encode"):
        annealer = Annealer.of(schedule, list(schedule.runs), deadline)
    if annealer is None:
        return schedule
    for steps in (anneal_cost, polish_cost), (polish_moves,):
        tries = params.tries
        for work in budgets:
            gains = [context.run(step, annealer, params, work, deadline) for step in steps]
            if not (tries := tries - (not any(gains))):
                break
    with context.statistics.step(descend.__name__):
        schedule = annealer.best()
        descend(schedule, deadline, early=True)
    return schedule


def anneal_cost(annealer: Annealer, params: StabilityParams, work: int, deadline: Deadline) -> bool:
    """Long excursions, which can rearrange a whole stretch of a full plan."""
    return annealer.cool(params.annealing, work, deadline)


def polish_cost(annealer: Annealer, params: StabilityParams, work: int, deadline: Deadline) -> bool:
    """Short excursions, each kept or undone by itself, so the size of the book does not matter."""
    return annealer.cool(params.polishing, int(work * params.polishing_share), deadline)


def polish_moves(
    annealer: Annealer, params: StabilityParams, work: int, deadline: Deadline
) -> bool:
    """Late jobs bid up the prices until a move seems cheap. Here they no longer bid."""
    annealer.freeze()
    return polish_cost(annealer, params, work, deadline)


def avoidable(schedule: PartialSchedule) -> Iterator[Job]:
    """The jobs that have moved, or are later than they would be alone."""
    for job in unsettled(schedule):
        runs = schedule.runs[job]
        if (job.reference and runs != job.reference) or (
            (end := max(runs)) > job.due
            and any(schedule.part.offered.spans(job, range(job.release, end), end - 1))
        ):
            yield job


def _budgets(schedule: PartialSchedule, params: StabilityParams) -> list[int]:
    """The work of each round. It follows the size of the change, not that of the book."""
    costly = list(avoidable(schedule))
    changed = [job for job, runs in schedule.runs.items() if runs != job.reference]
    just_fits = len(changed) == 1 and changed[0] not in costly
    if not costly or (just_fits and schedule.part.costs.steady):
        return []
    # With no job changed, an order was cancelled or capacity added, and any late job may gain.
    count = min(len(costly), len(changed) or len(costly), params.most_jobs)
    loads = fmean(len(job.loads) for job in costly) ** params.coupling
    breadth = math.sqrt(min(1, len(schedule.runs) / params.large_part))
    work = int(min(params.work * count * loads * breadth, params.most_work))
    return [work << number for number in range(params.rounds)]
