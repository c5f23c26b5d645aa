"""This worker as one of those that serve a plant."""

import asyncio
import contextlib
import hashlib
import logging
import time
import uuid
from collections.abc import Awaitable, Callable, Sequence
from typing import TypeVar

from redis.asyncio import Redis

from retakt_schemas import Plant
from retakt_worker.planning.sources.source_index import mapping_digest, source_topics
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.redis_connection import REDIS_ERRORS
from retakt_worker.store.status import Status, to_ms

log = logging.getLogger(__name__)
T = TypeVar("T")
Item = TypeVar("Item")

HEARTBEAT_SECONDS = 2.0
_PRESENCE_SECONDS = 15.0
"""For how long after a heartbeat a worker counts as running."""


class Member:
    """It offers its plant file, and works with whichever holds: see lua/attend.lua."""

    def __init__(self, client: Redis, plant: Plant, clock: str, lease_seconds: float) -> None:
        self.id = plant.id
        self.store = PlantStore(client, plant.id)
        self.plant = plant
        """The one that held at the last look."""
        self.own_plant = plant
        self.lease_seconds = lease_seconds
        self.superseded = False
        self.dispatched_at: float | None = None
        """When the dispatch topic last lacked nothing, by `time.monotonic`. None with no topic."""
        self.stirred = asyncio.Event()
        """Set when this worker has stored something that the planner should look at."""
        self.rows_stored = asyncio.Event()
        """The same, for the joiner."""
        self.compared = asyncio.Event()
        """Set by this worker's first audit: the store may have been swapped while none ran."""
        self._text = plant.model_dump_json(by_alias=True, exclude_defaults=True)
        self._offer = {
            "file": hashlib.sha256(f"{clock} {self._text}".encode()).hexdigest()[:32],
            "worker": uuid.uuid4().hex,
            "mode": clock,
            "mapping": mapping_digest(plant),
        }
        self._started: int | None = None
        """When it first reached Redis, by Redis's clock."""
        self._heard_since = self._heard = time.monotonic()

    async def look(self) -> Status:
        """The plant's status, with `plant` brought up to date."""
        status = await self.store.status()
        if status.file is None:
            await self.attend()
            status = await self.store.status()
        self.plant = await self.store.plant(status) or self.plant
        return status

    async def attend(self) -> None:
        self._started = self._started or to_ms((await self.store.status()).now)
        now = time.monotonic()
        if now - self._heard > _PRESENCE_SECONDS / 2:
            self._heard_since = now
        reply = await self._attend()
        if reply == "send":
            reply = await self._attend(self._text)
        self._heard = now
        if reply == "adopted":
            log.info("This worker's plant file now holds", extra={"plant": self.id})
            self.stirred.set()
        elif reply == "superseded" and not self.superseded:
            log.warning(
                "Another worker's plant file or --clock holds, and this worker plans with it",
                extra={"plant": self.id},
            )
        self.superseded = reply == "superseded"

    async def leave(self) -> None:
        with contextlib.suppress(*REDIS_ERRORS):
            await self.store.run("attend", **self._offer, leaving=True)

    async def _attend(self, *text: str) -> str:
        reply = await self.store.run(
            "attend",
            text,
            **self._offer,
            ms=round(_PRESENCE_SECONDS * 1000),
            started=self._started,
            steady=time.monotonic() - self._heard_since > _PRESENCE_SECONDS,
        )
        return str(reply)


def source_topics_of(members: Sequence[Member]) -> list[str]:
    """Of the files that hold, and of this worker's own, which are about to."""
    plants = (plant for member in members for plant in (member.own_plant, member.plant))
    return list(dict.fromkeys(topic for plant in plants for topic in source_topics(plant)))


async def for_each(
    items: Sequence[Item], step: Callable[[Item], Awaitable[T]]
) -> tuple[dict[Item, T], dict[Item, Exception]]:
    """Take a step for several plants at once. Returns the results, and Redis's errors apart."""
    results: dict[Item, T] = {}
    errors: dict[Item, Exception] = {}
    outcomes = await asyncio.gather(*map(step, items), return_exceptions=True)
    for item, outcome in zip(items, outcomes, strict=True):
        if isinstance(outcome, REDIS_ERRORS):
            errors[item] = outcome
        elif isinstance(outcome, BaseException):
            raise outcome
        else:
            results[item] = outcome
    return results, errors
