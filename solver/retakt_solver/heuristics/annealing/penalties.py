"""The capacity that runs take, and the penalty for taking more than there is."""

import math

from retakt_solver.heuristics.annealing.arrays import Row, State, inlined


@inlined
def cell_of(state: State, run: Row, load: Row) -> int:
    cell: int = run.period * state.control[0].stages + load.offset
    return cell


@inlined
def ticks_of(run: Row, load: Row) -> float:
    ticks: float = run.units * load.ticks + run.sets_up * load.setup
    return ticks


@inlined
def penalty(state: State, cell: int, free: float) -> float:
    """The toll is due on any overload at all, or the last few ticks would never be worth a move."""
    if free >= 0:
        return 0.0
    owed: float = state.prices[cell] * (state.control[0].toll - free * state.cells[cell].scale)
    return owed


@inlined
def added_penalty(state: State, number: int, version: int, most: float) -> float:
    """What placing runs would add. Infinite once it passes `most`, or if they can never fit."""
    job, total = state.jobs[number], 0.0
    for row in range(job.runs, job.runs + state.scores[number, version].count):
        run = state.runs[row, version]
        for index in range(job.loads, job.loads_end):
            load = state.loads[index]
            cell, ticks = cell_of(state, run, load), ticks_of(run, load)
            free = state.cells[cell].free
            if ticks > free:
                total += penalty(state, cell, free - ticks) - penalty(state, cell, free)
                if total > most or ticks > state.cells[cell].offered:
                    return math.inf
    return total


@inlined
def charge(state: State, number: int, version: int, sign: int) -> float:
    """Like `take`, but returns the change in the penalty, and notes the cells that it overloads."""
    control, job, change = state.control[0], state.jobs[number], 0.0
    for row in range(job.runs, job.runs + state.scores[number, version].count):
        run = state.runs[row, version]
        control.work += 2 * (job.loads_end - job.loads)
        for index in range(job.loads, job.loads_end):
            load = state.loads[index]
            cell = cell_of(state, run, load)
            before = state.cells[cell].free
            after = state.cells[cell].free = before - sign * ticks_of(run, load)
            change += penalty(state, cell, after) - penalty(state, cell, before)
            if after < min(before, 0.0) and control.overloads < len(state.overloads):
                overload = state.overloads[control.overloads]
                overload.cell, overload.before = cell, min(before, 0.0)
                control.overloads += 1
    return change


@inlined
def take(state: State, number: int, version: int, sign: int) -> None:
    """Take the capacity for a job's runs, or give it back."""
    job = state.jobs[number]
    for row in range(job.runs, job.runs + state.scores[number, version].count):
        run = state.runs[row, version]
        take_units(state, job, run.period, sign * run.units, sign * run.sets_up)


@inlined
def take_units(state: State, job: Row, period: int, units: int, setups: int) -> None:
    first = period * state.control[0].stages
    for index in range(job.loads, job.loads_end):
        load = state.loads[index]
        state.cells[first + load.offset].free -= units * load.ticks + setups * load.setup


@inlined
def more_units(state: State, job: Row, run: Row, overloading: bool) -> int:
    """The further units that a placed run has room for: now, or if the other jobs gave way."""
    units = float(job.left)
    state.control[0].work += job.loads_end - job.loads
    for index in range(job.loads, job.loads_end):
        load = state.loads[index]
        cell = state.cells[cell_of(state, run, load)]
        room = cell.offered - ticks_of(run, load) if overloading else cell.free
        if load.ticks and room < units * load.ticks:
            units = room / load.ticks
    return max(0, int(units))
