"""What an order has had made: its past plan, corrected by production reports."""

from collections import Counter
from datetime import date

from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import report_subject
from retakt_worker.planning.state import DatedRuns, OrderRecord, Terms


def own_product(record: OrderRecord, day: date, terms: Terms | None) -> str | None:
    """The order's product on a day: the one planned then, else the one it had when reported."""
    planned = (product for product, runs in record.planned.items() if day in runs)
    current = terms.product if terms else None
    return next(planned, None) or record.report_products.get(day, current)


def made(record: OrderRecord, terms: Terms | None, calendar: Calendar) -> dict[str, DatedRuns]:
    """By product, the units made on each working day. A run reported as nothing stays as 0."""
    if not record.reports:
        return record.planned
    totals = {product: dict(runs) for product, runs in record.planned.items()}
    for day, history in record.reports.items():
        for edit in history.ordered():
            [(key, units)] = edit.fields.items()
            if product := report_subject(key)[0] or own_product(record, day, terms):
                totals.setdefault(product, {})[day] = units
    folded: dict[str, DatedRuns] = {}
    for product, runs in totals.items():
        planned, by_day = record.planned.get(product, {}), folded.setdefault(product, {})
        for day, units in sorted(runs.items()):
            period = calendar.on_or_before(day)
            working_day = day if day in planned or period == 0 else calendar.day(period)
            if units or day in planned:
                by_day[working_day] = by_day.get(working_day, 0) + units
    return folded


def surplus(made: dict[str, DatedRuns], terms: Terms | None) -> Counter[str]:
    """By product, the units made that the order no longer wants."""
    units = Counter({product: sum(runs.values()) for product, runs in made.items()})
    return units - Counter({terms.product: terms.quantity} if terms else {})
