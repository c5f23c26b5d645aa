"""From a product's or an order's operations to the tasks of a run that begins in period 0."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from retakt_solver.model.problem import MAX_LEAD, MAX_OPERATIONS, Operation, Stage
from retakt_solver.model.runs import Task
from retakt_solver.model.schedule import UnplannedCause


def flow_line(ticks: Mapping[str, int], stages: Mapping[str, Stage]) -> tuple[Task, ...]:
    """The paper's routing: the stages that it visits, in the plant's order, all in one period."""
    visited = enumerate((stage for stage in stages if ticks.get(stage)), 1)
    return tuple(Task(number, stage, (0,), ticks[stage]) for number, stage in visited)


def tasks_of(
    operations: Sequence[Operation], stages: Mapping[str, Stage]
) -> tuple[Task, ...] | UnplannedCause:
    """The periods of each operation, or why the plant cannot follow this routing."""
    if len(operations) > MAX_OPERATIONS:
        return "routing_too_long"
    tasks, last = [], 0
    one_unit: defaultdict[tuple[str, int], Fraction | int] = defaultdict(int)
    for number, operation in enumerate(operations, 1):
        name, first = operation.stage, last + operation.wait
        if name is not None and name not in stages:
            return "unknown_stage"
        ticks = operation.setup + operation.ticks
        count = operation.periods or (1 if name is None else _fewest_periods(stages[name], ticks))
        share = Fraction(ticks, count) if ticks % count else ticks // count
        if name is not None and (beside := one_unit[name, first]):
            first += beside + share > stages[name].capacity
        last = first + count - 1
        if last > MAX_LEAD:
            return "routing_too_long"
        if name is not None:
            one_unit[name, last] += share  # The next operation cannot start before `last`.
        periods = tuple(range(first, last + 1))
        tasks.append(Task(number, name, periods, operation.ticks, operation.setup))
    return tuple(tasks)


def _fewest_periods(stage: Stage, ticks: int) -> int:
    machine = stage.capacity if stage.per_machine is None else stage.per_machine
    return max(1, -(-ticks // machine)) if machine else 1
