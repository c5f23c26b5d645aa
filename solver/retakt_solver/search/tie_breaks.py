"""Objectives 3 and 4 for one part, once it is known how much must be late."""

from retakt_solver.deadline import Deadline
from retakt_solver.search.calming import calm, retime
from retakt_solver.search.construction import complete
from retakt_solver.search.costs import Costs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job


def break_ties(layout: Layout, deadline: Deadline) -> Layout:
    """From on-time runs to the runs of every job. The late weight never rises."""
    problem = layout.part.problem
    costs = Costs(problem, early=problem.timing == "early")
    complete(layout)
    if any(costs.upset(job, layout.runs[job]) for job in _unsettled(layout)):
        # Whatever the timing, work that is made early leaves the most room for late jobs.
        early = Costs(problem, early=True)
        _settle(layout, early)
        if not deadline.passed:
            layout = calm(layout, deadline)
            _settle(layout, early)
    _settle(layout, costs)
    if len(_unsettled(layout)) > 1 and not deadline.passed:
        layout = retime(layout, deadline)
        _settle(layout, costs)
    return layout


def _unsettled(layout: Layout) -> list[Job]:
    return [job for job, runs in layout.runs.items() if runs != job.home or max(runs) > job.due]


def _settle(layout: Layout, costs: Costs) -> None:
    """Until no job that is late or away from its baseline has a better place in free room.

    A late job takes the first free slot even where the move costs more than the delay saves.
    """
    jobs = sorted(_unsettled(layout), key=lambda job: job.size / job.left)
    backward = False
    while sum(_improve(layout, job, costs) for job in jobs):
        # A job leaves room for the next in time, so in that sequence one pass settles a cascade.
        backward = not (costs.early or backward)
        jobs.sort(key=lambda job: min(layout.runs[job]), reverse=backward)


def _improve(layout: Layout, job: Job, costs: Costs) -> bool:
    old = layout.remove(job)
    end = max(job.due, *old)
    sooner = layout.earliest(job, end - 1) if end > job.due else None
    new = sooner or costs.best_fit(layout, job, end) or old
    better = new != old and (bool(sooner) or costs.both(job, new) < costs.both(job, old))
    layout.place(job, new if better else old)
    return better
