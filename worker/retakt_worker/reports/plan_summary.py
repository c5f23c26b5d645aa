"""A schedule in about a screen, for a terminal."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from retakt_schemas import ScheduleUpdated
from retakt_worker.reports.plan_tables import has_leads, late_rows
from retakt_worker.reports.proof_text import is_steady, is_weighted, price_of_steadiness
from retakt_worker.reports.work_tables import work_list_rows
from retakt_worker.terminal import counted, listed, safe, table

MOST_ROWS = 10


def headline(schedule: ScheduleUpdated) -> str:
    planned, solve = len(schedule.orders), schedule.solve
    unplanned = f", {len(schedule.unplanned):,} unplanned" if schedule.unplanned else ""
    text = (
        f"Plan for {safe(schedule.plant)}, {schedule.effective_from} to {schedule.horizon_end}: "
        f"{counted(planned - schedule.late, 'order')} on time, {schedule.late:,} late{unplanned}."
    )
    if not schedule.late:
        return text
    if is_steady(schedule):
        return f"{text} It is a steady plan, with {price_of_steadiness(schedule)}."
    measure = "late weight" if is_weighted(schedule) else "late orders"
    if solve.bound < solve.objective:
        return (
            f"{text}\nNot proven best: {measure} {solve.objective:,}, and no plan has less than "
            f"{solve.bound:,}. A larger --time-limit may close the gap."
        )
    least = "fewer late orders" if measure == "late orders" else "less late weight"
    return f"{text} Proven: no plan has {least}."


def summary(schedule: ScheduleUpdated) -> str:
    parts = [
        f"{headline(schedule)}\n{_earliness(schedule)}" if schedule.orders else headline(schedule)
    ]
    if schedule.orders:
        parts += [
            _load(schedule),
            _first_work(schedule) if has_leads(schedule) else _first_day(schedule),
        ]
    if schedule.late:
        parts.append("\n".join(_late(schedule)))
    if schedule.unplanned:
        parts.append("\n".join(_unplanned(schedule)))
    return "\n\n".join(filter(None, parts))


def _earliness(schedule: ScheduleUpdated) -> str:
    days, bound = counted(schedule.max_earliness, "working day"), schedule.solve.earliness_bound
    text = f"No order starts more than {days} before it is due (max_earliness)."
    if bound is not None and bound < schedule.max_earliness:
        return f"{text} As few as {bound} might do."
    return text


def _load(schedule: ScheduleUpdated) -> str:
    rows = []
    for load in schedule.load:
        days = zip(load.hours, load.capacity, schedule.dates, strict=True)
        shares = [(hours / capacity, day) for hours, capacity, day in days if hours and capacity]
        peak, day = max(shares, key=lambda share: share[0], default=(0, None))
        used, capacity = sum(load.hours), sum(load.capacity)
        mean = _percent(used / capacity) if capacity else ""
        rows.append((load.stage, f"{used:,.1f}", f"{capacity:,.1f}", mean, _percent(peak), day))
    return table(("stage", "hours", "capacity", "load", "peak", "on"), rows, right=(1, 2, 3, 4))


def _percent(share: float) -> str:
    """Rounded down, as on the page, so that 100% means full."""
    return f"{int(round(share * 100, 6))}%"


def _first_day(schedule: ScheduleUpdated) -> str:
    day = min(order.runs[0].date for order in schedule.orders)
    rows = [
        (order.order_id, order.product, order.runs[0].quantity, order.quantity, order.due)
        for order in sorted(schedule.orders, key=lambda order: order.due)
        if order.runs[0].date == day
    ]
    lines = table(("order", "product", "units", "of", "due"), rows[:MOST_ROWS])
    return "\n".join([f"To make first, on {day}:", textwrap.indent(lines, "  "), *_more(len(rows))])


def _first_work(schedule: ScheduleUpdated) -> str:
    day, work = next(groupby(work_list_rows(schedule), key=itemgetter(0)), (None, iter(())))
    rows = [(*row[1:6], f"{row[6]:,.1f}", row[7]) for row in work]
    header = ("stage", "order", "product", "operation", "units", "hours", "due")
    lines = textwrap.indent(table(header, rows[:MOST_ROWS], right=(5,)), "  ")
    return "\n".join([f"The first work, on {day}:", lines, *_more(len(rows))]) if rows else ""


def _late(schedule: ScheduleUpdated) -> Iterator[str]:
    yield "Late:"
    for order_id, product, quantity, due, end, _, reason in list(late_rows(schedule))[:MOST_ROWS]:
        yield safe(f"  {order_id}: {quantity:,} of {product}, due {due}, finishes {end}")
        yield safe(f"    {reason}")
    yield from _more(schedule.late)


def _unplanned(schedule: ScheduleUpdated) -> Iterator[str]:
    by_reason = defaultdict(list)
    for order in schedule.unplanned:
        by_reason[order.reason].append(order.order_id)
    yield "Unplanned:"
    for reason, names in list(by_reason.items())[:MOST_ROWS]:
        yield safe(f"  {listed(names, 3)}")
        yield safe(f"    {reason}")
    yield from _more(len(by_reason))


def _more(count: int) -> list[str]:
    return [f"  and {count - MOST_ROWS:,} more"] if count > MOST_ROWS else []
