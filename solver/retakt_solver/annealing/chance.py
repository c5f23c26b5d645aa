"""Random choices that are the same on every machine."""

import numpy as np

from retakt_solver.annealing import sets
from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.state import NONE, State, Table


@inlined
def below(state: State, count: int) -> int:
    """From the high bits of Knuth's linear congruential generator (MMIX)."""
    control = state.control[0]
    seed = np.uint64(control.seed) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    control.seed = np.int64(seed)
    return int(np.int64((seed >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)))


@inlined
def happens(state: State, percent: float) -> bool:
    return below(state, 100) < percent


@inlined
def one_of(state: State, members: Table) -> int:
    number: int = members[below(state, sets.size(members)), 0]
    return number


@inlined
def job_in(state: State, period: int) -> int:
    row = state.periods[period]
    if not row.count:
        return NONE
    number: int = state.owners[state.members[row.at + below(state, row.count)]]
    return number
