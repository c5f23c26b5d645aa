"""Random choices that are the same on every machine, and sparse sets to draw from.

A set adds, discards and draws in constant time. Column 0 lists its members, and the last row
counts them. Column 1 has each number's place in that list, plus one.
"""

import numpy as np

from retakt_solver.heuristics.annealing.arrays import State, Table, inlined


@inlined
def below(state: State, count: int) -> int:
    """From the high bits of Knuth's linear congruential generator (MMIX)."""
    control = state.control[0]
    seed = np.uint64(control.seed) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    control.seed = np.int64(seed)
    return int(np.int64((seed >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)))


@inlined
def happens(state: State, chance: float) -> bool:
    return below(state, 1024) < 1024 * chance


@inlined
def exponential(state: State) -> float:
    value: float = state.exponential[below(state, len(state.exponential))]
    return value


@inlined
def one_of(state: State, members: Table) -> int:
    number: int = members[below(state, size(members)), 0]
    return number


@inlined
def size(members: Table) -> int:
    count: int = members[-1, 0]
    return count


@inlined
def put(members: Table, number: int, wanted: bool) -> None:
    if wanted == (members[number, 1] != 0):
        return
    if wanted:
        members[size(members), 0] = number
        members[-1, 0] += 1
        members[number, 1] = size(members)
    else:
        members[-1, 0] -= 1
        place, last = members[number, 1], members[size(members), 0]
        members[place - 1, 0], members[last, 1] = last, place
        members[number, 1] = 0
