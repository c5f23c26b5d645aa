"""Bringing a store that was rolled back up to the revisions that were published from it."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any

from retakt_worker.planning.book import Book
from retakt_worker.planning.recovery import RECOVERED, adopt
from retakt_worker.service.member import Member
from retakt_worker.store.status import Status, to_ms
from retakt_worker.store.stored_book import StoredBook
from retakt_worker.stream.revisions import Part, joined

WAY_OUT = "Load a backup with `retakt restore`, or see its --accept-loss"


class RevisionsExpired(Exception):
    """Without them, orders that were finished would be planned again."""


async def recover(
    member: Member, status: Status, parts: AsyncIterator[Part], cut_short: bool
) -> tuple[list[str], dict[str, Any]]:
    """The book with the revisions that it lacks, as lua/audit.lua takes it.

    `cut_short` says that the schedule topic has lost messages which the store knows nothing of.
    """
    stored = await StoredBook.read(member.store, status, member.plant)
    book, state, strict = stored.book, stored.book.state, "accept_loss" not in status.meta
    known = (state.published.epoch if state.published else 0), state.revision
    async for revision in _last_of_each_period(parts, member.id, known, strict):
        schedule = await asyncio.to_thread(joined, revision)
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


async def _last_of_each_period(
    parts: AsyncIterator[Part], plant_id: str, known: tuple[int, int], strict: bool
) -> AsyncIterator[list[Part]]:
    """Whole revisions after `known`. The others of a period never took effect."""
    gathering: dict[tuple[int, int], dict[int, Part]] = {}
    held: list[Part] = []
    async for part in parts:
        number = part.epoch, part.revision
        if part.plant != plant_id or number <= known:
            continue
        gathering.setdefault(number, {})[part.part] = part
        if len(gathering[number]) == part.parts:
            if strict and part.revision > known[1] + 1:
                raise RevisionsExpired(f"revision {known[1] + 1}")
            if held and held[0].effective_from != part.effective_from:
                yield held
            held, known = list(gathering.pop(number).values()), number
    if held:
        yield held
