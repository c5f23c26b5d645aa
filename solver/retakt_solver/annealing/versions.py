"""A job's runs in their versions: what each costs, and how one becomes another."""

from retakt_solver.annealing import sets
from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.loads import holds, take
from retakt_solver.annealing.state import BEST, HOME, NOW, TRIAL, State


@inlined
def end_of(state: State, number: int, version: int) -> int:
    row = state.jobs[number].at + state.counts[number, version] - 1
    period: int = state.runs[row, version].period
    return period


@inlined
def copy_runs(state: State, number: int, source: int, target: int) -> None:
    at, count = state.jobs[number].at, state.counts[number, source]
    state.counts[number, target] = count
    for row in range(at, at + count):
        state.runs[row, target] = state.runs[row, source]


@inlined
def score_trial(state: State, number: int) -> None:
    control, job, score = state.control[0], state.jobs[number], state.scores[number, TRIAL]
    count, homes = state.counts[number, TRIAL], state.counts[number, HOME]
    moved, timing = count != homes, 0.0
    for row in range(job.at, job.at + count):
        run, home = state.runs[row, TRIAL], state.runs[row, HOME]
        moved |= (run.period != home.period) | (run.units != home.units)
        timing += float(run.period) * run.units
    delay = max(0, end_of(state, number, TRIAL) - job.due)
    score.late = job.weight if delay else 0.0
    score.upset = delay * job.weight * control.delay + (control.move if homes and moved else 0.0)
    score.timing = 0.0 if delay and control.direction < 0 else control.direction * timing


@inlined
def adopt_trial(state: State, number: int) -> None:
    """The room has already been given back for the old runs, and taken for these."""
    at = state.jobs[number].at
    _leave(state, number)
    copy_runs(state, number, TRIAL, NOW)
    for row in range(at, at + state.counts[number, NOW]):
        period = state.periods[state.runs[row, NOW].period]
        state.slots[row], state.members[period.at + period.count] = period.at + period.count, row
        period.count += 1
        _look_at(state, state.runs[row, NOW].period)
    old, new, total = state.scores[number, NOW], state.scores[number, TRIAL], state.scores[-1, NOW]
    total.late += new.late - old.late
    total.upset += new.upset - old.upset
    total.timing += new.timing - old.timing
    state.scores[number, NOW] = new
    sets.put(state.loose, number, new.upset + new.late > 0 or not state.counts[number, HOME])
    sets.put(state.changed, number, True)


@inlined
def keep_if_best(state: State) -> None:
    now, best = state.scores[-1, NOW], state.scores[-1, BEST]
    if (now.late, now.upset, now.timing) < (best.late, best.upset, best.timing):
        state.scores[-1, BEST] = now
        while sets.size(state.changed):
            number = state.changed[0, 0]
            copy_runs(state, number, NOW, BEST)
            sets.put(state.changed, number, False)


@inlined
def go_back_to_best(state: State) -> None:
    """All are lifted before any is placed, so that no period has more members than it had."""
    for place in range(sets.size(state.changed)):
        number = state.changed[place, 0]
        take(state, number, NOW, -1)
        _leave(state, number)
    while sets.size(state.changed):
        number = state.changed[0, 0]
        copy_runs(state, number, BEST, TRIAL)
        take(state, number, TRIAL, 1)
        score_trial(state, number)
        adopt_trial(state, number)
        sets.put(state.changed, number, False)
        state.control[0].work += 1


@inlined
def _leave(state: State, number: int) -> None:
    at = state.jobs[number].at
    for row in range(at, at + state.counts[number, NOW]):
        period = state.periods[state.runs[row, NOW].period]
        period.count -= 1
        last = state.members[period.at + period.count]
        state.members[state.slots[row]], state.slots[last] = last, state.slots[row]
        _look_at(state, state.runs[row, NOW].period)
    state.counts[number, NOW] = 0


@inlined
def _look_at(state: State, period: int) -> None:
    sets.put(state.overloaded, period, not holds(state, state.room, period, 0, 0))
