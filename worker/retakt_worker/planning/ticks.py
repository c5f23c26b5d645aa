"""Exact decimal seconds as the solver's whole ticks."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal

import retakt_solver as solver
from retakt_schemas import Operation
from retakt_schemas.outputs import TimedOperation


def least_tick(amounts: Iterable[Decimal]) -> int:
    """The fewest ticks to a second that make every amount whole."""
    return math.lcm(*{amount.as_integer_ratio()[1] for amount in set(amounts)})


def in_ticks(seconds: Decimal, per_second: int) -> int:
    numerator, denominator = seconds.as_integer_ratio()
    return numerator * per_second // denominator


def times(operations: Iterable[Operation | TimedOperation]) -> Iterator[Decimal]:
    for operation in operations:
        yield operation.seconds
        yield operation.setup


def solver_operations(
    operations: Iterable[Operation], per_second: int
) -> tuple[solver.Operation, ...]:
    return tuple(
        solver.Operation(
            each.stage,
            in_ticks(each.seconds, per_second),
            in_ticks(each.setup, per_second),
            each.wait,
            each.periods,
        )
        for each in operations
    )
