"""Chain after chain, while prices rise where there is an overload and fall elsewhere.

So the search keeps crossing the edge of what fits, where the best schedules lie (strategic
oscillation). An *excursion* is the chains from one accepted schedule to the next. No schedule with
an overload is accepted. An excursion that takes too long loses the moves that cause overloads, and
the others too unless they pay.
"""

from retakt_solver.heuristics.annealing.arrays import (
    ACCEPTED,
    BEST,
    CURRENT,
    NONE,
    REFERENCE,
    State,
    inlined,
)
from retakt_solver.heuristics.annealing.ejection_chains import eject, try_chain
from retakt_solver.heuristics.annealing.insertion import ITS_REFERENCE
from retakt_solver.heuristics.annealing.sampling import below, exponential, happens, one_of, size
from retakt_solver.heuristics.annealing.versions import energy, keep, start_of, undo, undo_overloads


@inlined
def search(state: State, until: int) -> None:
    """Until so much work is done, or there is nothing left to gain.

    Until 0, it only goes back to the accepted schedule.
    """
    control, best = state.control[0], state.scores[-1, BEST]
    while True:
        if control.excursion >= control.patience and until:
            undo_overloads(state)
            if not size(state.overloaded):
                _judge(state)
        if control.excursion >= control.patience or not until:
            undo(state)
            control.excursion = 0
        if best.late <= control.goal or control.work >= until:
            return
        if not size(state.unsettled) + size(state.pending):
            return
        if control.step >= 0:
            control.limit = max(control.goal, best.late - control.step)
        control.urgency = min(1 + control.excursion / control.haste, control.most_urgency)
        control.chain += 1
        number, wanted = _first_link(state)
        threshold = control.temperature * exponential(state)
        if not size(state.pending):
            control.opener, control.threshold = number, threshold
        try_chain(state, number, wanted, threshold)
        if size(state.pending):
            control.excursion += 1
            if not size(state.overloaded):
                _judge(state)
        if control.chain % control.chains == 0:
            _update_prices(state)


@inlined
def _judge(state: State) -> None:
    """Keep a schedule that has no overload as the best, and end the excursion, if it earns it."""
    control, current, best = state.control[0], state.scores[-1, CURRENT], state.scores[-1, BEST]
    more_late = 0.0 if control.steady else current.late - best.late
    if (more_late, current.cost, current.timing) < (0.0, best.cost, best.timing):
        keep(state, BEST, state.changed)
    change = energy(control, current, 0.0) - energy(control, state.scores[-1, ACCEPTED], 0.0)
    if more_late <= 0 and change <= control.threshold:
        keep(state, ACCEPTED, state.pending)
        control.excursion = 0


@inlined
def _first_link(state: State) -> tuple[int, int]:
    """A job, and the start that it wants."""
    control = state.control[0]
    control.work += 4
    if size(state.overloaded) and not happens(state, (1 - control.at_overload) / control.urgency):
        return eject(state, one_of(state, state.overloaded)), NONE
    jobs = state.late if size(state.late) and happens(state, control.at_late) else state.unsettled
    if size(state.pending) and happens(state, control.at_pending):
        jobs = state.pending
    if not size(jobs):
        return NONE, NONE
    number = one_of(state, jobs)
    job, start = state.jobs[number], start_of(state, number, CURRENT)
    if state.scores[number, REFERENCE].count and happens(state, control.to_reference):
        return number, ITS_REFERENCE
    if start > job.due and below(state, 2):  # Near by, or anywhere before, or on time.
        return number, max(job.first, start - 3 + below(state, 5))
    last = start if start > job.due and below(state, 2) else job.due
    return number, job.first + below(state, last - job.first + 1)


@inlined
def _update_prices(state: State) -> None:
    """The limit on the late weight is one more capacity, with a price of its own."""
    control, highest = state.control[0], 0.0
    control.work += len(state.prices) // 4
    if state.scores[-1, CURRENT].late > control.limit:
        raised = control.limit_price * (1 + control.limit_rise)
        control.limit_price = min(raised, 1e3 * control.most_price)
    else:
        control.limit_price = max(control.limit_price * (1 - control.limit_fall), 1.0)
    for place in range(size(state.overloaded)):
        cell = state.overloaded[place, 0]
        state.prices[cell] *= 1 + control.rise * control.urgency
        highest = max(highest, state.prices[cell])
    factor = 1 - (control.drift / control.urgency if size(state.overloaded) else control.fall)
    if highest > control.most_price:  # Prices that all stood at a ceiling would say nothing.
        factor *= control.most_price / highest
    for cell in range(len(state.prices)):
        state.prices[cell] = max(state.prices[cell] * factor, control.least_price)
