"""Refusing a problem that makes no sense, with the place of the fault."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import get_args

from retakt_solver.model.problem import (
    Objective,
    Operation,
    Order,
    Plant,
    Policy,
    Problem,
    Product,
    Timing,
)
from retakt_solver.model.runs import Run, Runs, Task


def validate(problem: Problem) -> None:
    """Raise ValueError for the first fault. An order that cannot be made is no fault."""
    _validate_plant(problem.plant)
    whole("now", problem.now, least=1)
    _one_of("policy", problem.policy, get_args(Policy))
    _one_of("timing", problem.timing, get_args(Timing))
    _one_of("objective", problem.objective, get_args(Objective))
    for name, cost in (("move_cost", problem.move_cost), ("late_cost", problem.late_cost)):
        if not isinstance(cost, int | float) or not 0 <= cost < math.inf:
            raise ValueError(f"{name} must be a finite number from 0 up, not {cost!r}")
    if problem.max_earliness is not None:
        whole("max_earliness", problem.max_earliness, least=1)
    elif any(order.baseline for order in problem.orders):
        raise ValueError(
            "max_earliness is chosen only for a first plan: with a baseline, give that plan's"
        )
    _distinct("order", (order.id for order in problem.orders))
    for order in problem.orders:
        try:
            _validate_order(order, problem.now)
        except ValueError as error:
            raise ValueError(f"order {order.id!r}: {error}") from None


def whole(name: str, value: object, least: int | None = None) -> None:
    if type(value) is not int:
        raise ValueError(f"{name} must be an int, not {value!r}")
    if least is not None and value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")


def _validate_plant(plant: Plant) -> None:
    whole("ticks_per_second", plant.ticks_per_second, least=1)
    _distinct("stage", (stage.id for stage in plant.stages))
    _distinct("product", (product.id for product in plant.products))
    for stage in plant.stages:
        whole(f"stage {stage.id!r}: capacity", stage.capacity, least=0)
        if stage.per_machine is not None:
            whole(f"stage {stage.id!r}: per_machine", stage.per_machine, least=0)
        for number, exception in enumerate(stage.exceptions):
            place = f"stage {stage.id!r}: exceptions[{number}]"
            whole(f"{place}.first", exception.first)
            whole(f"{place}.last", exception.last)
            whole(f"{place}.capacity", exception.capacity, least=0)
    stages = {stage.id for stage in plant.stages}
    for product in plant.products:
        try:
            _validate_product(product, stages)
        except ValueError as error:
            raise ValueError(f"product {product.id!r}: {error}") from None


def _validate_product(product: Product, stages: set[str]) -> None:
    whole("lot", product.lot, least=1)
    for name, ticks in product.ticks.items():
        if name not in stages:
            raise ValueError(f"the plant has no stage {name!r}")
        whole(f"ticks[{name!r}]", ticks, least=0)
    if product.operations is not None:
        if product.ticks:
            raise ValueError("give ticks or operations, not both")
        _validate_operations(product.operations)
        for number, operation in enumerate(product.operations, 1):
            if operation.stage is not None and operation.stage not in stages:
                raise ValueError(f"operation {number}: the plant has no stage {operation.stage!r}")


def _validate_operations(operations: Sequence[Operation]) -> None:
    if not operations:
        raise ValueError("operations is empty: give at least one, or None")
    for number, operation in enumerate(operations, 1):
        if not isinstance(operation, Operation):
            raise ValueError(f"operation {number} must be an Operation, not {operation!r}")
        _validate_times(f"operation {number}", operation)
        whole(f"operation {number}: wait", operation.wait, least=0)
        if operation.periods is not None:
            whole(f"operation {number}: periods", operation.periods, least=1)


def _validate_times(place: str, work: Operation | Task) -> None:
    whole(f"{place}: ticks", work.ticks, least=0)
    whole(f"{place}: setup", work.setup, least=0)
    if work.stage is None and (work.ticks or work.setup):
        raise ValueError(f"{place} has no stage, so it can have no ticks or setup")


def _validate_in_process(place: str, run: Run, now: int) -> None:
    whole(f"{place}: units", run.units, least=1)
    whole(f"{place}: begins", run.begins)
    last = run.begins
    for task in run.tasks:
        operation = f"{place}: operation {task.operation}"
        _validate_times(operation, task)
        if not task.periods:
            raise ValueError(f"{operation} has no periods")
        for period in task.periods:
            whole(f"{operation}: a period", period, least=last)
            last = period
    if not run.begins < now <= last:
        raise ValueError(f"{place} lasts from period {run.begins} to {last}, but now is {now}")


def _validate_order(order: Order, now: int) -> None:
    whole("quantity", order.quantity, least=0)
    whole("due", order.due)
    whole("available", order.available)
    whole("weight", order.weight, least=1)
    whole("max_periods", order.max_periods, least=1)
    whole("done_elsewhere", order.done_elsewhere, least=0)
    if order.made:
        _validate_runs("made", order.made, now, past=True)
    if order.baseline:
        _validate_runs("baseline", order.baseline, now)
    if order.pin:
        _validate_runs("pin", order.pin, now)
    if order.previous:
        _validate_runs("previous", order.previous, now)
    if order.operations is not None:
        _validate_operations(order.operations)
    for number, run in enumerate(order.in_process):
        _validate_in_process(f"in_process[{number}]", run, now)


def _validate_runs(name: str, runs: Runs, now: int, past: bool = False) -> None:
    """Only a past run may be empty."""
    least = 0 if past else 1
    for period, units in runs.items():
        if type(period) is not int or type(units) is not int or units < least:
            whole(f"a period of {name}", period)
            whole(f"{name}[{period}]", units, least)
        if (period < now) != past:
            raise ValueError(f"{name} has a run in period {period}, but now is {now}")


def _one_of(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _distinct(kind: str, ids: Iterable[str]) -> None:
    for name, count in Counter(ids).items():
        if not isinstance(name, str):
            raise ValueError(f"{kind} ids must be text, not {name!r}")
        if count > 1:
            raise ValueError(f"{kind} {name!r} is given {count} times")
