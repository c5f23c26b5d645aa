"""Bringing a store that was rolled back up to what has been published since."""

from datetime import timedelta

from retakt_schemas import ScheduleUpdated
from retakt_worker.planning.book import Book
from retakt_worker.planning.state import Line, Plan, Published, Terms

RECOVERED = "recovered"
"""In place of a fingerprint: a revision does not say which plant file it was made with."""


def adopt(book: Book, schedule: ScheduleUpdated) -> None:
    """Make a published revision the latest plan, as if this book had been revised to it.

    Adopt each missing revision in order, before the events are read again. Only revisions
    know what was planned for the days that have begun meanwhile.
    """
    state, first_day = book.state, schedule.effective_from
    book.absorb((), book.calendar.on_or_after(first_day))
    if state.begun_through and state.begun_through >= first_day:
        first_day = state.begun_through + timedelta(days=1)

    lines = {}
    for order in schedule.orders:
        made = {run.date: run.quantity for run in order.runs if run.date < first_day}
        runs = {run.date: run.quantity for run in order.runs if run.date >= first_day}
        record = book.record(order.order_id)
        if made and order.product not in record.planned:  # earlier revisions have left Kafka
            record.planned[order.product] = dict(made)
        terms = Terms.model_validate(order, from_attributes=True)
        lines[order.order_id] = Line(
            terms=terms, made=made, runs=runs, late_reason=order.late_reason
        )
    for entry in schedule.unplanned:
        terms = Terms.model_validate(entry, from_attributes=True)
        line = book.line(book.record(entry.order_id), terms)
        lines[entry.order_id] = line.model_copy(update={"unplanned": True})

    finished = {name: line for name, line in state.latest.lines.items() if not line.is_open()}
    holds = bool(schedule.orders) or state.baseline.max_earliness is not None
    state.revision = schedule.revision
    state.latest = Plan(
        lines=finished | lines,
        fingerprint=RECOVERED,
        max_earliness=schedule.max_earliness if holds else None,
    )
    state.published = Published(
        epoch=schedule.epoch, effective_from=schedule.effective_from, order_ids=sorted(lines)
    )
