"""Refusing a problem that makes no sense, with the place of the fault."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import get_args

from retakt_solver.model.problem import Order, Plant, Policy, Problem, Runs, Timing


def validate(problem: Problem) -> None:
    """Raise ValueError for the first fault. An unknown product is no fault: it goes unplanned."""
    _validate_plant(problem.plant)
    whole("now", problem.now, least=1)
    _one_of("policy", problem.policy, get_args(Policy))
    _one_of("timing", problem.timing, get_args(Timing))
    if not isinstance(problem.move_cost, int | float) or not 0 <= problem.move_cost < math.inf:
        raise ValueError(f"move_cost must be a finite number from 0 up, not {problem.move_cost!r}")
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
        for number, exception in enumerate(stage.exceptions):
            place = f"stage {stage.id!r}: exceptions[{number}]"
            whole(f"{place}.first", exception.first)
            whole(f"{place}.last", exception.last)
            whole(f"{place}.capacity", exception.capacity, least=0)
    stages = {stage.id for stage in plant.stages}
    for product in plant.products:
        whole(f"product {product.id!r}: lot", product.lot, least=1)
        for name, ticks in product.ticks.items():
            if name not in stages:
                raise ValueError(f"product {product.id!r}: the plant has no stage {name!r}")
            whole(f"product {product.id!r}: ticks[{name!r}]", ticks, least=0)


def _validate_order(order: Order, now: int) -> None:
    whole("quantity", order.quantity, least=0)
    whole("due", order.due)
    whole("available", order.available)
    whole("weight", order.weight, least=1)
    whole("max_periods", order.max_periods, least=1)
    if order.made:
        _validate_runs("made", order.made, now, past=True)
    if order.baseline:
        _validate_runs("baseline", order.baseline, now)
    if order.pin:
        _validate_runs("pin", order.pin, now)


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
