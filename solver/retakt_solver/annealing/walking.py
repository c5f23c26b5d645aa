"""Chain after chain, while the prices rise where there is an overload and fall elsewhere.

So the walk keeps crossing the edge of what fits (strategic oscillation), where the best layouts
lie. Only layouts without an overload are kept.
"""

from retakt_solver.annealing import sets
from retakt_solver.annealing.chains import attempt, trespasses
from retakt_solver.annealing.chance import below, happens, job_in, one_of
from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.state import BEST, NONE, NOW, State
from retakt_solver.annealing.versions import go_back_to_best, keep_if_best

CHAINS = 90
"""Between two changes of the prices."""
AT_BANISHED, AT_OVERLOAD = 50, 45
"""The chances, in percent, that a chain begins with the banished job or in an overloaded period."""
FALL, FALL_IF_VALID, LATE_FALL = 0.001, 0.015, 0.003
CHEAPEST = 0.1
"""The floor of an overload's price."""
LATE_RISE = 0.3
"""How fast the late price rises, beside the others."""


@inlined
def walk(state: State, until: int) -> None:
    """Until so much work is done, or there is nothing left to gain."""
    control = state.control[0]
    while True:
        if control.stalled > control.hold:
            go_back_to_best(state)
            control.stalled = 0
        met = state.scores[-1, BEST].late <= control.aim
        if met or control.work >= until or not sets.size(state.loose):
            return
        valid = False
        _allow(state)
        for _ in range(CHAINS + state.prices.size // 8):
            limit = control.heat * state.luck[below(state, len(state.luck))]
            attempt(state, _first_link(state), limit)
            if not sets.size(state.overloaded):
                keep_if_best(state)
                valid |= state.scores[-1, NOW].late <= control.allowance
                _allow(state)
                if not sets.size(state.loose):
                    break
        control.stalled = 0 if valid else control.stalled + 1
        _reprice(state, valid)


@inlined
def _allow(state: State) -> None:
    """With parked jobs the walk is after less late weight. Otherwise the same will do."""
    control = state.control[0]
    control.allowance = state.scores[-1, BEST].late - (control.parking != NONE)


@inlined
def _first_link(state: State) -> int:
    state.control[0].work += 1
    banished: int = state.control[0].banished
    if banished != NONE and trespasses(state, NOW) and happens(state, AT_BANISHED):
        return banished
    if sets.size(state.overloaded) and happens(state, AT_OVERLOAD):
        return job_in(state, one_of(state, state.overloaded))
    return one_of(state, state.loose)


@inlined
def _reprice(state: State, valid: bool) -> None:
    control, highest = state.control[0], 0.0
    if state.scores[-1, NOW].late > control.allowance:
        raised = control.late_price * (1 + LATE_RISE * control.rise)
        control.late_price = min(raised, 1e3 * control.dearest)
    else:
        control.late_price = max(control.late_price * (1 - LATE_FALL), 1.0)
    for place in range(sets.size(state.overloaded)):
        period = state.overloaded[place, 0]
        for lane in range(len(state.typical)):
            if state.room[period, lane] < 0:
                state.prices[period, lane] *= 1 + control.rise
                highest = max(highest, state.prices[period, lane] * state.typical[lane])
    factor = 1 - (FALL_IF_VALID if valid else FALL)
    if highest > control.dearest:  # Prices that all stood at a ceiling would say nothing.
        factor /= 1 + 2 * control.rise
    for lane in range(len(state.typical)):
        least = CHEAPEST / state.typical[lane]
        for period in range(len(state.prices)):
            state.prices[period, lane] = max(state.prices[period, lane] * factor, least)
