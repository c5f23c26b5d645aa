"""The room in each period, and what it costs to overdraw it."""

from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.state import State, Table


@inlined
def charge(state: State, period: int, product: int, units: int) -> float:
    """Take room, or give it back with negative `units`. Returns the change in the penalty.

    The toll is due on any overload at all, or the last few ticks would never be worth a move.
    """
    change, share = 0.0, state.control[0].toll
    for lane in range(state.room.shape[1]):
        before = state.room[period, lane]
        after = before - units * state.ticks[product, lane]
        state.room[period, lane] = after
        toll = share * state.typical[lane]
        owed = (toll - after if after < 0 else 0.0) - (toll - before if before < 0 else 0.0)
        change += state.prices[period, lane] * owed
    return change


@inlined
def take(state: State, number: int, version: int, sign: int) -> None:
    """Take the room for a job's runs, or give it back."""
    job = state.jobs[number]
    for row in range(job.at, job.at + state.counts[number, version]):
        run = state.runs[row, version]
        for lane in range(state.room.shape[1]):
            state.room[run.period, lane] -= sign * run.units * state.ticks[job.product, lane]


@inlined
def holds(state: State, rooms: Table, period: int, product: int, units: int) -> bool:
    fits = True
    for lane in range(rooms.shape[1]):
        fits &= rooms[period, lane] >= units * state.ticks[product, lane]
    return fits


@inlined
def units_in(state: State, rooms: Table, period: int, product: int, most: int) -> int:
    units = float(most)
    for lane in range(rooms.shape[1]):
        ticks = state.ticks[product, lane]
        if ticks > 0 and rooms[period, lane] < units * ticks:
            units = rooms[period, lane] / ticks
    return max(0, int(units))
