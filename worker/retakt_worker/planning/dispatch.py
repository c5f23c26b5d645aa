"""A revision's work, by order, operation and day. It is read from the schedule event alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

from retakt_schemas import DispatchRow, ScheduleUpdated
from retakt_schemas.outputs import ScheduledOrder, TimedOperation, UnplannedOrder


class Work(NamedTuple):
    """One operation of an order on one day. Outside work has no stage and no hours."""

    order_id: str
    product: str
    operation: int
    stage: str | None
    date: date
    quantity: int
    hours: float


def work_by_day(schedule: ScheduleUpdated, order_id: str | None = None) -> Iterator[Work]:
    """The work of the running period, finished orders' too, and then that of all later ones."""
    for row in schedule.dispatch:
        if order_id in (None, row.order_id):
            yield Work(**row.__dict__)
    routings = {(r.id, r.product): r.operations for r in schedule.routings}
    places = {day: place for place, day in enumerate(schedule.dates)}
    orders: Iterable[ScheduledOrder | UnplannedOrder] = chain(schedule.orders, schedule.unplanned)
    for order in orders:
        if order_id in (None, order.order_id):
            yield from merged(_ahead(order, routings, schedule.dates, places))


def dispatch_rows(
    schedule: ScheduleUpdated,
    *,
    day: date | None = None,
    stage: str | None = None,
    order_id: str | None = None,
) -> list[DispatchRow]:
    """The work that has a stage."""
    return as_rows(
        work
        for work in work_by_day(schedule, order_id)
        if day in (None, work.date) and stage in (None, work.stage)
    )


def as_rows(work: Iterable[Work]) -> list[DispatchRow]:
    return [DispatchRow(**each._asdict()) for each in work if each.stage is not None]


def lags(operation: TimedOperation) -> Sequence[int]:
    """How long before its run is finished each of its periods is, the first one first."""
    return operation.lags or range(operation.lag + operation.periods - 1, operation.lag - 1, -1)


def hours_a_period(operation: TimedOperation, units: int, sets_up: bool) -> float:
    seconds = operation.seconds * units + operation.setup * sets_up
    return float(seconds) / (3600 * operation.periods)


def merged(work: Iterable[Work]) -> list[Work]:
    """One order's work, with the runs that share an operation, its stage and a day added up."""
    rows: dict[tuple[date, int, str], Work] = {}
    for each in work:
        if other := rows.get(key := (each.date, each.operation, each.stage or "")):
            each = other._replace(
                quantity=other.quantity + each.quantity, hours=other.hours + each.hours
            )
        rows[key] = each
    return [row._replace(hours=round(row.hours, 4)) for _, row in sorted(rows.items())]


def one_row_a_key(work: Iterable[Work]) -> Iterable[Work]:
    """For a table that is keyed by order, operation and date.

    After a change of routing, an old run and a new one may have the same operation at two stages
    on one day. They become one row that names both.
    """
    rows: dict[tuple[str, int, date], Work] = {}
    for each in work:
        if other := rows.get(key := (each.order_id, each.operation, each.date)):
            each = other._replace(
                stage=f"{other.stage} + {each.stage}",
                quantity=other.quantity + each.quantity,
                hours=round(other.hours + each.hours, 4),
            )
        rows[key] = each
    return rows.values()


def _ahead(
    order: ScheduledOrder | UnplannedOrder,
    routings: Mapping[tuple[str | None, str | None], Sequence[TimedOperation]],
    dates: Sequence[date],
    places: Mapping[date, int],
) -> Iterator[Work]:
    for run in order.runs or ():
        if run.date not in places:
            continue
        for step in routings.get((run.routing, None if run.routing else order.product), ()):
            hours = hours_a_period(step, run.quantity, bool(run.setup))
            what = order.order_id, order.product, step.operation, step.stage
            for lag in lags(step):
                if lag <= places[run.date]:
                    yield Work(*what, dates[places[run.date] - lag], run.quantity, hours)
