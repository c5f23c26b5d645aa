"""Routings with the periods of their operations worked out."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import retakt_solver as solver
from retakt_schemas import Operation, Plant
from retakt_schemas.outputs import TimedOperation
from retakt_solver.rules.routing import tasks_of
from retakt_worker.planning.ticks import in_ticks, least_tick, solver_operations, times


@dataclass(frozen=True, slots=True)
class Routing:
    operations: tuple[TimedOperation, ...]
    lead: int = 0
    flow_line: bool = False

    @property
    def has_setups(self) -> bool:
        return any(operation.setup for operation in self.operations)

    def gap(self, number: int) -> int:
        """The periods from the last of the operation before this one to its own first."""
        operation = self.operations[number - 1]
        before = self.operations[number - 2].lag if number > 1 else self.lead
        return before - (operation.lag + operation.periods - 1)


class TimedRoutings:
    """Those of one plant file, each worked out when it is first asked for."""

    def __init__(self, plant: Plant) -> None:
        self._stages = {stage.id: stage for stage in plant.stages}
        self._products = {product.id: product for product in plant.products}
        self._known: dict[str, Routing | None] = {}

    def of(self, product: str, own: Sequence[Operation] | None = None) -> Routing | None:
        """An order's own routing, or else its product's. None if the plant cannot follow it."""
        if own:
            return self._timed(own)
        if product not in self._known and (entry := self._products.get(product)):
            steps = entry.operations
            self._known[product] = self._timed(steps) if steps else self._flow_line(entry.seconds)
        return self._known.get(product)

    def _flow_line(self, seconds: dict[str, Decimal]) -> Routing:
        visited = [name for name in self._stages if seconds.get(name)]
        operations = (
            TimedOperation(
                operation=n, stage=name, lag=0, periods=1, seconds=seconds[name], setup=Decimal(0)
            )
            for n, name in enumerate(visited, 1)
        )
        return Routing(tuple(operations), flow_line=True)

    def _timed(self, operations: Sequence[Operation]) -> Routing | None:
        used = [self._stages[each.stage] for each in operations if each.stage in self._stages]
        ticks = least_tick([*times(operations), *(stage.hours for stage in used)])
        stages = {}
        for stage in used:
            machine = 3600 * in_ticks(stage.hours, ticks)
            stages[stage.id] = solver.Stage(stage.id, stage.machines * machine, (), machine)
        tasks = tasks_of(solver_operations(operations, ticks), stages)
        if isinstance(tasks, str):
            return None
        lead = tasks[-1].periods[-1]
        timed = (
            TimedOperation(
                operation=task.operation,
                stage=task.stage,
                lag=lead - task.periods[-1],
                periods=len(task.periods),
                seconds=operation.seconds,
                setup=operation.setup,
            )
            for task, operation in zip(tasks, operations, strict=True)
        )
        return Routing(tuple(timed), lead)
