"""Bringing a store that was rolled back up to the revisions that were published from it."""

import asyncio
from collections.abc import AsyncIterator
from datetime import datetime

from retakt_schemas import ScheduleUpdated, decode_output, join_parts
from retakt_worker.planning.book import Book
from retakt_worker.planning.recovery import RECOVERED, adopt
from retakt_worker.service.health import Health
from retakt_worker.service.member import Member
from retakt_worker.store.status import Status
from retakt_worker.store.stored_book import StoredBook
from retakt_worker.stream.revisions import Part


async def recovered_book(
    member: Member, status: Status, parts: AsyncIterator[Part], health: Health
) -> StoredBook:
    stored = await StoredBook.read(member.store, status, member.plant)
    state = stored.book.state
    known = (state.published.epoch if state.published else 0), state.revision
    async for revision in _last_of_each_period(parts, member.id, known):
        health.beat("ingest")
        schedule = await asyncio.to_thread(_joined, revision)
        await stored.fetch_closed(order.order_id for order in schedule.orders)
        await stored.fetch_closed(order.order_id for order in schedule.unplanned)
        await asyncio.to_thread(adopt, stored.book, schedule)
    return stored


def recovered_clock(member: Member, book: Book) -> datetime | None:
    """The least that a manual clock can have shown."""
    bounds = [member.store.seen_clock, book.calendar.cutoff(book.now - 1) if book.now > 1 else None]
    return max(filter(None, bounds), default=None)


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
    parts: AsyncIterator[Part], plant_id: str, known: tuple[int, int]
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
            if held and held[0].effective_from != part.effective_from:
                yield held
            held, known = list(gathering.pop(number).values()), number
    if held:
        yield held


def _joined(parts: list[Part]) -> ScheduleUpdated:
    schedule = join_parts(decode_output(part.value) for part in parts)
    assert isinstance(schedule, ScheduleUpdated)
    return schedule
