"""A job's runs in their versions: what each costs, and how one becomes another."""

from retakt_solver.heuristics.annealing.arrays import (
    ACCEPTED,
    CURRENT,
    NONE,
    REFERENCE,
    TRIAL,
    Row,
    State,
    Table,
    inlined,
)
from retakt_solver.heuristics.annealing.penalties import cell_of, take, ticks_of
from retakt_solver.heuristics.annealing.sampling import put, size


@inlined
def start_of(state: State, number: int, version: int) -> int:
    if not state.scores[number, version].count:
        return NONE
    period: int = state.runs[state.jobs[number].runs, version].period
    return period


@inlined
def copy_runs(state: State, number: int, source: int, target: int) -> None:
    first = state.jobs[number].runs
    state.scores[number, target] = state.scores[number, source]
    for row in range(first, first + state.scores[number, source].count):
        state.runs[row, target] = state.runs[row, source]


@inlined
def score_runs(state: State, number: int, version: int) -> None:
    """The arithmetic of `Costs`. A job without runs is late."""
    control, job, score = state.control[0], state.jobs[number], state.scores[number, version]
    references = state.scores[number, REFERENCE].count
    moved, timing, end = score.count != references, 0.0, job.due + 1
    for row in range(job.runs, job.runs + score.count):
        run, reference = state.runs[row, version], state.runs[row, REFERENCE]
        moved |= (run.period != reference.period) | (run.units != reference.units)
        timing += float(run.period) * run.units
        end = run.period
    score.late, score.timing = 0.0, control.direction * timing
    score.cost = control.move_cost if references and moved else 0.0
    if end > job.due:
        score.late, score.timing = job.late_weight, max(0.0, score.timing)
        score.cost += control.late_cost * job.late_weight
        score.cost += control.period_cost * job.weight * (end - job.due)


@inlined
def energy(control: Row, score: Row, others: float) -> float:
    """What the search minimises, but for overloads. `others` is the other jobs' late weight."""
    excess = min(score.late, max(0.0, others + score.late - control.limit))
    late = control.per_weight * (control.per_late * score.late + control.limit_price * excess)
    return float(late + control.per_cost * score.cost + control.per_timing * score.timing)


@inlined
def adopt_trial(state: State, number: int) -> None:
    """The capacity has already been given back for the current runs, and taken for these."""
    job, total = state.jobs[number], state.scores[-1, CURRENT]
    old, new = state.scores[number, CURRENT], state.scores[number, TRIAL]
    for node in range(job.nodes, job.nodes + old.count * (job.loads_end - job.loads)):
        _unlink(state, node)
    node = job.nodes
    for row in range(job.runs, job.runs + new.count):
        for index in range(job.loads, job.loads_end):
            run, load = state.runs[row, TRIAL], state.loads[index]
            state.nodes[node].job, state.nodes[node].ticks = number, ticks_of(run, load)
            _link(state, node, cell_of(state, run, load))
            node += 1
    state.control[0].work += 4 + 2 * (node - job.nodes)
    total.late += new.late - old.late
    total.cost += new.cost - old.cost
    total.timing += new.timing - old.timing
    put(state.late, number, new.late > 0)
    settled = state.scores[number, REFERENCE].count > 0 and new.cost + new.late == 0
    put(state.unsettled, number, not settled)
    put(state.changed, number, True)
    put(state.pending, number, True)
    copy_runs(state, number, TRIAL, CURRENT)


@inlined
def keep(state: State, version: int, differing: Table) -> None:
    """The current schedule becomes `version`. Only the jobs in `differing` need copying."""
    state.scores[-1, version] = state.scores[-1, CURRENT]
    while size(differing):
        number = differing[0, 0]
        copy_runs(state, number, CURRENT, version)
        put(differing, number, False)


@inlined
def undo(state: State) -> None:
    """Go back to the accepted schedule."""
    while size(state.pending):
        _take_back(state, state.pending[0, 0])


@inlined
def undo_overloads(state: State) -> None:
    """Go back only as far as it takes to leave no overload, and so keep the gains elsewhere."""
    while size(state.overloaded):
        number = _newcomer(state, state.overloaded[0, 0])
        if number == NONE:
            return
        _take_back(state, number)


@inlined
def _take_back(state: State, number: int) -> None:
    copy_runs(state, number, ACCEPTED, TRIAL)
    score_runs(state, number, TRIAL)
    take(state, number, CURRENT, -1)
    take(state, number, TRIAL, 1)
    adopt_trial(state, number)
    put(state.pending, number, False)


@inlined
def _newcomer(state: State, cell: int) -> int:
    """Of the jobs that the excursion has moved into a cell, the nearest to its overload in size.

    There is none if the overload comes only from rounding the ticks of the first schedule.
    """
    index, chosen, best = state.cells[cell].head, NONE, -1.0
    while True:
        node = state.nodes[index]
        if state.pending[node.job, 1]:
            same = start_of(state, node.job, CURRENT) == start_of(state, node.job, ACCEPTED)
            merit = 0.0 if same else 1 / (1 + abs(node.ticks + state.cells[cell].free))
            if merit > best:
                chosen, best = node.job, merit
        index = node.next
        if index == state.cells[cell].head:
            return chosen


@inlined
def _link(state: State, index: int, cell: int) -> None:
    node, head = state.nodes[index], state.cells[cell].head
    node.cell = cell
    if head == NONE:
        state.cells[cell].head = node.next = node.previous = index
    else:
        node.next, node.previous = head, state.nodes[head].previous
        state.nodes[node.previous].next = state.nodes[head].previous = index
    put(state.overloaded, cell, state.cells[cell].free < 0)


@inlined
def _unlink(state: State, index: int) -> None:
    node = state.nodes[index]
    cell = state.cells[node.cell]
    state.nodes[node.previous].next, state.nodes[node.next].previous = node.next, node.previous
    if cell.head == index:
        cell.head = NONE if node.next == index else node.next
    put(state.overloaded, node.cell, cell.free < 0)
