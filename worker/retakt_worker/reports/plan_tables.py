"""A revision as the tables that a planner reads in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_schemas.outputs import ScheduledOrder
from retakt_worker.planning.revision import Revision
from retakt_worker.reports.outcome import days_late

Row = tuple[str | int | float | date | None, ...]

SCHEDULE = (
    "order_id",
    "product",
    "quantity",
    "due",
    "run_date",
    "run_quantity",
    "status",
    "reason",
    "customer_order",
)
LATE = ("order_id", "product", "quantity", "due", "finishes", "days_late", "reason")
LOAD = ("stage", "date", "hours", "capacity", "utilisation")
INVENTORY = ("product", "date", "input", "output", "total")
_FORMULA_STARTS = ("=", "+", "-", "@")


def has_leads(schedule: ScheduleUpdated) -> bool:
    """Some run begins before the day on which it is finished, as none does on a flow line."""
    return any(run.begins for order in schedule.orders for run in order.runs)


def schedule_table(schedule: ScheduleUpdated | None) -> tuple[Sequence[str], Iterable[Row]]:
    """A row for each run, by date, then one for each unplanned order."""
    if schedule and has_leads(schedule):
        return (*SCHEDULE, "run_begins"), _schedule_rows(schedule)
    return SCHEDULE, (row[:-1] for row in _schedule_rows(schedule)) if schedule else ()


def _schedule_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    runs = [(run, order) for order in schedule.orders for run in order.runs]
    for run, order in sorted(runs, key=lambda pair: (pair[0].date, pair[1].order_id)):
        terms = (order.order_id, order.product, order.quantity, order.due)
        status = "late" if order.late else "on time"
        notes = (status, _reason(order), order.customer_order)
        yield *terms, run.date, run.quantity, *notes, run.begins or run.date
    for left in schedule.unplanned:
        terms = (left.order_id, left.product, left.quantity, left.due)
        yield *terms, None, None, "unplanned", left.reason, None, None


def late_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    """The latest first, in calendar days."""
    late = [(order, order.runs[-1].date) for order in schedule.orders if order.late]
    for order, end in sorted(late, key=lambda pair: (pair[0].due - pair[1], pair[0].order_id)):
        terms = (order.order_id, order.product, order.quantity, order.due)
        yield *terms, end, days_late(order), _reason(order)


def load_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    for load in schedule.load:
        for day, hours, capacity in zip(schedule.dates, load.hours, load.capacity, strict=True):
            yield load.stage, day, hours, capacity, hours / capacity if capacity else None


def inventory_rows(inventory: InventorySnapshot) -> Iterator[Row]:
    """Days on which a product has no stock are left out."""
    for stock in inventory.products:
        for day, *units in zip(
            inventory.dates, stock.input, stock.output, stock.total, strict=True
        ):
            if any(units):
                yield stock.product, day, *units


def schedule_csv(revision: Revision | None) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    header, rows = schedule_table(revision.schedule if revision else None)
    writer.writerow(header)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(value: object) -> object:
    """A spreadsheet would run a CSV cell that looks like a formula; an apostrophe stops it."""
    if not isinstance(value, str):
        return value
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def _reason(order: ScheduledOrder) -> str | None:
    return order.late_reason.text if order.late_reason else None
