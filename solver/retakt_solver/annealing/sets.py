"""Sets of row numbers that add, discard and draw in constant time.

Column 0 lists the members, and its last row counts them. Column 1 has each number's place in
that list, plus one.
"""

from retakt_solver.annealing.inlining import inlined
from retakt_solver.annealing.state import Table


@inlined
def size(members: Table) -> int:
    count: int = members[-1, 0]
    return count


@inlined
def has(members: Table, number: int) -> bool:
    return bool(members[number, 1])


@inlined
def put(members: Table, number: int, wanted: bool) -> None:
    if wanted == has(members, number):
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
