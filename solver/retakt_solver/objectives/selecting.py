"""Choosing who is late from the covers alone, and packing the others."""

from retakt_solver.bounds.crowds import densest_intervals, is_crowded
from retakt_solver.bounds.intervals import overloads
from retakt_solver.bounds.knapsack import greedy_late, undominated
from retakt_solver.bounds.surrogate import lightest_by_knapsack, lightest_by_recursion
from retakt_solver.heuristics.filling import fill_by_due_date
from retakt_solver.instance.covers import Cover
from retakt_solver.instance.jobs import Job
from retakt_solver.knapsack.depth_first import load_depth_first
from retakt_solver.knapsack.multidimensional import MOST_VALUE
from retakt_solver.milp.highs import Stop
from retakt_solver.milp.patterns import PatternModel, Patterns
from retakt_solver.milp.selection import Selection
from retakt_solver.objectives.incumbent import Incumbent


def interval_bound(incumbent: Incumbent) -> None:
    incumbent.add_covers(overloads(incumbent.part, incumbent.jobs, incumbent.deadline))


def pattern_model(incumbent: Incumbent) -> None:
    """A cover for each crowded interval around a job that has found no room."""
    part, params = incumbent.part, incumbent.context.params.service
    wide = [job for job in incumbent.missing() if job.due - job.release >= params.wide]
    most = min(params.patterns << incumbent.round - 1, params.most_patterns)
    for periods, jobs in densest_intervals(part, incumbent.jobs, wide):
        if incumbent.decided or not incumbent.can_build(most * len(part.stages)):
            return
        largest = jobs[: params.crowd * len(periods)]
        if not is_crowded(part, largest, periods, params):
            continue
        patterns = Patterns(part, largest, periods, most)
        crowd = frozenset(patterns.pieces)
        if crowd not in incumbent.settled and is_crowded(part, crowd, periods, params):
            missing = sum(job.weight for job in jobs if job not in incumbent.best.runs)
            nodes, stop = params.pattern_nodes << 2 * incumbent.round, Stop(enough=missing)
            outcome = PatternModel(patterns).branch_and_bound(nodes, incumbent.deadline, stop)
            if outcome.finished or outcome.bound >= missing:
                incumbent.settled.add(crowd)
            if weight := outcome.bound:
                shares = {job: min(job.weight, weight) for job in patterns.pieces}
                incumbent.add_covers([Cover(shares, weight)])


def greedy_selection(incumbent: Incumbent) -> None:
    if not incumbent.selected:
        incumbent.select(greedy_late(incumbent.covers))


def knapsack_selection(incumbent: Incumbent) -> None:
    covers, params, deadline = (
        incumbent.covers,
        incumbent.context.params.service,
        incumbent.deadline,
    )
    if incumbent.selected or len(covers) > params.knapsack_covers:
        return
    jobs, weight = _candidates(incumbent), sum(job.weight for job in incumbent.late)
    if len(jobs) > params.knapsack_jobs or weight * len(jobs) >= MOST_VALUE:
        return
    if len(covers) == 1 and (least := lightest_by_recursion(covers[0], jobs, params.recursion)):
        incumbent.add_bound(sum(job.weight for job in least))
        incumbent.select(least)
    elif compiled := load_depth_first(deadline):
        duals = Selection(covers, jobs, ()).duals(deadline) or [0] * len(covers)
        # With many covers for each stage, HiGHS makes better use of further work.
        level = incumbent.round if len(covers) <= len(incumbent.part.stages) else 0
        nodes = params.knapsack_nodes << 2 * level
        bound, late = lightest_by_knapsack(compiled, covers, duals, jobs, weight, nodes, deadline)
        incumbent.add_bound(bound)
        incumbent.select(late or incumbent.late)


def selection_model(incumbent: Incumbent) -> None:
    covers = incumbent.covers
    if not incumbent.selected and incumbent.can_build(sum(len(c.shares) for c in covers)):
        model = Selection(covers, _candidates(incumbent), set(incumbent.late))
        nodes = incumbent.context.params.service.selection_nodes << incumbent.round
        incumbent.add_outcome(model.branch_and_bound(nodes, incumbent.deadline, incumbent.stop))
        incumbent.select(model.late())


def pack_selection(incumbent: Incumbent) -> None:
    """Try to have all on time but the selected jobs."""
    if incumbent.may_gain(incumbent.late):
        incumbent.anneal([incumbent.context.params.service.packing], incumbent.best, incumbent.late)


def fill_periods(incumbent: Incumbent) -> None:
    """Where the selection leaves next to no idle time, this finds what annealing cannot."""
    late, params, deadline = set(incumbent.late), incumbent.context.params, incumbent.deadline
    if incumbent.may_gain(late) and (compiled := load_depth_first(deadline)):
        jobs = (job for job in incumbent.jobs if job not in late)
        incumbent.add_schedule(
            fill_by_due_date(compiled, incumbent.best, jobs, params.packing, deadline)
        )


def _candidates(incumbent: Incumbent) -> list[Job]:
    others = undominated(incumbent.covers, sum(job.weight for job in incumbent.late))
    return list(dict.fromkeys([*incumbent.late, *others]))
