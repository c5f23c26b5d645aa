"""Moving a plant's manual clock, so that each period's events are planned before it begins."""

import asyncio
import logging
import time
from datetime import datetime

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.calendar import Calendar
from retakt_worker.store.plant_store import PlantStore, open_store
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.store.status import Status

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.01
_SPARE_SECONDS = 30.0
_HOPELESS = 3  # failed re-solves in a row


def move_clock(redis: RedisSettings, plant: Plant, target: datetime) -> Status:
    """Stop at each cut-off that has pending events until they are published, then go on.

    It waits only while a worker runs, and not for ever: what is left is planned for a later
    period. A `target` with no offset is in plant time.
    """

    async def move() -> Status:
        async with open_store(redis, plant.id) as store:
            held = await store.plant(await store.status()) or plant
            return await _move(store, held, Calendar(held).instant(target))

    return asyncio.run(move())


def _worth_waiting(status: Status) -> bool:
    return bool(status.workers) and not status.halted and status.number("failures") < _HOPELESS


async def _move(store: PlantStore, plant: Plant, target: datetime) -> Status:
    calendar, status = Calendar(plant), await store.status()
    if status.manual and status.clock and target < status.clock:
        shown = status.clock.astimezone(calendar.zone).isoformat()
        raise UserError(f"the clock of {plant.id!r} shows {shown}, and only moves forward")
    deadline = time.monotonic() + 2 * plant.time_limit + _SPARE_SECONDS
    while _worth_waiting(status) and time.monotonic() < deadline:
        due = status.due(plant)
        if status.has_row_work:
            pass  # Rows that were stored before now belong to this period too.
        elif due and (cutoff := calendar.cutoff(due.now)) <= target:
            if not (status.manual and status.clock and status.clock >= cutoff):
                await store.set_clock(cutoff)
        elif not status.outbox and await store.set_clock(target, if_idle=due is None):
            return await store.status()
        await asyncio.sleep(_POLL_SECONDS)
        status = await store.status()
    if (due := status.due(plant)) and calendar.begins(due.now) <= target:
        log.warning(
            "No worker planned %d pending events in time; they go to a later period.",
            status.pending,
        )
    await store.set_clock(target)
    return await store.status()
