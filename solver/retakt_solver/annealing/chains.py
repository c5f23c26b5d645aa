"""One step: a job is placed again, then one that it crowds, and so on (Glover's ejection chain)."""

from retakt_solver.annealing import sets
from retakt_solver.annealing.chance import below, happens, job_in
from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.loads import charge, take
from retakt_solver.annealing.placing import propose
from retakt_solver.annealing.state import MOST_LINKS, NONE, NOW, TRIAL, Row, State
from retakt_solver.annealing.versions import adopt_trial, score_trial

BANISHMENT = 1_000
"""What the banished job pays for starting in the forbidden period."""
SLACK = 0.4
"""A chain ends once it is this far over its limit even without its newest overload."""


@inlined
def attempt(state: State, number: int, limit: float) -> bool:
    """The chain stands as soon as it costs at most `limit`, with the penalties."""
    control, late = state.control[0], state.scores[-1, NOW].late
    links, cost, vacated, stands = 0, 0.0, NONE, False
    while number != NONE:
        state.chain[links] = number
        links += 1
        cost += _lift(state, number)
        old, new = state.scores[number, NOW], state.scores[number, TRIAL]
        if not propose(state, number, _may_be_late(state, number, late), vacated):
            break
        score_trial(state, number)
        cost += _cost(control, new, late + new.late - old.late) - _cost(control, old, late)
        if number == control.banished:
            cost += BANISHMENT * (trespasses(state, TRIAL) - trespasses(state, NOW))
        late += new.late - old.late
        penalty, crowded, listed = _place(state, number)
        stands = listed and cost + penalty <= limit
        if stands or not listed or crowded == NONE or links == MOST_LINKS or cost > limit + SLACK:
            break
        cost += penalty
        vacated = state.runs[state.jobs[state.chain[0]].at, NOW].period
        number = _victim(state, crowded, links)
    for link in range(links):
        if stands:
            adopt_trial(state, state.chain[link])
        else:
            take(state, state.chain[link], TRIAL, -1)
            take(state, state.chain[link], NOW, 1)
    return stands


@inlined
def trespasses(state: State, version: int) -> bool:
    control = state.control[0]
    return bool(state.runs[state.jobs[control.banished].at, version].period == control.forbidden)


@inlined
def _may_be_late(state: State, number: int, late: float) -> bool:
    """A large job may pass the allowance for a while, so that others can take its place."""
    job, control = state.jobs[number], state.control[0]
    allowance = control.allowance
    if state.scores[number, NOW].late or late + job.weight <= allowance:
        return True
    return bool(late <= allowance and happens(state, 100 * job.size * control.swap))


@inlined
def _cost(control: Row, score: Row, late: float) -> float:
    excess: float = control.late_price * max(0.0, late - control.allowance)
    return excess + float(control.per_upset * score.upset + control.per_timing * score.timing)


@inlined
def _lift(state: State, number: int) -> float:
    job, change = state.jobs[number], 0.0
    state.counts[number, TRIAL] = 0
    state.control[0].work += state.counts[number, NOW]
    for row in range(job.at, job.at + state.counts[number, NOW]):
        run = state.runs[row, NOW]
        change += charge(state, run.period, job.product, -run.units)
    return change


@inlined
def _place(state: State, number: int) -> tuple[float, int, bool]:
    """The penalty, a period that it overloads, and whether its periods can list more members."""
    job, penalty, crowded, listed = state.jobs[number], 0.0, NONE, True
    for row in range(job.at, job.at + state.counts[number, TRIAL]):
        run = state.runs[row, TRIAL]
        owed = charge(state, run.period, job.product, run.units)
        penalty += owed
        if owed > 0 and (crowded == NONE or below(state, 2)):
            crowded = run.period
        period = state.periods[run.period]
        listed &= period.count + MOST_LINKS <= period.most
    return penalty, crowded, listed


@inlined
def _victim(state: State, period: int, links: int) -> int:
    """Rather one that has already moved, since that costs nothing more."""
    number = job_in(state, period)
    if number != NONE and not sets.has(state.loose, number):
        number = job_in(state, period)
    for link in range(links):
        if state.chain[link] == number:
            return NONE
    return number
