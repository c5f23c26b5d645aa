"""Trial runs for a lifted job. They may overload a period, but keep every other rule."""

from retakt_solver.annealing.chance import below, happens
from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.loads import holds, units_in
from retakt_solver.annealing.state import HOME, NONE, NOW, TRIAL, Row, State
from retakt_solver.annealing.versions import copy_runs, end_of

# Chances, in percent.
HOMEWARD = 42
SWAP = 93
SAME_START = 20
NEARBY = 45
STAY_ON_TIME = 70
SEEK_ROOM = 84
STOP, STOP_IF_FREE = 25, 75
"""Of taking no further period, once those taken could hold the job, or have free room for it."""


@inlined
def propose(state: State, number: int, may_be_late: bool, vacated: int) -> bool:
    """`vacated` is the period in which the chain began. False if the draw leads nowhere."""
    job, parking = state.jobs[number], state.control[0].parking
    last = job.last if may_be_late and parking == NONE else min(job.last, job.due)
    away = state.counts[number, HOME] and state.scores[number, NOW].upset
    if away and end_of(state, number, HOME) <= last and happens(state, HOMEWARD):
        copy_runs(state, number, HOME, TRIAL)
        return True
    was = state.runs[job.at, NOW].period
    parks = may_be_late and parking != NONE and was != parking
    if parks and happens(state, SWAP if vacated == parking else 100 - STAY_ON_TIME):
        return _all_in(state, number, parking)
    if last < job.first:
        return False
    start = _start(state, number, last, vacated)
    if not job.whole:
        return _spread(state, number, start, last)
    fits = start != was and holds(state, state.offered, start, job.product, job.left)
    return fits and _all_in(state, number, start)


@inlined
def _start(state: State, number: int, last: int, vacated: int) -> int:
    job = state.jobs[number]
    first: int = job.first
    was: int = state.runs[job.at, NOW].period
    if first <= vacated <= last and happens(state, SWAP):
        return vacated
    if not job.whole and was <= last and happens(state, SAME_START):
        return was
    if end_of(state, number, NOW) > job.due:
        if was <= last and happens(state, NEARBY):
            return min(last, max(first, was - 2 + below(state, 5)))
        return first + below(state, last - first + 1)
    if happens(state, STAY_ON_TIME):
        last = min(last, job.due)
    start = was
    for _ in range(4 if job.whole and happens(state, SEEK_ROOM) else 1):
        start = first + below(state, last - first + 1)
        if start != was and holds(state, state.room, start, job.product, job.left):
            break
    return start


@inlined
def _all_in(state: State, number: int, period: int) -> bool:
    job = state.jobs[number]
    run = state.runs[job.at, TRIAL]
    run.period, run.units = period, job.left
    state.counts[number, TRIAL] = 1
    return True


@inlined
def _spread(state: State, number: int, start: int, last: int) -> bool:
    """The least portions, then the free room, then overloads, from a portion drawn at random."""
    job = state.jobs[number]
    count, spare = _least_portions(state, job, start, last)
    if not count:
        return False
    first = below(state, count)
    for turn in range(2 * count):
        run = state.runs[job.at + (first + turn) % count, TRIAL]
        rooms = state.room if turn < count else state.offered
        more = units_in(state, rooms, run.period, job.product, run.units + spare) - run.units
        run.units += max(0, more)
        spare -= max(0, more)
    state.counts[number, TRIAL] = count
    return True


@inlined
def _least_portions(state: State, job: Row, start: int, last: int) -> tuple[int, int]:
    """The rule of `shapes.shape`. Returns the number of runs, if any, and the units left over."""
    needed = _needed(state, job, start, last)
    if not needed:
        return 0, 0
    least = min(job.lot, job.left // needed)
    count, spare, offered, free = 0, job.left, 0, 0
    for period in range(start, last + 1):
        if count == min(max(needed, job.most_periods), job.rows):
            break
        units = units_in(state, state.capacity, period, job.product, least)
        if not units:
            continue
        most = units_in(state, state.offered, period, job.product, job.left)
        enough = STOP_IF_FREE if free >= job.left else STOP
        if units > most or units > spare or (offered >= job.left and happens(state, enough)):
            break
        run = state.runs[job.at + count, TRIAL]
        run.period, run.units = period, units
        count += 1
        spare -= units
        offered += most
        free += units_in(state, state.room, period, job.product, job.left)
    return count if offered >= job.left else 0, spare


@inlined
def _needed(state: State, job: Row, start: int, last: int) -> int:
    """The periods that an empty plant takes, or 0 if it cannot begin or finish."""
    needed, total = 0, 0
    for period in range(start, last + 1):
        state.control[0].work += 1
        units = units_in(state, state.capacity, period, job.product, job.left)
        total += units
        needed += units > 0
        if not total:
            break
        if total >= job.left:
            return max(needed, int(job.needed))
    return 0
