"""Bringing a store that was rolled back up to the revisions that were published from it."""

import asyncio
from typing import Any

from retakt_worker.planning.book import Book
from retakt_worker.planning.recovery import RECOVERED, adopt
from retakt_worker.service.member import Member
from retakt_worker.store.status import Status, to_ms
from retakt_worker.store.stored_book import StoredBook
from retakt_worker.stream.revisions import joined
from retakt_worker.stream.schedule_index import Entry, ScheduleIndex

WAY_OUT = "Load a backup with `retakt restore`, or see its --accept-loss"


class RevisionsExpired(Exception):
    """Without them, orders that were finished would be planned again."""


async def recover(
    member: Member, status: Status, index: ScheduleIndex, cut_short: bool
) -> tuple[list[bytes | str], dict[str, Any]]:
    """The book with the revisions that it lacks, as lua/audit.lua takes it.

    `cut_short` says that the schedule topic has lost messages which the store knows nothing of.
    """
    stored = await StoredBook.read(member.store, status, member.plant)
    book, state, strict = stored.book, stored.book.state, "accept_loss" not in status.meta
    known = (state.published.epoch if state.published else 0), state.revision
    for entry in _last_of_each_period(index.history(member.id), known, strict):
        schedule = await asyncio.to_thread(joined, await index.read(entry))
        await stored.fetch_closed(order.order_id for order in schedule.orders)
        await stored.fetch_closed(order.order_id for order in schedule.unplanned)
        await asyncio.to_thread(adopt, book, schedule)
    if strict and cut_short and not (state.revision or status.scanned):
        raise RevisionsExpired("any revision of this plant")
    # The least that a manual clock can have shown.
    bounds = [member.store.seen_clock, book.calendar.cutoff(book.now - 1) if book.now > 1 else None]
    values, args = await asyncio.to_thread(stored.serialised)
    return values, args | {"clock": max(map(to_ms, filter(None, bounds)), default=None)}


def orders_without_events(book: Book) -> list[str]:
    """Those of a recovered revision that no event which was read again accounts for."""
    latest, orders = book.state.latest, book.state.orders
    if latest.fingerprint != RECOVERED:
        return []
    return [
        name
        for name in latest.lines
        if not (name in orders and any(e.kind != "modified" for e in orders[name].history.edits))
    ]


def _last_of_each_period(history: list[Entry], known: tuple[int, int], strict: bool) -> list[Entry]:
    """Of the revisions after `known`. The others of a period never took effect."""
    lasts: dict[str, Entry] = {}
    expected = known[1] + 1
    for entry in history:
        if (entry.epoch, entry.revision) > known:
            if strict and entry.revision > expected:
                raise RevisionsExpired(f"revision {expected}")
            lasts[entry.effective_from], expected = entry, entry.revision + 1
    return sorted(lasts.values(), key=lambda entry: entry.revision)
