"""Trial runs for a job that was taken out. They may overload cells, but keep every other rule."""

import math

from retakt_solver.heuristics.annealing.arrays import (
    CANDIDATE,
    CURRENT,
    NONE,
    REFERENCE,
    TRIAL,
    State,
    inlined,
)
from retakt_solver.heuristics.annealing.penalties import added_penalty, more_units, take, take_units
from retakt_solver.heuristics.annealing.sampling import below, exponential
from retakt_solver.heuristics.annealing.versions import copy_runs, energy, score_runs, start_of

ITS_REFERENCE, LEFT_OUT = -2, -3
"""In place of a start."""


@inlined
def choose_trial(
    state: State, number: int, wanted: int, ejected: bool, others: float, most: float
) -> bool:
    """The best candidate with an energy of at most `most`. False if there is none.

    `wanted` is one start to try. An `ejected` job also tries its reference, a sample of the starts
    that are on time, and then later ones. `others` is the other jobs' late weight.
    """
    control, job = state.control[0], state.jobs[number]
    window = job.due - job.first + 1
    breadth = control.breadth if job.shapes == NONE else 1 + control.breadth // 4
    samples, best, start = min(window, breadth), math.inf, wanted
    for turn in range(-2, samples + breadth if ejected else -1):
        if turn == -1:
            start = ITS_REFERENCE
        elif 0 <= turn < samples:
            start = job.first + (turn if samples == window else below(state, window))
        elif turn == samples:
            start = LEFT_OUT if control.leaves_out else job.due + 1
        elif turn > samples:
            if start == LEFT_OUT or start >= job.last:
                break
            start += 1 + below(state, 1 + (job.last - start) // (samples + breadth - turn))
        if not _candidate(state, number, start):
            continue
        score_runs(state, number, CANDIDATE)
        value = energy(control, state.scores[number, CANDIDATE], others)
        if value >= min(best, most):
            if turn >= samples:  # Later starts cost more still.
                break
            continue
        control.work += 2 + job.loads_end - job.loads
        owed = added_penalty(state, number, CANDIDATE, best - value)
        value += owed + exponential(state) * (control.temperature + control.noise * owed)
        if value < best:
            best = value
            copy_runs(state, number, CANDIDATE, TRIAL)
    return best < math.inf


@inlined
def _candidate(state: State, number: int, start: int) -> bool:
    job, score = state.jobs[number], state.scores[number, CANDIDATE]
    state.control[0].work += 2
    if start == LEFT_OUT:
        score.count = 0
        return bool(state.scores[number, CURRENT].count)
    if start == ITS_REFERENCE:
        copy_runs(state, number, REFERENCE, CANDIDATE)
        score_runs(state, number, CANDIDATE)
        return bool(score.count > 0 and score.cost != state.scores[number, CURRENT].cost)
    if not job.first <= start <= job.last:
        return False
    if job.shapes != NONE:
        return _split(state, number, start)
    run = state.runs[job.runs, CANDIDATE]
    run.period, run.units, run.sets_up, score.count = start, job.left, 1, 1
    return start != start_of(state, number, CURRENT)


@inlined
def _split(state: State, number: int, start: int) -> bool:
    """The least portions, then the free capacity, then overloads, from a run drawn at random."""
    job = state.jobs[number]
    shape = state.shapes[job.shapes + start - job.first]
    count, spare, offered, free = 0, job.left, 0, 0
    while count < shape.count:
        least, run = state.portions[shape.portions + count], state.runs[job.runs + count, CANDIDATE]
        if least.units > spare or start + least.period > job.last:
            break
        # A further run is taken less often once the job has enough free capacity without it.
        if offered >= spare and count and below(state, 4) < (3 if free >= spare else 1):
            break
        run.period, run.units, run.sets_up = start + least.period, least.units, least.sets_up
        take_units(state, job, run.period, run.units, run.sets_up)
        count += 1
        spare -= run.units
        offered += more_units(state, job, run, True)
        free += more_units(state, job, run, False)
    first = below(state, count) if below(state, 2) else 0
    for turn in range(2 * count if offered >= spare else 0):
        run = state.runs[job.runs + (first + turn) % count, CANDIDATE]
        if spare:
            units = min(spare, more_units(state, job, run, turn >= count))
            take_units(state, job, run.period, units, 0)
            run.units += units
            spare -= units
    state.scores[number, CANDIDATE].count = count
    take(state, number, CANDIDATE, -1)
    return not spare
