"""One move: a job is placed again, then one that it overloads a cell with, and so on (Glover)."""

from retakt_solver.heuristics.annealing.arrays import CURRENT, NONE, TRIAL, State, inlined
from retakt_solver.heuristics.annealing.insertion import choose_trial
from retakt_solver.heuristics.annealing.penalties import charge, penalty, take
from retakt_solver.heuristics.annealing.sampling import below, exponential, size
from retakt_solver.heuristics.annealing.versions import adopt_trial, energy, start_of


@inlined
def try_chain(state: State, number: int, wanted: int, threshold: float) -> bool:
    """The chain is accepted as soon as it adds at most `threshold`, penalties included.

    Its first job goes to the start `wanted`, or with NONE to the best that it finds.
    """
    control, late = state.control[0], state.scores[-1, CURRENT].late
    control.overloads, links, change, shift, accepted = 0, 0, 0.0, 0, False
    lenience = 0.0 if size(state.pending) else control.lenience
    while number != NONE:
        state.jobs[number].chain = control.chain
        state.chain[links] = number
        links += 1
        control.work += 8
        old, new = state.scores[number, CURRENT], state.scores[number, TRIAL]
        late -= old.late
        change += charge(state, number, CURRENT, -1) - energy(control, old, late)
        start, new.count = start_of(state, number, CURRENT), 0
        # Later links may remove the chain's overloads, so those do not count against it yet.
        most = threshold + control.slack - change + _open_penalty(state)
        if links > 1:
            wanted = max(NONE, start - shift)  # As in a swap with the first job.
        if not choose_trial(state, number, wanted, links > 1 or wanted == NONE, late, most):
            break
        change += charge(state, number, TRIAL, 1) + energy(control, new, late)
        late += new.late
        owed = _open_penalty(state)
        accepted = change - lenience * owed <= threshold
        if accepted or links == control.links or not owed:
            break
        if links == 1:
            shift = start_of(state, number, TRIAL) - start
        number = eject(state, state.overloads[below(state, control.overloads)].cell)
    for link in range(links):
        if accepted:
            adopt_trial(state, state.chain[link])
        else:
            take(state, state.chain[link], TRIAL, -1)
            take(state, state.chain[link], CURRENT, 1)
    return accepted


@inlined
def eject(state: State, index: int) -> int:
    """Of the next few jobs in an overloaded cell, rather one that relieves it and moves freely."""
    control, cell = state.control[0], state.cells[index]
    chosen, best, owed = NONE, 0.0, penalty(state, index, cell.free)
    for _ in range(1 + below(state, control.tournament) if cell.head != NONE else 0):
        node = state.nodes[cell.head]
        cell.head = node.next
        control.work += 2
        relief = 1 - penalty(state, index, cell.free + node.ticks) / owed
        merit = relief * (1 + control.noise * exponential(state))
        if state.unsettled[node.job, 1] and control.per_cost:
            merit *= control.preference
        tabu = node.job == control.opener and control.excursion < control.tenure
        if merit > best and not tabu and state.jobs[node.job].chain != control.chain:
            chosen, best = node.job, merit
    return chosen


@inlined
def _open_penalty(state: State) -> float:
    """Of the overloads that the chain has caused and not removed. It forgets the others."""
    control, count, total = state.control[0], 0, 0.0
    for index in range(control.overloads):
        cell, before = state.overloads[index].cell, state.overloads[index].before
        if state.cells[cell].free < before:
            total += penalty(state, cell, state.cells[cell].free) - penalty(state, cell, before)
            state.overloads[count] = state.overloads[index]
            count += 1
    control.overloads = count
    return total
