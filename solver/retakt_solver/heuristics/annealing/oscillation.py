"""Chain after chain, while prices rise where there is an overload and fall elsewhere.

So the search keeps crossing the edge of what fits, where the best schedules lie (strategic
oscillation). Only schedules without an overload are kept.
"""

import math

from retakt_solver.heuristics.annealing.arrays import BEST, CURRENT, NONE, REFERENCE, State, inlined
from retakt_solver.heuristics.annealing.ejection_chains import eject, try_chain
from retakt_solver.heuristics.annealing.insertion import ITS_REFERENCE
from retakt_solver.heuristics.annealing.sampling import below, exponential, happens, one_of, size
from retakt_solver.heuristics.annealing.versions import keep_if_best, restore_best, start_of


@inlined
def search(state: State, until: int) -> None:
    """Until so much work is done, or there is nothing left to gain."""
    control, best = state.control[0], state.scores[-1, BEST]
    while True:
        if control.stalled > control.patience:
            restore_best(state)
            control.stalled = 0
        if best.late <= control.goal or control.work >= until:
            return
        if not size(state.unsettled) + size(state.overloaded):
            return
        valid = False
        for _ in range(control.round + len(state.cells) // 64):
            limit = max(control.goal, best.late - control.step)
            control.limit = math.inf if control.step < 0 else limit
            control.chain += 1
            number, wanted = _first_link(state)
            try_chain(state, number, wanted, control.temperature * exponential(state))
            if not size(state.overloaded):
                keep_if_best(state)
                valid |= state.scores[-1, CURRENT].late <= control.limit
        control.stalled = 0 if valid else control.stalled + 1
        _update_prices(state, valid)


@inlined
def _first_link(state: State) -> tuple[int, int]:
    """A job, and the start that it wants."""
    control = state.control[0]
    control.work += 4
    if size(state.overloaded) and happens(state, control.at_overload):
        return eject(state, one_of(state, state.overloaded)), NONE
    jobs = state.late if size(state.late) and happens(state, control.at_late) else state.unsettled
    if not size(jobs):
        return NONE, NONE
    number = one_of(state, jobs)
    job, start = state.jobs[number], start_of(state, number, CURRENT)
    if state.scores[number, REFERENCE].count and happens(state, control.to_reference):
        return number, ITS_REFERENCE
    if start > job.due and below(state, 2):
        return number, max(job.first, start - 3 + below(state, 5))
    last = start if start > job.due and below(state, 2) else job.due
    return number, job.first + below(state, last - job.first + 1)


@inlined
def _update_prices(state: State, valid: bool) -> None:
    """The limit on the late weight is one more capacity, with a price of its own."""
    control, highest = state.control[0], 0.0
    if state.scores[-1, CURRENT].late > control.limit:
        raised = control.limit_price * (1 + 0.3 * control.rise)
        control.limit_price = min(raised, 1e3 * control.most_price)
    else:
        control.limit_price = max(control.limit_price * 0.997, 1.0)
    for place in range(size(state.overloaded)):
        cell = state.overloaded[place, 0]
        state.prices[cell] *= 1 + control.rise
        highest = max(highest, state.prices[cell])
    factor = 1 - (control.fall if valid else control.fall / 15)
    if highest > control.most_price:  # Prices that all stood at a ceiling would say nothing.
        factor /= 1 + 2 * control.rise
    for cell in range(len(state.prices)):
        state.prices[cell] = max(state.prices[cell] * factor, control.least_price)
