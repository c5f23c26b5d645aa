"""Choosing who is late from the covers alone, and packing the others."""

from retakt_solver.bounds.crowds import densest_intervals, is_crowded
from retakt_solver.bounds.intervals import overloads
from retakt_solver.bounds.knapsack import undominated
from retakt_solver.bounds.surrogate import lightest_by_knapsack
from retakt_solver.instance.covers import Cover
from retakt_solver.knapsack.depth_first import load_depth_first
from retakt_solver.knapsack.multidimensional import MOST_VALUE
from retakt_solver.milp.patterns import PatternModel, Patterns
from retakt_solver.milp.selection import Selection
from retakt_solver.objectives.incumbent import Incumbent


def interval_bound(incumbent: Incumbent) -> None:
    incumbent.add_covers(overloads(incumbent.part, incumbent.jobs))


def pattern_model(incumbent: Incumbent) -> None:
    """A cover for each crowded interval around a job that has found no room."""
    part, params = incumbent.part, incumbent.context.params.service
    wide = [job for job in incumbent.missing() if job.due - job.release >= params.wide]
    for periods, jobs in densest_intervals(part, incumbent.jobs, wide):
        if incumbent.decided or incumbent.deadline.passed:
            return
        largest = jobs[: params.crowd * len(periods)]
        if not is_crowded(part, largest, periods, params):
            continue
        patterns = Patterns(part, largest, periods, params.patterns << min(incumbent.round - 1, 4))
        crowd = frozenset(patterns.pieces)
        if crowd not in incumbent.settled and is_crowded(part, crowd, periods, params):
            outcome = PatternModel(patterns).branch_and_bound(incumbent.nodes, incumbent.deadline)
            if outcome.finished:
                incumbent.settled.add(crowd)
            if weight := outcome.bound:
                shares = {job: min(job.weight, weight) for job in patterns.pieces}
                incumbent.add_covers([Cover(shares, weight)])


def knapsack_selection(incumbent: Incumbent) -> None:
    covers, late, params = incumbent.covers, incumbent.late, incumbent.context.params.service
    weight = sum(job.weight for job in late)
    if incumbent.selected or len(covers) > params.knapsack_covers:
        return
    jobs = list(dict.fromkeys([*late, *undominated(covers, weight)]))
    if len(jobs) * weight < MOST_VALUE and (compiled := load_depth_first(incumbent.deadline)):
        duals = Selection(covers, jobs, ()).duals(incumbent.deadline) or [0] * len(covers)
        nodes = params.knapsack_nodes << 2 * incumbent.round
        incumbent.select(
            *lightest_by_knapsack(compiled, covers, duals, jobs, weight, nodes, incumbent.deadline)
        )


def selection_model(incumbent: Incumbent) -> None:
    covers, late = incumbent.covers, dict.fromkeys(incumbent.late)
    if not incumbent.selected:
        others = dict.fromkeys(undominated(covers, sum(job.weight for job in late)))
        model = Selection(covers, list(late | others), late)
        outcome = model.branch_and_bound(incumbent.context.params.service.nodes, incumbent.deadline)
        incumbent.select(outcome.bound, model.late() if outcome.solved else None)


def pack_selection(incumbent: Incumbent) -> None:
    """Try to have all on time but the lightest jobs that meet the covers."""
    if incumbent.weigh(incumbent.late) < incumbent.weight:
        packing = incumbent.context.params.service.packing
        incumbent.anneal([packing], incumbent.best, incumbent.late)
