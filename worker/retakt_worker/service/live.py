"""A copy of a plant's live order book, for questions that change nothing."""

import asyncio

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.book import Book
from retakt_worker.store.plant_store import PlantStore, open_store
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.store.stored_book import StoredBook

_TRIES = 20


def read_live_book(redis: RedisSettings, plant: Plant, missing_ok: bool = False) -> Book:
    """With all stored events merged, in the current period, under the workers' plant file.

    It has no records of closed orders but those that pending events name.
    """

    async def read() -> Book:
        async with open_store(redis, plant.id) as store:
            if not (missing_ok or (await store.status()).epoch):
                raise UserError(
                    f"Redis at {redis} has no plant {plant.id!r}: no worker has served it"
                )
            return await live_book(store, plant)

    return asyncio.run(read())


async def live_book(store: PlantStore, plant: Plant) -> Book:
    for _ in range(_TRIES):
        status = await store.status()
        if status.halted:
            raise UserError(f"plant {plant.id!r} is halted. {status.halted}")
        if status.suspect or status.catching_up or status.regressed:
            await asyncio.sleep(0.1)
            continue
        stored = await StoredBook.read(store, status, await store.plant(status) or plant)
        now = stored.book.calendar.period_at(status.clock)
        await stored.absorb_inbox(now)
        if (await store.status()).commit == status.commit:
            await asyncio.to_thread(stored.book.absorb, (), now)
            return stored.book
    raise UserError(f"the order book of {plant.id!r} is being caught up or rewritten: try again")
