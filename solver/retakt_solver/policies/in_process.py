"""Runs in process go on as planned. Those that lost their capacity are delayed, or else split."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from retakt_solver.model.problem import Order
from retakt_solver.model.runs import Run
from retakt_solver.model.schedule import Freed, UnplannedCause
from retakt_solver.policies.reservations import Reservations
from retakt_solver.rules.load import Routing
from retakt_solver.rules.pace import Paces
from retakt_solver.rules.spare import Spare


@dataclass(frozen=True, slots=True)
class InProcess:
    runs: dict[str, list[Run]] = field(default_factory=dict)
    delayed: dict[str, Freed] = field(default_factory=dict)
    blocked: dict[str, UnplannedCause] = field(default_factory=dict)
    """Orders with a run that fits nowhere. None of their runs goes on."""


def carry_on(reservations: Reservations, paces: Paces) -> InProcess:
    """Runs in process come before all other work. The fewest of them are delayed."""
    now, routings, spare, result = paces.now, paces.routings, reservations.spare, InProcess()
    planned: list[tuple[Order, Run, Routing]] = []
    waiting: list[tuple[Order, Run, Routing]] = []
    for order in sorted((o for o in reservations.problem.orders if o.in_process), key=_urgency):
        rests = [routings.remaining(run, now) for run in order.in_process]
        if cause := next((rest for rest in rests if isinstance(rest, str)), None):
            result.blocked[order.id] = cause
            continue
        result.runs[order.id] = []
        for run, rest in zip(order.in_process, rests, strict=True):
            if isinstance(rest, Routing):
                (waiting if run.resumed else planned).append((order, run, rest))
    for _, run, rest in planned:
        rest.add(spare.used, run.finish, run.units, run.sets_up)

    def harm(key: int) -> tuple[int, ...]:
        order, run, _ = planned[key]
        return order.weight * (run.finish == order.due), run.finish - order.due, -run.finish

    displaced = reservations.relieve(
        (routings.load_ahead([run], now) for _, run, _ in planned), harm
    )
    for key, (order, run, _) in enumerate(planned):
        if key not in displaced:
            result.runs[order.id].append(run)
    for key, (period, stage) in displaced.items():
        why = Freed("capacity", spare.capacity.stages[stage], period)
        result.delayed.setdefault(planned[key][0].id, why)
    for order, run, rest in [*(planned[key] for key in displaced), *waiting]:
        if order.id in result.blocked:
            continue
        if parts := _later(spare, paces, replace(run, resumed=False), rest):
            result.runs[order.id] += parts
        else:
            spare.add(routings.load_ahead(result.runs.pop(order.id), now), -1)
            result.delayed.pop(order.id, None)
            result.blocked[order.id] = "no_capacity"
    for runs in result.runs.values():
        runs.sort(key=lambda run: (run.finish, run.begins))
    return result


def _urgency(order: Order) -> tuple[int, int, str]:
    return order.due, -order.weight, order.id


def _later(spare: Spare, paces: Paces, run: Run, rest: Routing) -> list[Run]:
    """Take the first periods that fit the whole run, or else the fewest parts of it; or nothing."""
    if not paces.extremes(rest).most_without_setups:
        return []
    now, periods = paces.now, range(run.finish, paces.last + 1)
    fits: list[int] = []
    for period in periods:
        fits.append(rest.units(spare.ticks, period, run.sets_up))
        if fits[-1] >= run.units:
            rest.add(spare.used, period, run.units, run.sets_up)
            return [run.delayed(now, period - run.finish)]
    if sum(fits) < run.units:
        return []
    trial, parts, left, ahead = spare.copy(), [], run.units, sorted(fits)
    for period, fit in zip(periods, fits, strict=True):
        del ahead[bisect_left(ahead, fit)]
        units = min(left, fit and rest.units(trial.ticks, period, run.sets_up))
        if units and 1 + _fewest(ahead, left - units) <= _fewest(ahead, left):
            rest.add(trial.used, period, units, run.sets_up)
            parts.append(replace(run.delayed(now, period - run.finish), units=units))
            if not (left := left - units):
                spare.used.update(trial.used)
                return parts
    return []


def _fewest(ascending: Sequence[int], units: int) -> float:
    """How many of the largest amounts it takes to reach `units`."""
    totals = enumerate(accumulate(reversed(ascending), initial=0))
    return next((count for count, total in totals if total >= units), math.inf)
