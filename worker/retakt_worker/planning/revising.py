"""One re-solve: from the order book to the next revision."""

from collections.abc import Callable

from retakt_schemas.outputs import Reason
from retakt_solver import Problem, Schedule
from retakt_worker.planning import sentences
from retakt_worker.planning.book import Book
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.inventory_event import inventory_event
from retakt_worker.planning.revision import Revision
from retakt_worker.planning.schedule_event import schedule_event
from retakt_worker.planning.state import Plan, Published

Solve = Callable[[Problem, float], Schedule]

THIN_BOOK = (
    "max_earliness was set to 1 because the first order book needs no more. It now holds, and "
    "will keep later orders from starting early: give it a number in the plant file"
)


def revise(book: Book, solve: Solve, *, epoch: int = 1, always: bool = False) -> Revision | None:
    """Plan the book as it stands and record the result in it. None if there is no news."""
    draft, surplus = Draft(book), book.surplus()
    if not (always or _is_news(draft, surplus, epoch)):
        return None
    schedule = solve(draft.problem, book.plant.time_limit)
    _place(draft, schedule)
    state = book.state
    event = schedule_event(draft, schedule, epoch, state.revision + 1)
    snapshot = inventory_event(draft, schedule, event, surplus)

    holds = bool(schedule.runs) or state.baseline.max_earliness is not None
    state.revision = event.revision
    state.latest = Plan(
        lines=draft.lines,
        fingerprint=draft.fingerprint,
        capacity=draft.capacity,
        max_earliness=schedule.max_earliness if holds else None,
    )
    state.published = Published(
        epoch=epoch,
        effective_from=event.effective_from,
        order_ids=sorted({*schedule.runs, *schedule.unplanned}),
        surplus=surplus,
    )
    thin = holds and draft.problem.max_earliness is None and schedule.max_earliness == 1
    return Revision(event, snapshot, (THIN_BOOK,) if thin else (), schedule.statistics)


def _is_news(draft: Draft, surplus: dict[str, int], epoch: int) -> bool:
    published = draft.book.state.published
    if published is None:
        return draft.differs_from(draft.book.state.latest)
    # Surplus alone makes no revision, but one for this period must not depend on whether
    # that event came before or after the others.
    this_period = published.effective_from == draft.calendar.day(draft.now)
    return (
        published.epoch != epoch
        or (this_period and published.surplus != surplus)
        or draft.differs_from(draft.book.state.latest)
    )


def _place(draft: Draft, schedule: Schedule) -> None:
    for order_id, runs in schedule.runs.items():
        dated = {draft.calendar.day(period): units for period, units in sorted(runs.items())}
        draft.lines[order_id].runs = dated
    for order_id in schedule.unplanned:
        draft.lines[order_id].unplanned = True
    for order_id in schedule.late:
        draft.lines[order_id].late_reason = late_reason(order_id, draft, schedule)


def late_reason(order_id: str, draft: Draft, schedule: Schedule) -> Reason:
    """An order that was late before time ran out for it keeps the reason that it had."""
    reason, terms = schedule.late[order_id], draft.lines[order_id].terms
    old = draft.book.state.baseline.lines.get(order_id)
    if old and old.late_reason and old.terms.due == terms.due:
        shrunk = reason.cause == "too_large" and not draft.is_changed(old.terms, terms)
        if reason.cause == "overdue" or (shrunk and old.late_reason.code != "too_large"):
            return old.late_reason
    return sentences.late(reason, terms, schedule.max_earliness, draft)
