"""A revision's operations by day: for each order, and as each stage's work list."""

from collections.abc import Iterator

from retakt_schemas import ScheduleUpdated
from retakt_worker.planning.dispatch import work_by_day
from retakt_worker.reports.plan_tables import Row

OPERATIONS = ("order_id", "product", "operation", "stage", "date", "quantity", "hours")
WORK_LISTS = ("date", "stage", "order_id", "product", "operation", "quantity", "hours", "due")
NO_STAGE = "(outside or waiting)"


def operation_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    for work in sorted(work_by_day(schedule), key=lambda w: (w.order_id, w.operation, w.date)):
        yield work if work.stage else (*work[:3], NO_STAGE, work.date, work.quantity, None)


def work_list_rows(schedule: ScheduleUpdated) -> Iterator[Row]:
    """By day, then by stage in the plant's order, and the earliest due date first."""
    places = {load.stage: place for place, load in enumerate(schedule.load)}
    dues = {order.order_id: order.due for order in schedule.orders}
    dues |= {order.order_id: order.due for order in schedule.unplanned}
    staged = [
        (work.date, places.get(work.stage, len(places)), dues.get(work.order_id, work.date), work)
        for work in work_by_day(schedule)
        if work.stage
    ]
    for *_, (order_id, product, operation, stage, day, quantity, hours) in sorted(staged):
        yield day, stage, order_id, product, operation, quantity, hours, dues.get(order_id)
