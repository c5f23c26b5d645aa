"""Objective 3, or the steady cost: the least delay and the fewest moves."""

import itertools
import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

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
    params = context.params.stability
    with context.statistics.step(add_late.__name__):
        keep_references(schedule, late_too=True)
        add_late(schedule)
    with context.statistics.step(descend.__name__):
        if not any(avoidable(schedule)):
            descend(schedule, deadline)
            return schedule
        # Whatever the timing, work that is made early leaves the most room for late jobs.
        descend(schedule, deadline, early=True, share=params.descent_share)
    with context.statistics.step("encode"):
        count, each = (0, 0.0) if deadline.passed else _size_of_change(schedule, params)
        annealer = Annealer.of(schedule, list(schedule.runs), deadline) if count else None
    if annealer:
        _anneal(annealer, count, each, context, deadline)
    with context.statistics.step(descend.__name__):
        schedule = annealer.best() if annealer else schedule
        descend(schedule, deadline, early=True)
    return schedule


def _anneal(
    annealer: Annealer, count: int, each: float, context: Context, deadline: Deadline
) -> None:
    params = context.params.stability
    phases = ((anneal_cost, polish_cost), params.most_jobs), ((polish_moves,), params.most_moved)
    for steps, most in phases:
        jobs = min(count, most) + params.further_share * max(0, count - most)
        work = min(max(int(each * jobs), params.least_work), params.most_work)
        stuck = False
        for number in itertools.count():
            if number > 1 and (stuck or work > params.further_work):
                break
            round_ = _Round(annealer, params, work, stuck, deadline)
            stuck = not sum(bool(context.run(step, round_)) for step in steps)
            work *= params.growth


class _Round(NamedTuple):
    annealer: Annealer
    params: StabilityParams
    work: int
    stuck: bool
    """Whether the round before it gained nothing."""
    deadline: Deadline


def anneal_cost(round_: _Round) -> bool:
    """Long excursions, which can rearrange a whole stretch of a full plan."""
    params = round_.params.reheating if round_.stuck else round_.params.annealing
    return round_.annealer.cool(params, round_.work, round_.deadline, round_.params.replicas)


def polish_cost(round_: _Round) -> bool:
    """Short excursions, each kept or undone by itself, so the size of the book does not matter."""
    params = round_.params
    work = int(round_.work * params.polishing_share)
    return round_.annealer.cool(params.polishing, work, round_.deadline, params.replicas)


def polish_moves(round_: _Round) -> bool:
    """Late jobs bid up the prices until a move seems cheap. Here they no longer bid."""
    round_.annealer.freeze()
    return polish_cost(round_)


def avoidable(schedule: PartialSchedule) -> Iterator[Job]:
    """The jobs that have moved, or are later than they would be alone."""
    for job in unsettled(schedule):
        runs = schedule.runs[job]
        if (job.reference and runs != job.reference) or (
            (end := max(runs)) > job.due
            and any(schedule.part.offered.spans(job, range(job.release, end), end - 1))
        ):
            yield job


def _size_of_change(schedule: PartialSchedule, params: StabilityParams) -> tuple[int, float]:
    """How many jobs are worth annealing for, and the first round's work for each."""
    costly = list(avoidable(schedule))
    changed = [job for job, runs in schedule.runs.items() if runs != job.reference]
    just_fits = len(changed) == 1 and changed[0] not in costly
    if not costly or (just_fits and schedule.part.costs.steady):
        return 0, 0
    loads = fmean(len(job.loads) for job in costly) ** params.coupling
    breadth = math.sqrt(min(1, len(schedule.runs) / params.large_part))
    # With no job changed, an order was cancelled or capacity added, and any late job may gain.
    return min(len(costly), len(changed) or len(costly)), params.work * loads * breadth
