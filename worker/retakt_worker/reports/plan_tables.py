"""A revision as the tables that a planner reads in a spreadsheet."""

import csv
import io
from collections.abc import Iterator
from datetime import date

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_schemas.outputs import ScheduledOrder
from retakt_worker.planning.revision import Revision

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


def schedule_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    """One row for each run, by date, then one for each unplanned order."""
    runs = [(run, order) for order in schedule.orders for run in order.runs]
    for run, order in sorted(runs, key=lambda pair: (pair[0].date, pair[1].order_id)):
        terms = (order.order_id, order.product, order.quantity, order.due)
        status = "late" if order.late else "on time"
        yield *terms, run.date, run.quantity, status, _reason(order), order.customer_order
    for left in schedule.unplanned:
        terms = (left.order_id, left.product, left.quantity, left.due)
        yield *terms, None, None, "unplanned", left.reason, None


def late_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    """The latest first, in calendar days."""
    late = [(order, order.runs[-1].date) for order in schedule.orders if order.late]
    for order, end in sorted(late, key=lambda pair: (pair[0].due - pair[1], pair[0].order_id)):
        terms = (order.order_id, order.product, order.quantity, order.due)
        yield *terms, end, (end - order.due).days, _reason(order)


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
    writer.writerow(SCHEDULE)
    if revision:
        writer.writerows(map(_as_text, row) for row in schedule_rows(revision.schedule))
    return text.getvalue()


def _as_text(value: object) -> object:
    """A spreadsheet would run a CSV cell that looks like a formula; an apostrophe stops it."""
    if not isinstance(value, str):
        return value
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def _reason(order: ScheduledOrder) -> str | None:
    return order.late_reason.text if order.late_reason else None
