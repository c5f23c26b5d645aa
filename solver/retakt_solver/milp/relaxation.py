"""The least late weight by the window model, with small jobs fluid and far ones left out.

Both only drop constraints, so the bound holds for the whole part. With neither, it is exact.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from retakt_solver.deadline import Deadline
from retakt_solver.milp.model import WHOLE_GAP
from retakt_solver.milp.selection import meet_covers
from retakt_solver.milp.windows import WindowModel
from retakt_solver.model.problem import Runs
from retakt_solver.search.covers import Cover
from retakt_solver.search.layout import Layout, Span
from retakt_solver.search.parts import Job, Part

MAX_VARIABLES = 40_000

_SECONDS_A_VARIABLE = 1e-4
"""Pyomo cannot be stopped while it hands a model over, so none is begun without the time."""

_COARSE_UNIT = 0.01
"""Portions are whole in the model where a unit takes this share of a period; else rounded."""

_QUICK = 20
"""Nodes for a model that is solved only for its runs."""


@dataclass(frozen=True, slots=True)
class Scope:
    """The jobs of one model, and how hard it is searched."""

    solid: Sequence[Job]
    fluid: Sequence[Job]
    nodes: int
    whole_units: bool = False


@dataclass(frozen=True, slots=True)
class Relaxed:
    solved: bool = False
    finished: bool = False
    """More nodes would change nothing."""
    bound: int = 0
    runs: Mapping[Job, Runs] = field(default_factory=dict)
    """Of the solid jobs that are on time. They fit together."""
    late: Sequence[Job] = ()
    fluid_runs: Mapping[Job, Runs] = field(default_factory=dict)
    """A rounding of the fluid jobs, not all of which fits."""


def relax(
    start: Layout, scope: Scope, covers: Sequence[Cover], deadline: Deadline
) -> Relaxed | None:
    """Solve from a warm start. None if HiGHS failed; a model that is too large is not solved."""
    windows = _build(start, scope, deadline)
    if windows is None:
        return Relaxed()
    model, out = windows.model, windows.out
    meet_covers(model, out, [c for c in covers if all(job in out for job in c.shares)])
    model.minimise((job.weight, variable) for job, variable in out.items())
    outcome = model.solve(deadline, WHOLE_GAP, scope.nodes)
    while outcome.finished and windows.forbid_overloads():
        outcome = model.solve(deadline, WHOLE_GAP, scope.nodes)
    if not outcome.solved:
        return None
    runs = _whole_runs(windows, deadline)
    return Relaxed(
        True, outcome.finished, outcome.whole_bound, runs, windows.late(), windows.fluid_runs()
    )


def _build(start: Layout, scope: Scope, deadline: Deadline) -> WindowModel | None:
    empty = Layout(start.part)
    groups: defaultdict[tuple[str, tuple[int, ...]], list[Job]] = defaultdict(list)
    for job in scope.fluid:
        groups[job.order.product, _open_periods(start.part, job)].append(job)
    size = len(scope.fluid) + sum(len(periods) for _, periods in groups)
    options = {}
    for job in scope.solid:
        options[job] = list(empty.spans(job, range(job.release, job.due + 1), job.due))
        size += sum(len(span.least) for span in options[job])
        if size > MAX_VARIABLES:
            break
    if size > MAX_VARIABLES or deadline.seconds <= size * _SECONDS_A_VARIABLE:
        return None
    windows = WindowModel(empty)
    for job, spans in options.items():
        whole_units = scope.whole_units or job.size > _COARSE_UNIT * job.left
        windows.add(job, spans, start.runs.get(job), whole_units)
    for (_, periods), jobs in groups.items():
        windows.add_fluid(jobs, periods, start.runs)
    windows.stage_capacity()
    return windows


def _open_periods(part: Part, job: Job) -> tuple[int, ...]:
    guard, least = part.lanes.guard, job.unit * (job.left if job.whole else 1)
    window = range(job.release, job.due + 1)
    return tuple(period for period in window if (part.room(period) - least) & guard == guard)


def _whole_runs(windows: WindowModel, deadline: Deadline) -> dict[Job, Runs]:
    """Round the portions. If that overloads a period, solve for whole ones in the same spans."""
    layout, rounded = Layout(windows.layout.part), windows.runs()
    if sum(layout.offer(job, runs) for job, runs in rounded.items()) < len(rounded):
        whole = _in_spans(layout, windows.spans(), deadline)
        layout = min(layout, whole, key=Layout.late_weight)
    return layout.runs


def _in_spans(start: Layout, spans: Mapping[Job, Span], deadline: Deadline) -> Layout:
    windows, layout = WindowModel(Layout(start.part)), Layout(start.part)
    for job, span in spans.items():
        windows.add(job, [span], start.runs.get(job), whole_units=True)
    windows.stage_capacity()
    windows.model.minimise((job.weight, variable) for job, variable in windows.out.items())
    if windows.model.solve(deadline, WHOLE_GAP, _QUICK).solved:
        for job, runs in windows.runs().items():
            layout.offer(job, runs)
    return layout
