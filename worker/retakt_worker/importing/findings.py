"""What can be seen to be amiss in a plant's orders without solving."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from retakt_schemas import OrderCreated, Plant
from retakt_schemas.faults import nearest
from retakt_schemas.fields import FIRST_DAY, MAX_PERIODS, shown
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.row_orders import units_left
from retakt_worker.terminal import counted, listed

_MOST_HINTS = 3
_LEAD = timedelta(weeks=2)


def today(calendar: Calendar) -> date:
    return datetime.now(calendar.zone).date()


def unknown_products(plant: Plant, orders: Sequence[OrderCreated]) -> list[str]:
    known = {product.id for product in plant.products}
    unknown = Counter(
        o.product for o in _open(orders) if o.product not in known and not o.operations
    )
    if not unknown:
        return []
    names = [name for name, _ in unknown.most_common()]
    if len(names) <= _MOST_HINTS:
        which = ", ".join(
            f"{shown(name)} ({unknown[name]:,}{nearest(name, known)})" for name in names
        )
    else:
        which = listed([f"{shown(name)} ({unknown[name]:,})" for name in names])
    return [
        f"{counted(unknown.total(), 'order')} cannot be planned until the plant file has "
        f"{'the product' if len(names) == 1 else 'these products:'} {which}"
    ]


def start_after(calendar: Calendar, day: date) -> list[str]:
    if (day - calendar.day(1)).days >= -7:
        return []
    return [f"the plan starts on {calendar.day(1)}: to plan from {day}, move the calendar's start"]


def export_day(calendar: Calendar, orders: Sequence[OrderCreated]) -> date | None:
    """If most orders are overdue the file is probably old; this is a day to plan it from."""
    overdue = _overdue(calendar, orders)
    if len(overdue) * 2 <= len(_open(orders)):
        return None
    return max(min(overdue) - _LEAD, FIRST_DAY)


def old_export(calendar: Calendar, orders: Sequence[OrderCreated]) -> list[str]:
    if not (day := export_day(calendar, orders)):
        return []
    start = ", and move the calendar's start" if day + _LEAD < calendar.day(1) else ""
    share = f"{len(_overdue(calendar, orders)):,} of {counted(len(_open(orders)), 'order')}"
    return [
        f"{share} fell due before the plan starts. "
        f"If the export is old, plan it with --today {day}{start}"
    ]


def doubtful_dates(calendar: Calendar, orders: Sequence[OrderCreated]) -> list[str]:
    last = calendar.day(calendar.on_or_after(today(calendar)) + MAX_PERIODS)
    far = [
        shown(order.order_id) for order in _open(orders) if calendar.local_date(order.due) > last
    ]
    warnings = old_export(calendar, orders)
    if not warnings and (overdue := _overdue(calendar, orders)):
        warnings.append(f"overdue already: {counted(len(overdue), 'order')}")
    if far:
        warnings.append(
            f"{counted(len(far), 'order')} due after {last} cannot be planned yet: {listed(far, 3)}"
        )
    return warnings


def _overdue(calendar: Calendar, orders: Sequence[OrderCreated]) -> list[date]:
    first = calendar.day(calendar.on_or_after(today(calendar)))
    return [due for order in _open(orders) if (due := calendar.local_date(order.due)) < first]


def _open(orders: Sequence[OrderCreated]) -> list[OrderCreated]:
    return list(filter(units_left, orders))
