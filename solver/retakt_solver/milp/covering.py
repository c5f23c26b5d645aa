"""The fewest orders to free from overloaded cells, as a set covering model."""

from collections.abc import Mapping, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.milp.program import Program


def least_cover(
    rows: Sequence[Mapping[int, float]], start: set[int], deadline: Deadline
) -> set[int] | None:
    """The fewest items whose shares reach 1 in every row, within HiGHS's tolerances."""
    program = Program()
    items = sorted({item for row in rows for item in row})
    chosen = {item: program.variable("freed", item in start) for item in items}
    for row in rows:
        program.constrain("cover", [(share, chosen[item]) for item, share in row.items()], least=1)
    program.minimise((1, variable) for variable in chosen.values())
    if not program.branch_and_bound(None, deadline).solved:
        return None
    return {item for item, variable in chosen.items() if variable.value > 0.5}
